//! Random grammars and the bundled languages, under random edits of text and of structure.
#![no_main]

use reback::check::{self, Dice};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut dice = Dice::from_bytes(bytes);
    let verdict = match dice.below(6) {
        0 => check::bundled_case(&mut dice),
        1 => check::structural_case(&mut dice).map(drop),
        _ => check::random_grammar_case(&mut dice),
    };
    if let Err(fault) = verdict {
        panic!("{fault}");
    }
});
