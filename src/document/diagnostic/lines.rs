//! Reads how the lines around a token are laid out.

use std::iter::successors;

use either::Either::{Left, Right};

use super::constructs;
use crate::document::Document;
use crate::store::{Facts, Store, TokenId};

const TAB_WIDTH: usize = 8;
/// How many tokens to look back for the start of a line, and through how many nodes for the start of an item.
const REACH: usize = 64;
const LINE_ENDS: [char; 2] = ['\n', '\r'];

/// A count of the characters before some place in its line, with tabs expanded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Column(pub usize);

/// The first token of a line.
#[derive(Clone, Copy)]
pub(super) struct LineStart<'d> {
    pub token: TokenId,
    /// What stands before it in the line.
    pub prefix: &'d str,
    pub indentation: Column,
}

impl Column {
    pub fn after(self, text: &str) -> Column {
        let advance = |at: usize, c| if c == '\t' { (at + 1).next_multiple_of(TAB_WIDTH) } else { at + 1 };
        Column(text.chars().fold(self.0, advance))
    }
}

/// `None` unless `token` is the first of its line.
pub(super) fn starting_at(store: &Store, token: TokenId) -> Option<LineStart<'_>> {
    let before = store.tokens[token].prev;
    let space = match store.trivia(token) {
        "" if before != TokenId::NONE && is_blank(store, before) => store.text(before),
        trivia => trivia,
    };
    let prefix = last_line(space).or((before == TokenId::NONE).then_some(space))?;
    let prefix = prefix.trim_start_matches('\u{feff}');
    (!is_blank(store, token)).then(|| LineStart { token, prefix, indentation: Column(0).after(prefix) })
}

/// The line that `token` is in, and its column there.
pub(super) fn around(store: &Store, token: TokenId) -> Option<(LineStart<'_>, Column)> {
    let line = backwards(store, token).take(REACH).find_map(|token| starting_at(store, token))?;
    let before = store.tokens.starting_at(line.token).take_while(|&other| other != token);
    let column = before.fold(line.indentation, |column, other| {
        column.after(store.text(other)).after(store.trivia(store.tokens[other].next))
    });
    Some((line, column))
}

/// The line at which the statement or other item of a list around `token` starts.
pub(super) fn of_item(document: &Document, token: TokenId) -> Option<LineStart<'_>> {
    let store = &document.store;
    let around = successors(store.parent(Right(token)), |&node| store.parent(Left(node)));
    around
        .filter(|&node| !store.nodes[node].is_chunk())
        .take(REACH)
        .filter_map(|node| starting_at(store, store.owner(store.nodes[node].first)))
        .find(|line| starts_item(document, line.token))
}

/// Whether `token` starts an item of a list. If not, a line that it starts continues the one before.
pub(super) fn starts_item(document: &Document, token: TokenId) -> bool {
    let store = &document.store;
    let before = store.tokens[token].prev;
    let mut started = successors(Some(Right(token)), |&element| store.parent(element).map(Left))
        .take_while(|&element| store.owner(store.first_leaf(element)) == token)
        .filter(|element| element.left().is_none_or(|node| store.outer_chunk(node).is_none()))
        .take(REACH);
    let starts_iteration = |element| store.facts(element).contains(Facts::STARTS_ITERATION);
    before == TokenId::NONE
        || constructs::is_list_separator(document, before)
        || store.missing_before(token).take(REACH).any(|missing| starts_iteration(Right(missing)))
        || started.any(|element| starts_iteration(element) || constructs::is_body(document, element))
        || constructs::starting_at(document, before).is_some()
}

/// The last token before `token` that is not white space. The text must have one.
pub(super) fn solid_before(store: &Store, token: TokenId) -> TokenId {
    let before = store.tokens[token].prev;
    backwards(store, before).take(REACH).find(|&token| !is_blank(store, token)).unwrap_or(before)
}

/// What follows the last line end in `text`, if it has one.
pub(super) fn last_line(text: &str) -> Option<&str> {
    text.rfind(LINE_ENDS).map(|at| &text[at + 1..])
}

/// The first line end in `text`, or else LF.
pub(super) fn line_end(text: &str) -> &str {
    match text.find(LINE_ENDS).map(|at| &text[at..]) {
        Some(rest) if rest.starts_with("\r\n") => "\r\n",
        Some(rest) => &rest[..1],
        None => "\n",
    }
}

/// Whether the token is white space, as a paragraph break is in LaTeX.
fn is_blank(store: &Store, token: TokenId) -> bool {
    let text = store.text(token);
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_whitespace())
}

pub(super) fn backwards(store: &Store, token: TokenId) -> impl Iterator<Item = TokenId> {
    successors(Some(token), |&token| Some(store.tokens[token].prev).filter(|&before| before != TokenId::NONE))
}
