//! Every reason to refuse Skip or ReParseDone.
//!
//! Each comes with an example that goes wrong without it: a grammar, and then one line for each edit. In
//! `a {b>c d} e`, the edit replaces `b` by `c d`, and `!` is a token that no rule takes.
//! `check/refusal_examples.rs` reads the examples from this file, and runs each with its refusal and without.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Refusal {
    // Reasons not to skip a node.
    /// The node's shape depends on more than its own tokens and the one after it. The main causes are two. If
    /// the parser backtracked into the node, it is not the first solution of its rule: below, `r` is `c b`
    /// only because `b a` did not fit after `x r`, and after `y` it is `c`. If a path that failed inside the
    /// node looked further, the node is the first solution, but a token that Skip does not check can change
    /// that.
    /// ```text
    /// s = "x" r "a" | "y" r "b"? "a"; r = "c" | "c" "b";
    /// {x>y} c b a
    /// ```
    ContextDependent,
    /// A token of the node has changed, or the token after it, which told the node where to end. A token that
    /// a ReBack has marked to be parsed again counts as changed.
    /// ```text
    /// s = "x"? r ("b" | "c")?; r = "a" "b"?;
    /// {>x} a {c>b}
    /// ```
    Damaged,
    /// A repair is recorded on the node's first token. It may have been made outside the node, and may now be
    /// needless.
    /// ```text
    /// s = "f" "a"+;
    /// f {f>} a
    /// ```
    StartsAtRepair,
    /// A repair is recorded on the token after the node, so that repair may have invented the node's end.
    /// ```text
    /// s = r*; r = "a" "b";
    /// {>b b} a
    /// ```
    EndsAtRepair,
    /// The node holds a cut that closes a choice outside it, and that choice is open. To skip it would leave
    /// the choice open, and the second alternative below would be accepted.
    /// ```text
    /// lookahead 1; s = ("a" ~)* "b" "b" "c" | "a" "b" "b" "d";
    /// a b b {c>d}
    /// ```
    CutReachesOut,

    // Further reasons not to skip a node that holds a syntax error.
    /// In the old parse, a path from before the node had looked into it. That path may have been an arrival
    /// at the error.
    /// ```text
    /// lookahead unbounded; s = ("x" ("a" "b" "c")? | "y") r; r = "a" "b" "d" "e";
    /// {x>y} a b ! d e
    /// ```
    OldPathReachedIn,
    /// In the new parse, a path from before the node has looked into it, and may be an arrival at the error.
    /// ```text
    /// lookahead unbounded; s = ("x" ("a" "b" "c")? | "y") r; r = "a" "b" "d" "e";
    /// {y>x} a b ! d e
    /// ```
    NewPathReachedIn,
    /// The chunk would be the first of its list. A repair in a first iteration may back up to before the
    /// list, as the one below now does to replace the `x`.
    /// ```text
    /// s = "x" r* | "y" ("a" "c" "b")*; r = ("a" | "d") "b";
    /// x {d b d b d b>} a c b a c b a c b
    /// ```
    StartsList,
    /// The repair's trials returned from the node into its callers, and the node now has other callers.
    /// Below, the parse fails at `b`. Where the text starts with `x`, the repair drops the `b`. Where it
    /// starts with `y`, the caller can take `b )`, so the repair invents a `)` before the `b`.
    /// ```text
    /// s = "x" r "c" | "y" r ("b" ")")? "c"; r = "(" "a"* ")";
    /// {x>y} ( a b ) c
    /// ```
    CallersChanged,
    /// The repair's trials read a token after the node that has changed.
    /// ```text
    /// s = r*; r = "a" "a" "b"* "d" | "c"+;
    /// a d a {!>b}
    /// ```
    RepairReadDamage,
    /// A choice from before the node would be open at the error, so the parser would go back to it first.
    /// ```text
    /// lookahead unbounded; s = ("x" | "y" | "y" "a" "b" "c") r; r = "a" "b" "d" "e";
    /// {x>y} a b ! d e
    /// ```
    ChoiceOpenAtInnerError,

    // Reasons not to stop.
    /// The recovered node has returned once, and the parser has backtracked into it. Only by parsing to its
    /// end does the builder learn that it is [context-dependent](Refusal::ContextDependent), which the second
    /// edit below relies on.
    /// ```text
    /// lookahead unbounded; s = "x" r "z" | "y" r "c"? "z"; r = "a" ("p" | ("p" | "q") "c");
    /// x a {q>p} c z
    /// {x>y} a p c z
    /// ```
    NodeReentered,
    /// A path that failed inside the node has looked past the token after it. That too makes it
    /// context-dependent.
    /// ```text
    /// lookahead unbounded; s = ("x" | "y") r ("z" ("v" | "w"))?; r = "a" ("p" "c" "z" "w" | ("p" | "q") "c");
    /// x a {q>p} c z v
    /// {x>y} a p c z {v>w}
    /// ```
    PathLeftNode,
    /// A repair is recorded on the current token. Its missing elements may stand on either side of this
    /// state.
    /// ```text
    /// s = r*; r = "a";
    /// a {!>} a
    /// ```
    StopsAtRepair,
    /// Phantoms stand before the token at which an iteration begins. They may belong to either iteration.
    /// ```text
    /// s = r*; r = "a" empty "b"*; empty = ;
    /// a {a>b} a
    /// ```
    PhantomsAtBoundary,

    // Further reasons not to stop before a syntax error of the old tree.
    /// A path of the new parse has reached the error, and is one more arrival there.
    /// ```text
    /// lookahead unbounded; s = "k" r "b" "c" "d"; r = "x" ("a" "b" "c" "e" | "a") | "y" "a";
    /// k {y>x} a b c ! d
    /// ```
    NewPathReachedError,
    /// A path of the old parse reached the error from an earlier token, and may be no arrival any more.
    /// ```text
    /// lookahead unbounded; s = "k" r "b" "c" "d"; r = "x" ("a" "b" "c" "e" | "a") | "y" "a";
    /// k {x>y} a b c ! d
    /// ```
    OldPathReachedError,
    /// A path of the old parse reached the error from a token that the edit has removed, so that arrival is
    /// gone.
    /// ```text
    /// lookahead unbounded; s = "k" r "b" "c" "d"; r = "x" "b" "c" "e" | "x" | "y";
    /// k {x>y} b c ! d
    /// ```
    RemovedPathReachedError,
    /// A path of the old parse reached the error from the current token. If it forked before this state, it
    /// may be no arrival any more, and the token's record does not tell whether it did.
    /// ```text
    /// lookahead unbounded; s = r* "z"; r = ("x" ("b" "c" "e")? | "y") | "b" "c" "d";
    /// y {x>y} b c ! d z
    /// ```
    OwnPathReachedError,
    /// A choice from before the current token would be open at the error, so the parser would go back to it
    /// first.
    /// ```text
    /// lookahead unbounded; s = "k" r "b" "c" "d"; r = "x" | "y" | "y" "b" "c" "e";
    /// k {x>y} b c ! d
    /// ```
    ChoiceOpenAtLaterError,
}

impl Refusal {
    /// The word that a trace shows. Reasons that a user need not tell apart share one.
    pub fn name(self) -> &'static str {
        use Refusal::*;
        match self {
            Damaged | RepairReadDamage => "damaged",
            ContextDependent | NodeReentered | PathLeftNode => "bound",
            StartsAtRepair | EndsAtRepair | StopsAtRepair | PhantomsAtBoundary => "beside_repair",
            OldPathReachedIn | StartsList | CallersChanged => "repair_looked_out",
            ChoiceOpenAtInnerError | ChoiceOpenAtLaterError => "choice_open_at_error",
            NewPathReachedIn | NewPathReachedError => "error_follows",
            OldPathReachedError | RemovedPathReachedError | OwnPathReachedError => "error_follows",
            CutReachesOut => "cut_reaches_out",
        }
    }
}

#[cfg(test)]
thread_local! {
    /// The name of a refusal that is ignored on this thread, so that a test can show what goes wrong without
    /// it.
    pub static WAIVED: std::cell::Cell<Option<&'static str>> = const { std::cell::Cell::new(None) };
}

#[inline(always)]
pub fn refuse_if(condition: bool, refusal: Refusal) -> Result<(), Refusal> {
    #[cfg(test)]
    let condition = condition && WAIVED.get().is_none_or(|waived| waived != format!("{refusal:?}"));
    if condition { Err(refusal) } else { Ok(()) }
}
