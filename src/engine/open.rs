//! The stack of open choices, and when each of them closes.

use super::trail::FrameId;
use crate::language::Pc;

/// `W` is what it takes to go back to a choice.
pub(super) struct OpenChoices<W> {
    stack: Vec<Choice<W>>,
    /// The innermost choice whose alternative has not ended.
    unfinished: Option<u32>,
    /// The alternatives that have ended on this path, in order. Those before `expired` are closed.
    /// Closing waits for a failure, so that matching a token costs nothing.
    endings: Vec<Ending>,
    expired: usize,
    /// An alternative that had ended before the run began may have left a choice. No cut of this
    /// run is sure to close it, since it may belong to an earlier sibling of the rule with the cut.
    pub has_earlier: bool,
    /// The lowest level of the spine that may hold a choice from before the run began.
    pub open_level: u32,
}

/// An operation in a call.
pub(super) type Decision = (FrameId, Pc);

struct Choice<W> {
    way_back: W,
    decision: Decision,
    /// How many frames and endings there were when it was made.
    frames: u32,
    endings: u32,
    outer: Option<u32>,
    is_closed: bool,
    has_ever_ended: bool,
}

#[derive(Clone, Copy)]
struct Ending {
    of: Ended,
    at: u32,
}

#[derive(Clone, Copy)]
enum Ended {
    Choice(u32),
    /// Whatever choices the spine held, up to this level.
    Level(u32),
    /// Whatever alternatives had ended before the run began.
    Earlier,
}

impl<W> Default for OpenChoices<W> {
    fn default() -> Self {
        let (stack, endings) = Default::default();
        OpenChoices { stack, unfinished: None, endings, expired: 0, has_earlier: false, open_level: u32::MAX }
    }
}

impl<W> OpenChoices<W> {
    /// Makes a choice whose alternative begins here.
    #[inline(always)]
    pub fn open(&mut self, way_back: W, decision: Decision, frames: u32) {
        self.unfinished = Some(self.push(way_back, decision, frames));
    }

    /// Makes one whose alternative is known to end at `end`.
    pub fn open_ended(&mut self, way_back: W, decision: Decision, frames: u32, end: u32) {
        let index = self.push(way_back, decision, frames);
        self.endings.push(Ending { of: Ended::Choice(index), at: end });
    }

    /// An alternative of `decision` ends at `at`.
    #[inline(always)]
    pub fn leave(&mut self, decision: Decision, at: u32) {
        if let Some(index) = self.unfinished
            && let choice = &mut self.stack[index as usize]
            && choice.decision == decision
        {
            (self.unfinished, choice.has_ever_ended) = (choice.outer, true);
            self.endings.push(Ending { of: Ended::Choice(index), at });
        }
    }

    /// Takes the last choice, in order to go back to it.
    #[inline(always)]
    pub fn pop(&mut self) -> Option<W> {
        let choice = self.stack.pop()?;
        self.endings.truncate(choice.endings as usize);
        (self.expired, self.unfinished) = (self.expired.min(self.endings.len()), choice.outer);
        Some(choice.way_back)
    }

    /// Closes the choices that were made since `birth`.
    #[inline(always)]
    pub fn cut(&mut self, birth: u32) {
        while self.frames() > birth {
            self.pop();
        }
    }

    /// Closes the choices that a path which matched up to `reached` is `lookahead` tokens beyond.
    #[inline(always)]
    pub fn expire(&mut self, reached: u32, lookahead: u32) {
        while let Some(ending) =
            self.endings.get(self.expired).filter(|ending| ending.at + lookahead <= reached)
        {
            match ending.of {
                Ended::Choice(index) => self.stack[index as usize].is_closed = true,
                Ended::Level(level) => self.open_level = self.open_level.max(level + 1),
                Ended::Earlier => self.has_earlier = false,
            }
            self.expired += 1;
        }
        while self.stack.pop_if(|choice| choice.is_closed).is_some() {}
    }

    pub fn close_all(&mut self) {
        self.stack.clear();
        self.forget_endings();
        (self.has_earlier, self.open_level) = (false, u32::MAX);
    }

    /// Every choice has been tried, so no ending has one left to close.
    pub fn forget_endings(&mut self) {
        self.endings.clear();
        (self.expired, self.unfinished) = (0, None);
    }

    /// The run begins at `at`, and does not know which choices from before there are open.
    pub fn assume_open_before(&mut self, at: u32) {
        (self.has_earlier, self.open_level) = (true, 1);
        self.endings.push(Ending { of: Ended::Earlier, at });
    }

    pub fn end_recovered(&mut self, level: u32, at: u32) {
        if level >= self.open_level {
            self.endings.push(Ending { of: Ended::Level(level), at });
        }
    }

    pub fn is_empty(&self) -> bool {
        self.stack.is_empty()
    }

    /// How many frames there were at the last choice.
    #[inline(always)]
    pub fn frames(&self) -> u32 {
        self.stack.last().map_or(0, |choice| choice.frames)
    }

    /// Whether any path got to the end of the alternative of the last choice.
    #[inline(always)]
    pub fn has_last_ever_ended(&self) -> bool {
        self.stack.last().is_some_and(|choice| choice.has_ever_ended)
    }

    pub fn has_unfinished(&self) -> bool {
        self.unfinished.is_some()
    }

    /// Whether a choice whose alternative has not ended was made since `birth`.
    pub fn has_unfinished_since(&self, birth: u32) -> bool {
        self.unfinished.is_some_and(|index| self.stack[index as usize].frames > birth)
    }

    /// Where the last alternative ended whose choice may be open.
    pub fn last_ending(&self) -> Option<u32> {
        self.endings[self.expired..].last().map(|ending| ending.at)
    }

    /// Whether a choice may be open at `at` inside a frame, which has no `birth` if it was recovered.
    #[inline(always)]
    pub fn is_undecided(&self, birth: impl Fn() -> Option<u32>, at: u32, lookahead: u32) -> bool {
        self.endings.len() > self.expired
            && self.endings.last().is_some_and(|ending| {
                ending.at + lookahead > at
                    && match ending.of {
                        Ended::Choice(index) => self.stack[index as usize].frames > birth().unwrap_or(0),
                        Ended::Level(_) | Ended::Earlier => birth().is_none(),
                    }
            })
    }

    #[inline(always)]
    fn push(&mut self, way_back: W, decision: Decision, frames: u32) -> u32 {
        let (endings, outer) = (self.endings.len() as u32, self.unfinished);
        self.stack.push(Choice {
            way_back,
            decision,
            frames,
            endings,
            outer,
            is_closed: false,
            has_ever_ended: false,
        });
        self.stack.len() as u32 - 1
    }
}
