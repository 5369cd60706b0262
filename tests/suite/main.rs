//! The integration tests, as one binary.

mod api;
mod broken_text;
#[cfg(feature = "cli")]
mod case_files;
mod cases;
#[cfg(feature = "cli")]
mod command;
#[cfg(feature = "cli")]
mod conformance;
mod depth;
mod diagnostics;
mod docs;
mod document;
#[cfg(all(unix, feature = "cli"))]
mod editor;
#[cfg(feature = "cli")]
mod encodings;
mod following;
#[cfg(feature = "cli")]
mod fuzzing;
mod grammar_faults;
#[cfg(feature = "cli")]
mod highlighting;
mod hostile;
mod identity;
mod incomplete;
mod lab;
mod languages;
mod layout;
mod lexing;
mod locality;
#[cfg(feature = "cli")]
mod lsp;
#[cfg(feature = "cli")]
mod many_files;
mod meaning;
#[cfg(feature = "cli")]
mod outside;
mod properties;
#[cfg(feature = "cli")]
mod real_files;
mod recovery;
mod restructuring;
mod reuse;
mod structure;
mod support;
mod templates;
mod unfinished;
mod views;
