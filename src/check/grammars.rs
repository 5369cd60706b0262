//! Random grammars. They have few tokens, so that most of them backtrack.

use super::Dice;
use crate::Language;

const TOKENS: [&str; 6] = ["a", "b", "c", "d", "e", "f"];

struct Writer<'d> {
    dice: &'d mut Dice,
    rules: Vec<String>,
    tokens: usize,
    has_cuts: bool,
    has_guards: bool,
}

/// The first of a few random grammars that loads.
pub(super) fn random_language(dice: &mut Dice) -> Option<Language> {
    (0..8).find_map(|_| Language::from_source(&random_grammar(dice)).ok())
}

/// The source of a grammar, which may be faulty.
pub fn random_grammar(dice: &mut Dice) -> String {
    let rules = (0..1 + dice.below(5))
        .map(|index| format!("{}R{index}", if dice.one_in(3) { "_" } else { "" }))
        .collect();
    let mut writer = Writer {
        rules,
        tokens: 2 + dice.below(TOKENS.len() - 1),
        has_cuts: dice.one_in(3),
        has_guards: dice.one_in(3),
        dice,
    };
    let mut source =
        format!("lookahead {};\nskip space = / +/;\n", writer.dice.pick(&["1", "2", "3", "5", "unbounded"]));
    if writer.dice.one_in(2) {
        source += &format!("top = {}*;\n", writer.rules[0]);
    }
    for rule in 0..writer.rules.len() {
        if rule > 0 && writer.dice.one_in(12) {
            let preferred = format!("prefers {}", writer.dice.pick(&writer.rules));
            source +=
                &format!("unstructured {} {};\n", writer.rules[rule], writer.dice.pick(&["", &preferred]));
            continue;
        }
        let alternatives: Vec<String> =
            (0..1 + writer.dice.below(3)).map(|index| writer.alternative(rule, index)).collect();
        source += &format!("{} = {};\n", writer.rules[rule], alternatives.join(" | "));
    }
    if writer.dice.one_in(5) {
        source += &format!("soft {} as {};\n", writer.token(), writer.token());
    }
    if let Some(shown) = writer.rules.iter().rfind(|rule| !rule.starts_with('_')) {
        source += &format!("highlight shown = {shown}; symbol shown = {shown};\n");
    }
    source
}

impl Writer<'_> {
    fn alternative(&mut self, rule: usize, index: usize) -> String {
        let name = self.rules[rule].clone();
        if index == 0 || !self.dice.one_in(5) {
            return self.sequence(2);
        }
        let cut = if self.dice.one_in(3) { "~" } else { "" };
        let level = format!("@{}({})", self.dice.pick(&["left", "right"]), self.dice.below(3));
        match self.dice.below(4) {
            0 => format!("{level} l:{name} {cut} {} r:{name}", self.token()),
            1 => format!("{level} {} {name}", self.token()),
            2 => format!("{} {}", self.dice.pick(&self.rules).clone(), self.sequence(0)),
            _ => format!("{name} {cut} {} {}", self.token(), self.sequence(1)),
        }
    }

    fn sequence(&mut self, depth: usize) -> String {
        let length = *self.dice.pick(&[1, 1, 1, 2, 2, 2, 3, 3, 4, 0]);
        (0..length).map(|_| self.item(depth)).collect::<Vec<_>>().join(" ")
    }

    fn item(&mut self, depth: usize) -> String {
        let atom = match self.dice.below(12) {
            7..=9 => self.dice.pick(&self.rules).clone(),
            10 if depth > 0 => {
                let parts: Vec<String> =
                    (0..1 + self.dice.below(2)).map(|_| self.sequence(depth - 1)).collect();
                format!("({})", parts.join(" | "))
            }
            6 if self.has_guards => return format!("!{}", self.token()),
            11 if self.has_cuts => return "~".to_owned(),
            _ => self.token(),
        };
        let label = if self.dice.one_in(8) { *self.dice.pick(&["x:", "y:"]) } else { "" };
        format!("{label}{atom}{}", self.dice.pick(&["", "", "", "", "", "", "", "?", "*", "+"]))
    }

    fn token(&mut self) -> String {
        format!("\"{}\"", self.dice.pick(&TOKENS[..self.tokens]))
    }
}
