//! The tokens that a search reads. Whatever is read here counts as looked at by the repair.

use std::ops::Range;

use bumpalo::Bump;
use bumpalo::collections::Vec;

use crate::ids::Kind;
use crate::language::Program;
use crate::store::{TokenId, Tokens};

/// A `usize` counts tokens from the first one that it reads.
pub struct Lookahead<'a> {
    tokens: &'a Tokens,
    program: &'a Program,
    /// How many tokens come before the barrier, which reads as the end of the text.
    room: usize,
    kinds: Vec<'a, Kind>,
    unread: TokenId,
    /// A stretch in which each token is known to be a possible neighbour of the one before.
    unbroken: Range<usize>,
}

/// The tokens on which a trial runs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Course {
    pub start: usize,
    /// A trial that gets here has succeeded, and is not followed further.
    pub horizon: usize,
    /// No trial can get further than this, whatever its stack.
    pub bound: usize,
}

impl<'a> Lookahead<'a> {
    pub fn new(
        tokens: &'a Tokens,
        program: &'a Program,
        first: TokenId,
        room: usize,
        bump: &'a Bump,
    ) -> Self {
        Lookahead {
            tokens,
            program,
            room,
            kinds: Vec::with_capacity_in(128, bump),
            unread: first,
            unbroken: 0..0,
        }
    }

    pub fn room(&self) -> usize {
        self.room
    }

    /// The furthest token that has been read.
    pub fn furthest_read(&self) -> usize {
        self.kinds.len() - 1
    }

    /// `at` must not be past the end of the text.
    #[inline(always)]
    pub fn kind_at(&mut self, at: usize) -> Kind {
        self.kinds.get(at).copied().unwrap_or_else(|| self.read_to(at))
    }

    /// The course from `start` to `horizon`. No trial gets past two tokens that are neighbours in no valid
    /// text, so its bound lets a search rule out most candidates without a trial.
    pub fn course(&mut self, start: usize, horizon: usize) -> Course {
        if horizon >= self.room {
            // The barrier shortens the course, so the repair depends on where that is.
            self.kind_at(self.room);
        }
        let horizon = horizon.min(self.room);
        let known = if self.unbroken.contains(&start) { self.unbroken.end.min(horizon) } else { 0 };
        let mut bound = known.max(start + 1);
        while bound < horizon {
            match self.kind_at(bound - 1) {
                Kind::END => return Course { start, horizon, bound: horizon },
                kind if self.program.neighbours.allow(kind, self.kind_at(bound)) => bound += 1,
                _ => break,
            }
        }
        self.unbroken =
            if known > 0 { self.unbroken.start..self.unbroken.end.max(bound) } else { start..bound };
        Course { start, horizon, bound }
    }

    fn read_to(&mut self, at: usize) -> Kind {
        while self.kinds.len() <= at {
            let token = &self.tokens[self.unread];
            self.kinds.push(if self.kinds.len() == self.room { Kind::END } else { token.kind });
            self.unread = token.next;
        }
        self.kinds[at]
    }
}

#[cfg(test)]
mod tests {
    use super::{Bump, Course, Kind, Lookahead};
    use crate::store::Ordinal;
    use crate::{Document, Language};

    #[test]
    fn a_course_ends_at_impossible_neighbours_or_at_the_barrier() {
        let json = Language::bundled("json").unwrap();
        let store = Document::new(&json, "[1, 2 3, 4, 5, 6]").unwrap().store;
        let bump = Bump::new();
        let lookahead =
            |room| Lookahead::new(&store.tokens, json.program(), store.token_at(Ordinal::ZERO), room, &bump);

        let mut unbarred = lookahead(usize::MAX);
        assert_eq!(unbarred.course(0, 48), Course { start: 0, horizon: 48, bound: 4 });
        assert_eq!(unbarred.furthest_read(), 4, "nothing after the `3` is read");

        let mut barred = lookahead(7);
        assert_eq!(barred.course(4, 48), Course { start: 4, horizon: 7, bound: 7 });
        assert_eq!(barred.kind_at(7), Kind::END);
    }
}
