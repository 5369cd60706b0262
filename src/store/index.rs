//! A B-tree over runs of tokens. It holds lengths, never offsets, so an edit changes one path.

use super::summary::Summary;
use super::token::RunId;
use super::{Token, TokenId, group_sizes};

/// Consecutive tokens, with their text and trivia.
#[derive(Debug, Clone)]
pub(super) struct Run {
    pub text: String,
    pub first: TokenId,
    pub summary: Summary,
    place: Place,
}

impl Run {
    pub fn new(text: String, first: TokenId, summary: Summary) -> Run {
        Run { text, first, summary, place: Place::ROOT }
    }
}

/// Which child of which branch.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Place {
    branch: u32,
    slot: u32,
}

impl Place {
    const ROOT: Place = Place { branch: u32::MAX, slot: 0 };
}

#[derive(Debug, Clone)]
struct Branch {
    place: Place,
    holds_runs: bool,
    children: Vec<Child>,
}

#[derive(Clone, Copy, Debug)]
struct Child {
    id: u32,
    own: Summary,
    /// The summary of this child and those before it in the branch.
    through: Summary,
}

#[derive(Clone)]
pub(super) struct Index {
    runs: Vec<Run>,
    branches: Vec<Branch>,
    free_runs: Vec<u32>,
    free_branches: Vec<u32>,
    root: u32,
    most_children: usize,
    pub height: u32,
}

impl Index {
    /// The runs get the ids 0, 1, 2 and so on. There must be at least one.
    pub fn new(runs: Vec<Run>, most_children: usize) -> Index {
        let mut level: Vec<Child> =
            runs.iter().zip(0..).map(|(run, id)| Child::new(id, run.summary)).collect();
        let (branches, free_runs, free_branches) = Default::default();
        let mut index = Index { runs, branches, free_runs, free_branches, root: 0, most_children, height: 0 };
        while index.height == 0 || level.len() > 1 {
            let mut children = level.into_iter();
            level = group_sizes(children.len(), most_children)
                .map(|size| index.add_branch(index.height == 0, children.by_ref().take(size).collect()))
                .collect();
            index.height += 1;
        }
        index.root = level[0].id;
        index
    }

    pub fn run(&self, run: RunId) -> &Run {
        &self.runs[run.0 as usize]
    }

    /// Call [`Index::refresh`] after changing its summary.
    pub fn run_mut(&mut self, run: RunId) -> &mut Run {
        &mut self.runs[run.0 as usize]
    }

    #[inline]
    pub fn total(&self) -> &Summary {
        let children = &self.branch(self.root).children;
        &children[children.len() - 1].through
    }

    /// The sum of `measure` over the runs before `run`.
    #[inline]
    pub fn sum_before(&self, run: RunId, measure: impl Fn(&Summary) -> u32) -> u32 {
        self.stretches_before(run).map(measure).sum()
    }

    pub fn summary_before(&self, run: RunId) -> Summary {
        self.stretches_before(run).fold(Summary::default(), |later, earlier| earlier.then(&later))
    }

    /// Nearest first.
    #[inline]
    fn stretches_before(&self, run: RunId) -> impl Iterator<Item = &Summary> {
        let outer =
            |place: &Place| Some(self.branch(place.branch).place).filter(|&outer| outer != Place::ROOT);
        let places = std::iter::successors(Some(self.run(run).place), outer).filter(|place| place.slot > 0);
        places.map(|place| &self.branch(place.branch).children[place.slot as usize - 1].through)
    }

    /// The first run through whose end `reach` is over `target`, or else the last run; and the
    /// `length` of the runs before it. Both count in the same unit.
    #[inline]
    pub fn seek(
        &self,
        target: u32,
        length: impl Fn(&Summary) -> u32,
        reach: impl Fn(&Summary) -> u32,
    ) -> (RunId, u32) {
        let (mut branch, mut before) = (self.branch(self.root), 0);
        loop {
            let candidates = &branch.children[..branch.children.len() - 1];
            let slot = candidates.iter().take_while(|child| before + reach(&child.through) <= target).count();
            if slot > 0 {
                before += length(&branch.children[slot - 1].through);
            }
            if branch.holds_runs {
                return (RunId(branch.children[slot].id), before);
            }
            branch = self.branch(branch.children[slot].id);
        }
    }

    /// The first run through whose end the text satisfies `reached`, or else the last run; and
    /// the summary of the runs before it.
    #[inline]
    pub fn find(&self, reached: impl Fn(&Summary) -> bool) -> (RunId, Summary) {
        let (mut branch, mut before) = (self.branch(self.root), Summary::default());
        loop {
            let candidates = &branch.children[..branch.children.len() - 1];
            let slot = candidates.partition_point(|child| !reached(&before.then(&child.through)));
            if slot > 0 {
                before = before.then(&branch.children[slot - 1].through);
            }
            if branch.holds_runs {
                return (RunId(branch.children[slot].id), before);
            }
            branch = self.branch(branch.children[slot].id);
        }
    }

    pub fn refresh(&mut self, run: RunId) {
        self.propagate(self.run(run).place, self.run(run).summary);
    }

    pub fn insert_after(&mut self, before: RunId, run: Run) -> RunId {
        let summary = run.summary;
        let id = fill_slot(&mut self.runs, &mut self.free_runs, run);
        assert!(id.leading_zeros() >= Token::RANK_BITS, "a text within its limit has fewer runs");
        let Place { branch, slot } = self.run(before).place;
        self.branch_mut(branch).children.insert(slot as usize + 1, Child::new(id, summary));
        self.rebalance(branch);
        RunId(id)
    }

    /// Some other run must remain.
    pub fn remove(&mut self, run: RunId) {
        let Place { branch, slot } = self.run(run).place;
        self.run_mut(run).text = String::new();
        self.free_runs.push(run.0);
        self.branch_mut(branch).children.remove(slot as usize);
        self.rebalance(branch);
    }

    /// Restores the bounds on children, from a branch that gained or lost one.
    fn rebalance(&mut self, mut id: u32) {
        loop {
            if self.branch(id).place == Place::ROOT {
                return self.rebalance_root();
            }
            let parent = self.branch(id).place.branch;
            let size = self.branch(id).children.len();
            if size < self.most_children / 2 {
                id = self.merge_with_neighbour(id);
            }
            self.renumber(id);
            let Place { slot, .. } = self.branch(id).place;
            let split = self.split_if_full(id);
            let total = self.branch(id).total();
            if (self.most_children / 2..=self.most_children).contains(&size) {
                return self.propagate(self.branch(id).place, total);
            }
            let siblings = &mut self.branch_mut(parent).children;
            siblings[slot as usize].own = total;
            siblings.splice(slot as usize + 1..slot as usize + 1, split);
            id = parent;
        }
    }

    fn rebalance_root(&mut self) {
        self.renumber(self.root);
        if let Some(split) = self.split_if_full(self.root) {
            let first = Child::new(self.root, self.branch(self.root).total());
            self.root = self.add_branch(false, vec![first, split]).id;
            self.height += 1;
        } else if let Branch { holds_runs: false, children, .. } = self.branch(self.root)
            && let [only] = children[..]
        {
            self.free_branches.push(std::mem::replace(&mut self.root, only.id));
            self.branch_mut(only.id).place = Place::ROOT;
            self.height -= 1;
        }
    }

    /// Returns the branch that remains.
    fn merge_with_neighbour(&mut self, id: u32) -> u32 {
        let Place { branch: parent, slot } = self.branch(id).place;
        let right_slot = slot.max(1) as usize;
        let right = self.branch_mut(parent).children.remove(right_slot).id;
        let left = self.branch(parent).children[right_slot - 1].id;
        let moved = std::mem::take(&mut self.branch_mut(right).children);
        self.branch_mut(left).children.extend(moved);
        self.free_branches.push(right);
        left
    }

    fn split_if_full(&mut self, id: u32) -> Option<Child> {
        let size = self.branch(id).children.len();
        (size > self.most_children).then(|| {
            let moved = self.branch_mut(id).children.split_off(size / 2);
            self.add_branch(self.branch(id).holds_runs, moved)
        })
    }

    fn add_branch(&mut self, holds_runs: bool, children: Vec<Child>) -> Child {
        let branch = Branch { place: Place::ROOT, holds_runs, children };
        let id = fill_slot(&mut self.branches, &mut self.free_branches, branch);
        self.renumber(id);
        Child::new(id, self.branch(id).total())
    }

    /// Tells the children of a branch their places, and sums them up.
    fn renumber(&mut self, id: u32) {
        for slot in 0..self.branch(id).children.len() {
            let child = self.branch(id).children[slot].id;
            let place = Place { branch: id, slot: slot as u32 };
            match self.branch(id).holds_runs {
                true => self.run_mut(RunId(child)).place = place,
                false => self.branch_mut(child).place = place,
            }
        }
        self.branch_mut(id).accumulate(0);
    }

    fn propagate(&mut self, mut place: Place, mut summary: Summary) {
        while place != Place::ROOT {
            let branch = self.branch_mut(place.branch);
            branch.replace(place.slot as usize, summary);
            place = branch.place;
            summary = branch.total();
        }
    }

    fn branch(&self, id: u32) -> &Branch {
        &self.branches[id as usize]
    }

    fn branch_mut(&mut self, id: u32) -> &mut Branch {
        &mut self.branches[id as usize]
    }

    #[cfg(feature = "check")]
    pub fn live_runs(&self) -> usize {
        self.runs.len() - self.free_runs.len()
    }
}

impl Branch {
    fn total(&self) -> Summary {
        self.children.last().map_or_else(Summary::default, |last| last.through)
    }

    /// Most edits change only lengths, which can be added to the sums without folding anew.
    #[inline]
    fn replace(&mut self, slot: usize, new: Summary) {
        let old = std::mem::replace(&mut self.children[slot].own, new);
        let before = slot.checked_sub(1).map(|before| &self.children[before].through);
        if !old.differs_only_in_lengths(&new, before) {
            return self.accumulate(slot);
        }
        let mut is_on_last_line = true;
        for (index, child) in self.children[slot..].iter_mut().enumerate() {
            is_on_last_line &= index == 0 || child.own.text.breaks == 0;
            child.through.resize(&old, &new, is_on_last_line);
        }
    }

    fn accumulate(&mut self, from: usize) {
        let mut through =
            from.checked_sub(1).map_or_else(Summary::default, |before| self.children[before].through);
        for child in &mut self.children[from..] {
            through = through.then(&child.own);
            child.through = through;
        }
    }
}

impl Child {
    fn new(id: u32, own: Summary) -> Child {
        Child { id, own, through: own }
    }
}

fn fill_slot<T>(slots: &mut Vec<T>, free: &mut Vec<u32>, value: T) -> u32 {
    if let Some(id) = free.pop() {
        slots[id as usize] = value;
        return id;
    }
    slots.push(value);
    slots.len() as u32 - 1
}
