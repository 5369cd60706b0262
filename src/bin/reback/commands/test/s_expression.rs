//! The tree of a case: its named nodes, as an S-expression. It is stored flat, so that no depth of
//! nesting can overflow the stack.

use std::ops::Range;

use reback::{Document, Node, Visit};

use crate::report::terminal;

/// Past this depth, lines are not indented further.
pub const INDENTED_DEPTH: usize = 60;
/// The kind of a token that matches no pattern of the grammar.
const INVALID: &str = "INVALID";
/// What tree-sitter calls such a token. It adds the first character, as in `(UNEXPECTED '@')`.
const UNEXPECTED: &str = "UNEXPECTED";

/// The choices in writing a tree. A tree is compared in the style of the one that is expected.
#[derive(Clone, Copy)]
pub struct Style {
    pub has_fields: bool,
    pub spells_unexpected: bool,
}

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

impl Tree {
    pub fn of(document: &Document, style: Style) -> Tree {
        let is_shown = |node: Node| node.is_named() || node.is_missing();
        let mut nodes = Vec::new();
        let mut depth = 0;
        for visit in document.root().walk() {
            match visit {
                Visit::Enter(node, field) if is_shown(node) => {
                    let field = field.filter(|_| style.has_fields).map(str::to_owned);
                    nodes.push(Entry { depth, field, label: label(node, style) });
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

    pub fn style(&self) -> Style {
        Style {
            has_fields: self.nodes.iter().any(|node| node.field.is_some()),
            spells_unexpected: self.kinds().any(|kind| kind == UNEXPECTED),
        }
    }

    pub fn shows_error(&self) -> bool {
        self.kinds().any(|kind| ["ERROR", "MISSING", "HOLE", INVALID, UNEXPECTED].contains(&kind))
    }

    /// The first word of each label.
    fn kinds(&self) -> impl Iterator<Item = &str> {
        self.nodes.iter().filter_map(|node| node.label.split(' ').next())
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

fn label(node: Node, style: Style) -> String {
    let kind = node.kind();
    if style.spells_unexpected && kind == INVALID {
        return match node.text().chars().next().unwrap_or_default() {
            control @ ('\0' | '\n' | '\r' | '\t') => format!("{UNEXPECTED} '{}'", control.escape_debug()),
            printable @ ' '..='~' => format!("{UNEXPECTED} '{printable}'"),
            other => format!("{UNEXPECTED} {}", u32::from(other)),
        };
    }
    let is_word = node.is_named() && !kind.contains(|c| ends_word(c) || terminal::is_unsafe(c));
    let missing = if node.is_missing() { "MISSING " } else { "" };
    if is_word { format!("{missing}{kind}") } else { format!("{missing}{kind:?}") }
}

/// Builds a tree from the lines of an S-expression.
#[derive(Default)]
pub struct Reading<'t> {
    pub tree: Tree,
    /// From the first parenthesis to the last.
    pub range: Range<usize>,
    /// The comments within `range`.
    pub comments: Vec<String>,
    /// How many nodes are open.
    pub depth: usize,
    /// The words since the last parenthesis or field.
    words: Vec<&'t str>,
    field: Option<&'t str>,
}

impl<'t> Reading<'t> {
    /// Reads the line that starts at the offset `start` of its file.
    pub fn take_line(&mut self, line: &'t str, start: usize) -> Result<(), String> {
        words(line).try_for_each(|(at, word)| self.take(word, start + at))
    }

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
            '\'' => character_length(rest).or_else(|| rest.find(ends_word)),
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

/// The length of the character in single quotes that starts `text`, such as `'('`, `'''` or `'\n'`.
fn character_length(text: &str) -> Option<usize> {
    match text.as_bytes() {
        [_, _, b'\'', ..] => Some(3),
        [_, b'\\', _, b'\'', ..] => Some(4),
        _ => None,
    }
}

fn ends_word(c: char) -> bool {
    c.is_whitespace() || matches!(c, '(' | ')' | ':' | ';' | '"')
}
