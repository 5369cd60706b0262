//! Where the token list differs from the one that the tree was built on.

use std::ops::Range;

use crate::store::Ordinal;

/// All places are those of the edited token list.
#[derive(Default)]
pub struct Damage {
    /// The tokens that no skipped node may hold or have looked at. The ranges are in order, and apart.
    /// An empty range stands where tokens were removed.
    ranges: Vec<Range<Ordinal>>,
    end: Ordinal,
    furthest_seen: Ordinal,
}

impl Damage {
    pub fn clear(&mut self) {
        self.ranges.clear();
        self.end = Ordinal::ZERO;
        self.furthest_seen = Ordinal::ZERO;
    }

    /// Records that `made` new tokens take the place of those in `removed`, from which and from before which
    /// the old parse had looked as far as `furthest_seen`. Replacements must be added in order.
    pub fn add(&mut self, removed: Range<Ordinal>, made: u32, furthest_seen: Ordinal) {
        let new_end = removed.start + made;
        let moved = |at: Ordinal| if at < removed.start { at } else { new_end + at.past(removed.end) };
        let mut range = removed.start..new_end;
        while let Some(earlier) = self.ranges.pop_if(|earlier| earlier.end >= range.start) {
            range = earlier.start.min(range.start)..moved(earlier.end).max(range.end);
        }
        self.end = range.end;
        self.ranges.push(range);
        self.furthest_seen = moved(self.furthest_seen.max(furthest_seen));
    }

    /// Counts the old token at `at` as changed.
    pub fn add_token(&mut self, at: Ordinal, furthest_seen: Ordinal) {
        self.exclude(at..at + 1);
        self.end = self.end.max(at + 1);
        self.furthest_seen = self.furthest_seen.max(furthest_seen);
    }

    /// Counts every token from `at` on as changed.
    pub fn add_rest(&mut self, at: Ordinal) {
        self.exclude(at..Ordinal::MAX);
        self.end = Ordinal::MAX;
    }

    /// Keeps Skip from the nodes that reach into `range`. Its tokens still count as old for ReParseDone.
    pub fn exclude(&mut self, range: Range<Ordinal>) {
        let from = self.ranges.partition_point(|other| other.end < range.start);
        let to = self.ranges.partition_point(|other| other.start <= range.end);
        let touched = self.ranges[from..to].iter();
        let merged = touched.fold(range, |all, one| all.start.min(one.start)..all.end.max(one.end));
        self.ranges.splice(from..to, [merged]);
    }

    /// The first damaged place, or `None` if there is nothing to parse.
    pub fn start(&self) -> Option<Ordinal> {
        self.ranges.first().map(|range| range.start)
    }

    /// From here on, all tokens are old.
    #[inline]
    pub fn end(&self) -> Ordinal {
        self.end
    }

    /// The furthest token that the old parse looked at from a token before [`Damage::end`].
    pub fn furthest_seen(&self) -> Ordinal {
        self.furthest_seen
    }

    /// The first token that a node which starts at `start` must not have looked at. It comes before `start`
    /// if that is itself damaged.
    pub fn next_from(&self, start: Ordinal) -> Ordinal {
        let next = self.ranges.partition_point(|range| range.end <= start);
        self.ranges.get(next).map_or(Ordinal::MAX, |range| range.start)
    }
}

#[cfg(test)]
mod tests {
    use super::{Damage, Ordinal};

    #[test]
    fn a_removal_damages_the_node_before_it_but_not_the_one_after() {
        let mut damage = Damage::default();
        damage.add(Ordinal(5)..Ordinal(8), 0, Ordinal(20));
        assert_eq!(damage.next_from(Ordinal(4)), Ordinal(5));
        assert_eq!(damage.next_from(Ordinal(5)), Ordinal::MAX);
        assert_eq!(damage.furthest_seen(), Ordinal(17), "three tokens have gone before it");
    }

    #[test]
    fn an_excluded_range_merges_with_its_neighbours_and_leaves_the_end_alone() {
        let mut damage = Damage::default();
        damage.add(Ordinal(2)..Ordinal(3), 2, Ordinal::ZERO);
        damage.exclude(Ordinal(9)..Ordinal(12));
        assert_eq!(damage.next_from(Ordinal(4)), Ordinal(9));
        damage.exclude(Ordinal(4)..Ordinal(9));
        assert_eq!(damage.next_from(Ordinal(11)), Ordinal(2));
        assert_eq!(damage.end(), Ordinal(4));
    }
}
