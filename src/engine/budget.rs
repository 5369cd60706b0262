//! Ends a run that takes too many steps, or that another thread has cancelled.

use super::parser::{Flow, Parser, Run, Stop};
use crate::error::Error;
use crate::language::{Language, Program};
use crate::store::TokenId;

/// A short run is never cancelled: to finish it is quicker than to give up the tree.
const STEPS_BETWEEN_CHECKS: u64 = 4096;

#[derive(Default)]
pub(super) struct Budget {
    pub limit: u64,
    next_check: u64,
    pub is_cancelled: bool,
}

impl Budget {
    pub fn new(limit: u64) -> Budget {
        Budget { limit, next_check: limit.min(STEPS_BETWEEN_CHECKS), is_cancelled: false }
    }

    /// A repair takes far longer than its few steps.
    pub fn hasten_check(&mut self) {
        self.next_check = self.next_check.saturating_sub(STEPS_BETWEEN_CHECKS / 32);
    }

    /// How long a path may be. Steps are checked only at calls, iterations and failures.
    pub fn events(&self) -> u64 {
        2 * (self.limit + crate::limits::OPERATIONS as u64)
    }
}

impl Parser<'_> {
    #[inline(always)]
    pub fn check_budget(&mut self) -> Flow {
        if self.run.steps > self.run.budget.next_check { self.renew_budget() } else { Ok(()) }
    }

    #[cold]
    fn renew_budget(&mut self) -> Flow {
        let Run { budget, steps, .. } = &mut *self.run;
        budget.next_check = budget.limit.min(*steps + STEPS_BETWEEN_CHECKS);
        budget.is_cancelled = self.limits.is_cancelled();
        if budget.is_cancelled || *steps > budget.limit { Err(Stop::OutOfSteps) } else { Ok(()) }
    }
}

impl Run {
    /// Why it did not end.
    pub fn failure(&self, language: &Language) -> Error {
        if self.budget.is_cancelled {
            return Error::cancelled();
        }
        let pc = if self.state.token == TokenId::NONE { Program::ACCEPT } else { self.state.pc };
        let rule = language.grammar().rule(language.program().routine_at(pc).rule);
        Error::out_of_steps(&rule.name, self.budget.limit)
    }
}
