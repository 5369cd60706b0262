//! Draws cases: sentences are mutated, edited, and cut into pieces to pump.

use std::ops::Range;

use super::growth::{DEEP_TIMES, TIMES};
use super::script::{apply, fitted_range};
use super::stock::{Part, Sentence};
use super::{Case, Pump, Script, Stock};
use crate::check::Dice;
use crate::check::samples::TROUBLE;

/// More than any case takes.
const ROLLS: usize = 1024;
/// A repeated piece is cut off here, so that a pumped text stays small.
const PIECE_BYTES: usize = 80;

struct Drawer<'s> {
    stock: &'s Stock,
    sentence: &'s Sentence,
    dice: Dice,
}

impl Stock {
    /// One seed gives one case.
    pub fn draw(&self, seed: u64, may_pump: bool) -> Case {
        let (mut dice, empty) = (Dice::from_seed(seed, ROLLS), Sentence::default());
        let sentence = if self.sentences.is_empty() { &empty } else { dice.pick(&self.sentences) };
        let mut drawer = Drawer { stock: self, sentence, dice };
        // Pumps are few, and still take most of the time.
        match drawer.dice.below(6) {
            0 if may_pump => Case::Pump(drawer.pump()),
            1 => Case::Script(drawer.typing().fitted()),
            _ => Case::Script(drawer.editing().fitted()),
        }
    }
}

impl<'s> Drawer<'s> {
    fn editing(&mut self) -> Script {
        let text = self.text();
        let (mut now, mut edits) = (text.clone(), Vec::new());
        for _ in 0..=self.dice.below(6) {
            let (edit, before) = (self.edit(), now.clone());
            let range = apply(&mut now, &edit);
            let undo = (range.start, edit.2.len(), before[range].to_owned());
            edits.push(edit);
            if !self.dice.one_in(3) {
                now = before;
                edits.push(undo);
            }
        }
        Script { text, edits, follow_cursor: false }
    }

    fn typing(&mut self) -> Script {
        let (text, mut edits) = (self.text(), Vec::new());
        for _ in 0..=self.dice.below(2) {
            let (start, deleted, typed) = self.edit();
            edits.push((start, deleted, String::new()));
            edits.extend(typed.char_indices().take(12).map(|(at, key)| (start + at, 0, key.to_string())));
        }
        Script { text, edits, follow_cursor: true }
    }

    fn text(&mut self) -> String {
        let mut text = match self.dice.one_in(5) || self.sentence.text.is_empty() {
            true => self.pump().script(2 + self.dice.below(6)).text,
            false => self.sentence.text.clone(),
        };
        for _ in 0..*self.dice.pick(&[0, 0, 0, 1, 2, 5]) {
            apply(&mut text, &self.edit());
        }
        text
    }

    /// Aimed at the sentence, so after other edits it falls where it may.
    fn edit(&mut self) -> (usize, usize, String) {
        let Some(part) = self.part() else { return (self.dice.below(40), self.dice.below(3), self.word()) };
        let Range { start, end } = part.range;
        match self.dice.below(8) {
            0 | 1 => (start, end - start, self.other_of_kind(&part.kind)),
            2 => (start, end - start, String::new()),
            3 => (start, end - start, self.word()),
            4 => (start, 0, self.run_of_tokens()),
            5 => (*self.dice.pick(&[start, end]), 0, self.word()),
            6 => (start + self.dice.below(end - start + 1), 1, String::new()),
            _ => {
                (start + self.dice.below(end - start + 1), self.dice.below(2), self.word().trim().to_owned())
            }
        }
    }

    fn pump(&mut self) -> Pump {
        let mut pieces = self.nesting();
        match self.dice.below(10) {
            0 | 1 => {}
            2 => pieces[3].clear(),
            3 => pieces[1].clear(),
            4 => pieces[3] = self.phrase(),
            5 => pieces[1] = self.phrase(),
            6 => (pieces[1], pieces[3]) = (self.phrase(), self.phrase()),
            7 => (pieces[1], pieces[3]) = (self.phrase(), String::new()),
            8 => (pieces[1], pieces[3]) = (self.run_of_tokens(), String::new()),
            _ => (pieces[1], pieces[3]) = (self.run_of_tokens(), self.run_of_tokens()),
        }
        for _ in 0..*self.dice.pick(&[0, 0, 1, 1, 2]) {
            let index = self.dice.below(pieces.len());
            pieces[index] = self.mutated(&pieces[index]);
        }
        for piece in [1, 3] {
            pieces[piece].truncate(pieces[piece].floor_char_boundary(PIECE_BYTES));
        }
        let edited = 2 * self.dice.below(3);
        let edit = self.dice.one_in(2).then(|| (edited, self.mutated(&pieces[edited])));
        Pump { pieces, edit, times: if self.dice.one_in(64) { DEEP_TIMES } else { TIMES } }
    }

    /// Cuts the sentence around a part and around an ancestor of it, at best one of its own kind.
    fn nesting(&mut self) -> [String; 5] {
        let Some(inner) = self.part() else { return [0; 5].map(|_| self.word()) };
        let (Sentence { text, parts }, own) = (self.sentence, &inner.range);
        let ancestors = std::iter::successors(Some(inner.parent), |&at| (at > 0).then(|| parts[at].parent));
        let larger: Vec<&Part> = ancestors.map(|at| &parts[at]).filter(|part| part.range != *own).collect();
        let alike = larger.iter().find(|part| part.kind == inner.kind).filter(|_| !self.dice.one_in(4));
        let outer = &alike.or(larger.get(*self.dice.pick(&[0, 0, 1, 2]))).unwrap_or(&inner).range;
        let cuts = [0, outer.start, own.start, own.end, outer.end, text.len()];
        let mut pieces: [String; 5] =
            std::array::from_fn(|index| text[cuts[index]..cuts[index + 1]].to_owned());
        // The part may itself be what repeats, as a statement does.
        if self.dice.one_in(6) {
            pieces[1] = format!("{}{} ", pieces[1], pieces[2]);
        }
        pieces
    }

    fn mutated(&mut self, piece: &str) -> String {
        let spaces = piece.match_indices(' ').map(|(at, _)| at + 1);
        let starts: Vec<usize> = [0].into_iter().chain(spaces).chain([piece.len()]).collect();
        let index = self.dice.below(starts.len());
        let (start, end) = (starts[index], *starts.get(index + 1).unwrap_or(&piece.len()));
        match self.dice.below(6) {
            0 => piece[..start].to_owned(),
            1 => format!("{}{}", &piece[..start], &piece[end..]),
            2 => format!("{}{}{}", &piece[..start], self.phrase(), &piece[end..]),
            3 => format!("{piece} {}", self.phrase()),
            _ => format!("{}{}{}", &piece[..start], self.phrase(), &piece[start..]),
        }
    }

    fn phrase(&mut self) -> String {
        match self.dice.below(4) {
            0 => self.run_of_tokens(),
            1 => self.word() + &self.word(),
            _ => self.word(),
        }
    }

    /// From the start of one part to that of a later one, so with the trivia after it.
    fn run_of_tokens(&mut self) -> String {
        let Sentence { text, parts } = self.sentence;
        if parts.is_empty() {
            return self.word();
        }
        let index = self.dice.below(parts.len());
        let start = parts[index].range.start;
        let mut ends = parts[index..].iter().map(|part| part.range.start).filter(|&end| end > start);
        match ends.nth(self.dice.below(8)) {
            Some(end) => text[start..end].to_owned(),
            None => format!("{} ", &text[start..]),
        }
    }

    fn word(&mut self) -> String {
        let word = match (self.dice.below(8), self.part()) {
            (0, _) => self.dice.pick(&TROUBLE),
            (1, Some(part)) => {
                let text = &self.sentence.text;
                &text[fitted_range(text, part.range.start, 1 + self.dice.below(6))]
            }
            _ => self.dice.pick(&self.stock.words).as_str(),
        };
        format!("{word}{}", if self.dice.one_in(4) { "" } else { " " })
    }

    /// Most such replacements leave a text valid.
    fn other_of_kind(&mut self, kind: &str) -> String {
        let found = (0..8).find_map(|_| {
            let Sentence { text, parts } = self.dice.pick(&self.stock.sentences);
            let alike: Vec<&Part> = parts.iter().filter(|part| part.kind == kind).collect();
            (!alike.is_empty()).then(|| text[self.dice.pick(&alike).range.clone()].to_owned())
        });
        found.unwrap_or_default()
    }

    fn part(&mut self) -> Option<&'s Part> {
        let parts = &self.sentence.parts;
        (!parts.is_empty()).then(|| self.dice.pick(parts))
    }
}
