//! The tree of a case: its named nodes, as an S-expression. It is stored flat, so that no depth of
//! nesting can overflow the stack.

use std::ops::Range;

use reback::{Document, Node, Visit};

use super::cases::Fault;
use crate::files::lines::Line;
use crate::report::terminal;

/// Past this depth, lines are not indented further.
const INDENTED_DEPTH: usize = 60;

#[derive(Default, PartialEq)]
pub struct Tree {
    /// In preorder.
    nodes: Vec<Entry>,
}

#[derive(PartialEq)]
struct Entry {
    depth: usize,
    field: Option<String>,
    /// Such as `name` or `MISSING ";"`.
    label: String,
}

/// A tree as it stands in a case file.
pub struct Written {
    pub tree: Tree,
    /// From its first parenthesis to its last. If there is no tree, the empty place for one.
    pub range: Range<usize>,
    /// The comments within `range`.
    comments: Vec<String>,
}

impl Tree {
    pub fn of(document: &Document, with_fields: bool) -> Tree {
        let is_shown = |node: Node| node.is_named() || node.is_missing();
        let mut nodes = Vec::new();
        let mut depth = 0;
        for visit in document.root().walk() {
            match visit {
                Visit::Enter(node, field) if is_shown(node) => {
                    let field = field.filter(|_| with_fields).map(str::to_owned);
                    nodes.push(Entry { depth, field, label: label(node) });
                    depth += 1;
                }
                Visit::Leave(node) if is_shown(node) => depth -= 1,
                _ => {}
            }
        }
        Tree { nodes }
    }

    pub fn is_empty(&self) -> bool {
        self.nodes.is_empty()
    }

    pub fn has_fields(&self) -> bool {
        self.nodes.iter().any(|node| node.field.is_some())
    }

    /// The tree as text, with a line for each node.
    pub fn lines(&self) -> impl Iterator<Item = String> {
        let next_depths = self.nodes.iter().skip(1).map(|next| next.depth).chain([0]);
        self.nodes.iter().zip(next_depths).map(|(Entry { depth, field, label }, next_depth)| {
            let field = field.as_ref().map_or(String::new(), |field| format!("{field}: "));
            let indent = "  ".repeat(INDENTED_DEPTH.min(*depth));
            let closers = ")".repeat(depth + 1 - next_depth);
            format!("{indent}{field}({label}{closers}")
        })
    }
}

fn label(node: Node) -> String {
    let kind = node.kind();
    let is_word = node.is_named() && !kind.contains(|c| ends_word(c) || terminal::is_unsafe(c));
    let missing = if node.is_missing() { "MISSING " } else { "" };
    if is_word { format!("{missing}{kind}") } else { format!("{missing}{kind:?}") }
}

impl Written {
    /// Reads the `lines` after `divider`.
    pub fn read(divider: &Line, lines: &[Line]) -> Result<Written, Fault> {
        let mut reading = Reading::default();
        for line in lines {
            for (at, word) in words(line.text) {
                reading.take(word, line.start + at).map_err(|cause| (line.number, cause))?;
            }
        }
        if reading.depth > 0 {
            return Err((divider.number, "the tree after this line lacks a `)`".to_owned()));
        }
        let last_text = lines.iter().rfind(|line| !line.text.trim().is_empty()).unwrap_or(divider);
        let place = last_text.start + last_text.text.len();
        let range = if reading.tree.is_empty() { place..place } else { reading.range };
        Ok(Written { tree: reading.tree, range, comments: reading.comments })
    }

    /// The text to put in `range`. The comments that were in the old tree go above the new one.
    pub fn replacement(&self, tree: &Tree, line_ending: &str) -> String {
        let gap = vec![String::new(); if self.tree.is_empty() { 2 } else { 0 }];
        let lines = gap.into_iter().chain(self.comments.iter().cloned()).chain(tree.lines());
        lines.collect::<Vec<_>>().join(line_ending)
    }
}

#[derive(Default)]
struct Reading<'t> {
    tree: Tree,
    range: Range<usize>,
    comments: Vec<String>,
    depth: usize,
    /// The words since the last parenthesis or field.
    words: Vec<&'t str>,
    field: Option<&'t str>,
}

impl<'t> Reading<'t> {
    fn take(&mut self, word: &'t str, offset: usize) -> Result<(), String> {
        match word {
            _ if word.starts_with(';') => self.comments.extend((self.depth > 0).then(|| word.to_owned())),
            "(" if self.depth > 0 || self.tree.is_empty() => {
                self.finish_label()?;
                if self.depth == 0 {
                    self.range.start = offset;
                }
                let field = self.field.take().map(str::to_owned);
                self.tree.nodes.push(Entry { depth: self.depth, field, label: String::new() });
                self.depth += 1;
            }
            _ if self.depth == 0 => return Err(format!("`{word}` is outside the tree")),
            ")" if self.field.is_none() => {
                self.finish_label()?;
                self.range.end = offset + 1;
                self.depth -= 1;
            }
            _ if self.field.is_some() => return Err(format!("expected `(` after the field, not `{word}`")),
            ":" => self.field = Some(self.words.pop().ok_or("expected a field before `:`")?),
            _ => self.words.push(word),
        }
        Ok(())
    }

    /// The words after a `(` are the label of its node. No others are allowed.
    fn finish_label(&mut self) -> Result<(), String> {
        let words = std::mem::take(&mut self.words).join(" ");
        match (self.tree.nodes.last_mut().filter(|node| node.label.is_empty()), words.is_empty()) {
            (Some(_), true) => return Err("expected the kind of a node after `(`".to_owned()),
            (Some(node), false) => node.label = words,
            (None, false) => return Err(format!("expected a node or a field, not `{words}`")),
            (None, true) => {}
        }
        Ok(())
    }
}

/// The signs, names, quoted texts and comments of a line, with their offsets.
fn words(line: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut rest = line;
    std::iter::from_fn(move || {
        rest = rest.trim_start();
        let length = match rest.chars().next()? {
            '(' | ')' | ':' => Some(1),
            ';' => None,
            '"' => quoted_length(rest),
            _ => rest.find(ends_word),
        };
        let start = line.len() - rest.len();
        let word;
        (word, rest) = rest.split_at(length.unwrap_or(rest.len()));
        Some((start, word))
    })
}

fn quoted_length(text: &str) -> Option<usize> {
    let mut is_escaped = false;
    let closes = |byte| {
        let closes = byte == b'"' && !is_escaped;
        is_escaped = byte == b'\\' && !is_escaped;
        closes
    };
    text.bytes().skip(1).position(closes).map(|inner| inner + 2)
}

fn ends_word(c: char) -> bool {
    c.is_whitespace() || matches!(c, '(' | ')' | ':' | ';' | '"')
}
