//! Lets the checker watch the parses of its thread, and switch ReParseDone off.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use crate::grammar::RuleId;
use crate::store::Ordinal;

#[derive(Default)]
pub struct Probe {
    /// Makes every reparse go on past the place where ReParseDone would stop it.
    pub passes_done: bool,
    /// The token at which the last attempt began.
    pub started_at: Ordinal,
    /// The token before which ReParseDone stopped the last attempt.
    pub stopped_at: Option<Ordinal>,
    /// For each rule, how often the parser backtracked to one of its choices.
    pub retries: FxHashMap<RuleId, u64>,
}

thread_local!(static PROBE: RefCell<Option<Probe>> = const { RefCell::new(None) });

impl Probe {
    /// Runs `action`, and gives back this probe with what it has seen.
    pub fn watch<T>(self, action: impl FnOnce() -> T) -> (T, Probe) {
        PROBE.set(Some(self));
        (action(), PROBE.take().unwrap_or_default())
    }

    /// Calls `note` with the probe that is watching this thread, if there is one.
    pub fn tell<T>(note: impl FnOnce(&mut Probe) -> T) -> Option<T> {
        PROBE.try_with(|probe| probe.borrow_mut().as_mut().map(note)).ok().flatten()
    }

    /// Records that ReParseDone holds at `at`, and returns whether the parser must go on all the same.
    pub fn overrules_stop(at: Ordinal) -> bool {
        let passes_done = Probe::tell(|probe| {
            probe.stopped_at = Some(at);
            probe.passes_done
        });
        passes_done.unwrap_or(false)
    }
}
