//! Tells whether a grammar is LL(k), and why not.

mod contexts;
mod decision;
mod findings;
mod forms;
mod order;
mod report;

use std::collections::BTreeMap;

use self::contexts::Contexts;
use self::decision::{Clash, Decision};
use self::order::{Flaws, Order};
pub use self::report::{Analysis, Conflict, Finding, FindingKind, Nonterminal};
use super::budget::{Budget, Counted};
use super::plain::{self, Origin, Plain, Terminal};
use super::sets::Sets;
use super::strings::Strings;
use super::subject::{Reporter, Subject};
use super::table::Table;
use crate::{Error, limits};

const REHEARSED_K: usize = 4;

/// How far [`analyze`] looks.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct AnalysisOptions {
    /// The length of the strings in the FIRST and FOLLOW sets. The default is 1.
    pub k: usize,
    /// The greatest k to try a decision at. By default that is 8, or less where 8 is costly.
    pub bound: Option<usize>,
}

impl Default for AnalysisOptions {
    fn default() -> AnalysisOptions {
        AnalysisOptions { k: 1, bound: None }
    }
}

/// Analyses a grammar in either notation, as it is written. It need not be one that loads.
///
/// ```
/// use reback::lab::{AnalysisOptions, analyze};
///
/// let analysis = analyze("S -> a A a a | b A b a\nA -> b | ε", &AnalysisOptions::default())?;
/// assert_eq!((analysis.least_k, analysis.least_strong_k), (Some(2), Some(3)));
/// assert_eq!(analysis.nonterminal("A").unwrap().follow, [["a"], ["b"]]);
/// # Ok::<(), reback::Error>(())
/// ```
///
/// # Errors
/// If the grammar cannot be read or completed, or a k is 0. If a k is too costly, the error has a
/// [limit](Error::limit).
pub fn analyze(source: &str, options: &AnalysisOptions) -> Result<Analysis, Error> {
    [options.k].into_iter().chain(options.bound).try_for_each(check_k)?;
    let subject = &Subject::read(source)?;
    let plain = &Plain::new(&subject.grammar);
    let (contexts, order) = (Contexts::new(plain), Order::new(subject, plain));
    let analyst = Analyst { source, subject, plain, contexts, order, reporter: Reporter::new(source, plain) };

    let budget = &mut Budget::new(limits::ANALYSIS_STEPS);
    let too_large = |budget: &Budget| budget.refusal("analysing a grammar of this size", "");
    let (table, progress) = analyst.begin(budget).map_err(|_| too_large(budget))?;
    let listed =
        analyst.rehearse(options.k, &table).and_then(|()| analyst.nonterminals(options.k, &table, budget));
    let mut nonterminals = listed.map_err(|_| match options.k {
        1 => too_large(budget),
        k => budget.refusal(&format!("listing the sets for k = {k}"), "; ask for a smaller k"),
    })?;
    let progress = analyst.deepen(progress, options.bound, budget)?;
    let analysis = analyst.add_decisions(&mut nonterminals, &progress, budget);
    analysis
        .and_then(|()| analyst.finish(options.k, nonterminals, &progress, budget))
        .map_err(|_| too_large(budget))
}

fn check_k(k: usize) -> Result<(), Error> {
    match k {
        0 => Err(Error::plain("k must be at least 1".to_owned())),
        1..=limits::ANALYSIS_K => Ok(()),
        _ => Err(Error::over_limit(
            format!("k = {k} is over the limit of {}", limits::ANALYSIS_K),
            limits::ANALYSIS_K as u64,
        )),
    }
}

struct Analyst<'a> {
    source: &'a str,
    subject: &'a Subject,
    plain: &'a Plain,
    contexts: Contexts<'a>,
    order: Order<'a>,
    reporter: Reporter<'a>,
}

/// What is known when every k up to some bound has been tried.
#[derive(Clone)]
struct Progress {
    bound: usize,
    /// Those that are not LL(1).
    decisions: BTreeMap<plain::Nonterminal, Decision>,
    flaws: Flaws,
}

impl Analyst<'_> {
    fn begin(&self, budget: &mut Budget) -> Counted<(Table, Progress)> {
        let sets = &mut Sets::new(self.plain, 1, budget)?;
        let table = Table::new(sets)?;
        let (mut decisions, mut flaws) = (BTreeMap::new(), Flaws::new());
        self.order.find_barred(sets, &mut flaws)?;
        for (left, row) in self.plain.nonterminal_ids().zip(&table.rows) {
            if let Some(decision) = Decision::new(left, row, sets, &self.contexts)? {
                self.order.find_repeats(left, sets.forest.budget, &mut flaws)?;
                self.order.find_by_strings(left, sets, &self.contexts, &mut flaws)?;
                decisions.insert(left, decision);
            }
        }
        Ok((table, Progress { bound: 1, decisions, flaws }))
    }

    fn deepen(
        &self,
        mut progress: Progress,
        asked: Option<usize>,
        budget: &mut Budget,
    ) -> Result<Progress, Error> {
        // These steps are counted apart, so that the bound does not depend on which sets are listed.
        let mut own =
            Budget::new(if asked.is_some() { limits::ANALYSIS_STEPS } else { limits::UNASKED_STEPS });
        while progress.bound < asked.unwrap_or(limits::UNASKED_K) {
            let k = progress.bound + 1;
            match self.try_k(k, progress.clone(), &mut own) {
                Ok(further) => progress = further,
                Err(_) if asked.is_none() => break,
                Err(_) => {
                    let advice = format!("; the greatest bound within it is {}", progress.bound);
                    return Err(own.refusal(&format!("trying the decisions at k = {k}"), &advice));
                }
            }
        }
        (budget.spent, budget.limit) = (budget.spent + own.spent, budget.limit + own.spent);
        Ok(progress)
    }

    fn try_k(&self, k: usize, mut progress: Progress, budget: &mut Budget) -> Counted<Progress> {
        let mut open = progress.decisions.values_mut().filter(|one| one.least_strong_k.is_none()).peekable();
        if open.peek().is_some() {
            let sets = &mut Sets::new(self.plain, k, budget)?;
            for decision in open {
                decision.deepen(sets, &self.contexts)?;
                self.order.find_by_strings(decision.left, sets, &self.contexts, &mut progress.flaws)?;
            }
        }
        Ok(Progress { bound: k, ..progress })
    }

    /// The rules and their parts, in the order of their productions.
    fn shown(&self) -> impl Iterator<Item = plain::Nonterminal> {
        self.plain.listed().filter(|&left| self.plain.is_written(left))
    }

    /// Sets only grow with k. So those that are too many at a small k are refused there, where the
    /// tries are shallow and a step takes a quarter of the time.
    fn rehearse(&self, k: usize, table: &Table) -> Counted<()> {
        if k > REHEARSED_K {
            self.nonterminals(REHEARSED_K, table, &mut Budget::new(limits::ANALYSIS_STEPS))?;
        }
        Ok(())
    }

    /// Each as if it had no conflict.
    fn nonterminals(&self, k: usize, table: &Table, budget: &mut Budget) -> Counted<Vec<Nonterminal>> {
        let sets = &mut Sets::new(self.plain, k, budget)?;
        let all = self.shown().map(|left| {
            let (definition, row) = (&self.plain.nonterminals[left.0], &table.rows[left.0]);
            let cells = row.cells.iter().map(|(next, productions)| {
                Ok((sets.forest.budget.copy(&self.plain.terminals[next.0])?, numbers(productions)))
            });
            Ok(Nonterminal {
                row: cells.collect::<Counted<_>>()?,
                name: definition.name.clone(),
                part: if let Origin::Part(text) = &definition.origin { Some(text.clone()) } else { None },
                place: self.reporter.place(&definition.span),
                is_nullable: row.is_nullable,
                first: self.strings(sets.first[left.0], sets)?,
                follow: self.strings(sets.follow[left.0], sets)?,
                least_k: Some(1),
                least_strong_k: Some(1),
                conflicts: Vec::new(),
                deepest_conflict: None,
            })
        });
        all.collect()
    }

    fn add_decisions(
        &self,
        nonterminals: &mut [Nonterminal],
        progress: &Progress,
        budget: &mut Budget,
    ) -> Counted<()> {
        for (left, shown) in self.shown().zip(nonterminals) {
            let Some(decision) = progress.decisions.get(&left) else { continue };
            (shown.least_k, shown.least_strong_k) = (decision.least_k, decision.least_strong_k);
            shown.conflicts =
                decision.conflicts.iter().map(|one| self.conflict(one, budget)).collect::<Counted<_>>()?;
            shown.deepest_conflict =
                decision.deepest.as_ref().map(|one| self.conflict(one, budget)).transpose()?;
        }
        Ok(())
    }

    fn finish(
        &self,
        k: usize,
        nonterminals: Vec<Nonterminal>,
        progress: &Progress,
        budget: &mut Budget,
    ) -> Counted<Analysis> {
        let greatest = |of: fn(&Nonterminal) -> Option<usize>| {
            nonterminals.iter().try_fold(1, |k, one| Some(of(one)?.max(k)))
        };
        let columns = self.plain.read_terminals().into_iter().chain([self.plain.end()]);
        let productions = self.shown().flat_map(|left| self.plain.productions_of(left));
        Ok(Analysis {
            k,
            bound: progress.bound,
            least_k: greatest(|one| one.least_k),
            least_strong_k: greatest(|one| one.least_strong_k),
            terminals: self.names(&Vec::from_iter(columns), budget)?,
            productions: productions
                .map(|one| self.reporter.production(one, budget))
                .collect::<Counted<_>>()?,
            findings: self.findings(progress, budget)?,
            nonterminals,
            steps: budget.spent,
        })
    }

    fn conflict(&self, clash: &Clash, budget: &mut Budget) -> Counted<Conflict> {
        Ok(Conflict {
            productions: numbers(&clash.productions),
            terminals: self.names(&clash.terminals, budget)?,
            prefix: self.names(&clash.witness.prefix, budget)?,
            lookahead: self.names(&clash.witness.lookahead, budget)?,
        })
    }

    fn strings(&self, set: Strings, sets: &mut Sets) -> Counted<Vec<Vec<String>>> {
        sets.forest.list(set)?.iter().map(|string| self.names(string, sets.forest.budget)).collect()
    }

    fn names(&self, terminals: &[Terminal], budget: &mut Budget) -> Counted<Vec<String>> {
        terminals.iter().map(|terminal| budget.copy(&self.plain.terminals[terminal.0])).collect()
    }
}

fn numbers(productions: &[usize]) -> Vec<usize> {
    productions.iter().map(|index| index + 1).collect()
}
