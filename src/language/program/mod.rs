//! The program that the engine runs: the rules of a grammar as one flat array of operations.
//!
//! A *routine* is what can be called: a rule, a repetition, or a part of a left recursion. It is a graph of
//! *operations*, each of which has an [`Action`] and names its successor. The state of a parse is thus the
//! number of an operation, a stack of calls and the next token. Here is a grammar with its program, whose
//! operations are renumbered for reading and shown without the alternatives for holes:
//!
//! ```text
//! call = name "(" _argument* ")";
//! _argument = name "=" name | name;
//! ```
//! ```text
//! call: Node
//!    0  Token name
//!    1  Token (
//!    2  Call 5
//!    3  Token )
//!    4  Accept
//! call: List                                  // `_argument*`
//!    5  Iterate
//!    6  Decide  name → 7   ) → 8
//!    7  Call 9, then 5
//!    8  Return
//! _argument: Elided
//!    9  Decide  name → 10 or 14
//!   10  Token name
//!   11  Token =
//!   12  Token name
//!   13  Leave 9, then 15
//!   14  Token name
//!   15  Return
//! ```
//!
//! **Decisions and choices.** A *decision* is an operation that picks among alternatives by the next token,
//! from its row of a table. At 6 one token is enough. At 9 it is not, so the table gives a list of
//! *candidates*: the engine takes the first and keeps the rest as an open *choice*, to backtrack to. `Leave`
//! marks the end of an alternative that may have left a choice, which then stays open for
//! [`Program::lookahead`] more tokens.
//!
//! **Sites.** Each `Token`, `Call` and `Accept` makes an element of the tree, and that element records its
//! [`Site`], from which the engine can go on parsing after it. A hidden rule is *elided*: it makes no node,
//! and its elements get separate sites for each call of it. So the site of the `=` above says both "operation
//! 11" and "called from operation 7".
//!
//! **Token sets.** [`Program::first`], [`Program::exits`] and [`Program::follow`] are the usual FIRST,
//! nullability and FOLLOW, but by operation. The tables are made from them, and error repair uses them
//! to rule out what cannot work.
//!
//! A [`Digest`] is a second form of the same program, which is faster but serves only a first parse.

mod digest;
#[cfg(test)]
pub(super) mod listing;
mod neighbours;
mod operation;
mod sets;

use std::ops::Index;

pub(crate) use self::digest::{Column, Digest, Instruction, Label, Shift};
pub(super) use self::neighbours::Neighbours;
pub(crate) use self::operation::{Action, Candidate, Op, PackedPrediction, Pc, Prediction};
pub(super) use self::sets::{Flag, TokenSets};
use crate::grammar::{FieldId, RuleId};
use crate::ids::{Kind, RoutineId, Site};

/// A rule, a repetition, or a part of a left recursion.
#[derive(Clone, Debug)]
pub(crate) struct Routine {
    pub entry: Pc,
    /// The rule that it was compiled from.
    pub rule: RuleId,
    pub storage: Storage,
    /// The kind that users see on its node. Hidden rules and repetitions have none.
    pub kind: Option<Kind>,
    /// If one missing element may stand for a whole call of it, the kind of that element.
    pub missing_kind: Option<Kind>,
    /// It is a growth step of a left recursion: its node takes the element before it as its first child.
    pub wraps_operand: bool,
    /// It is such a step, and the grammar gives it a level of precedence.
    pub has_precedence: bool,
    /// The field of that first child.
    pub operand_field: Option<FieldId>,
    /// The `up` of the [cuts](Action::Cut) in it and in its repetitions, counted from its own frame. Zero
    /// means that a call of it closes no choice of its caller.
    pub cut_reach: u8,
    /// Its sites are consecutive from this one. An elided routine has none of its own.
    pub first_site: Site,
}

/// What a call of a routine leaves in the store.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Storage {
    /// No node: its elements go to the caller's node, and their sites tell that it was called.
    Elided,
    Node,
    /// A balanced tree of iterations.
    List,
}

/// What a [`Site`] stands for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SiteInfo {
    /// The operation that matched the element.
    pub pc: Pc,
    /// If that operation is in an elided routine, the site of the call that led there.
    pub elided_call: Site,
    pub field: Option<FieldId>,
}

#[derive(Default)]
pub(crate) struct Program {
    pub ops: Vec<Op>,
    /// One for each operation.
    pub notes: Vec<OpNotes>,
    /// A very large grammar has none.
    pub digest: Option<Digest>,
    pub routines: Vec<Routine>,
    pub sites: Vec<SiteInfo>,
    /// A row for each decision, with a cell for each kind of token.
    pub table: Vec<PackedPrediction>,
    /// Lists of the starts of alternatives, each ended by [`Pc::NONE`]. A [`Candidate`] is an index here.
    pub candidates: Vec<Pc>,
    /// For each operation, the tokens that can be the first to match from there within its routine. Both
    /// [flags](Flag) have their meaning here.
    pub first: TokenSets,
    /// For each operation, the next tokens at which its routine can return from there without matching any.
    /// Without guards that is all tokens or none, but `!"a"` lets a routine return only before other tokens.
    pub exits: TokenSets,
    /// For each routine, the tokens that can come after some call of it, and [`Flag::CanCut`] if a cut can.
    pub follow: TokenSets,
    pub neighbours: Neighbours,
    /// Some guarded cut can lead straight to another cut, which `first` does not tell.
    pub(super) has_cut_behind_guard: bool,
    /// How many tokens past the end of an alternative its choice stays open.
    pub lookahead: u32,
}

/// What is known of an operation but not needed to run it. It is kept apart so that an [`Op`] is small.
#[derive(Clone, Debug)]
pub(crate) struct OpNotes {
    /// The routine that the operation is in.
    pub routine: RoutineId,
    /// The field of the element that it matches.
    pub field: Option<FieldId>,
    /// For a decision, where its alternatives start.
    pub alternatives: Vec<Pc>,
    /// A guard is a decision with one alternative, which these tokens rule out. They are sorted.
    pub barred: Vec<Kind>,
    /// A choice that this call of the routine made may be open while the operation runs.
    pub is_in_choice: bool,
    /// The fewest missing elements that finish the routine from here.
    pub shortest: u32,
}

impl Program {
    /// The start rule followed by the end of the text.
    pub const TOP: RoutineId = RoutineId(0);
    /// The last operation of [`Program::TOP`], and so the first to be emitted.
    pub const ACCEPT: Pc = Pc(0);
    /// Larger than any count of tokens, and safe to add to one.
    pub const UNBOUNDED: u32 = u32::MAX / 2;
    /// What a hole adds to [`OpNotes::shortest`]: so much that no repair invents one.
    pub(super) const HOLE_LENGTH: u32 = 1 << 24;

    /// What the decision with this `row` does before the token `next`.
    #[inline]
    pub fn predict(&self, row: u32, next: Kind) -> Prediction {
        self.table[row as usize + next.index()].unpack()
    }

    /// The alternative at `candidate`, and the candidate after it if there is one.
    pub fn candidate(&self, candidate: Candidate) -> (Pc, Option<Candidate>) {
        let at = candidate.0 as usize;
        debug_assert!(self.candidates[at] != Pc::NONE, "a candidate is never the end of its list");
        (self.candidates[at], (self.candidates[at + 1] != Pc::NONE).then_some(Candidate(candidate.0 + 1)))
    }

    /// Whether it can be of use to return from the routine of `pc` before the token `next`. If not, every
    /// caller would fail at `next` without passing a cut.
    #[inline]
    pub fn may_return(&self, pc: Pc, next: Kind) -> bool {
        let routine = self.notes(pc).routine.index();
        self.follow.contains(routine, next) || self.follow.has(routine, Flag::CanCut)
    }

    /// Whether a guard or a cut from `pc` on may keep the token `next` from a caller that would take it.
    pub fn may_bar(&self, pc: Pc, next: Kind) -> bool {
        self.first.can_end(pc.index()) && !self.exits.contains(pc.index(), next) || self.may_cut_at_once(pc)
    }

    /// Whether an unguarded cut may be passed from `pc` before any token is matched.
    pub fn may_cut_at_once(&self, pc: Pc) -> bool {
        self.has_cut_behind_guard || self.first.has(pc.index(), Flag::CanCut)
    }

    /// Whether the routine of the operation `call` returns as soon as that call does.
    pub fn is_tail_call(&self, call: Pc) -> bool {
        let mut next = self[call].next;
        while let Action::Leave(_) = self[next].action {
            next = self[next].next;
        }
        self[next].action == Action::Return
    }

    /// Whether some decision has candidates. An LL(1) grammar has none, and never backtracks.
    pub fn has_choices(&self) -> bool {
        !self.candidates.is_empty()
    }

    pub fn notes(&self, pc: Pc) -> &OpNotes {
        &self.notes[pc.index()]
    }

    pub fn routine_at(&self, pc: Pc) -> &Routine {
        &self[self.notes(pc).routine]
    }

    /// The kind of the missing element that stands in for what `pc` matches, or else [`Kind::NOTHING`].
    pub fn missing_kind(&self, pc: Pc) -> Kind {
        match self[pc].action {
            Action::Token(kind) => kind,
            Action::Call(routine) => self[routine].missing_kind.unwrap_or(Kind::NOTHING),
            _ => Kind::NOTHING,
        }
    }

    pub fn pcs(&self) -> impl DoubleEndedIterator<Item = Pc> + use<> {
        (0..self.ops.len() as u16).map(Pc)
    }
}

impl Index<Pc> for Program {
    type Output = Op;

    #[inline]
    fn index(&self, pc: Pc) -> &Op {
        &self.ops[pc.index()]
    }
}

impl Index<RoutineId> for Program {
    type Output = Routine;

    #[inline]
    fn index(&self, routine: RoutineId) -> &Routine {
        &self.routines[routine.index()]
    }
}

impl Index<Site> for Program {
    type Output = SiteInfo;

    #[inline]
    fn index(&self, site: Site) -> &SiteInfo {
        &self.sites[usize::from(site.0)]
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_example_is_what_its_grammar_compiles_to() {
        super::listing::assert_example_holds(include_str!("mod.rs"));
    }
}
