//! Writes templates in the protocol's syntax for snippets.

use reback::TemplatePart::{self, Literal, Placeholder};

use crate::assist::spacing::one_line;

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

pub fn snippet(parts: &[TemplatePart]) -> String {
    let escaped = |text: &str| text.replace('\\', r"\\").replace('$', r"\$").replace('}', r"\}");
    let mut count = 0;
    let write = |part: &TemplatePart| match part {
        Literal(text) => escaped(text),
        Placeholder(name) => {
            count += 1;
            format!("${{{count}:{}}}", escaped(name))
        }
        _ => String::new(),
    };
    parts.iter().map(write).collect()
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
