//! Random leftmost derivations of about a given length, whose parts can be derived anew.

use std::ops::Range;

use super::modes::{Modes, Route};
use super::sizes::{Size, Sizes};
use crate::ids::LexerMode;
use crate::lab::budget::{Budget, Counted, Overspent};
use crate::lab::plain::{Nonterminal, Origin, Plain, Symbol, Terminal};
use crate::lab::random::Random;
use crate::lab::shortest::Site;
use crate::limits;

/// A node with more tokens is costly to derive anew.
pub(super) const LARGE: usize = 12;

/// What all derivations share.
pub(super) struct Rules<'a> {
    pub plain: &'a Plain,
    pub sizes: &'a Sizes<'a>,
    pub modes: &'a Modes,
    /// For each production, the terminals that can be next when it is taken.
    pub predicting: &'a [Vec<Terminal>],
    /// For each production, how often a large node of it was to blame for a fault.
    pub failures: Vec<usize>,
}

/// A production that a derivation must use, and the calls that lead to it from the start.
pub(super) struct Target {
    pub calls: Vec<Site>,
    pub production: usize,
}

#[derive(Default)]
pub(super) struct Derivation {
    /// In preorder.
    pub nodes: Vec<Node>,
    pub tokens: Vec<(Terminal, Route)>,
    /// For each token, what decides its spelling. It outlasts the mending of other parts, or a long
    /// sentence would have new faults of spelling in every pass.
    pub seeds: Vec<u64>,
    /// For each token, its node.
    pub parents: Vec<usize>,
    /// The tokens that a guard bars, or that the lexer cannot give in the mode that it is in.
    pub faults: Vec<usize>,
    /// The parts that were derived anew, in order.
    pub redone: Vec<Redone>,
}

/// A node of the old derivation, and the one that replaces it.
pub(super) struct Redone {
    pub old: usize,
    pub new: usize,
}

pub(super) struct Node {
    pub production: usize,
    pub parent: Option<usize>,
    pub tokens: Range<usize>,
    /// It is on the way to the target, so it stays.
    pub is_fixed: bool,
    /// If it is to be derived anew, the length to aim at.
    pub redo: Option<usize>,
    /// The first node after all those under it.
    after: usize,
    seed: u64,
    /// That of the lexer before it.
    mode: LexerMode,
}

#[derive(Clone, Copy)]
enum Plan {
    /// As this node of the old derivation.
    Copy(usize),
    Free {
        length: usize,
    },
    /// Through the target's calls from this one on.
    Towards {
        call: usize,
        length: usize,
    },
}

enum Task {
    Expand(Nonterminal, Plan, Option<usize>),
    Emit(Terminal, usize),
    Close(usize),
}

pub(super) struct Deriver<'a> {
    rules: &'a Rules<'a>,
    random: &'a mut Random,
    /// The productions to take where there is a choice.
    is_wanted: &'a [bool],
    old: &'a [Node],
    target: Option<&'a Target>,
    new: Derivation,
    tasks: Vec<Task>,
    mode: LexerMode,
    /// By the guards since the last token.
    barred: Vec<Terminal>,
    /// How many tokens the finished parts are short of their plans.
    shortfall: isize,
    /// How often a guard or a mode may still force a longer production than is planned.
    detours: usize,
    /// If each new part is to come out the same whatever happens to the others: what decides them.
    seed_of_parts: Option<u64>,
}

impl<'a> Deriver<'a> {
    pub fn new(rules: &'a Rules<'a>, is_wanted: &'a [bool], random: &'a mut Random) -> Deriver<'a> {
        let (new, tasks, barred) = Default::default();
        Deriver {
            rules,
            random,
            is_wanted,
            old: &[],
            target: None,
            new,
            tasks,
            mode: LexerMode(0),
            barred,
            shortfall: 0,
            detours: 0,
            seed_of_parts: None,
        }
    }

    pub fn fresh(
        self,
        target: Option<&'a Target>,
        length: usize,
        budget: &mut Budget,
    ) -> Counted<Derivation> {
        let plan = if target.is_some() { Plan::Towards { call: 0, length } } else { Plan::Free { length } };
        Deriver { target, ..self }.run(plan, length, budget)
    }

    /// Copies `old`, but for the nodes that are to be derived anew.
    pub fn mended(self, old: &'a Derivation, length: usize, budget: &mut Budget) -> Counted<Derivation> {
        // Mending tends to add tokens, so new parts make up for a clear excess.
        let shortfall = -(old.tokens.len().saturating_sub(length + LARGE) as isize);
        Deriver { old: &old.nodes, shortfall, ..self }.run(Plan::Copy(0), old.tokens.len(), budget)
    }

    /// The same, but with one `seed` a node is always derived anew in the same way.
    pub fn grown(self, old: &'a Derivation, seed: u64, budget: &mut Budget) -> Counted<Derivation> {
        let deriver =
            Deriver { old: &old.nodes, seed_of_parts: Some(seed), random: &mut Random(seed), ..self };
        deriver.run(Plan::Copy(0), old.tokens.len(), budget)
    }

    fn run(mut self, plan: Plan, length: usize, budget: &mut Budget) -> Counted<Derivation> {
        self.detours = 16 + length / 4;
        self.tasks.push(Task::Expand(Plain::START, plan, None));
        while let Some(task) = self.tasks.pop() {
            budget.spend(1)?;
            match task {
                Task::Expand(..) if self.new.nodes.len() + self.tasks.len() > limits::DERIVATION_NODES => {
                    return Err(Overspent);
                }
                Task::Expand(left, plan, parent) => self.expand(left, plan, parent, budget)?,
                Task::Emit(token, parent) => self.emit(token, parent),
                Task::Close(node) => {
                    (self.new.nodes[node].tokens.end, self.new.nodes[node].after) =
                        (self.new.tokens.len(), self.new.nodes.len())
                }
            }
        }
        Ok(self.new)
    }

    fn expand(
        &mut self,
        left: Nonterminal,
        plan: Plan,
        parent: Option<usize>,
        budget: &mut Budget,
    ) -> Counted<()> {
        let plain = self.rules.plain;
        let (production, is_fixed, plans) = match (plan, self.target) {
            (Plan::Copy(node), _) => {
                if let Some(length) = self.old[node].redo {
                    self.begin_anew(node);
                    return self.expand(left, Plan::Free { length }, parent, budget);
                }
                let children =
                    std::iter::successors(Some(node + 1), |&child| Some(self.old.get(child)?.after));
                let plans =
                    children.take_while(|&child| child < self.old[node].after).map(Plan::Copy).collect();
                (self.old[node].production, self.old[node].is_fixed, plans)
            }
            (Plan::Towards { call, length }, Some(target)) => {
                budget.spend(target.calls.len() - call)?;
                let site = target.calls.get(call).copied();
                let production = site.map_or(target.production, |(production, _)| production);
                let inner = site.map(|(_, at)| {
                    (at, self.rules.sizes.through(&target.calls[call + 1..], target.production))
                });
                let plan = |(at, length)| match site {
                    Some((_, onwards)) if onwards == at => Plan::Towards { call: call + 1, length },
                    _ => Plan::Free { length },
                };
                let length = self.with_shortfall(length);
                (production, true, self.share(production, inner, length).into_iter().map(plan).collect())
            }
            (Plan::Free { length } | Plan::Towards { length, .. }, _) => {
                budget.spend(2 * plain.productions_of(left).len())?;
                let length = self.with_shortfall(length);
                let production = self.choose(left, length);
                let plans: Vec<_> = self
                    .share(production, None, length)
                    .into_iter()
                    .map(|(_, length)| Plan::Free { length })
                    .collect();
                (production, false, plans)
            }
        };
        if let Origin::Guard(barred) = &plain.nonterminals[left.0].origin {
            budget.spend(barred.len() + self.barred.len())?;
            self.barred.extend(barred);
            self.barred.sort();
            self.barred.dedup();
        }
        let (node, at, mut plans) = (self.new.nodes.len(), self.new.tokens.len(), plans);
        let seed = if let Plan::Copy(old) = plan { self.old[old].seed } else { self.random.word() };
        self.new.nodes.push(Node {
            production,
            parent,
            tokens: at..at,
            is_fixed,
            redo: None,
            after: node,
            seed,
            mode: self.mode,
        });
        self.tasks.push(Task::Close(node));
        self.tasks.extend(plain.productions[production].right.iter().rev().filter_map(
            |&symbol| match symbol {
                Symbol::Terminal(token) => Some(Task::Emit(token, node)),
                Symbol::Nonterminal(callee) => Some(Task::Expand(callee, Vec::pop(&mut plans)?, Some(node))),
            },
        ));
        Ok(())
    }

    fn begin_anew(&mut self, old: usize) {
        self.new.redone.push(Redone { old, new: self.new.nodes.len() });
        if let Some(seed) = self.seed_of_parts {
            (*self.random, self.shortfall) = (Random(seed ^ self.old[old].seed), 0);
            // An earlier part may have left the lexer in a wrong mode, and only that one is to fail.
            self.mode = self.old[old].mode;
        }
    }

    fn emit(&mut self, token: Terminal, parent: usize) {
        if !self.can_be_next(token) {
            self.new.faults.push(self.new.tokens.len());
        }
        let route =
            self.rules.modes.route(self.mode, token).unwrap_or(Route { own: self.mode, next: self.mode });
        let Node { seed, tokens, .. } = &self.new.nodes[parent];
        self.new.seeds.push(seed ^ (self.new.tokens.len() - tokens.start) as u64);
        self.new.tokens.push((token, route));
        self.new.parents.push(parent);
        self.mode = route.next;
        self.barred.clear();
    }

    fn can_be_next(&self, token: Terminal) -> bool {
        token == self.rules.plain.end()
            || self.rules.modes.route(self.mode, token).is_some()
                && self.barred.binary_search(&token).is_err()
    }

    /// Best is one that can start here, then one that can have the length, then one that has
    /// seldom failed at such a length, then one that is wanted.
    fn choose(&mut self, left: Nonterminal, length: usize) -> usize {
        let productions = self.rules.plain.productions_of(left);
        // A soft token often needs a context, so the token itself is the usual choice.
        let favours_first =
            self.rules.plain.nonterminals[left.0].origin == Origin::Soft && self.random.below(8) > 0;
        let ranked = productions.clone().filter_map(|production| {
            let misfit = self.rules.sizes.of(production)?.distance_to(length);
            let is_stuck = self.detours > 0
                && !self.rules.predicting[production].iter().any(|&next| self.can_be_next(next));
            let is_favoured = self.is_wanted.get(production) == Some(&true)
                || favours_first && production == productions.start;
            let risk =
                if length > LARGE { self.random.below(1 + self.rules.failures[production]) } else { 0 };
            // A mode that nothing here fits would end every open list. A fault is cheaper to mend.
            Some((misfit > LARGE, is_stuck, misfit, risk, !is_favoured, self.random.word(), production))
        });
        let best = ranked.min().map_or(productions.start, |(.., production)| production);
        let is_too_long = self.rules.sizes.of(best).is_some_and(|size| size.least > length);
        self.detours = self.detours.saturating_sub(is_too_long.into());
        best
    }

    fn with_shortfall(&mut self, length: usize) -> usize {
        let length = length as isize + self.shortfall;
        self.shortfall = length.min(0);
        length.max(0) as usize
    }

    /// The position of each call in `production`, with the length that it is to aim at.
    fn share(
        &mut self,
        production: usize,
        inner: Option<(usize, Size)>,
        length: usize,
    ) -> Vec<(usize, usize)> {
        let production = &self.rules.plain.productions[production];
        let size = |at, callee| {
            inner
                .filter(|&(onwards, _)| onwards == at)
                .map_or(self.rules.sizes.of_nonterminal(callee), |(_, size)| size)
        };
        let sizes: Vec<_> = production.calls().map(|(at, callee)| (at, size(at, callee))).collect();
        let mut shares: Vec<(usize, usize)> = sizes.iter().map(|(at, size)| (*at, size.least)).collect();
        let least =
            production.right.len() - shares.len() + shares.iter().map(|(_, least)| least).sum::<usize>();
        let mut spare = length.saturating_sub(least);
        // The first round gives each a random part, and the second all that it has room for.
        let start = self.random.below(shares.len().max(1));
        for turn in 0..2 * shares.len() {
            let index = (start + turn) % shares.len();
            let offer = if turn < shares.len() { self.random.below(spare + 1) } else { spare };
            let taken = offer.min(sizes[index].1.most - shares[index].1);
            shares[index].1 += taken;
            spare -= taken;
        }
        self.shortfall += spare as isize - least.saturating_sub(length) as isize;
        shares
    }
}
