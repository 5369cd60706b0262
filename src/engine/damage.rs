//! Where the token list differs from the one that the tree was built on.

use std::ops::Range;

#[derive(Default)]
pub(super) struct Damage {
    /// Ordinals of tokens that no reused node may hold or have looked at: in order, and apart.
    /// An empty range stands for tokens that were removed.
    ranges: Vec<Range<u32>>,
    /// From here on, all tokens are old.
    pub end: u32,
    /// The furthest token that the old parse looked at from before `end`.
    pub old_frontier: u32,
}

impl Damage {
    pub fn clear(&mut self) {
        self.ranges.clear();
        (self.end, self.old_frontier) = (0, 0);
    }

    pub fn start(&self) -> Option<u32> {
        self.ranges.first().map(|range| range.start)
    }

    /// Records that `made` tokens take the place of `gone`.
    pub fn add(&mut self, gone: Range<u32>, made: u32, old_frontier: u32) {
        let new_end = gone.start + made;
        let moved = |ordinal: u32| {
            if ordinal < gone.start { ordinal } else { new_end + ordinal.saturating_sub(gone.end) }
        };
        let mut range = gone.start..new_end;
        while let Some(earlier) = self.ranges.pop_if(|earlier| earlier.end >= range.start) {
            range = earlier.start.min(range.start)..moved(earlier.end).max(range.end);
        }
        self.end = range.end;
        self.ranges.push(range);
        self.old_frontier = moved(self.old_frontier.max(old_frontier));
    }

    /// Counts an old token as changed.
    pub fn reopen(&mut self, ordinal: u32, old_frontier: u32) {
        self.distrust(ordinal..ordinal + 1);
        (self.end, self.old_frontier) = (self.end.max(ordinal + 1), self.old_frontier.max(old_frontier));
    }

    /// Forbids the reuse of nodes that reach into `range`, although its tokens are old.
    pub fn distrust(&mut self, range: Range<u32>) {
        let from = self.ranges.partition_point(|other| other.end < range.start);
        let to = self.ranges.partition_point(|other| other.start <= range.end);
        let merged = self.ranges[from..to]
            .iter()
            .fold(range, |all, one| all.start.min(one.start)..all.end.max(one.end));
        self.ranges.splice(from..to, [merged]);
    }

    /// For a run that took `steps` and must begin again. Distrusting ever more keeps the restarts
    /// for a row of errors from adding up.
    pub fn distrust_more(&mut self, range: Range<u32>, restarts: usize, steps: u64) {
        let margin = if restarts < 2 { 0 } else { steps as u32 };
        self.distrust(range.start.saturating_sub(margin)..range.end + margin);
    }

    /// The first ordinal that a node which starts at `start` must not have looked at.
    pub fn next_after(&self, start: u32) -> u32 {
        let next = self.ranges.partition_point(|range| range.end <= start);
        self.ranges.get(next).map_or(u32::MAX, |range| range.start)
    }
}
