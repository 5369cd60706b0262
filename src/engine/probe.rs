//! Lets the checker watch the parses of its thread, and switch ReParseDone off.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::refusal::Refusal;
use crate::grammar::RuleId;

#[derive(Default)]
pub(crate) struct Probe {
    /// ReParseDone is to stop no run.
    pub passes_done: bool,
    /// The ordinal of the token that the last run began with.
    pub started_at: u32,
    /// That of the token before which ReParseDone stopped it.
    pub stopped_at: Option<u32>,
    /// How often a choice of each rule was taken up again.
    pub retries: FxHashMap<RuleId, u64>,
}

thread_local!(static PROBE: RefCell<Option<Probe>> = const { RefCell::new(None) });

impl Probe {
    pub fn watch<T>(self, action: impl FnOnce() -> T) -> (T, Probe) {
        PROBE.set(Some(self));
        (action(), PROBE.take().unwrap_or_default())
    }

    /// Does nothing unless a probe is watching.
    pub(super) fn tell<T>(note: impl FnOnce(&mut Probe) -> T) -> Option<T> {
        PROBE.try_with(|probe| probe.borrow_mut().as_mut().map(note)).ok().flatten()
    }

    /// The run is about to stop at `at`.
    pub(super) fn objects_to_done(at: u32) -> Option<Refusal> {
        Probe::tell(|probe| {
            probe.stopped_at = Some(at);
            probe.passes_done.then_some(Refusal::SwitchedOff)
        })?
    }
}
