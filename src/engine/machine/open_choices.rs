//! The stack of open choices, and the rules by which each of them closes.
//!
//! A choice stays open until a cut in its rule is passed, or until the parse has matched `lookahead`
//! tokens beyond the end of the chosen alternative. With `lookahead 1`, `S -> A b c` and `A -> a b | a`,
//! the choice in `A` is open at the third token of `a b c`, so the parser goes back and takes `A = a`.
//! In `a b b x` it has closed by the time `x` fails.
//!
//! Matching a token does not look at this stack. The end of an alternative is noted, and the choices
//! that have run out are closed only when somebody calls [`OpenChoices::expire`].
//!
//! An attempt that begins in the middle of the text inherits choices that it never made. They cannot be
//! retried, since that takes a ReBack, but this stack tracks whether any of them may still be open.

use super::frame::{FrameId, Level, Location};
use crate::store::Ordinal;

/// `W` is what it takes to go back to a choice. The fast path needs less for that than the parser.
pub struct OpenChoices<W> {
    stack: Vec<Choice<W>>,
    /// The innermost choice whose alternative has not ended.
    unfinished: Option<ChoiceId>,
    /// The ends of alternatives on the current path, in order.
    endings: Vec<Ending>,
    /// How many of `endings` have had their choices closed.
    expired: usize,
    /// An alternative that ended before the attempt began may have left its choice open. No cut is sure
    /// to close that choice, since it may belong to an earlier sibling of the rule with the cut.
    inherits_finished: bool,
    /// The recovered calls from this level outwards may be inside alternatives whose choices are open.
    lowest_open_level: Option<Level>,
}

/// For how long the open choices stay open.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum OpenUntil {
    /// One of their alternatives has not ended yet.
    Unknown,
    /// The last of them closes once the parse has reached this token.
    Token(Ordinal),
}

/// A place in the stack.
#[derive(Clone, Copy)]
struct ChoiceId(u32);

struct Choice<W> {
    way_back: W,
    decision: Location,
    /// The frames from this one on were made after the choice.
    next_frame: FrameId,
    /// How many endings there were when the choice was made.
    endings: u32,
    /// The innermost unfinished choice around this one.
    outer: Option<ChoiceId>,
    is_closed: bool,
    has_ever_ended: bool,
}

#[derive(Clone, Copy)]
struct Ending {
    of: Ended,
    at: Ordinal,
}

#[derive(Clone, Copy)]
enum Ended {
    Choice(ChoiceId),
    /// Whatever alternatives the recovered calls up to this level were in.
    Recovered(Level),
    /// Whatever alternatives had ended before the attempt began.
    BeforeAttempt,
}

impl<W> Default for OpenChoices<W> {
    fn default() -> Self {
        OpenChoices {
            stack: Vec::new(),
            unfinished: None,
            endings: Vec::new(),
            expired: 0,
            inherits_finished: false,
            lowest_open_level: None,
        }
    }
}

impl<W> OpenChoices<W> {
    /// Makes a choice whose alternative begins here.
    #[inline(always)]
    pub fn open(&mut self, way_back: W, decision: Location, next_frame: FrameId) {
        self.unfinished = Some(self.push(way_back, decision, next_frame));
    }

    /// Makes a choice whose alternative is known to end at `end`.
    pub fn open_finished(&mut self, way_back: W, decision: Location, next_frame: FrameId, end: Ordinal) {
        let id = self.push(way_back, decision, next_frame);
        self.endings.push(Ending { of: Ended::Choice(id), at: end });
    }

    /// Notes that an alternative of `decision` ends at `at`. The decision need not have left a choice.
    #[inline(always)]
    pub fn end_alternative(&mut self, decision: Location, at: Ordinal) {
        if let Some(id) = self.unfinished
            && let choice = &mut self.stack[id.0 as usize]
            && choice.decision == decision
        {
            choice.has_ever_ended = true;
            self.unfinished = choice.outer;
            self.endings.push(Ending { of: Ended::Choice(id), at });
        }
    }

    /// The way back to the last choice.
    #[inline(always)]
    pub fn last(&self) -> Option<&W> {
        self.stack.last().map(|choice| &choice.way_back)
    }

    /// Takes the last choice off the stack, in order to go back to it.
    #[inline(always)]
    pub fn pop(&mut self) -> Option<W> {
        let choice = self.stack.pop()?;
        self.endings.truncate(choice.endings as usize);
        self.expired = self.expired.min(self.endings.len());
        self.unfinished = choice.outer;
        Some(choice.way_back)
    }

    /// Closes the choices that were made inside the call with this [scope](super::CallStack::scope).
    #[inline(always)]
    pub fn cut(&mut self, scope: FrameId) {
        while self.next_frame() > scope {
            self.pop();
        }
    }

    /// Closes the choices whose alternatives ended at least `lookahead` tokens before `reached`.
    #[inline(always)]
    pub fn expire(&mut self, reached: Ordinal, lookahead: u32) {
        while let Some(&ending) = self.endings.get(self.expired)
            && ending.at + lookahead <= reached
        {
            match ending.of {
                Ended::Choice(id) => self.stack[id.0 as usize].is_closed = true,
                Ended::Recovered(level) => self.close_recovered(level),
                Ended::BeforeAttempt => self.inherits_finished = false,
            }
            self.expired += 1;
        }
        while self.stack.pop_if(|choice| choice.is_closed).is_some() {}
    }

    pub fn close_all(&mut self) {
        self.stack.clear();
        self.forget_endings();
        self.inherits_finished = false;
        self.lowest_open_level = None;
    }

    /// Drops the endings, which have no choice left to close.
    pub fn forget_endings(&mut self) {
        debug_assert!(self.stack.is_empty(), "an open choice needs its ending");
        self.endings.clear();
        self.expired = 0;
        self.unfinished = None;
    }

    /// Notes that the attempt begins at `at`, where any choice from before may be open.
    pub fn inherit(&mut self, at: Ordinal) {
        self.inherits_finished = true;
        self.lowest_open_level = Some(Level::INNERMOST);
        self.endings.push(Ending { of: Ended::BeforeAttempt, at });
    }

    /// Notes that the recovered call at `level` has returned at `at`, or has finished an iteration there.
    pub fn end_recovered(&mut self, level: Level, at: Ordinal) {
        if self.may_be_open_at_level(level) {
            self.endings.push(Ending { of: Ended::Recovered(level), at });
        }
    }

    /// Closes the inherited choices of the recovered calls up to `level`.
    pub fn close_recovered(&mut self, level: Level) {
        self.lowest_open_level = self.lowest_open_level.map(|lowest| lowest.max(level.outer()));
    }

    /// Whether a choice may be open whose alternative ended before the attempt began.
    pub fn inherits_finished(&self) -> bool {
        self.inherits_finished
    }

    /// Whether a choice may be open in whose alternative the attempt began.
    pub fn inherits_unfinished(&self) -> bool {
        self.lowest_open_level.is_some()
    }

    /// Whether a choice may be open that the recovered call at `level` made before the attempt began.
    pub fn may_be_open_at_level(&self, level: Level) -> bool {
        self.lowest_open_level.is_some_and(|lowest| level >= lowest)
    }

    /// Whether no choice of this attempt is open.
    pub fn is_empty(&self) -> bool {
        self.stack.is_empty()
    }

    /// The first frame that was made after all the open choices.
    #[inline(always)]
    pub fn next_frame(&self) -> FrameId {
        self.stack.last().map_or(FrameId::FIRST, |choice| choice.next_frame)
    }

    /// Whether any path got to the end of the alternative of the last choice.
    #[inline(always)]
    pub fn has_last_ever_ended(&self) -> bool {
        self.stack.last().is_some_and(|choice| choice.has_ever_ended)
    }

    /// Whether a choice whose alternative has not ended was made inside the call with this scope.
    pub fn has_unfinished_inside(&self, scope: FrameId) -> bool {
        self.unfinished.is_some_and(|id| self.stack[id.0 as usize].next_frame > scope)
    }

    /// Gives `None` if no choice is left to expire.
    pub fn open_until(&self, lookahead: u32) -> Option<OpenUntil> {
        if self.unfinished.is_some() {
            return Some(OpenUntil::Unknown);
        }
        self.endings[self.expired..].last().map(|ending| OpenUntil::Token(ending.at + lookahead))
    }

    /// Whether a choice may be open inside a call that returns at `at`. `frame` gives the id of that call,
    /// or `None` if it is a recovered one. It is a closure because most returns need not know.
    #[inline(always)]
    pub fn may_be_open_inside(
        &self,
        frame: impl Fn() -> Option<FrameId>,
        at: Ordinal,
        lookahead: u32,
    ) -> bool {
        self.endings.len() > self.expired
            && self.endings.last().is_some_and(|ending| {
                ending.at + lookahead > at
                    && match ending.of {
                        Ended::Choice(id) => {
                            self.stack[id.0 as usize].next_frame > frame().unwrap_or(FrameId::FIRST)
                        }
                        Ended::Recovered(_) | Ended::BeforeAttempt => frame().is_none(),
                    }
            })
    }

    #[inline(always)]
    fn push(&mut self, way_back: W, decision: Location, next_frame: FrameId) -> ChoiceId {
        let id = ChoiceId(self.stack.len() as u32);
        self.stack.push(Choice {
            way_back,
            decision,
            next_frame,
            endings: self.endings.len() as u32,
            outer: self.unfinished,
            is_closed: false,
            has_ever_ended: false,
        });
        id
    }
}

#[cfg(test)]
mod tests {
    use super::{FrameId, Level, Location, OpenChoices, OpenUntil, Ordinal};
    use crate::language::Pc;

    fn decision(frame: u32) -> Location {
        Location { frame: FrameId(frame), pc: Pc(7) }
    }

    /// A choice in frame 1, and inside its alternative a choice in frame 2.
    fn nested() -> OpenChoices<&'static str> {
        let mut choices = OpenChoices::default();
        choices.open("outer", decision(1), FrameId(2));
        choices.open("inner", decision(2), FrameId(3));
        choices
    }

    #[test]
    fn a_choice_closes_lookahead_tokens_after_its_alternative() {
        for (reached, last_open) in [(6, "inner"), (7, "outer"), (1000, "outer")] {
            let mut choices = nested();
            choices.end_alternative(decision(2), Ordinal(5));
            choices.expire(Ordinal(reached), 2);
            assert_eq!(choices.pop(), Some(last_open), "at token {reached}");
        }
    }

    #[test]
    fn going_back_into_an_alternative_takes_back_its_end() {
        let mut choices = nested();
        choices.end_alternative(decision(2), Ordinal(5));
        choices.end_alternative(decision(1), Ordinal(5));
        assert_eq!(choices.open_until(2), Some(OpenUntil::Token(Ordinal(7))));
        choices.pop();
        assert_eq!(choices.open_until(2), Some(OpenUntil::Unknown));
    }

    #[test]
    fn a_cut_spares_the_choices_outside_its_call() {
        let mut choices = nested();
        choices.cut(FrameId(2));
        assert_eq!(choices.pop(), Some("outer"));
    }

    #[test]
    fn inherited_choices_close_level_by_level() {
        let mut choices = OpenChoices::<()>::default();
        choices.inherit(Ordinal(10));
        choices.end_recovered(Level::INNERMOST, Ordinal(11));
        choices.expire(Ordinal(12), 2);
        assert!(!choices.inherits_finished() && choices.may_be_open_at_level(Level::INNERMOST));
        choices.expire(Ordinal(13), 2);
        assert!(!choices.may_be_open_at_level(Level::INNERMOST));
        assert!(choices.may_be_open_at_level(Level::INNERMOST.outer()));
    }
}
