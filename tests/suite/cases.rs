//! The cases in `langs/*/cases.txt`, and those that need more than a text and a tree.
//!
//! `UPDATE_CASES=1 cargo test cases` rewrites the trees in those files.

use std::fmt::Write;

use reback::{Document, Language, Visit};

use crate::support::{assert_linear, edit, find, json, lua, messages, sexp};

const RULER: &str = "==================\n";

/// The named nodes with their fields, in the format of tree-sitter's corpus files.
fn outline(document: &Document) -> String {
    let (mut outline, mut depth) = (String::new(), 0);
    for visit in document.root().walk() {
        match visit {
            Visit::Enter(node, field) if node.is_named() || node.is_missing() => {
                let field = field.map_or(String::new(), |field| format!("{field}: "));
                let kind =
                    if node.is_named() { node.kind().to_owned() } else { format!("{:?}", node.kind()) };
                let missing = if node.is_missing() { "MISSING " } else { "" };
                write!(outline, "\n{}{field}({missing}{kind}", "  ".repeat(depth)).unwrap();
                depth += 1;
            }
            Visit::Leave(node) if node.is_named() || node.is_missing() => {
                outline.push(')');
                depth -= 1;
            }
            _ => {}
        }
    }
    outline
}

#[test]
fn each_case_gives_its_tree() {
    for name in Language::bundled_names() {
        let path = format!("{}/langs/{name}/cases.txt", env!("CARGO_MANIFEST_DIR"));
        let file = std::fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
        let parts: Vec<&str> = file.split(RULER).skip(1).collect();
        assert!(!parts.is_empty(), "{path} has no cases");
        let mut updated = String::new();
        for case in parts.chunks(2) {
            let (title, (text, tree)) = (case[0], case[1].split_once("\n---\n").unwrap());
            let found = outline(&Document::new(&Language::bundled(name).unwrap(), text).unwrap());
            if std::env::var_os("UPDATE_CASES").is_none() {
                assert_eq!(found.trim(), tree.trim(), "{name}: {title}");
            }
            write!(updated, "{RULER}{title}{RULER}{text}\n---\n{found}\n\n").unwrap();
        }
        if std::env::var_os("UPDATE_CASES").is_some() {
            std::fs::write(&path, updated.trim_end().to_owned() + "\n").unwrap();
        }
    }
}

#[test]
fn the_samples_are_valid() {
    assert_eq!(messages(&json(include_str!("../../langs/json/sample.json"))), []);
    assert_eq!(messages(&lua(include_str!("../../langs/lua/sample.lua"))), []);
}

#[test]
fn a_missing_colon_is_one_error() {
    let document = json(r#"{"p":[1,{"k" 7}],"q":true}"#);
    assert_eq!(messages(&document), [(12..12, "expected `:`".to_owned())]);
    assert_eq!(find(&document, "pair", r#""q":true"#).parent().unwrap().byte_range(), 0..26);
}

#[test]
fn each_bare_key_is_an_error_in_linear_work() {
    assert_linear(25_000, |count| {
        let document = json(&format!("[{}0]", "{id: 1},".repeat(count)));
        let errors: Vec<_> = document.diagnostics().map(|diagnostic| diagnostic.byte_range()).collect();
        assert_eq!(errors, (0..count).map(|index| 8 * index + 2..8 * index + 4).collect::<Vec<_>>());
        document.opening_work().total()
    });
}

#[test]
fn nested_parentheses_take_linear_work_closed_or_not() {
    for depth in [40, 4000] {
        assert_linear(depth, |depth| {
            let document = lua(&format!("x = {}1{}", "(".repeat(depth), "+1)".repeat(depth)));
            assert_eq!(messages(&document), []);
            document.opening_work().total()
        });
        assert_linear(depth, |depth| {
            let document = lua(&format!("x = {}1", "(".repeat(depth)));
            assert_eq!(messages(&document), [(document.len()..document.len(), "expected `)`".to_owned())]);
            document.opening_work().total()
        });
    }
}

#[test]
fn two_minuses_that_meet_are_a_comment() {
    let mut document = lua("x = a - -b");
    edit(&mut document, 7..8, "");
    assert_eq!(sexp(&document), "(chunk (assignment (variable_list x) = (expression_list a)))");
    let last = document.trivia(0..document.len()).last().unwrap();
    assert_eq!((last.kind, last.text), ("comment", "--b"));
}

#[test]
fn unclosed_comment_openers_are_lexed_in_linear_work() {
    let language = Language::from_source(
        r#"skip comment = /\/\*([^*]|\*+[^*\/])*\*+\//; skip s = / /; all = ("/" | "*")*;"#,
    )
    .unwrap();
    assert_linear(10_000, |count| {
        let mut document = Document::new(&language, &"/* ".repeat(count)).unwrap();
        assert_eq!(document.root().children().count(), 2 * count);
        let work = document.opening_work().total();
        edit(&mut document, 3 * count..3 * count, "*/");
        assert_eq!(sexp(&document), "(all)");
        work
    });
}
