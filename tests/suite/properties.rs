//! Seeded properties. Each case runs every check of `reback::check` after each of its edits.
//!
//! `SEED` and `CASES` in the environment choose other cases, and more of them.

use quickcheck::{Gen, QuickCheck, TestResult};
use reback::check::{self, Dice, Verdict};

pub fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().expect("a number"))
}

fn holds(cases: u64, property: fn(Vec<u8>) -> TestResult) {
    let cases = setting("CASES", cases);
    let bytes = Gen::from_size_and_seed(1500, setting("SEED", 1987));
    QuickCheck::new().rng(bytes).tests(cases).max_tests(cases).quickcheck(property);
}

fn result(verdict: Verdict) -> TestResult {
    verdict.map_or_else(TestResult::error, |()| TestResult::passed())
}

#[test]
fn random_grammars_agree_with_the_twin_and_with_a_fresh_parse() {
    holds(8000, |bytes| result(check::random_grammar_case(&mut Dice::from_bytes(&bytes))));
}

#[test]
fn bundled_languages_agree_with_a_fresh_parse() {
    holds(3000, |bytes| result(check::bundled_case(&mut Dice::from_bytes(&bytes))));
}

#[test]
fn structural_edits_do_what_they_say_or_nothing() {
    holds(1500, |bytes| result(check::structural_case(&mut Dice::from_bytes(&bytes)).map(drop)));
    let accepted: usize =
        (0..100).map(|seed| check::structural_case(&mut Dice::from_seed(seed, 4000)).unwrap()).sum();
    assert!(accepted >= 150, "only {accepted} of about 900 edits were accepted");
}

#[test]
fn a_damaged_grammar_loads_or_is_refused_with_a_place() {
    holds(3000, |bytes| {
        let mut dice = Dice::from_bytes(&bytes);
        let mut source = match dice.below(4) {
            0 => include_str!("../../langs/json/json.rbg").to_owned(),
            1 => "E -> T X\nX -> + E | ε\nT -> id | ( E )".to_owned(),
            2 => include_str!("../../langs/rbg/sample.rbg").to_owned(),
            _ => check::random_grammar(&mut dice),
        };
        for _ in 0..=dice.below(3) {
            let start = source.floor_char_boundary(dice.below(source.len() + 1));
            let end = source.floor_char_boundary(start + dice.below(4));
            source.replace_range(
                start..end,
                dice.pick::<&str>(&[
                    "",
                    "=",
                    ";",
                    "(",
                    "\"",
                    "/",
                    "\\",
                    "é",
                    "\n",
                    " token ",
                    "->",
                    "@",
                    "~",
                    ":",
                    "{",
                    "}",
                    "!",
                    " mode ",
                    " unstructured ",
                    " part ",
                    ".",
                ]),
            );
        }
        result(check::grammar_loads_or_is_refused(&source))
    });
}

#[test]
fn the_oracle_tells_a_wrong_text_from_a_right_one() {
    let document = crate::support::json("[1]");
    assert!(
        check::equals_fresh_parse(&document, "[1]").is_ok()
            && check::equals_fresh_parse(&document, "[2]").is_err()
    );
}
