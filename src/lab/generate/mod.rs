//! Random sentences that cover a grammar.

mod derivation;
mod growth;
mod modes;
mod samples;
mod search;
mod sizes;
mod spelling;

use std::ops::Range;

use self::derivation::{Derivation, Rules};
use self::search::Search;
use self::sizes::Sizes;
use self::spelling::{Speller, Spelling};
use super::Production;
use super::budget::{Budget, Counted};
use super::plain::{Plain, Terminal};
use super::random::Random;
use super::sets::Sets;
use super::shortest::{Shortest, add};
use super::subject::{Reporter, Subject};
use super::table::Table;
use crate::{Error, Language, limits};

/// What a token of the result costs, in steps.
const KEPT: usize = 64;

/// What [`generate`] is to make.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct GenerationOptions {
    /// One seed gives the same sentences on every machine. The default is 0.
    pub seed: u64,
    /// The number of tokens that each sentence aims at. The default is 20.
    pub size: usize,
    /// How many sentences. By default, as many as it takes to cover the grammar.
    pub count: Option<usize>,
}

impl Default for GenerationOptions {
    fn default() -> GenerationOptions {
        GenerationOptions { seed: 0, size: 20, count: None }
    }
}

/// The result of [`generate`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Generated {
    /// At least one, unless none was asked for.
    pub sentences: Vec<Sentence>,
    /// How many productions the sentences were derived with.
    pub covered: usize,
    /// The others. The insides of unstructured elements count as neither.
    pub uncovered: Vec<Production>,
    /// The work that it took.
    pub steps: u64,
}

/// A text that parses without an error.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Sentence {
    /// The tokens, with trivia between them where the lexer allows it.
    pub text: String,
    /// The tokens that the lexer finds: each one's name as in an [`Analysis`](super::Analysis), and its
    /// bytes.
    pub tokens: Vec<(String, Range<usize>)>,
}

/// Derives random sentences from a grammar in either notation, so that they use every production
/// that they can.
///
/// ```
/// let mut options = reback::lab::GenerationOptions::default();
/// (options.size, options.count) = (6, Some(1));
/// let generated = reback::lab::generate("S -> ( S ) | ε", &options)?;
/// assert_eq!(generated.sentences[0].text, "( ( ( ) ) )");
/// # Ok::<(), reback::Error>(())
/// ```
///
/// # Errors
/// If the grammar does not load, or no sentence is found. If too much is asked for, the error has a
/// [limit](Error::limit).
pub fn generate(source: &str, options: &GenerationOptions) -> Result<Generated, Error> {
    let language = &Language::from_source(source)?;
    let subject = &Subject::read(source)?;
    let plain = &Plain::new(&subject.grammar);
    let shortest = &Shortest::new(plain);
    let sizes = &Sizes::new(plain, shortest);
    if options.size.max(sizes.of_nonterminal(Plain::START).least) > limits::SENTENCE_TOKENS {
        let message = format!("a sentence would be over the limit of {} tokens", limits::SENTENCE_TOKENS);
        return Err(Error::over_limit(message, limits::SENTENCE_TOKENS as u64));
    }
    let (budget, mut random) = (&mut Budget::new(limits::GENERATION_STEPS), Random(options.seed));
    let speller = &Speller::new(language, &subject.grammar, &mut random);
    let generated = predicting(plain, budget).and_then(|predicting| {
        let rules = Rules {
            plain,
            sizes,
            modes: &speller.modes,
            predicting: &predicting,
            failures: vec![0; predicting.len()],
        };
        let search = Search { language, rules, speller, shortest, ways: shortest.ways(add), random, budget };
        Coverer::new(search, subject, options).run(&Reporter::new(source, plain))
    });
    match generated
        .map_err(|_| budget.refusal("generating these sentences", "; ask for fewer or shorter ones"))?
    {
        generated if generated.sentences.is_empty() && options.count != Some(0) => {
            Err(Error::plain("found no sentence that the grammar's lexer and parser take".to_owned()))
        }
        generated => Ok(generated),
    }
}

fn predicting(plain: &Plain, budget: &mut Budget) -> Counted<Vec<Vec<Terminal>>> {
    let mut predicting = vec![Vec::new(); plain.productions.len()];
    for row in Table::new(&mut Sets::new(plain, 1, budget)?)?.rows {
        for (next, productions) in row.cells {
            productions.into_iter().for_each(|production| predicting[production].push(next));
        }
    }
    Ok(predicting)
}

struct Coverer<'a> {
    search: Search<'a>,
    options: &'a GenerationOptions,
    /// For each production, whether it counts and no sentence has it yet.
    is_uncovered: Vec<bool>,
    covered: usize,
    sentences: Vec<Sentence>,
}

impl<'a> Coverer<'a> {
    fn new(search: Search<'a>, subject: &Subject, options: &'a GenerationOptions) -> Coverer<'a> {
        let plain = search.rules.plain;
        let counts =
            plain.productions.iter().map(|one| plain.is_written(one.left) && !subject.is_element[one.rule.0]);
        Coverer { search, options, is_uncovered: counts.collect(), covered: 0, sentences: Vec::new() }
    }

    fn run(mut self, reporter: &Reporter) -> Counted<Generated> {
        let wanted = self.options.count.unwrap_or(usize::MAX);
        // The first has no target, which could keep it from reaching its size.
        if wanted > 0 {
            self.add_sentence(None)?;
        }
        for production in 0..self.is_uncovered.len() {
            let is_possible = !self.search.rules.predicting[production].is_empty();
            if self.sentences.len() < wanted && self.is_uncovered[production] && is_possible {
                self.add_sentence(Some(production))?;
            }
        }
        while (1..self.options.count.unwrap_or(0)).contains(&self.sentences.len()) {
            self.add_sentence(None)?;
        }
        let uncovered = (0..self.is_uncovered.len()).filter(|&production| self.is_uncovered[production]);
        let uncovered = uncovered
            .map(|production| reporter.production(production, self.search.budget))
            .collect::<Counted<_>>()?;
        Ok(Generated {
            sentences: self.sentences,
            covered: self.covered,
            uncovered,
            steps: self.search.budget.spent,
        })
    }

    fn add_sentence(&mut self, production: Option<usize>) -> Counted<()> {
        let found = self.search.sentence(production, &self.is_uncovered, self.options.size)?;
        let Some((Derivation { nodes, tokens, .. }, Spelling { text, ranges })) = found else {
            return Ok(());
        };
        for node in nodes {
            self.covered += usize::from(std::mem::take(&mut self.is_uncovered[node.production]));
        }
        // What is kept takes memory, so it costs more than what is only tried.
        self.search.budget.spend(KEPT * (1 + tokens.len()))?;
        let names = tokens.iter().map(|(token, _)| self.search.rules.plain.terminals[token.0].clone());
        self.sentences.push(Sentence { text, tokens: names.zip(ranges).collect() });
        Ok(())
    }
}
