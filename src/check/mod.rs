//! Invariants and oracles, shared by the tests, the fuzz targets, campaigns and `replay --verify`.
//!
//! Each check gives a description of what is wrong, or nothing.

pub mod campaign;
mod changes;
mod comparisons;
mod dice;
mod done;
mod fresh;
mod grammars;
mod invariants;
mod loading;
mod next;
#[cfg(test)]
mod refusal_examples;
mod removals;
mod samples;
mod sentences;
mod structure;
mod subject;
mod twin;
mod views;

pub use self::comparisons::Comparisons;
pub use self::dice::Dice;
pub use self::fresh::equals_fresh_parse;
pub use self::grammars::random_grammar;
pub use self::invariants::{slots, store_is_sound};
pub use self::loading::grammar_loads_or_is_refused;
pub use self::samples::SAMPLES;
pub use self::structure::{structural_case, work_of_wrappers};
pub use self::subject::{Subject, bundled_case, random_grammar_case};
pub use self::views::query_steps;
// The command escapes text as the library's messages do, without that becoming a stable interface.
pub use crate::quote::{is_unsafe, printable};

/// The outcome of a check.
pub type Verdict = Result<(), String>;

fn ensure(condition: bool, complaint: impl FnOnce() -> String) -> Verdict {
    if condition { Ok(()) } else { Err(complaint()) }
}
