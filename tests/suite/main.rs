//! The integration tests, as one binary.

mod cases;
#[cfg(feature = "cli")]
mod command;
#[cfg(feature = "cli")]
mod conformance;
mod depth;
mod docs;
mod document;
mod grammar_faults;
mod identity;
mod locality;
mod meaning;
mod properties;
mod reuse;
mod support;
