//! The tree that a case expects, as it stands in its file, in either notation.

use std::ops::Range;

use reback::Document;

use super::s_expression::{Reading, Style, Tree};
use super::{concrete, difference};
use crate::files::lines::Line;

pub struct Written {
    notation: Notation,
    /// The text of the tree. If the case has no tree yet, the empty place for one.
    pub range: Range<usize>,
    /// The comments within `range`.
    comments: Vec<String>,
}

enum Notation {
    SExpression(Tree),
    /// The lines of a case that is marked `:cst`.
    Concrete(Vec<String>),
}

/// What is wrong with a case file.
pub struct Fault {
    pub line: usize,
    pub cause: String,
}

impl Fault {
    pub fn new(line: usize, cause: impl Into<String>) -> Fault {
        Fault { line, cause: cause.into() }
    }
}

impl Written {
    /// Reads the `lines` after `divider`.
    pub fn s_expression(divider: &Line, lines: &[Line]) -> Result<Written, Fault> {
        let mut reading = Reading::default();
        for line in lines {
            reading.take_line(line.text, line.start).map_err(|cause| Fault::new(line.number, cause))?;
        }
        if reading.depth > 0 {
            return Err(Fault::new(divider.number, "the tree after this line lacks a `)`"));
        }
        let end = end_of_text(divider, lines);
        let range = if reading.tree.is_empty() { end..end } else { reading.range };
        Ok(Written { notation: Notation::SExpression(reading.tree), range, comments: reading.comments })
    }

    /// Takes the `lines` after `divider` as they are.
    pub fn concrete(divider: &Line, lines: &[Line]) -> Written {
        let rows = lines.iter().filter(|line| !line.text.trim().is_empty());
        let end = end_of_text(divider, lines);
        let range = rows.clone().next().map_or(end, |first| first.start)..end;
        let notation = Notation::Concrete(rows.map(|line| line.text.to_owned()).collect());
        Written { notation, range, comments: Vec::new() }
    }

    pub fn has_fields(&self) -> bool {
        matches!(&self.notation, Notation::SExpression(tree) if tree.style().has_fields)
    }

    /// Whether there is a tree, and it shows no syntax error.
    pub fn is_clean(&self) -> bool {
        !self.range.is_empty()
            && !match &self.notation {
                Notation::SExpression(tree) => tree.shows_error(),
                Notation::Concrete(lines) => concrete::shows_error(lines),
            }
    }

    /// How the tree of `document` differs, for the user to read. `None` if it is the expected one.
    pub fn difference(&self, document: &Document) -> Option<String> {
        match &self.notation {
            Notation::SExpression(expected) => {
                let found = Tree::of(document, style_after(expected, false));
                let lines = |tree: &Tree| tree.lines().collect::<Vec<_>>();
                (found != *expected).then(|| difference::between(&lines(expected), &lines(&found)))
            }
            Notation::Concrete(expected) => {
                let found = concrete::lines(document);
                (!concrete::are_alike(expected, &found)).then(|| difference::between(expected, &found))
            }
        }
    }

    /// The text to put in `range`. The comments that were in the old tree go above the new one.
    pub fn replacement(&self, document: &Document, file_has_fields: bool, line_ending: &str) -> String {
        let mut lines = vec![String::new(); if self.range.is_empty() { 2 } else { 0 }];
        lines.extend(self.comments.iter().cloned());
        match &self.notation {
            Notation::SExpression(old) => {
                lines.extend(Tree::of(document, style_after(old, file_has_fields)).lines())
            }
            Notation::Concrete(_) => lines.extend(concrete::lines(document)),
        }
        lines.join(line_ending)
    }
}

/// The style of a tree that stands for `old`. A case that has no tree yet always gets fields.
fn style_after(old: &Tree, wants_fields: bool) -> Style {
    let style = old.style();
    Style { has_fields: style.has_fields || wants_fields || old.is_empty(), ..style }
}

/// The end of the last of `lines` that is not blank, or else that of `divider`.
fn end_of_text(divider: &Line, lines: &[Line]) -> usize {
    let last = lines.iter().rfind(|line| !line.text.trim().is_empty()).unwrap_or(divider);
    last.start + last.text.len()
}
