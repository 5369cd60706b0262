//! Tells from the work at doubling sizes whether it grows faster than the text.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::Work;
use crate::engine::Probe;

/// Most pumps stop here if their work is linear.
pub(super) const TIMES: usize = 1 << 8;
/// Some go on, to overflow whatever recurses on the depth of a tree.
pub(super) const DEEP_TIMES: usize = 1 << 14;

/// Each is judged alone, or a square in one would hide behind a large linear term in another.
const COUNTERS: [&str; 5] = ["steps", "repair_steps", "bytes_lexed", "tree_steps", "position_steps"];
/// Work that grows by this many tenths when the text doubles is worth a larger text.
const SUSPECT_TENTHS: u64 = 22;
/// Twice in a row, this is a finding. It is n to the 1.5, between n log n and a square.
const GUILTY_TENTHS: u64 = 28;
/// Less work than this for each repetition is noise, whatever it does when the text doubles.
const LEAST_PER_TIME: u64 = 4;

/// The work of one text.
pub(super) struct Sample {
    pub times: usize,
    pub opening: Work,
    pub editing: Work,
    pub probe: Probe,
}

/// How far a pump is taken while its work is suspect.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Effort {
    /// For searching and shrinking.
    Quick,
    /// For a finding. Work that is bounded by `lookahead`, or by how far a repair looks, grows as
    /// a square until the text outgrows the bound.
    Full,
}

/// Work that grows faster than the text.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Growth {
    /// `opening` or `editing`.
    pub of: String,
    /// A field of [`Work`](crate::Work).
    pub counter: String,
    /// The power of the count that the last doubling shows, to one decimal.
    pub exponent: f64,
    /// Each count of repetitions, and the counter there.
    pub samples: Vec<(usize, u64)>,
    /// The count at which the limit of steps was passed, if it was.
    pub limit_at: Option<usize>,
}

/// The samples of one pump, each twice the size of the last.
pub(super) struct Series {
    pub samples: Vec<Sample>,
    effort: Effort,
    least_times: usize,
}

/// One counter, of opening or of editing, in each sample.
struct Curve {
    of: &'static str,
    counter: &'static str,
    points: Vec<(usize, u64)>,
}

impl Series {
    pub fn new(effort: Effort, least_times: usize) -> Series {
        Series { samples: Vec::new(), effort, least_times: least_times.min(DEEP_TIMES) }
    }

    pub fn next_times(&self) -> Option<usize> {
        let Some(last) = self.samples.last() else { return Some(1) };
        let (most_times, most_work) = match self.effort {
            Effort::Quick if last.times >= TIMES && self.growth(None).is_some() => return None,
            Effort::Quick => (DEEP_TIMES / 8, 2_000_000),
            Effort::Full => (DEEP_TIMES, 100_000_000),
        };
        let is_suspect = || self.curves().any(|curve| curve.grows_by(SUSPECT_TENTHS, 1));
        let is_affordable = last.opening.total() + last.editing.total() < most_work;
        let goes_on = last.times < self.least_times || last.times < most_times && is_suspect();
        (is_affordable && goes_on).then_some(2 * last.times)
    }

    /// Of the counters that grow too fast, the one that is largest in the end. Those of opening come
    /// first, since an edit may only repeat what that did.
    pub fn growth(&self, limit_at: Option<usize>) -> Option<Growth> {
        let guilty = self.curves().filter(|curve| curve.grows_by(GUILTY_TENTHS, 2));
        let Curve { of, counter, points } =
            guilty.max_by_key(|curve| (curve.of == "opening", curve.points.last().copied()))?;
        let [(_, half), (_, whole)] = *points.last_chunk()?;
        let exponent = ((whole as f64 / half as f64).log2() * 10.0).round() / 10.0;
        Some(Growth { of: of.to_owned(), counter: counter.to_owned(), exponent, samples: points, limit_at })
    }

    fn curves(&self) -> impl Iterator<Item = Curve> {
        ["editing", "opening"].into_iter().flat_map(move |of| {
            let work = move |sample: &Sample| if of == "editing" { sample.editing } else { sample.opening };
            COUNTERS.map(|counter| {
                let count = |sample| work(sample).counters().find(|&(name, _)| name == counter);
                let points = self.samples.iter().filter_map(|sample| Some((sample.times, count(sample)?.1)));
                Curve { of, counter, points: points.collect() }
            })
        })
    }
}

impl Curve {
    /// Whether each of the last `doublings` multiplied the work by `tenths` or more.
    fn grows_by(&self, tenths: u64, doublings: usize) -> bool {
        let grows = |[(_, half), (times, whole)]: &[(usize, u64); 2]| {
            *half > 0 && whole * 10 >= half * tenths && *whole >= LEAST_PER_TIME * *times as u64
        };
        self.points.array_windows().rev().take(doublings).filter(|&pair| grows(pair)).count() == doublings
    }
}

impl fmt::Display for Growth {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the `{}` of {} grow as n^{:.1}", self.counter, self.of, self.exponent)?;
        if let Some([(half, less), (whole, more)]) = self.samples.last_chunk() {
            write!(f, ": {less} at n = {half}, {more} at n = {whole}")?;
        }
        self.limit_at.map_or(Ok(()), |times| write!(f, ", over the limit at n = {times}"))
    }
}
