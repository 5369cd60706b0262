//! Counts the steps of an attempt, and ends one that takes too many or that another thread cancels.

use crate::limits::{self, Limits};

/// An attempt that is shorter than this is never cancelled: to finish it is quicker than to give up
/// the tree.
const STEPS_BETWEEN_CHECKS: u64 = 4096;

#[derive(Default)]
pub struct Budget {
    steps: u64,
    limit: u64,
    /// The limit, less what has been charged.
    allowed: u64,
    next_check: u64,
    /// The steps of searches for repairs that do not yet add up to one step of the parser.
    repair_steps: u64,
    is_cancelled: bool,
}

/// The limit was passed or the parse was cancelled. [`Budget::is_cancelled`] tells which.
#[derive(Debug, PartialEq)]
pub struct OutOfSteps;

impl Budget {
    pub fn new(limit: u64) -> Budget {
        Budget { limit, allowed: limit, next_check: limit.min(STEPS_BETWEEN_CHECKS), ..Budget::default() }
    }

    #[inline(always)]
    pub fn spend(&mut self, steps: u64) {
        self.steps += steps;
    }

    /// Every loop of the parser passes a call, an iteration or a failure, so only those call this.
    #[inline(always)]
    pub fn check(&mut self, limits: &Limits) -> Result<(), OutOfSteps> {
        if self.steps > self.next_check { self.check_now(limits) } else { Ok(()) }
    }

    /// Takes from the budget the worth of some work that is not counted as steps of the parser.
    pub fn charge(&mut self, steps: u64) {
        self.allowed = self.allowed.saturating_sub(steps);
        self.next_check = self.next_check.saturating_sub(steps);
    }

    pub fn charge_for_repair(&mut self, repair_steps: u64) {
        let unpaid = self.repair_steps + repair_steps;
        self.repair_steps = unpaid % limits::REPAIR_STEPS_PER_STEP;
        self.charge(unpaid / limits::REPAIR_STEPS_PER_STEP);
    }

    pub fn spent(&self) -> u64 {
        self.steps
    }

    pub fn remaining(&self) -> u64 {
        self.allowed.saturating_sub(self.steps)
    }

    pub fn limit(&self) -> u64 {
        self.limit
    }

    pub fn is_cancelled(&self) -> bool {
        self.is_cancelled
    }

    /// How many events a path may have. Without the memo it could not have more: a step records at most
    /// two, and between two checks the parser runs no operation twice.
    pub fn longest_path(&self) -> u64 {
        2 * (self.limit + limits::OPERATIONS as u64)
    }

    #[cold]
    fn check_now(&mut self, limits: &Limits) -> Result<(), OutOfSteps> {
        self.next_check = self.allowed.min(self.steps + STEPS_BETWEEN_CHECKS);
        self.is_cancelled = limits.is_cancelled();
        if self.is_cancelled || self.steps > self.allowed { Err(OutOfSteps) } else { Ok(()) }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::{Budget, Limits, OutOfSteps, STEPS_BETWEEN_CHECKS};
    use crate::limits::REPAIR_STEPS_PER_STEP;

    #[test]
    fn the_limit_itself_may_be_spent() {
        let mut budget = Budget::new(10);
        budget.spend(10);
        assert_eq!(budget.check(&Limits::default()), Ok(()));
        budget.spend(1);
        assert_eq!(budget.check(&Limits::default()), Err(OutOfSteps));
        assert!(!budget.is_cancelled());
    }

    #[test]
    fn short_searches_add_up() {
        let mut budget = Budget::new(10);
        (0..3 * REPAIR_STEPS_PER_STEP).for_each(|_| budget.charge_for_repair(1));
        assert_eq!(budget.remaining(), 7);
    }

    #[test]
    fn only_a_long_attempt_is_cancelled() {
        let limits = Limits { cancel: Some(Arc::new(true.into())), ..Limits::default() };
        let mut budget = Budget::new(1_000_000);
        budget.spend(STEPS_BETWEEN_CHECKS);
        assert_eq!(budget.check(&limits), Ok(()));
        budget.spend(1);
        assert_eq!(budget.check(&limits), Err(OutOfSteps));
        assert!(budget.is_cancelled());
    }
}
