//! Writes templates in the protocol's syntax for snippets.

use reback::TemplatePart::{self, Literal, Placeholder};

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
