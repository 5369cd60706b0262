//! What the cases of a grammar are made from: its sentences, their trees and its words.

use std::collections::BTreeSet;
use std::ops::Range;

use regex_syntax::hir::literal::Extractor;
use serde::{Deserialize, Serialize};

use crate::check::samples::{SAMPLES, TROUBLE};
use crate::grammar::{Pattern, TokenRole};
use crate::lab::{self, GenerationOptions};
use crate::{Document, Language, Visit};

/// The tokens that the sentences of a stock aim at, by its seed.
const SIZES: [usize; 4] = [12, 30, 6, 60];
/// A small grammar is covered by fewer sentences than make a varied stock.
const LEAST_SENTENCES: usize = 24;

/// Cases are drawn from this without running the engine.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Stock {
    pub(super) sentences: Vec<Sentence>,
    pub(super) words: Vec<String>,
    /// How many alternatives the grammar has.
    pub alternatives: usize,
    /// Those that no sentence was derived with, by their numbers.
    pub uncovered: Vec<(usize, String)>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Sentence {
    pub text: String,
    /// Its nodes and tokens, each after its parent.
    pub parts: Vec<Part>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Part {
    pub kind: String,
    pub range: Range<usize>,
    /// The root is its own parent.
    pub parent: usize,
}

impl Stock {
    /// Sentences that cover the grammar, as far as they can be found.
    ///
    /// # Errors
    /// If none is found.
    pub fn new(language: &Language, seed: u64) -> Result<Stock, crate::Error> {
        let options = GenerationOptions { seed, size: SIZES[seed as usize % SIZES.len()], count: None };
        let mut generated = lab::generate(language.source(), &options)?;
        if generated.sentences.len() < LEAST_SENTENCES {
            let options = GenerationOptions { count: Some(LEAST_SENTENCES), ..options };
            generated = lab::generate(language.source(), &options).unwrap_or(generated);
        }
        let sample = SAMPLES.iter().filter(|(name, _)| *name == language.name()).map(|&(_, text)| text);
        let texts = generated.sentences.iter().map(|sentence| &*sentence.text).chain(sample);
        Ok(Stock {
            sentences: texts.filter_map(|text| Sentence::new(language, text)).collect(),
            alternatives: generated.covered + generated.uncovered.len(),
            uncovered: generated.uncovered.iter().map(|one| (one.number, one.to_string())).collect(),
            ..Stock::of_words(language)
        })
    }

    /// For a grammar that yields no sentence. This does not run the engine.
    pub fn of_words(language: &Language) -> Stock {
        Stock { words: dictionary(language), ..Stock::default() }
    }

    /// The sentences.
    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.sentences.iter().map(|sentence| &*sentence.text)
    }
}

impl Sentence {
    fn new(language: &Language, text: &str) -> Option<Sentence> {
        let (document, mut parts, mut open) = (Document::new(language, text).ok()?, Vec::new(), Vec::new());
        for visit in document.root().walk() {
            let Visit::Enter(node, _) = visit else {
                open.pop();
                continue;
            };
            let parent = open.last().copied().unwrap_or(0);
            open.push(parts.len());
            parts.push(Part { kind: node.kind().to_owned(), range: node.byte_range(), parent });
        }
        Some(Sentence { text: text.to_owned(), parts })
    }
}

/// The literals of a grammar, and the openers and closers of its other tokens and its trivia.
/// Never empty.
pub fn dictionary(language: &Language) -> Vec<String> {
    let mut words = BTreeSet::from_iter(TROUBLE[1..12].iter().map(|&word| word.to_owned()));
    for token in &language.grammar().tokens {
        if token.role == TokenRole::Literal {
            words.insert(token.name.clone());
        } else {
            words.extend(token.patterns.iter().flat_map(ends_of).filter(|word| !word.is_empty()));
        }
    }
    words.into_iter().collect()
}

fn ends_of(pattern: &Pattern) -> Vec<String> {
    let closer = pattern.until.iter().map(|until| until.closer.replace("$1", ""));
    let Ok(regex) = regex_syntax::parse(&pattern.regex) else { return closer.collect() };
    let openers = Extractor::new().limit_class(4).limit_repeat(2).limit_total(8).extract(&regex);
    let openers = openers.literals().unwrap_or_default().iter();
    openers.filter_map(|opener| String::from_utf8(opener.as_bytes().to_vec()).ok()).chain(closer).collect()
}
