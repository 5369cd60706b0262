//! Any text as a grammar: it loads and parses, or it is refused with a place.
#![no_main]

use reback::check;
use reback_fuzz::require;

libfuzzer_sys::fuzz_target!(|source: &str| require(check::grammar_loads_or_is_refused(source)));
