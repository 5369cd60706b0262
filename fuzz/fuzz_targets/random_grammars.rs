//! Random grammars, against the naive twin and under edits.
#![no_main]

use reback::check;
use reback_fuzz::{Rolls, require};

libfuzzer_sys::fuzz_target!(|rolls: Rolls| require(check::random_grammar_case(&mut rolls.dice()).map(drop)));
