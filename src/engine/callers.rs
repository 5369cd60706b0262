//! Reaches an error from each alternative that shares the call it is in.
//!
//! A prototype and a definition both call `parameters`. The memo answers the second call, so only
//! the first has a path to an error inside. Yet what follows the repair may fit the second alone.

use super::backtrack::ARRIVALS;
use super::log::{Note, StepKind};
use super::parser::{Parser, State};
use super::trail::{Event, EventId};
use crate::language::Action;

/// The calls that the memo answered with a failure at the furthest token.
#[derive(Default)]
pub(super) struct OtherCallers {
    /// The state at each, and the last event before it.
    calls: Vec<(State, EventId)>,
    probed: usize,
}

impl OtherCallers {
    pub fn clear(&mut self) {
        self.calls.clear();
        self.probed = 0;
    }
}

impl Parser<'_> {
    /// The call at hand is known to fail at `far`, with no solution. One that had solutions is not
    /// made again: what followed them closed choices inside it, which would now be open.
    #[inline]
    pub fn note_caller(&mut self, far: u32) {
        let (failures, state) = (&mut self.run.failures, self.run.state);
        if far == failures.furthest && far > state.at && failures.callers.calls.len() < ARRIVALS {
            failures.callers.calls.push((state, self.run.trail.last()));
        }
    }

    /// Makes the next such call for real, for the paths on which it fails. Returns whether
    /// there was one.
    pub fn probe_next_caller(&mut self) -> bool {
        let failures = &mut self.run.failures;
        let next = failures
            .callers
            .calls
            .get(failures.callers.probed)
            .filter(|_| failures.arrivals.len() < ARRIVALS);
        let Some(&(state, last)) = next else { return false };
        let Action::Call(routine) = self.program[state.pc].action else { return false };
        failures.callers.probed += 1;
        self.run.choices.forget_endings();
        self.run.memo.clear();
        self.run.trail.push_detour(Event::Jump { to: last, far: 0 });
        (self.run.state, self.run.tail) = (state, None);
        self.log(|_| Note::new(StepKind::DeepBack).because("other_caller"));
        self.open(state.pc, routine);
        true
    }
}
