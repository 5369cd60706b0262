//! Solves equations that depend on one another.

use std::collections::VecDeque;

/// Updates `0..dependents.len()` until nothing changes.
pub(crate) fn fixed_point(dependents: &[Vec<usize>], mut update: impl FnMut(usize) -> bool) {
    let mut queue: VecDeque<usize> = (0..dependents.len()).collect();
    let mut is_queued = vec![true; dependents.len()];
    while let Some(item) = queue.pop_front() {
        is_queued[item] = false;
        if update(item) {
            let unqueued = |&&other: &&usize| !std::mem::replace(&mut is_queued[other], true);
            queue.extend(dependents[item].iter().filter(unqueued));
        }
    }
}
