//! The main oracle: after any edits, a document must equal a fresh parse of its text.

use super::Verdict;
use crate::{Document, Node, Visit};

/// Checks that tree and diagnostics are those of a fresh parse of `text`.
pub fn equals_fresh_parse(document: &Document, text: &str) -> Verdict {
    if document.text() != text {
        return Err("the document's text is not the edited text".to_owned());
    }
    let fresh =
        Document::new(document.language(), text).map_err(|error| format!("a fresh parse fails: {error}"))?;
    are_alike(document, &fresh, "a fresh parse")
}

/// Compares the trees and the diagnostics. A complaint calls `other` by the name `oracle`.
pub(super) fn are_alike(document: &Document, other: &Document, oracle: &str) -> Verdict {
    let outline = |visit| match visit {
        Visit::Enter(node, field) => {
            Some((Node::kind(node), field, node.byte_range(), node.is_token(), node.is_missing()))
        }
        Visit::Leave(_) => None,
    };
    same_items(["tree", oracle], document.root().walk().map(outline), other.root().walk().map(outline))?;
    let account = |one: crate::Diagnostic| {
        let expected: Vec<_> = one.expected().map(str::to_owned).collect();
        (one.code(), one.byte_range(), one.message(), expected, one.opener().map(Node::byte_range), one.fix())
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Language;

    /// What the oracle says of one text under two grammars. It must have nothing against either alone.
    fn complaint(text: &str, grammars: [&str; 2]) -> String {
        let [one, other] = grammars.map(|rules| {
            let language = Language::from_source(&format!("skip space = / /; {rules}")).unwrap();
            let document = Document::new(&language, text).unwrap();
            assert_eq!(equals_fresh_parse(&document, text), Ok(()));
            document
        });
        assert!(are_alike(&other, &one, "the other").is_err());
        are_alike(&one, &other, "the other").unwrap_err()
    }

    #[test]
    fn trees_that_differ_in_one_respect_are_told_apart() {
        for (respect, grammars) in [
            ("a kind", [r#"s = x "b"; x = "a";"#, r#"s = y "b"; y = "a";"#]),
            ("a field", [r#"s = left:"a" "b";"#, r#"s = right:"a" "b";"#]),
            ("a range", [r#"token t = /a/; s = t "b";"#, r#"token t = /a /; s = t "b";"#]),
            ("the nesting", [r#"s = "a" "b" x; x = y; y = ;"#, r#"s = "a" "b" x y; x = ; y = ;"#]),
        ] {
            assert!(complaint("a b", grammars).starts_with("in the tree"), "{respect}");
        }
    }

    #[test]
    fn diagnostics_that_differ_beside_equal_trees_are_told_apart() {
        let plain = "token t = /a/; token u = /b/; s = t u;";
        let reworded = format!(r#"{plain} describe u as "more";"#);
        assert!(complaint("a", [plain, &reworded]).starts_with("in the diagnostics"));

        // Both messages ask for "an x", and only the expected tokens differ.
        let starts = [r#"s = "a" x; x = "b" | "c";"#, r#"s = "a" x; x = "b" | "d";"#];
        assert!(complaint("a", starts).starts_with("in the diagnostics"));
    }

    #[test]
    fn a_document_with_the_right_text_and_a_wrong_tree_fails() {
        // While the cursor is followed, the tree after it is kept as it was, which a fresh parse would not
        // do.
        let mut document = Document::new(&Language::bundled("json").unwrap(), "[[1], 2]").unwrap();
        document.follow_cursor(2).unwrap();
        document.edit(2..2, "[").unwrap();
        assert!(equals_fresh_parse(&document, "[[[1], 2]").unwrap_err().starts_with("in the tree"));
        document.settle().unwrap();
        assert_eq!(equals_fresh_parse(&document, "[[[1], 2]"), Ok(()));
        assert!(equals_fresh_parse(&document, "[[[1], 3]").unwrap_err().contains("text"));
    }
}
