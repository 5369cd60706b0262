//! The furthest failure since the last repair, and the paths that reached it.
//!
//! When every choice has been tried, the furthest failure is the syntax error. A repair then tries to go
//! on from each *arrival*, which is the event by which one path got to the error's token.

use super::state::{ResumePoint, State};
use super::trail::EventId;
use crate::store::{Ordinal, TokenId};

/// How many arrivals are kept, which bounds the work of a repair.
const MOST_ARRIVALS: usize = 12;

#[derive(Default)]
pub struct Failures {
    furthest: Ordinal,
    token: TokenId,
    arrivals: Vec<EventId>,
    /// The earliest choice that was retried since the furthest failure was first reached.
    earliest_retried: Option<EventId>,
    /// The calls that the memo answered with this failure.
    ///
    /// In C, a prototype and a definition both call `parameters`. If the error is in there, the memo fails
    /// the second call at once, and only the first has an arrival. Yet what follows the repair may fit the
    /// second alone, so these calls are made for real before the error is repaired.
    other_callers: Vec<ResumePoint>,
    /// How many of `other_callers` have been handed out.
    callers_taken: usize,
}

impl Failures {
    pub fn clear(&mut self) {
        self.move_to(Ordinal::ZERO);
    }

    /// Notes that a path has failed in `state`, and returns whether no path had got as far.
    #[inline]
    pub fn note(&mut self, state: &State) -> bool {
        let is_furthest = state.at > self.furthest;
        if is_furthest {
            self.move_to(state.at);
        }
        if state.at == self.furthest
            && self.arrivals.len() < MOST_ARRIVALS
            && !self.arrivals.contains(&state.arrival)
        {
            self.arrivals.push(state.arrival);
            self.token = state.token;
        }
        is_furthest
    }

    pub fn note_retry(&mut self, fork: EventId) {
        self.earliest_retried = Some(self.earliest_retried.map_or(fork, |earliest| earliest.min(fork)));
    }

    /// Notes that the memo has failed the call at `point`, which is known to get as far as `furthest`.
    #[inline]
    pub fn note_other_caller(&mut self, point: ResumePoint, furthest: Ordinal) {
        if furthest == self.furthest && furthest > point.state.at && self.other_callers.len() < MOST_ARRIVALS
        {
            self.other_callers.push(point);
        }
    }

    /// The latest event from which an arrival or another caller has been kept.
    pub fn last_kept(&self) -> Option<EventId> {
        self.arrivals.last().copied().max(self.other_callers.last().map(|point| point.event))
    }

    /// The next call to make for real, as long as there is room for its arrivals.
    pub fn take_other_caller(&mut self) -> Option<ResumePoint> {
        let next =
            self.other_callers.get(self.callers_taken).filter(|_| self.arrivals.len() < MOST_ARRIVALS)?;
        self.callers_taken += 1;
        Some(*next)
    }

    #[inline(always)]
    pub fn furthest(&self) -> Ordinal {
        self.furthest
    }

    /// The token at [`Failures::furthest`].
    pub fn token(&self) -> TokenId {
        debug_assert!(!self.arrivals.is_empty(), "nothing has failed");
        self.token
    }

    /// In the order in which their paths were tried.
    pub fn arrivals(&self) -> &[EventId] {
        &self.arrivals
    }

    pub fn earliest_retried(&self) -> Option<EventId> {
        self.earliest_retried
    }

    fn move_to(&mut self, furthest: Ordinal) {
        self.furthest = furthest;
        self.arrivals.clear();
        self.earliest_retried = None;
        self.other_callers.clear();
        self.callers_taken = 0;
    }
}

#[cfg(test)]
mod tests {
    use super::{EventId, Failures, Ordinal, State};

    #[test]
    fn only_the_paths_that_got_furthest_are_kept_and_each_once() {
        let events: Vec<_> =
            std::iter::successors(Some(EventId::default()), |id| Some(id.next())).take(4).collect();
        let mut failures = Failures::default();
        for (at, event) in [(3, 0), (5, 1), (4, 2), (5, 1), (5, 3)] {
            failures.note(&State { at: Ordinal(at), arrival: events[event], ..State::default() });
        }
        assert_eq!(failures.furthest(), Ordinal(5));
        assert_eq!(failures.arrivals(), [events[1], events[3]]);
    }
}
