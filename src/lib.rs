//! The core of a structure editor: an incremental parser for grammars that are loaded at run time.
//!
//! A [`Document`] owns a text and its tree. After any edits, the tree and the diagnostics are
//! exactly those of a fresh parse, and only what an edit can affect is parsed again.
//!
//! ```
//! use reback::{Document, Language};
//!
//! let json = Language::bundled("json")?;
//! let mut document = Document::new(&json, "[1, 2]")?;
//! let array = document.root().first_child().unwrap().id();
//!
//! document.edit(4..5, "true")?;
//! assert_eq!(document.root().to_sexp(), "(document (array [ 1 , true ]))");
//! assert_eq!(document.node(array).unwrap().text(), "[1, true]");
//!
//! document.edit(8..9, "")?;
//! assert_eq!(document.diagnostics().next().unwrap().message(), "expected `]`");
//! # Ok::<(), reback::Error>(())
//! ```
//!
//! | To | Start at |
//! |---|---|
//! | Load a grammar | [`Language`], [`Limits`] |
//! | Parse and edit a text | [`Document`], [`Change`] |
//! | Read its tree and its errors | [`Node`], [`Diagnostic`] |
//! | Edit its structure, with undo | [`Editor`], [`Action`], [`Selection`] |
//! | Study a grammar or a parse | [`lab`] |
//!
//! Messages are for people, and a later release may word them otherwise. It may also count other
//! [`Work`] for the same parse, and trace other steps.
//!
//! The default feature `cli` builds the `reback` command. The library is the same without it.

#[cfg(feature = "check")]
#[doc(hidden)]
pub mod check;
mod document;
mod engine;
mod error;
mod grammar;
mod ids;
pub mod lab;
mod language;
mod limits;
mod position;
mod quote;
mod store;
mod structure;

pub use document::{
    Change, Diagnostic, Document, Fold, Highlight, Next, Node, NodeId, Symbol, Template, TemplatePart,
    TextEdit, Trivia, Visit,
};
pub use engine::Work;
pub use error::Error;
pub use language::Language;
pub use limits::Limits;
pub use position::Position;
pub use store::Unit;
pub use structure::{Action, Alternative, Editor, Outcome, Selection, Transfer};

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
