//! Helpers that the tests share.

use std::ops::Range;

use reback::check::Dice;
use reback::{Change, Document, Language, Node, check};

/// The number in the environment variable `name`, or else `default`.
pub fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().expect("a number"))
}

/// The size of a costly test: `quick` as a rule, and `long` if the environment has `LONG=1`, as in `.ci/run`.
pub fn sized<T>(quick: T, long: T) -> T {
    if setting("LONG", 0) == 0 { quick } else { long }
}

pub fn open(language: &str, text: &str) -> Document {
    Document::new(&Language::bundled(language).unwrap(), text).unwrap()
}

pub fn sample(language: &str) -> &'static str {
    check::SAMPLES.into_iter().find(|&(name, _)| name == language).unwrap().1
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

pub fn tokens(language: &str, text: &str) -> Vec<Range<usize>> {
    let document = open(language, text);
    document.root().descendants().filter(|node| node.is_token()).map(|token| token.byte_range()).collect()
}

/// `text` with one of its tokens deleted, doubled or replaced by another; and where.
pub fn single_fault(text: &str, tokens: &[Range<usize>], dice: &mut Dice) -> (String, usize) {
    let (token, other) = (dice.pick(tokens).clone(), dice.pick(tokens).clone());
    let replacement =
        [" ".to_owned(), format!(" {0} {0} ", &text[token.clone()]), format!(" {} ", &text[other])];
    ([&text[..token.start], dice.pick(&replacement).as_str(), &text[token.end..]].concat(), token.start)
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
