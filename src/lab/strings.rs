//! Sets of strings of at most k terminals, as tries that share all equal branches.
//!
//! A FIRST set of C has millions of strings at k = 4, but few different branches. Equal sets have
//! one number, so every operation is remembered. The recursion is no deeper than k.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::budget::{Budget, Counted};
use super::plain::Terminal;

/// What an operation costs beside its edges, in steps.
const OVERHEAD: usize = 8;

/// A set in a [`Forest`]. A string in it is *closed* if it was cut off at k terminals or ends in
/// `$`. Otherwise it is *open*, and what is appended to it shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Strings(u32);

impl Strings {
    pub const NONE: Strings = Strings(0);
    /// The empty string, closed. It stands for whatever may come.
    pub const ANY: Strings = Strings(1);
    /// The empty string, open.
    pub const EMPTY: Strings = Strings(2);
}

/// A terminal, and what is left of the strings that start with it.
type Edge = (u32, Strings);

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Branch {
    /// If an open string ends here, the terminals that guards bar after it.
    end: Option<Strings>,
    edges: Rc<[Edge]>,
}

struct Node {
    branch: Branch,
    /// The least k at which nothing of it is cut off.
    height: usize,
    has_open: bool,
    has_closed: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Operation {
    Union,
    Meet,
    Minus,
    Then(u8),
    Cut(u8),
    Bar,
    Exactly(u8),
}

pub(crate) struct Forest<'b> {
    nodes: Vec<Node>,
    numbers: FxHashMap<Branch, Strings>,
    results: FxHashMap<(Operation, Strings, Strings), Strings>,
    pub budget: &'b mut Budget,
}

impl<'b> Forest<'b> {
    pub fn new(budget: &'b mut Budget) -> Forest<'b> {
        let mut forest =
            Forest { nodes: Vec::new(), numbers: Default::default(), results: Default::default(), budget };
        forest.node(None, Vec::new());
        forest.nodes.push(Node { branch: Branch::default(), height: 0, has_open: false, has_closed: true });
        forest.node(Some(Strings::NONE), Vec::new());
        forest
    }

    /// Each of `terminals`, followed by `rest`.
    pub fn each(&mut self, terminals: &[Terminal], rest: Strings) -> Strings {
        let mut edges: Vec<Edge> = terminals.iter().map(|terminal| (terminal.0 as u32, rest)).collect();
        edges.sort_unstable();
        edges.dedup();
        self.node(None, edges)
    }

    /// The empty string, before anything but `barred`.
    pub fn guard(&mut self, barred: &[Terminal]) -> Strings {
        let barred = self.each(barred, Strings::ANY);
        self.node(Some(barred), Vec::new())
    }

    pub fn has_empty(&self, set: Strings) -> bool {
        self.at(set).branch.end.is_some()
    }

    pub fn has_closed(&self, set: Strings) -> bool {
        self.at(set).has_closed
    }

    /// The terminals that its strings start with, in order.
    pub fn starts(&self, set: Strings) -> impl Iterator<Item = Terminal> {
        self.at(set).branch.edges.iter().map(|&(terminal, _)| Terminal(terminal as usize))
    }

    /// One of the strings of a set that has only closed ones.
    pub fn example(&self, set: Strings) -> Vec<Terminal> {
        let first_edge = |set: Strings| self.at(set).branch.edges.first();
        let edges = std::iter::successors(first_edge(set), |&&(_, rest)| first_edge(rest));
        edges.map(|&(terminal, _)| Terminal(terminal as usize)).collect()
    }

    /// All its strings, each after those that it is a prefix of.
    pub fn list(&mut self, set: Strings) -> Counted<Vec<Vec<Terminal>>> {
        let (mut all, mut pending) = (Vec::new(), vec![(Vec::new(), set)]);
        while let Some((prefix, set)) = pending.pop() {
            self.budget.spend(OVERHEAD * (1 + prefix.len()))?;
            for &(terminal, rest) in self.at(set).branch.edges.iter() {
                pending.push(([&prefix[..], &[Terminal(terminal as usize)]].concat(), rest));
            }
            all.extend((set == Strings::ANY || self.has_empty(set)).then_some(prefix));
        }
        all.reverse();
        Ok(all)
    }

    pub fn union(&mut self, one: Strings, other: Strings) -> Counted<Strings> {
        let (one, other) = (one.min(other), one.max(other));
        match one {
            Strings::NONE => Ok(other),
            _ if one == other || one == Strings::ANY => Ok(one),
            _ => self.remembered(Operation::Union, one, other, |forest, one, other| {
                let end = match (one.end, other.end) {
                    (Some(one), Some(other)) => Some(forest.meet(one, other)?),
                    (one, other) => one.or(other),
                };
                forest.merge(end, &one.edges, &other.edges, Forest::union)
            }),
        }
    }

    /// The closed strings that both have. Of a string and its closed prefix, that is the longer.
    pub fn meet(&mut self, one: Strings, other: Strings) -> Counted<Strings> {
        match (one.min(other), one.max(other)) {
            _ if !self.has_closed(one) || !self.has_closed(other) => Ok(Strings::NONE),
            (one, other) if one == other && !self.at(one).has_open => Ok(one),
            (Strings::ANY, other) => self.meet(other, other),
            (one, other) => self.remembered(Operation::Meet, one, other, |forest, one, other| {
                forest.merge(None, &one.edges, &other.edges, Forest::meet)
            }),
        }
    }

    pub fn minus(&mut self, one: Strings, other: Strings) -> Counted<Strings> {
        match (one, other) {
            _ if one == other => Ok(Strings::NONE),
            (Strings::NONE, _) | (_, Strings::ANY) => Ok(Strings::NONE),
            (Strings::ANY, _) | (_, Strings::NONE) => Ok(one),
            _ => self.remembered(Operation::Minus, one, other, |forest, one, other| {
                let end = match (one.end, other.end) {
                    (Some(own), Some(barred)) if forest.minus(barred, own)? == Strings::NONE => None,
                    (own, _) => own,
                };
                forest.merge(end, &one.edges, &other.edges, Forest::minus)
            }),
        }
    }

    /// Each string of `one` followed by each of `other`, cut off at `k`, as `one` must be already.
    pub fn then(&mut self, one: Strings, other: Strings, k: usize) -> Counted<Strings> {
        match other {
            Strings::NONE => Ok(other),
            _ if other == Strings::EMPTY || !self.at(one).has_open => Ok(one),
            _ => self.remembered(Operation::Then(k as u8), one, other, |forest, one, _| {
                let longer = forest.map(None, &one.edges, |forest, rest| forest.then(rest, other, k - 1))?;
                let Some(barred) = one.end else { return Ok(longer) };
                let next = forest.cut(other, k)?;
                let next = forest.bar(next, barred)?;
                forest.union(longer, next)
            }),
        }
    }

    /// Closes each string at `k` terminals.
    pub fn cut(&mut self, set: Strings, k: usize) -> Counted<Strings> {
        match k {
            _ if self.at(set).height <= k => Ok(set),
            0 => Ok(Strings::ANY),
            _ => self.remembered(Operation::Cut(k as u8), set, Strings::NONE, |forest, set, _| {
                forest.map(set.end, &set.edges, |forest, rest| forest.cut(rest, k - 1))
            }),
        }
    }

    /// The open strings of just this length.
    pub fn exactly(&mut self, set: Strings, length: usize) -> Counted<Strings> {
        self.remembered(Operation::Exactly(length as u8), set, Strings::NONE, |forest, set, _| match length {
            0 => Ok(forest.node(set.end, Vec::new())),
            _ => forest.map(None, &set.edges, |forest, rest| forest.exactly(rest, length - 1)),
        })
    }

    /// What is left of `set` behind a guard.
    fn bar(&mut self, set: Strings, barred: Strings) -> Counted<Strings> {
        if barred == Strings::NONE || set == Strings::ANY {
            return Ok(set);
        }
        self.remembered(Operation::Bar, set, barred, |forest, set, terminals| {
            let end = set.end.map(|own| forest.union(own, barred)).transpose()?;
            forest.merge(end, &set.edges, &terminals.edges, Forest::minus)
        })
    }

    fn remembered(
        &mut self,
        operation: Operation,
        one: Strings,
        other: Strings,
        compute: impl FnOnce(&mut Self, Branch, Branch) -> Counted<Strings>,
    ) -> Counted<Strings> {
        self.budget.spend(1)?;
        if let Some(&known) = self.results.get(&(operation, one, other)) {
            return Ok(known);
        }
        let branches = (self.at(one).branch.clone(), self.at(other).branch.clone());
        let result = compute(self, branches.0, branches.1)?;
        self.results.insert((operation, one, other), result);
        Ok(result)
    }

    fn map(
        &mut self,
        end: Option<Strings>,
        edges: &[Edge],
        mut change: impl FnMut(&mut Self, Strings) -> Counted<Strings>,
    ) -> Counted<Strings> {
        self.merge(end, edges, &[], |forest, rest, _| change(forest, rest))
    }

    /// Combines what two sets have after each terminal that either starts with.
    fn merge(
        &mut self,
        end: Option<Strings>,
        mut one: &[Edge],
        mut other: &[Edge],
        mut combine: impl FnMut(&mut Self, Strings, Strings) -> Counted<Strings>,
    ) -> Counted<Strings> {
        let mut edges = Vec::with_capacity(one.len() + other.len());
        self.budget.spend(OVERHEAD + one.len().max(other.len()))?;
        loop {
            let (terminal, left, right) = match (one, other) {
                ([], []) => return Ok(self.node(end, edges)),
                ([(terminal, left), later @ ..], [(same, right), others @ ..]) if terminal == same => {
                    (one, other) = (later, others);
                    (*terminal, *left, *right)
                }
                ([(terminal, left), later @ ..], _) if other.is_empty() || *terminal < other[0].0 => {
                    one = later;
                    (*terminal, *left, Strings::NONE)
                }
                _ => {
                    let (terminal, right) = other[0];
                    other = &other[1..];
                    (terminal, Strings::NONE, right)
                }
            };
            match combine(self, left, right)? {
                Strings::NONE => {}
                rest => edges.push((terminal, rest)),
            }
        }
    }

    fn node(&mut self, end: Option<Strings>, edges: Vec<Edge>) -> Strings {
        *self.numbers.entry(Branch { end, edges: edges.into() }).or_insert_with_key(|branch| {
            let has_open = end.is_some();
            let mut node =
                Node { branch: branch.clone(), height: has_open.into(), has_open, has_closed: false };
            for rest in branch.edges.iter().map(|(_, rest)| &self.nodes[rest.0 as usize]) {
                node.height = node.height.max(1 + rest.height);
                node.has_open |= rest.has_open;
                node.has_closed |= rest.has_closed;
            }
            self.nodes.push(node);
            Strings(self.nodes.len() as u32 - 1)
        })
    }

    fn at(&self, set: Strings) -> &Node {
        &self.nodes[set.0 as usize]
    }
}
