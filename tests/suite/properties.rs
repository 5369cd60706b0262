//! Seeded properties. Each case runs every check of `reback::check` after each of its edits.
//!
//! An oracle passes what it cannot judge, so each property also counts its real comparisons, and fails below
//! a floor. The floors are about two thirds of the usual counts.
//!
//! `SEED` and `CASES` in the environment choose other cases, and more of them.

use std::cell::RefCell;

use quickcheck::{Gen, QuickCheck, TestResult};
use reback::Language;
use reback::check::{self, Comparisons, Dice};

use crate::support::{setting, sized};

/// What the cases of one property have counted.
#[derive(Debug, Default)]
struct Tally {
    cases: u64,
    compared: Comparisons,
    accepted_edits: u64,
    loaded_grammars: u64,
}

// QuickCheck takes a plain function, which has nowhere else to count.
thread_local!(static TALLY: RefCell<Tally> = RefCell::default());

fn holds(cases: u64, property: fn(Vec<u8>) -> TestResult) -> Tally {
    let cases = setting("CASES", cases);
    let bytes = Gen::from_size_and_seed(1500, setting("SEED", 1987));
    TALLY.set(Tally { cases, ..Tally::default() });
    QuickCheck::new().rng(bytes).tests(cases).max_tests(cases).quickcheck(property);
    TALLY.with_borrow(|tally| println!("{tally:#?}"));
    TALLY.take()
}

/// Adds the outcome of a case that passed to the tally.
fn counted<T>(outcome: Result<T, String>, count: impl FnOnce(&mut Tally, T)) -> TestResult {
    outcome.map_or_else(TestResult::error, |outcome| {
        TALLY.with_borrow_mut(|tally| count(tally, outcome));
        TestResult::passed()
    })
}

impl Tally {
    /// `floor` is for each full hundred of cases.
    #[track_caller]
    fn assert_at_least(&self, count: u64, floor: u64) {
        assert!(count >= floor * (self.cases / 100), "only {count} in {} cases", self.cases);
    }
}

#[test]
fn random_grammars_agree_with_the_twin_and_with_a_fresh_parse() {
    let tally = holds(sized(1500, 8000), |bytes| {
        counted(check::random_grammar_case(&mut Dice::from_bytes(&bytes)), |tally, own| tally.compared += own)
    });
    tally.assert_at_least(tally.compared.valid_texts, 120);
    tally.assert_at_least(tally.compared.faulty_texts, 550);
    tally.assert_at_least(tally.compared.twin_trees, 115);
    tally.assert_at_least(tally.compared.twin_rejections, 480);
    tally.assert_at_least(tally.compared.stops_not_early, 30);
    tally.assert_at_least(tally.compared.offers, 180);
}

#[test]
fn bundled_languages_agree_with_a_fresh_parse() {
    let tally = holds(sized(200, 3000), |bytes| {
        counted(check::bundled_case(&mut Dice::from_bytes(&bytes)), |tally, own| tally.compared += own)
    });
    tally.assert_at_least(tally.compared.valid_texts, 80);
    tally.assert_at_least(tally.compared.faulty_texts, 700);
    tally.assert_at_least(tally.compared.stops_not_early, 200);
    // This oracle needs an edit with no error and no backtracking, which a random grammar seldom gives.
    tally.assert_at_least(tally.compared.stops_not_late, 5);
    tally.assert_at_least(tally.compared.offers, 210);
}

#[test]
fn structural_edits_do_what_they_say_or_nothing() {
    let tally = holds(sized(200, 1600), |bytes| {
        let accepted = check::structural_case(&mut Dice::from_bytes(&bytes));
        counted(accepted, |tally, accepted| tally.accepted_edits += accepted as u64)
    });
    tally.assert_at_least(tally.accepted_edits, 170);
}

#[test]
fn a_damaged_grammar_loads_or_is_refused_with_a_place() {
    let tally = holds(3000, |bytes| {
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
        let is_loaded = Language::from_source(&source).is_ok();
        counted(check::grammar_loads_or_is_refused(&source), |tally, ()| {
            tally.loaded_grammars += u64::from(is_loaded)
        })
    });
    tally.assert_at_least(tally.loaded_grammars, 11);
    tally.assert_at_least(tally.cases - tally.loaded_grammars, 55);
}
