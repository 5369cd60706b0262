//! Random grammars and the bundled languages, under random edits.
#![no_main]

use reback::check::{self, Dice};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut dice = Dice::from_bytes(bytes);
    let case = if dice.one_in(4) { check::bundled_case } else { check::random_grammar_case };
    if let Err(fault) = case(&mut dice) {
        panic!("{fault}");
    }
});
