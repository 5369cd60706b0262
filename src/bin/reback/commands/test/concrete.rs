//! The tree of a case that is marked `:cst`, in tree-sitter's notation for concrete syntax trees.
//!
//! Every node has a line, literals included. A range is two `row:column` pairs, which count lines and
//! bytes from 0, and a `•` marks a node with an error in it:
//!
//! ```text
//! 0:0 - 0:2   •array
//! 0:0 - 0:1     "["
//! 0:1 - 0:2     number `1`
//! 0:2 - 0:2     MISSING: "]"
//! ```

use std::ops::Range;

use reback::{Document, Node, Unit, Visit};

use super::s_expression::INDENTED_DEPTH;

const ERROR_MARK: char = '•';

/// One line of the tree.
struct Row {
    start: String,
    end: String,
    depth: usize,
    field: String,
    has_error: bool,
    label: String,
}

pub fn lines(document: &Document) -> Vec<String> {
    let rows = rows(document);
    let width = rows.iter().map(|row| row.start.len().max(row.end.len())).max().unwrap_or(0);
    let line = |Row { start, end, depth, field, has_error, label }: Row| {
        let indent = "  ".repeat(1 + depth.min(INDENTED_DEPTH));
        let mark = String::from_iter(has_error.then_some(ERROR_MARK));
        format!("{start:width$} - {end:width$} {indent}{field}{mark}{label}")
    };
    rows.into_iter().map(line).collect()
}

/// Whether two trees are the same, apart from their padding and indentation.
pub fn are_alike(one: &[String], other: &[String]) -> bool {
    let is_alike = |(one, other): (&String, &String)| one.split_whitespace().eq(other.split_whitespace());
    one.len() == other.len() && one.iter().zip(other).all(is_alike)
}

/// Any error marks the root, which is the first line.
pub fn shows_error(lines: &[String]) -> bool {
    lines.first().is_some_and(|root| root.contains(ERROR_MARK))
}

fn rows(document: &Document) -> Vec<Row> {
    let mut rows = Vec::<Row>::new();
    // The rows of the nodes that the walk is inside.
    let mut open = Vec::<usize>::new();
    for visit in document.root().walk() {
        match visit {
            Visit::Enter(node, field) => {
                let depth = open.len();
                open.push(rows.len());
                rows.extend(rows_of(document, node, field, depth));
            }
            Visit::Leave(node) => {
                let has_error = open.pop().is_some_and(|row| rows[row].has_error) || node.is_missing();
                if let Some(&parent) = open.last() {
                    rows[parent].has_error |= has_error;
                }
            }
        }
    }
    rows
}

/// The row of `node`. If it is a token of several lines, a row follows for each of them.
fn rows_of(document: &Document, node: Node, field: Option<&str>, depth: usize) -> Vec<Row> {
    let point = |offset: usize| {
        let position = document.position(offset, Unit::Utf8).expect("a node is within its text");
        (position.line - 1, position.column - 1)
    };
    let Range { mut start, end } = node.byte_range();
    // In tree-sitter the root starts at its first child.
    if depth == 0 {
        start = node.first_child().map_or(end, |child| child.byte_range().start);
    }
    let kind = node.kind();
    let text = if node.is_token() { node.text() } else { "".into() };
    let has_lines = node.is_named() && text.contains('\n');
    let label = match () {
        () if !node.is_named() && node.is_missing() => format!("MISSING: \"{kind}\""),
        () if !node.is_named() => format!("\"{}\"", escaped(kind)),
        () if text.is_empty() || has_lines => kind.to_owned(),
        () => format!("{kind} `{}`", escaped(&text)),
    };
    let shown = |(row, column)| format!("{row}:{column}");
    let mut rows = vec![Row {
        start: shown(point(start)),
        end: shown(point(end)),
        depth,
        field: field.filter(|_| node.is_named()).map_or(String::new(), |field| format!("{field}: ")),
        has_error: node.is_error() || node.is_hole() || node.is_named() && node.is_missing(),
        label,
    }];
    // Tree-sitter starts every line of a token at the column of the first.
    let (first_row, column) = point(start);
    for (index, line) in text.split_inclusive('\n').enumerate().filter(|_| has_lines) {
        rows.push(Row {
            start: shown((first_row + index, column)),
            end: shown((first_row + index, line.len() + if index == 0 { column } else { 0 })),
            depth: depth + 1,
            field: String::new(),
            has_error: false,
            label: format!("`{}`", escaped(line)),
        });
    }
    rows
}

fn escaped(text: &str) -> String {
    let escape = |c: char| match c {
        '\n' | '\r' | '\t' | '\0' | '\\' | '"' => c.escape_debug().to_string(),
        '\x0b' => r"\v".to_owned(),
        '\x0c' => r"\f".to_owned(),
        '`' => r"\`".to_owned(),
        _ => c.to_string(),
    };
    text.chars().map(escape).collect()
}
