//! The parser's stack as one search has seen it.
//!
//! The search numbers the frames in the order in which it comes upon them, and keeps a list of the answers
//! that it got. Two searches with equal lists have seen stacks of the same shape, whatever the ids of their
//! frames.

use rustc_hash::FxHashMap;

use super::problem::{EarlierStart, Stack};
use super::thread::{FrameNumber, Place};
use crate::engine::machine::{FrameId, Level, Location};
use crate::engine::reuse::{OldPlace, ReBack};
use crate::language::Pc;
use crate::store::{Ordinal, TokenId};

/// A table with more room than this is freed rather than cleared, since clearing takes time by its room.
const KEPT_CAPACITY: usize = 256;

pub struct StackView<'a> {
    stack: &'a mut dyn Stack,
    seen: &'a mut SeenFrames,
    error: Ordinal,
    /// Whether that is among the answers already.
    has_earlier_start: bool,
    is_interrupted: bool,
}

/// The buffers of a [`StackView`], which serve the next search.
#[derive(Default)]
pub struct SeenFrames {
    /// By number.
    frames: Vec<SeenFrame>,
    numbers: FxHashMap<FrameId, FrameNumber>,
    answers: Vec<Answer>,
}

struct SeenFrame {
    id: FrameId,
    /// Its operation is [`Pc::NONE`] until the search has asked.
    continuation: Place,
}

/// One thing that a search has learnt of the stack.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Answer {
    Arrival(Place),
    Continuation {
        of: FrameNumber,
        is: Place,
    },
    /// The earlier start is at `place`, `back` tokens before the error.
    EarlierStart {
        place: Place,
        back: u8,
    },
    NoEarlierStart,
}

impl<'a> StackView<'a> {
    pub fn new(stack: &'a mut dyn Stack, seen: &'a mut SeenFrames, error: Ordinal) -> StackView<'a> {
        seen.frames.clear();
        seen.answers.clear();
        if seen.numbers.capacity() > KEPT_CAPACITY {
            seen.numbers = FxHashMap::default();
        }
        seen.numbers.clear();
        StackView { stack, seen, error, has_earlier_start: false, is_interrupted: false }
    }

    pub fn arrival(&mut self, location: Location) -> Place {
        let place = self.place(location);
        self.seen.answers.push(Answer::Arrival(place));
        place
    }

    /// As [`Stack::continuation`].
    #[inline(always)]
    pub fn continuation(&mut self, frame: FrameNumber) -> Place {
        let known = self.seen.frames[frame.0 as usize].continuation;
        if known.pc == Pc::NONE { self.ask_continuation(frame) } else { known }
    }

    /// As [`Stack::earlier_start`].
    pub fn earlier_start(&mut self) -> Result<Option<EarlierStart<Place>>, ReBack> {
        let start = self.stack.earlier_start()?;
        let start = start.map(|EarlierStart { location, token, at }| EarlierStart {
            location: self.place(location),
            token,
            at,
        });
        let answer = match start {
            Some(start) => {
                Answer::EarlierStart { place: start.location, back: (self.error - start.at) as u8 }
            }
            None => Answer::NoEarlierStart,
        };
        if !std::mem::replace(&mut self.has_earlier_start, true) {
            self.seen.answers.push(answer);
        }
        Ok(start)
    }

    /// As [`Stack::old_place`], with the number of its frame.
    pub fn old_place(&mut self, token: TokenId) -> (OldPlace, FrameNumber) {
        let place = self.stack.old_place(token);
        let frame = self.number(place.frame);
        (place, frame)
    }

    pub fn level(&self, frame: FrameNumber) -> Option<Level> {
        self.stack.level(self.seen.frames[frame.0 as usize].id)
    }

    /// As [`Stack::may_go_on`]. Once the answer is no, it stays so.
    pub fn may_go_on(&mut self, steps: u64) -> bool {
        self.is_interrupted = self.is_interrupted || !self.stack.may_go_on(steps);
        !self.is_interrupted
    }

    /// In the order in which they were first asked for.
    pub fn answers(&self) -> &[Answer] {
        &self.seen.answers
    }

    #[inline(never)]
    fn ask_continuation(&mut self, frame: FrameNumber) -> Place {
        let location = self.stack.continuation(self.seen.frames[frame.0 as usize].id);
        let place = self.place(location);
        self.seen.frames[frame.0 as usize].continuation = place;
        self.seen.answers.push(Answer::Continuation { of: frame, is: place });
        place
    }

    fn place(&mut self, Location { frame, pc }: Location) -> Place {
        Place { frame: self.number(frame), pc }
    }

    fn number(&mut self, id: FrameId) -> FrameNumber {
        let SeenFrames { frames, numbers, .. } = self.seen;
        *numbers.entry(id).or_insert_with(|| {
            let number = FrameNumber(frames.len() as u32);
            frames.push(SeenFrame { id, continuation: Place { frame: number, pc: Pc::NONE } });
            number
        })
    }
}

impl SeenFrames {
    pub fn retained_bytes(&self) -> usize {
        self.frames.capacity() * size_of::<SeenFrame>() + self.answers.capacity() * size_of::<Answer>()
    }
}
