//! Times, in microseconds.

use std::time::Instant;

pub fn time<T>(action: impl FnOnce() -> T) -> (T, f64) {
    let start = Instant::now();
    let result = std::hint::black_box(action());
    (result, start.elapsed().as_secs_f64() * 1e6)
}

/// Without dropping the value. glibc merges small freed blocks at the next large request, so one is
/// made here, or each parser would pay for the other's last tree.
pub fn time_to_make<T>(make: impl FnOnce() -> T) -> f64 {
    let taken = time(make).1;
    drop(std::hint::black_box(Vec::<u8>::with_capacity(1 << 16)));
    taken
}

pub fn mean(times: &[f64]) -> f64 {
    times.iter().sum::<f64>() / times.len() as f64
}

/// Not a number if there are no times.
pub fn percentile(times: &[f64], rank: usize) -> f64 {
    let mut times = times.to_vec();
    times.sort_unstable_by(f64::total_cmp);
    times.get((times.len() * rank / 100).min(times.len().saturating_sub(1))).copied().unwrap_or(f64::NAN)
}
