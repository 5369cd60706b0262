//! Prints a tree on one line.

use super::{Node, Visit};
use crate::quote;

impl Node<'_> {
    /// The subtree as `(kind child …)`, with each token as its text and each missing element as
    /// `(MISSING kind)`. A text with a space, a parenthesis, a double quote or a control character
    /// in it is put in double quotes, with backslash escapes.
    pub fn to_sexp(self) -> String {
        let mut sexp = String::new();
        for visit in self.walk() {
            match visit {
                Visit::Enter(node, _) => {
                    sexp.push_str(if sexp.is_empty() { "" } else { " " });
                    if node.is_token() {
                        push_atom(&mut sexp, &node.text());
                    } else {
                        sexp.push_str(if node.is_missing() { "(MISSING " } else { "(" });
                        push_atom(&mut sexp, node.kind());
                    }
                }
                Visit::Leave(node) => sexp.push_str(if node.is_token() { "" } else { ")" }),
            }
        }
        sexp
    }
}

pub(crate) fn push_atom(sexp: &mut String, text: &str) {
    if text.contains(|c: char| c.is_whitespace() || matches!(c, '(' | ')' | '"') || quote::is_unsafe(c)) {
        sexp.extend(["\"", &quote::printable(&text.replace('\\', r"\\").replace('"', r#"\""#)), "\""]);
    } else {
        sexp.push_str(text);
    }
}
