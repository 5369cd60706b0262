//! What the jobs of a campaign share: the numbering of cases, the clock and the results.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, ScopedJoinHandle};
use std::time::{Duration, Instant};

use reback::Language;
use reback::check::campaign::{Fault, Stock};
use signal_hook::consts::{SIGINT, SIGTERM};

use super::arguments::Fuzz;
use super::finding::Finding;
use super::job::Job;
use super::report;
use crate::report::failure::Failure;

/// How long past its end a campaign may go on shrinking.
const GRACE_SECONDS: u64 = 10;
const TICK: Duration = Duration::from_millis(100);

pub struct Campaign<'a> {
    pub arguments: &'a Fuzz,
    pub language: Language,
    pub is_interrupted: Arc<AtomicBool>,
    started: Instant,
    next_case: AtomicU64,
    tally: Mutex<Tally>,
}

#[derive(Default)]
pub struct Tally {
    pub cases: u64,
    pub findings: Vec<Finding>,
    /// The faults of the findings, and those that they had before they were shrunk.
    pub known: Vec<Fault>,
    pub alternatives: usize,
    /// The alternatives that no sentence has had, by their numbers.
    pub uncovered: BTreeMap<usize, String>,
    pub has_lacked_sentences: bool,
}

impl<'a> Campaign<'a> {
    pub fn new(arguments: &'a Fuzz, language: Language) -> Result<Campaign<'a>, Failure> {
        let is_interrupted = Arc::<AtomicBool>::default();
        for signal in [SIGINT, SIGTERM] {
            signal_hook::flag::register(signal, is_interrupted.clone()).map_err(Failure::bad_input)?;
        }
        let started = Instant::now();
        let next_case = AtomicU64::new(0);
        let tally = Mutex::default();
        Ok(Campaign { arguments, language, is_interrupted, started, next_case, tally })
    }

    pub fn run(&self) -> Result<(), Failure> {
        let stop_all = |_: &Failure| self.is_interrupted.store(true, Ordering::Relaxed);
        thread::scope(|scope| {
            let start = |_| {
                let job =
                    thread::Builder::new().spawn_scoped(scope, || Job::new(self).run().inspect_err(stop_all));
                job.map_err(|error| Failure::bad_input(format_args!("cannot start a job: {error}")))
            };
            let jobs: Result<Vec<_>, _> = (0..self.arguments.jobs.get()).map(start).collect();
            let jobs = jobs.inspect_err(stop_all)?;
            let mut progress = report::Progress::default();
            while !jobs.iter().all(ScopedJoinHandle::is_finished) {
                progress.show(self);
                thread::sleep(TICK);
            }
            jobs.into_iter()
                .try_for_each(|job| job.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
        })
    }

    /// The number of a case that no job has had, unless the campaign is over.
    pub fn next_case(&self) -> Option<u64> {
        let number = self.next_case.fetch_add(1, Ordering::Relaxed);
        (self.arguments.cases.is_none_or(|cases| number < cases) && self.has_time(0)).then_some(number)
    }

    pub fn may_shrink(&self) -> bool {
        self.has_time(GRACE_SECONDS)
    }

    pub fn was_interrupted(&self) -> bool {
        self.is_interrupted.load(Ordering::Relaxed)
    }

    pub fn seconds(&self) -> f64 {
        self.started.elapsed().as_secs_f64()
    }

    pub fn tally(&self) -> MutexGuard<'_, Tally> {
        self.tally.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn has_time(&self, grace: u64) -> bool {
        !self.was_interrupted()
            && self.started.elapsed().as_secs() < self.arguments.seconds().saturating_add(grace)
    }
}

impl Tally {
    pub fn knows(&self, fault: &Fault) -> bool {
        self.known.iter().any(|known| is_same(known, fault))
    }

    pub fn has_finding_of(&self, fault: &Fault) -> bool {
        self.findings.iter().any(|finding| is_same(&finding.fault, fault))
    }

    pub fn cover(&mut self, stock: &Stock) {
        let uncovered = BTreeMap::from_iter(stock.uncovered.iter().cloned());
        if self.alternatives == 0 {
            self.alternatives = stock.alternatives;
            self.uncovered = uncovered;
        } else {
            self.uncovered.retain(|number, _| uncovered.contains_key(number));
        }
    }

    pub fn covered(&self) -> usize {
        self.alternatives - self.uncovered.len()
    }
}

fn is_same(one: &Fault, other: &Fault) -> bool {
    one.is_like(other) && one.rule == other.rule
}
