//! `analyze`, `transform` and `generate`, run as a user runs them.

use serde_json::{Value, json};

use crate::command::Folder;

#[test]
fn an_analysis_as_json() {
    let outcome =
        Folder::new("lab-json").run(&["analyze", "-", "--format=json"], "S -> a A a a | b A b a\nA -> b | ε");
    let all: Value = serde_json::from_str(&outcome.out).unwrap();
    assert_eq!(
        (outcome.code, &all["ll1"], &all["least_k"], &all["least_strong_k"]),
        (0, &json!(false), &json!(2), &json!(3))
    );
    assert_eq!(all["first"], json!({"S": ["a", "b"], "A": ["b", "ε"]}));
    assert_eq!(all["follow"], json!({"S": ["$"], "A": ["a", "b"]}));
    assert_eq!(all["table"]["A"], json!({"a": [4], "b": [3, 4]}));
    let conflict = json!({"decision": "A", "productions": [3, 4], "terminals": ["b"], "prefix": ["b"], "lookahead": ["b"],
        "start": 23, "end": 24, "line": 2, "column": 1});
    assert_eq!(all["conflicts"], json!([conflict]));
    let lua = Folder::new("lab-json").run(&["analyze", "--lang=lua", "--format=json", "--bound=2"], "").out;
    assert_eq!(serde_json::from_str::<Value>(&lua).unwrap()["parts"]["local_list.1"]["text"], "attribute?");
}

#[test]
fn sentences_as_json() {
    let outcome = Folder::new("lab-json").run(&["generate", "-", "--format=json"], "S -> a b");
    let tokens = json!([{"kind": "a", "start": 0, "end": 1}, {"kind": "b", "start": 2, "end": 3}]);
    assert_eq!(
        serde_json::from_str::<Value>(&outcome.out).unwrap(),
        json!({"text": "a b", "tokens": tokens})
    );
}

#[test]
fn failures_have_their_exit_codes() {
    let folder = Folder::new("lab-failures");
    folder.assert_fails(&["analyze", "-"], "s = t;", 2, "<stdin>:1:5");
    folder.assert_fails(&["analyze", "-", "-k0"], "S -> a", 2, "invalid value");
    folder.assert_fails(&["analyze", "--lang=c", "-k4"], "", 3, "ask for a smaller k");
    folder.assert_fails(&["analyze"], "", 2, "GRAMMAR");
    folder.assert_fails(&["transform", "-"], "S -> a", 2, "--left-factor");
    folder.assert_fails(&["generate", "-"], "S -> S | a", 2, "cannot be run");
    folder.assert_fails(&["generate", "-", "--size=1000000"], "S -> a", 3, "limit");
}

#[test]
fn names_cannot_act_on_a_terminal() {
    let source = "S\u{1b}[1m -> S\u{1b}[1m \u{202e}x | \u{9b} | \u{9b}\nU\u{7} -> $";
    for format in ["--format=text", "--format=json"] {
        let out = Folder::new("lab-names").run(&["analyze", "-", format], source).out;
        assert!(out.contains("[1m") && !out.contains(['\u{1b}', '\u{202e}', '\u{9b}', '\u{7}']), "{out}");
    }
}
