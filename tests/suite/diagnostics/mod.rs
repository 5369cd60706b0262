//! What diagnostics say, and where. Which repair is chosen is tested in `recovery.rs`.

mod closers;
mod listing;
mod messages;

use reback::{Diagnostic, Document};

use crate::support::edit;

/// The only diagnostic of a document.
#[track_caller]
fn only(document: &Document) -> Diagnostic<'_> {
    let all: Vec<_> = document.diagnostics().collect();
    assert_eq!(all.len(), 1, "{all:?} in {:?}", document.text());
    all[0]
}

/// The text after the fix of the only diagnostic, which must make it valid.
#[track_caller]
fn fixed(document: &Document) -> String {
    let fix = only(document).fix().expect("there is a fix");
    let mut document = document.clone();
    edit(&mut document, fix.byte_range, &fix.text);
    assert_eq!(document.diagnostics().next(), None, "in {:?}", document.text());
    document.text()
}
