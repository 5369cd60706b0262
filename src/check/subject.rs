//! Edits a document at random, and runs every check after each edit.

use std::fmt::Write;
use std::ops::Range;

use super::changes::Snapshot;
use super::grammars::random_language;
use super::samples::{SAMPLES, TROUBLE};
use super::sentences::sentence;
use super::twin::{self, Outcome, Word};
use super::{Comparisons, Dice, Verdict, done, ensure, equals_fresh_parse, next, store_is_sound, views};
use crate::engine::Probe;
use crate::grammar::{RuleId, TokenDefId, TokenRole};
use crate::store::{Ordinal, Sizes};
use crate::{Change, Document, Error, Language};

const EDITS: usize = 12;
/// The longest text that the twin is asked about.
const TWIN_TOKENS: usize = 24;

/// A document beside a plain string that gets the same edits.
pub struct Subject {
    document: Document,
    pub(super) text: String,
    /// How to get here, for the report of a fault.
    history: String,
    /// The edit that takes back the last one.
    undo: Option<(Range<usize>, String)>,
    compared: Comparisons,
}

/// Checks a random grammar, if it loads, against the twin and under edits.
pub fn random_grammar_case(dice: &mut Dice) -> Result<Comparisons, String> {
    let Some(language) = random_language(dice) else { return Ok(Comparisons::default()) };
    let grammar = language.grammar();
    let check = |dice: &mut Dice| {
        let mut text = sentence(grammar, RuleId(0), *dice.pick(&[6, 12, 24, 60]), dice);
        // Reuse is at its most delicate around errors, so some texts start with several.
        for _ in 0..*dice.pick(&[0, 0, 2, 6]) {
            let word = &dice.pick(&grammar.tokens).name;
            text.replace_range(random_range(&text, 2 * dice.below(2), dice), &word[..dice.below(2)]);
        }
        let Some(mut subject) = Subject::open(&language, &text, true)? else {
            return Ok(Comparisons::default());
        };
        for _ in 0..EDITS {
            subject.check_literals()?;
            subject.check_against_twin()?;
            subject.check_offers(dice)?;
            let phrases = [0; 2].map(|_| sentence(grammar, RuleId(dice.below(grammar.rules.len())), 6, dice));
            if dice.is_spent() || !subject.act_at_random(&phrases.each_ref().map(String::as_str), dice)? {
                break;
            }
        }
        Ok(subject.compared)
    };
    check(dice).map_err(|fault: String| format!("{fault}\ngrammar:\n{}", language.source()))
}

/// Checks a part of the sample of a bundled language under edits.
pub fn bundled_case(dice: &mut Dice) -> Result<Comparisons, String> {
    let (name, sample) = dice.pick(&SAMPLES);
    let language = Language::bundled(name).map_err(|error| error.to_string())?;
    let part = if dice.one_in(2) { random_range(sample, 400, dice) } else { 0..sample.len() };
    let mut subject = Subject::open(&language, &sample[part], !dice.one_in(4))?
        .ok_or("a bundled grammar passed its limit")?;
    for _ in 0..EDITS {
        if !dice.is_spent() {
            subject.check_offers(dice)?;
            ensure(subject.act_at_random(&TROUBLE, dice)?, || {
                "a bundled grammar passed its limit".to_owned()
            })?;
        }
    }
    Ok(subject.compared)
}

impl Subject {
    /// With `is_tiny`, a small text makes deep lists and a deep index. `None` if a limit is passed.
    pub fn open(language: &Language, text: &str, is_tiny: bool) -> Result<Option<Subject>, String> {
        let Ok(document) =
            Document::with_sizes(language, text, if is_tiny { Sizes::TINY } else { Sizes::NORMAL })
        else {
            return Ok(None);
        };
        let mut subject = Subject {
            document,
            text: text.to_owned(),
            history: format!("text: {text:?}"),
            undo: None,
            compared: Comparisons::default(),
        };
        let verdict = subject.check();
        subject.explain(verdict)?;
        Ok(Some(subject))
    }

    /// Makes `edits`, which are in order, as one transaction. `false` if a limit is passed.
    pub fn edit(&mut self, edits: &[(Range<usize>, &str)]) -> Result<bool, String> {
        write!(self.history, "\nedit: {edits:?}").ok();
        self.undo = match edits {
            [(range, text)] => {
                Some((range.start..range.start + text.len(), self.text[range.clone()].to_owned()))
            }
            _ => None,
        };
        edits.iter().rev().for_each(|(range, text)| self.text.replace_range(range.clone(), text));
        self.change(|document| document.edit_all(edits.iter().cloned()))
    }

    /// Moves the cursor, or settles. `false` if a limit is passed.
    pub fn follow_cursor(&mut self, offset: Option<usize>) -> Result<bool, String> {
        write!(self.history, "\ncursor: {offset:?}").ok();
        self.change(|document| match offset {
            Some(offset) => document.follow_cursor(offset),
            None => document.settle(),
        })
    }

    /// Types, erases and moves about with the cursor followed, and then settles.
    fn type_at_random(&mut self, extras: &[&str], dice: &mut Dice) -> Result<bool, String> {
        let mut is_within_limit = self.follow_cursor(Some(random_range(&self.text, 0, dice).start))?;
        for _ in 0..1 + dice.below(EDITS) {
            let Some(cursor) = self.document.cursor().filter(|_| is_within_limit) else { return Ok(false) };
            let near = self.text.floor_char_boundary((cursor + dice.below(12)).saturating_sub(4));
            is_within_limit = match dice.below(8) {
                0 => self.edit_at_random(extras, dice)?,
                1 => self.follow_cursor(Some(random_range(&self.text, 0, dice).start))?,
                2 => self.follow_cursor(Some(near))?,
                3 => self.edit(&[(near.min(cursor)..near.max(cursor), "")])?,
                _ => self.edit(&[(cursor..cursor, &self.random_edit(extras, dice).1)])?,
            };
        }
        Ok(is_within_limit && self.follow_cursor(None)?)
    }

    fn change(&mut self, make: impl Fn(&mut Document) -> Result<Change, Error>) -> Result<bool, String> {
        let before = self.document.clone();
        let (result, probe) = Probe::default().watch(|| make(&mut self.document));
        match result {
            Ok(change) => {
                let verdict = self.check().and_then(|()| {
                    Snapshot::of(&before).check_change(&self.document, &change)?;
                    done::is_not_late(&before, &self.document, &change, &probe, &mut self.compared)?;
                    done::is_not_early(before, &self.document, &change, make, &mut self.compared)
                });
                self.explain(verdict).map(|()| true)
            }
            Err(error) => {
                let is_kept = error.limit().is_some() && self.document.text() == self.text;
                self.explain(
                    ensure(is_kept, || format!("a sound edit failed: {error}"))
                        .and_then(|()| store_is_sound(&self.document)),
                )
                .map(|()| false)
            }
        }
    }

    fn act_at_random(&mut self, extras: &[&str], dice: &mut Dice) -> Result<bool, String> {
        if dice.one_in(6) { self.type_at_random(extras, dice) } else { self.edit_at_random(extras, dice) }
    }

    /// Inserts some of `extras`, literals of the grammar, or parts of the text; or deletes.
    fn edit_at_random(&mut self, extras: &[&str], dice: &mut Dice) -> Result<bool, String> {
        if let Some((range, text)) = self.undo.clone().filter(|_| dice.one_in(3)) {
            return self.edit(&[(range, &text)]);
        }
        let count = if dice.one_in(5) { 2 + dice.below(2) } else { 1 };
        let mut edits: Vec<(Range<usize>, String)> =
            (0..count).map(|_| self.random_edit(extras, dice)).collect();
        edits.sort_by_key(|(range, _)| (range.start, range.end));
        edits.dedup_by(|next, kept| next.0.start < kept.0.end);
        self.edit(&edits.iter().map(|(range, text)| (range.clone(), text.as_str())).collect::<Vec<_>>())
    }

    fn random_edit(&self, extras: &[&str], dice: &mut Dice) -> (Range<usize>, String) {
        let some_part = |dice: &mut Dice| {
            let range = random_range(&self.text, *dice.pick(&[0, 1, 2, 4, 20]), dice);
            let node = self
                .document
                .root()
                .descendant_for_byte_range(range.clone())
                .filter(|node| node.parent().is_some());
            node.filter(|_| dice.one_in(3)).map_or(range, |node| node.byte_range())
        };
        let range = some_part(dice);
        let tokens = &self.document.language().grammar().tokens;
        let text = match dice.below(5) {
            0 => String::new(),
            1 => self.text[some_part(dice)].to_owned(),
            2 => (*dice.pick(extras)).to_owned(),
            _ => format!("{} ", dice.pick(tokens).name),
        };
        (if dice.one_in(3) { range.start..range.start } else { range }, text)
    }

    fn check(&mut self) -> Verdict {
        store_is_sound(&self.document)?;
        views::agree_on_ranges(&self.document)?;
        if self.document.cursor().is_some() {
            return ensure(self.document.text() == self.text, || "the text is not the edited one".to_owned());
        }
        match equals_fresh_parse(&self.document, &self.text) {
            Ok(()) if self.document.error_count() == 0 => self.compared.valid_texts += 1,
            Ok(()) => self.compared.faulty_texts += 1,
            // A fresh parse may pass the limit where an edit need not, since it has more to do.
            Err(_) if Document::new(self.document.language(), &self.text).is_err() => {}
            Err(fault) => return Err(fault),
        }
        Ok(())
    }

    /// In a random grammar, the text of a token tells what it is.
    fn check_literals(&self) -> Verdict {
        let grammar = self.document.language().grammar();
        let is_literal =
            |&id: &TokenDefId| matches!(grammar.token(id).role, TokenRole::Literal | TokenRole::Hole(_));
        self.document.tokens_in(0..self.text.len()).zip(self.words()).try_for_each(|(token, word)| {
            let named = grammar.token_ids().find(|&id| grammar.token(id).name == token.text());
            let right = named.filter(is_literal).unwrap_or(TokenDefId::INVALID);
            self.explain(ensure(word.token == Some(right), || format!("{token:?} is lexed as another token")))
        })
    }

    fn words(&self) -> impl Iterator<Item = Word> {
        let (language, store) = (self.document.language(), &self.document.store);
        let kinds = store.tokens.starting_at(store.token_at(Ordinal::ZERO)).map(|id| store.tokens[id].kind);
        self.document.tokens_in(0..self.text.len()).zip(kinds).map(|(token, kind)| Word {
            token: language.grammar().token_ids().find(|&id| language.kinds().of_token(id) == kind),
            shown: token.to_sexp(),
        })
    }

    /// Passes a text that is too long for the twin.
    pub(super) fn check_against_twin(&mut self) -> Verdict {
        let root = self.document.root();
        let words = Vec::from_iter(self.words().take(TWIN_TOKENS + 1));
        if words.len() > TWIN_TOKENS {
            return Ok(());
        }
        let ours =
            if self.document.error_count() == 0 { Outcome::Tree(root.to_sexp()) } else { Outcome::Rejected };
        let twin = twin::parse(self.document.language().grammar(), &words);
        match twin {
            Outcome::Tree(_) => self.compared.twin_trees += 1,
            Outcome::Rejected => self.compared.twin_rejections += 1,
            Outcome::GaveUp => return Ok(()),
        }
        self.explain(ensure(twin == ours, || format!("the engine gives {ours:?}, and the twin {twin:?}")))
    }

    fn check_offers(&mut self, dice: &mut Dice) -> Verdict {
        if !dice.one_in(3) {
            return Ok(());
        }
        let verdict = next::offers_are_sound(&self.document, &self.text, dice, &mut self.compared);
        self.explain(verdict)
    }

    fn explain(&self, verdict: Verdict) -> Verdict {
        verdict.map_err(|fault| format!("{fault}\n{}", self.history))
    }
}

fn random_range(text: &str, length: usize, dice: &mut Dice) -> Range<usize> {
    let start = text.floor_char_boundary(dice.below(text.len() + 1));
    start..text.floor_char_boundary(start + length)
}
