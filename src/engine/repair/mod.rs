//! Chooses how to repair a syntax error: which tokens to drop, and which elements to invent.
//!
//! Each candidate repair is judged by a *trial*, which simulates the parse after it up to a *horizon*, at
//! first 48 tokens ahead, and builds nothing. A candidate scores for each token that its trial matches, and
//! pays for what it drops and invents. Of those that are tried, the highest score wins, and of equal scores
//! the first. One that changes a token before the error may also have to get further than its rivals.
//!
//! In the JSON `[1 2]`, the parse fails at `2`. To invent a `,` costs 2 and lets everything match. To drop
//! the `2` lets everything match too, but costs 1 and forgoes the 2 points of that token. So the comma wins.
//!
//! `choose.rs` has the order of the search, `scores.rs` the gains and costs, `at_error.rs` the candidates at
//! the token that failed, and `before_error.rs` those at the tokens just before it. `join.rs` is a separate
//! search, for a document whose cursor is followed.
//!
//! A search knows nothing of the parser but the [`Failure`] and the answers of the [`Stack`], and it reads
//! nothing of the text but the kinds of tokens. So it gives the same repair in a reparse as in a fresh parse,
//! provided that the same paths reach the error in the same order, which `reuse/` sees to. A search reports
//! how far it read, and the stack sees how far out it looked, so that a later edit knows whether the repair
//! still holds. `known.rs` keeps each repair with all that its search saw, and replays it for as long as that
//! is unchanged.

mod at_error;
mod before_error;
mod choose;
mod join;
mod known;
mod lookahead;
mod problem;
mod scores;
mod simulator;
mod stack_view;
mod thread;
mod trials;

use bumpalo::Bump;
use bumpalo::collections::Vec;

pub use self::join::{Barrier, PROBED};
pub use self::known::KnownRepairs;
pub use self::problem::{EarlierStart, Failure, Origin, Repair, Stack, Step};
use self::simulator::Simulator;
use self::stack_view::{SeenFrames, StackView};
use self::thread::Thread;
use crate::engine::reuse::ReBack;
use crate::language::{Kinds, Program};
use crate::store::{Expected, Store};

/// The memory of a search. Each search frees that of the one before.
#[derive(Default)]
pub struct SearchBuffers {
    bump: Bump,
    seen: SeenFrames,
}

pub struct Repairer<'r> {
    pub buffers: &'r mut SearchBuffers,
    /// A question about a document has none, since it cannot change the document.
    pub known: Option<&'r mut KnownRepairs>,
}

/// The search for the repair of one error.
pub struct Search<'a> {
    simulator: Simulator<'a>,
    failure: &'a Failure<'a>,
    arrivals: &'a [Thread<'a>],
    expected: Expected,
    known: Option<&'a mut KnownRepairs>,
}

impl SearchBuffers {
    pub fn retained_bytes(&self) -> usize {
        self.bump.allocated_bytes() + self.seen.retained_bytes()
    }
}

impl Repairer<'_> {
    pub fn search<'a>(
        &'a mut self,
        store: &'a Store,
        program: &'a Program,
        kinds: &'a Kinds,
        stack: &'a mut dyn Stack,
        failure: &'a Failure<'a>,
    ) -> Search<'a> {
        let SearchBuffers { bump, seen } = self.buffers;
        bump.reset();
        let mut stack = StackView::new(stack, seen, failure.at);
        let threads = failure
            .arrivals
            .iter()
            .enumerate()
            .map(|(index, &location)| Thread::new(index, stack.arrival(location)));
        let arrivals = Vec::from_iter_in(threads, bump).into_bump_slice();
        let mut simulator = Simulator::new(store, program, kinds, stack, bump);
        let expected = simulator.expected(arrivals);
        // A barrier cuts the trials short, so a repair that was found with one does not hold without it.
        let known = self.known.as_deref_mut().filter(|_| failure.barrier.is_none());
        Search { simulator, failure, arrivals, expected, known }
    }
}

impl Search<'_> {
    /// The best repair. Gives `None` if all the tokens up to the barrier are best dropped, or if to finish
    /// the text would take more than the failure's fuel.
    pub fn choose(&mut self) -> Result<Option<Repair>, ReBack> {
        if let Some(known) = &self.known
            && let Some(repair) = known.replay(&mut self.simulator, self.failure)?
        {
            return Ok(Some(repair));
        }
        let problem = at_error::Problem {
            failure: self.failure,
            arrivals: self.arrivals,
            expected: &self.expected.tokens,
        };
        let repair = choose::best_repair(&mut self.simulator, problem)?.map(|winner| winner.to_repair());
        if !self.is_interrupted()
            && let (Some(known), Some(repair)) = (&mut self.known, &repair)
        {
            known.keep(&self.simulator, self.failure, repair);
        }
        Ok(repair)
    }

    /// Whether the search has passed the limit or was cancelled. If so, what it has found is worthless.
    pub fn is_interrupted(&mut self) -> bool {
        !self.simulator.stack.may_go_on(self.simulator.steps)
    }

    /// The repair that drops what is left before the cursor, and leads back into the old tree after it.
    pub fn join(&mut self, barrier: Barrier) -> Option<Repair> {
        join::best_join(&mut self.simulator, self.failure, self.arrivals, barrier)
            .map(|winner| winner.to_repair())
    }

    /// How many operations the search has simulated.
    pub fn steps(&self) -> u64 {
        self.simulator.steps
    }

    /// How the parse could have gone on at the token that failed.
    pub fn into_expected(self) -> Expected {
        self.expected
    }
}

#[cfg(test)]
mod tests {
    use super::{EarlierStart, Failure, Origin, ReBack, Repairer, SearchBuffers, Stack, Step};
    use crate::engine::machine::{FrameId, Level, Location};
    use crate::engine::reuse::OldPlace;
    use crate::language::Action;
    use crate::store::{Ordinal, TokenId};
    use crate::{Document, Language};

    /// The stack of a parser that is in its start rule.
    struct NoCallers;

    impl Stack for NoCallers {
        fn continuation(&mut self, _: FrameId) -> Location {
            panic!("the start rule has no caller")
        }

        fn earlier_start(&mut self) -> Result<Option<EarlierStart>, ReBack> {
            Ok(None)
        }

        fn may_go_on(&mut self, _: u64) -> bool {
            true
        }

        fn old_place(&mut self, _: TokenId) -> OldPlace {
            panic!("only a join asks")
        }

        fn level(&self, _: FrameId) -> Option<Level> {
            None
        }
    }

    /// Repairs `text` as `a b c d e`, after its `a`. Gives how many tokens are dropped, and what is invented.
    fn repair(text: &str) -> (u32, String) {
        let language = Language::from_source("S -> a b c d e").unwrap();
        let (program, store) = (language.program(), Document::new(&language, text).unwrap().store);
        let after_a = program[program[store.tokens[store.token_at(Ordinal::ZERO)].site].pc].next;
        let arrivals = [Location { frame: FrameId::FIRST, pc: after_a }];
        let at = Ordinal(1);
        let failure =
            Failure { at, token: store.token_at(at), arrivals: &arrivals, barrier: None, fuel: 1000 };

        let (mut buffers, mut stack) = (SearchBuffers::default(), NoCallers);
        let mut repairer = Repairer { buffers: &mut buffers, known: None };
        let mut search = repairer.search(&store, program, language.kinds(), &mut stack, &failure);
        let repair = search.choose().unwrap().unwrap();
        assert_eq!(repair.origin, Origin::Arrival(0));
        let invented = repair.script.iter().filter_map(|step| match *step {
            Step::Invent(pc) if let Action::Token(kind) = program[pc].action => {
                Some(language.kinds().name(kind))
            }
            _ => None,
        });
        (repair.dropped, invented.collect())
    }

    #[test]
    fn the_repair_that_lets_most_of_the_text_match_wins() {
        assert_eq!(repair("a c d e"), (0, "b".to_owned()));
        assert_eq!(repair("a e b c d e"), (1, String::new()));
        assert_eq!(repair("a e c d e"), (1, "b".to_owned()));
        assert_eq!(repair("a"), (0, "bcde".to_owned()));
    }
}
