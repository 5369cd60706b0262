//! Structural edits with undo and redo, in bundled languages and random grammars.
#![no_main]

use reback::check;
use reback_fuzz::{Rolls, require};

libfuzzer_sys::fuzz_target!(|rolls: Rolls| require(check::structural_case(&mut rolls.dice()).map(drop)));
