//! Begins a run, and begins it again after each ReBack.

use super::cursor::Fence;
use super::damage::Damage;
use super::log::Log;
use super::parser::{Parser, Run, Stop};
use super::resume::Start;
use super::work::Work;
use crate::language::Language;
use crate::store::{Kind, Store, TokenId};

/// How far a run is to go, unless it is done before.
#[derive(Clone, Copy)]
pub(super) enum Goal {
    End,
    Fence(Fence),
    /// To learn what fits there, the token at `at` is read as `kind`, or as one that fits nowhere.
    Question {
        at: u32,
        kind: Option<Kind>,
    },
}

impl<'a> Parser<'a> {
    pub fn new(
        (store, language): (&'a Store, &'a Language),
        run: &'a mut Run,
        damage: Option<&'a mut Damage>,
        work: &'a mut Work,
        log: Option<&'a mut Log>,
    ) -> Parser<'a> {
        let (program, kinds, limits) = (language.program(), language.kinds(), language.limits());
        Parser { store, program, kinds, limits, damage, work, log, run }
    }

    /// Gives why the last run stopped, which is no ReBack, and the token that it began with.
    pub fn parse_from(&mut self, mut start: Start, goal: Goal) -> (Stop, TokenId) {
        let mut restarts = 0;
        loop {
            let (first, stop) = (self.begin(start, goal), self.parse());
            self.work.steps += self.run.steps;
            let (Stop::ReBack { resume_at, distrusted: (from, to) }, Some(damage)) = (stop, &mut self.damage)
            else {
                return (stop, first);
            };
            damage.distrust_more(from..to, restarts, self.run.steps);
            (start, restarts) = (start.moved_back_to(self.store, self.program, resume_at), restarts + 1);
        }
    }

    /// Gives the token that the run begins with.
    pub fn begin(&mut self, start: Start, goal: Goal) -> TokenId {
        let (root, token) =
            (self.store.root.expect("a store gets its root at once"), self.store.token_at(start.at));
        self.work.position_steps += 4 * self.store.index_height();
        self.resume(root, start, token);
        match goal {
            Goal::End => {}
            Goal::Fence(fence) => (self.run.fence, self.run.asked_at) = (Some(fence), fence.at),
            Goal::Question { at, kind } => (self.run.asked_at, self.run.asked_kind) = (at, kind),
        }
        token
    }
}
