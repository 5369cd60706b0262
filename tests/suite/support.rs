//! Helpers that the tests share.

use std::ops::Range;

use reback::{Change, Document, Language, Node, check};

pub fn open(language: &str, text: &str) -> Document {
    Document::new(&Language::bundled(language).unwrap(), text).unwrap()
}

pub fn json(text: &str) -> Document {
    open("json", text)
}

pub fn lua(text: &str) -> Document {
    open("lua", text)
}

pub fn parse(grammar: &str, text: &str) -> Document {
    Document::new(&Language::from_source(grammar).unwrap(), text).unwrap()
}

/// As `parse`, with spaces skipped.
pub fn rbg(rules: &str, text: &str) -> Document {
    parse(&format!("skip space = / +/; {rules}"), text)
}

pub fn sexp(document: &Document) -> String {
    document.root().to_sexp()
}

pub fn messages(document: &Document) -> Vec<(Range<usize>, String)> {
    document.diagnostics().map(|diagnostic| (diagnostic.byte_range(), diagnostic.message())).collect()
}

/// Edits, and compares the outcome with a fresh parse.
#[track_caller]
pub fn edit(document: &mut Document, range: Range<usize>, text: &str) -> Change {
    let mut expected = document.text();
    expected.replace_range(range.clone(), text);
    let change = document.edit(range, text).unwrap();
    check::equals_fresh_parse(document, &expected).unwrap();
    change
}

#[track_caller]
pub fn find<'d>(document: &'d Document, kind: &str, text: &str) -> Node<'d> {
    let found = document.root().descendants().find(|node| node.kind() == kind && node.text() == text);
    found.unwrap_or_else(|| panic!("no {kind} {text:?} in {}", sexp(document)))
}

/// Asserts that doubling the size at most doubles the work, give or take a tenth.
#[track_caller]
pub fn assert_linear(size: usize, work_at: impl Fn(usize) -> u64) {
    let (small, large) = (work_at(size), work_at(2 * size));
    assert!(large * 10 <= small * 22, "the work grew from {small} to {large}");
}

#[track_caller]
pub fn assert_refused(source: &str, blamed: &str, cause: &str) {
    let error = Language::from_source(source).unwrap_err();
    assert!(error.message().contains(cause), "{error}");
    assert_eq!(&source[error.span().unwrap()], blamed, "{error}");
}
