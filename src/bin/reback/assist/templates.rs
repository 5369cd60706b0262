//! Templates as lists of parts: literals to type, and placeholders for the user to fill.

use std::ops::Range;

use reback::Document;
use reback::TemplatePart::{self, Literal, Placeholder};

use super::closers;
use super::spacing::one_line;

/// How many missing parts are spelled out. After a million open brackets, no line could show them all.
const MOST_PARTS: usize = 24;

/// A part of what a text lacks.
pub struct Missing {
    pub offset: usize,
    pub part: TemplatePart,
}

/// What the text lacks in `range`, in order.
pub fn missing_in(document: &Document, range: Range<usize>) -> impl Iterator<Item = Missing> {
    let parts = document.templates(range).flat_map(|template| {
        let offset = template.node.byte_range().start;
        closers::with_name(template).into_iter().map(move |part| Missing { offset, part })
    });
    parts.take(MOST_PARTS)
}

/// Splits a text at its holes, such as `<#value#>`.
pub fn parts_of(mut text: &str) -> Vec<TemplatePart> {
    let mut parts = Vec::new();
    // Each hole is found from its `#>` backwards, since a literal `<#` may stand before it.
    while let Some((head, rest)) = text.split_once("#>") {
        parts.extend(match head.rsplit_once("<#") {
            Some((before, name)) => vec![Literal(before.to_owned()), Placeholder(name.to_owned())],
            None => vec![Literal(format!("{head}#>"))],
        });
        text = rest;
    }
    parts.push(Literal(text.to_owned()));
    parts
}

/// The template on one line, for a menu.
pub fn label(parts: &[TemplatePart]) -> String {
    let write = |part: &TemplatePart| match part {
        Literal(text) => text.clone(),
        Placeholder(name) => format!("‹{name}›"),
        _ => String::new(),
    };
    one_line(&parts.iter().map(write).collect::<String>())
}
