//! The cases in `langs/*/cases.txt`, and those that need more than a text and a tree.
//!
//! `reback test --update langs` rewrites the trees in those files.

use reback::{Document, Language};

use crate::support::{assert_linear, edit, find, json, lua, messages, sexp};

#[cfg(feature = "cli")]
#[test]
fn each_case_gives_its_tree() {
    let folder = crate::command::Folder(env!("CARGO_MANIFEST_DIR").into());
    for name in Language::bundled_names() {
        let outcome = folder.run(&["test", &format!("langs/{name}")], "");
        assert!(
            outcome.code == 0 && outcome.out.contains(" passed, 0 failed"),
            "{}{}",
            outcome.out,
            outcome.err
        );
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
