//! Invariants and oracles, shared by the tests, the fuzz targets, campaigns and `replay --verify`.
//!
//! Each check gives a description of what is wrong, or nothing.

pub mod campaign;
mod changes;
mod dice;
mod done;
mod grammars;
mod invariants;
mod loading;
mod next;
mod samples;
mod sentences;
mod structure;
mod subject;
mod twin;
mod views;

pub use self::dice::Dice;
pub use self::grammars::random_grammar;
pub use self::invariants::{slots, store_is_sound};
pub use self::loading::grammar_loads_or_is_refused;
pub use self::samples::SAMPLES;
pub use self::structure::structural_case;
pub use self::subject::{Subject, bundled_case, random_grammar_case};
pub use self::views::query_steps;
// The command escapes text as the library's messages do, without that becoming a stable interface.
pub use crate::quote::{is_unsafe, printable};
use crate::{Document, Node, Visit};

/// The outcome of a check.
pub type Verdict = Result<(), String>;

/// Checks that tree and diagnostics are those of a fresh parse of `text`.
pub fn equals_fresh_parse(document: &Document, text: &str) -> Verdict {
    if document.text() != text {
        return Err("the document's text is not the edited text".to_owned());
    }
    let fresh =
        Document::new(document.language(), text).map_err(|error| format!("a fresh parse fails: {error}"))?;
    are_alike(document, &fresh, "a fresh parse")
}

fn are_alike(document: &Document, other: &Document, oracle: &str) -> Verdict {
    let outline = |visit| match visit {
        Visit::Enter(node, field) => {
            Some((Node::kind(node), field, node.byte_range(), node.is_token(), node.is_missing()))
        }
        Visit::Leave(_) => None,
    };
    same_items(["tree", oracle], document.root().walk().map(outline), other.root().walk().map(outline))?;
    let account = |one: crate::Diagnostic| {
        let expected: Vec<_> = one.expected().map(str::to_owned).collect();
        (one.byte_range(), one.message(), expected, one.opener().map(Node::byte_range), one.fix())
    };
    same_items(["diagnostics", oracle], document.diagnostics().map(account), other.diagnostics().map(account))
}

fn same_items<T: PartialEq + std::fmt::Debug>(
    [what, oracle]: [&str; 2],
    mut ours: impl Iterator<Item = T>,
    mut theirs: impl Iterator<Item = T>,
) -> Verdict {
    loop {
        match (ours.next(), theirs.next()) {
            (None, None) => return Ok(()),
            (ours, theirs) if ours != theirs => {
                return Err(format!("in the {what}, found {ours:?} where {oracle} has {theirs:?}"));
            }
            _ => {}
        }
    }
}

fn ensure(condition: bool, complaint: impl FnOnce() -> String) -> Verdict {
    if condition { Ok(()) } else { Err(complaint()) }
}
