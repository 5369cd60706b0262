//! Writes templates in the protocol's syntax for snippets.

use reback::TemplatePart::{self, Literal, Placeholder};

/// Splits a text at its holes, such as `<#value#>`.
pub fn parts_of(mut text: &str) -> Vec<TemplatePart> {
    let mut parts = Vec::new();
    // From the closer back, since a literal `<#` may stand before a hole.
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

/// For a menu, on one line.
pub fn label(parts: &[TemplatePart]) -> String {
    let write = |part: &TemplatePart| match part {
        Literal(text) => text.clone(),
        Placeholder(name) => format!("‹{name}›"),
        _ => String::new(),
    };
    super::places::one_line(&parts.iter().map(write).collect::<String>())
}
