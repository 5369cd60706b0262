//! Guesses indentation from the shape of the tree, so that a grammar needs no rules for it.

use std::iter::{once, successors};
use std::ops::Range;

use reback::{Node, Trivia};

use super::lines::{Text, is_blank};
use crate::files::lines;

const SAMPLE_BYTES: usize = 1 << 16;
/// How many ancestors or siblings are looked at.
const REACH: usize = 32;

/// One level of indentation: a tab, or the commonest increase from one line to the next near the
/// start of the text.
pub fn unit_of(text: Text) -> String {
    let mut votes = [0; 9];
    let mut tabs = 0;
    let mut last = 0;
    for line in lines::split(&text.after(0, SAMPLE_BYTES)).filter(|line| !line.text.trim().is_empty()) {
        let depth = line.text.len() - line.text.trim_start_matches(is_blank).len();
        match depth.saturating_sub(std::mem::replace(&mut last, depth)) {
            1.. if line.text.starts_with('\t') => tabs += 1,
            step @ 2..=8 => votes[step] += 1,
            _ => {}
        }
    }
    let step = (2..=8).max_by_key(|&step| (votes[step], step == 4)).unwrap_or(4);
    if tabs > votes[step] { "\t".to_owned() } else { " ".repeat(step) }
}

/// The indentation for a new line that starts at `offset`.
pub fn after(text: Text, offset: usize, unit: &str) -> String {
    let offset = before_directives(text, offset);
    if opens(text, offset) {
        return of_line(text, offset) + unit;
    }
    let ended = last_on_line(text, offset).and_then(ended_by);
    of_line(text, ended.map_or(offset, |node| node.byte_range().start))
}

/// The indentation for a line that so far has only the text `typed`, if that text has a place of its own.
pub fn of_line_with(text: Text, typed: Range<usize>, unit: &str) -> Option<String> {
    // A closer may be several tokens, as `\end{itemize}` is.
    let ends_with_typed =
        |token: Node| token.parent().is_some_and(|whole| whole.byte_range().end == typed.end);
    let is_all = |token: Node| token.byte_range() == typed || is_end(token) && ends_with_typed(token);
    match directive_at(text, typed.start) {
        _ if typed.is_empty() => None,
        Some(directive) => {
            (text.after(typed.start, 1) == "#" && typed.end <= directive.byte_range.end).then(String::new)
        }
        None if text.token_at(typed.start).is_some_and(is_all) => of_closer_at(text, typed.start),
        None => of_label(text, typed, unit),
    }
}

/// Whether the line up to `offset` starts something that the next line goes on with.
pub fn opens(text: Text, offset: usize) -> bool {
    let Some(last) = last_on_line(text, offset) else { return false };
    let line_start = text.line_start(offset);
    let is_begun_here =
        |node: &Node| node.parent().is_some_and(|whole| whole.byte_range().start >= line_start);
    let mut on_line = once(last).chain(last.ancestors()).take(REACH).take_while(is_begun_here);
    let leads_on = match last.next_sibling() {
        Some(next) if next.is_missing() && next.is_named() && !is_end(next) => last.kind() != ";",
        Some(next) if next.is_named() && is_keyword(last) => true,
        _ => is_opener(last) || !is_end(last) && (is_closer(last) || starts_own_part(last)),
    };
    leads_on || label_ended_by(last).is_some() || on_line.any(is_closed_later)
}

/// The indentation for a line that starts with the token at `offset`, if that token belongs under the
/// start of its construct, as `}`, `else` and the `begin` of a body do.
pub fn of_closer_at(text: Text, offset: usize) -> Option<String> {
    let token = text.token_at(offset).filter(|token| token.byte_range().start == offset)?;
    let part = if is_closer(token) { token } else { token.parent().filter(|_| starts_own_part(token))? };
    let whole = part.parent().filter(|whole| !whole.is_error())?;
    // A body that opens at the end of a long heading still closes under the start of that.
    let start = whole.byte_range().start;
    let is_trailing = start > text.indentation(start).end && whole.field_name() == Some("body");
    let owner = whole.parent().filter(|_| is_trailing).unwrap_or(whole);
    Some(of_line(text, owner.byte_range().start))
}

/// The indentation of `range`, if it is a label. One such as `case 1:` goes under the one before it, and
/// the target of a jump, which is a node named `label`, stands one level outside its statements.
fn of_label(text: Text, range: Range<usize>, unit: &str) -> Option<String> {
    let label = label_ended_by(text.token_before(range.end)?).filter(|label| label.byte_range() == range)?;
    let is_label = |node: &Node| node.last_child().and_then(label_ended_by).is_some();
    let is_target = |node: &Node| node.kind() == "label";
    let mut earlier = successors(label.prev_sibling(), |node| node.prev_sibling()).take(REACH);
    if !is_target(&label) {
        let is_like = |node: &Node| node.kind() == label.kind() || is_label(node) && !is_target(node);
        return Some(of_line(text, earlier.find(is_like)?.byte_range().start));
    }
    let previous = earlier.next()?;
    let indentation = of_line(text, previous.byte_range().start);
    let is_outside = is_opener(previous) || is_label(&previous);
    Some(indentation.strip_suffix(unit).filter(|_| !is_outside).unwrap_or(&indentation).to_owned())
}

/// A directive stands outside the indentation of the code. So after one, this is the end of the last line
/// of code, and elsewhere it is `offset`.
fn before_directives(text: Text, offset: usize) -> usize {
    let starts_directive = |line: usize| directive_at(text, text.indentation(line).end).is_some();
    let is_continued = text.before(offset, 1) == "\\";
    let earlier = |&end: &usize| Some(text.skip_back(text.line_start(end), char::is_whitespace));
    let mut ends = successors(Some(offset), earlier).take(REACH);
    ends.find(|&end| is_continued || !starts_directive(end)).unwrap_or(offset)
}

/// The character at `offset` is tested and not the trivia's first, since all of `#if 0 … #endif` may be one.
fn directive_at(text: Text<'_>, offset: usize) -> Option<Trivia<'_>> {
    let has_hash = text.after(offset, 1) == "#";
    text.trivia_at(offset)
        .filter(|one| one.kind.contains("directive") || has_hash && !one.kind.contains("comment"))
}

fn label_ended_by(token: Node) -> Option<Node> {
    token.parent().filter(|_| token.kind() == ":" && token.next_sibling().is_none())
}

/// Whether `token` starts a clause, a section, what follows a section, or a body with its own brackets.
fn starts_own_part(token: Node) -> bool {
    let is_first_literal = !token.is_named() && token.prev_sibling().is_none();
    let Some(node) = token.parent().filter(|_| is_first_literal) else { return false };
    let is_section = |node: Node| node.kind().ends_with("_section");
    let is_bracketed = node.field_name().is_some() && node.last_child().is_some_and(is_end);
    is_bracketed
        || node.kind().ends_with("_clause")
        || is_section(node)
        || node.prev_sibling().is_some_and(is_section)
}

pub fn of_line(text: Text, offset: usize) -> String {
    text.slice(text.indentation(offset.max(text.start()))).into_owned()
}

fn last_on_line(text: Text<'_>, offset: usize) -> Option<Node<'_>> {
    let token = text.token_before(offset)?;
    (text.line_start(offset) + 1..=offset).contains(&token.byte_range().end).then_some(token)
}

/// If `token` stands between elements, as the `;` of Pascal does, the one before it.
pub fn before_separator(token: Node) -> Option<Node> {
    token.prev_sibling().filter(|_| matches!(token.kind(), ";" | ",") && token.next_sibling().is_some())
}

/// The statement that a `;` ends, or the `if` or the loop whose whole body that is.
fn ended_by(token: Node) -> Option<Node> {
    if token.kind() != ";" {
        return None;
    }
    let statement = before_separator(token).or(token.parent())?;
    let is_body = |node: &Node| node.next_sibling().is_none() && node.field_name().is_some();
    successors(Some(statement), |node| node.parent().filter(|_| is_body(node))).take(REACH).last()
}

/// Whether a closer follows `node` in its parent.
fn is_closed_later(node: Node) -> bool {
    let last = node.parent().and_then(Node::last_child).filter(|&last| last != node);
    last.is_some_and(is_end)
        || successors(node.next_sibling(), |node| node.next_sibling()).take(REACH).any(is_closer)
}

/// A literal word with a field, such as `nil` or `and`, is a value or an operator and does not count.
fn is_keyword(node: Node) -> bool {
    !node.is_named() && node.kind().starts_with(char::is_alphabetic) && node.field_name().is_none()
}

fn is_opener(node: Node) -> bool {
    !node.is_named() && node.kind().ends_with(['(', '[', '{'])
}

/// A closing bracket, or a later keyword of a construct that starts with one.
fn is_closer(node: Node) -> bool {
    let first = || node.parent()?.first_child().filter(|&first| first != node);
    is_end(node) || is_keyword(node) && first().is_some_and(is_keyword)
}

/// A closing bracket, a word such as `end` or `\end`, or a missing rule that is named so.
pub fn is_end(node: Node) -> bool {
    let kind = node.kind().trim_start_matches('\\');
    (!node.is_named() || node.is_missing()) && (kind.starts_with([')', ']', '}']) || kind.starts_with("end"))
}
