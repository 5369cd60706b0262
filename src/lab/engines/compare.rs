//! Takes every engine through the same edits, and keeps their scores.

use std::ops::Range;
use std::time::Instant;

use rustc_hash::FxHashSet;

use super::model::Model;
use super::parser::{Algorithm, Parser};
use super::report::{Cost, Engine, Rejection, Score};
use crate::{Change, Document, Error, Work};

struct Comparison<'e> {
    document: Document,
    main: Score,
    others: Vec<(Parser<'e>, Score)>,
    /// The number of the text at hand.
    number: usize,
}

pub(super) fn compare<'e>(
    model: &'e Model,
    others: impl Iterator<Item = (Engine, Algorithm<'e>)>,
    text: &str,
    edits: &[(Range<usize>, &str)],
) -> Result<Vec<Score>, Error> {
    let others =
        others.map(|(engine, algorithm)| (Parser::new(model, algorithm), Score::new(engine))).collect();
    let mut main = Score::new(Engine::Main);
    let document = main.opening.timed(|| Document::new(&model.language, text))?;
    let mut comparison = Comparison { document, main, others, number: 0 };
    comparison.score(None, 0..0, text)?;
    for (range, text) in edits {
        comparison.number += 1;
        let change = comparison.main.editing.timed(|| comparison.document.edit(range.clone(), text))?;
        comparison.score(Some(&change), range.clone(), text)?;
    }
    Ok(comparison.finish())
}

impl Comparison<'_> {
    /// The main engine has made the edit, and the others now follow.
    fn score(&mut self, change: Option<&Change>, range: Range<usize>, text: &str) -> Result<(), Error> {
        let expected = survey(&self.document, change, self.main.cost(self.number));
        for (parser, score) in &mut self.others {
            let cost = score.cost(self.number);
            cost.steps += cost.timed(|| parser.edit(range.clone(), text, None))?;
            let tree = parser.survey(cost);
            score.disagreements.extend((tree != expected).then_some(self.number));
            score.note(tree);
        }
        self.main.note(expected);
        Ok(())
    }

    fn finish(self) -> Vec<Score> {
        let first = self.document.problems().next();
        let rejection =
            first.map(|error| Rejection { byte_range: error.repaired_range(), message: error.message() });
        let others = self.others.into_iter().map(|(parser, score)| (parser.rejection(), score));
        let all = [(rejection, self.main)].into_iter().chain(others);
        all.map(|(rejection, score)| Score { outcome: rejection.map_or(score.outcome, Err), ..score })
            .collect()
    }
}

/// As [`Parser::survey`], for the main engine. It also adds the steps.
fn survey(document: &Document, change: Option<&Change>, cost: &mut Cost) -> Option<String> {
    let Work { steps, repair_steps, tree_steps, .. } = change.map_or(document.opening_work(), Change::work);
    cost.steps += steps + repair_steps + tree_steps;
    if document.diagnostics().next().is_some() {
        return None;
    }
    let made: Option<FxHashSet<_>> = change.map(|change| change.made().iter().collect());
    for node in document.root().descendants().filter(|node| !node.is_token()) {
        cost.count_node(made.as_ref().is_some_and(|made| !made.contains(&node.id())));
    }
    Some(document.root().to_sexp())
}

impl Score {
    fn new(engine: Engine) -> Score {
        let (disagreements, opening, editing) = Default::default();
        Score { engine, accepted: 0, disagreements, opening, editing, outcome: Ok(String::new()) }
    }

    fn cost(&mut self, number: usize) -> &mut Cost {
        if number == 0 { &mut self.opening } else { &mut self.editing }
    }

    fn note(&mut self, tree: Option<String>) {
        if let Some(tree) = tree {
            (self.accepted, self.outcome) = (self.accepted + 1, Ok(tree));
        }
    }
}

impl Cost {
    pub(super) fn count_node(&mut self, is_reused: bool) {
        *(if is_reused { &mut self.nodes_reused } else { &mut self.nodes_made }) += 1;
    }

    fn timed<T>(&mut self, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = work();
        self.time += start.elapsed();
        result
    }
}
