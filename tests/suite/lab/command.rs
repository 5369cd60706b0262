//! `analyze`, `transform`, `generate` and `compare`, run as a user runs them.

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

#[test]
fn a_comparison_as_json_takes_structural_edits_too() {
    let edits = "[1, 1, \"[2]\"]\n{\"op\": \"swap_next\", \"range\": [1, 4]}\n{\"op\": \"undo\"}\n";
    let folder = Folder::new("lab-compare").with("list.json", "[1, true]");
    let outcome = folder.run(&["compare", "list.json", "-", "--format=json"], edits);
    let all: Value = serde_json::from_str(&outcome.out).unwrap();
    assert_eq!(
        (outcome.code, &all["texts"], &all["agree"], &all["refusals"]),
        (0, &json!(4), &json!(true), &json!([]))
    );
    for (index, name) in ["main", "table", "yang", "hoeger"].into_iter().enumerate() {
        let (score, tree) = (&all["engines"][index], "(document (array [ (array [ 2 ]) , true ]))");
        assert_eq!(
            [&score["engine"], &score["accepted"], &score["tree"]],
            [&json!(name), &json!(4), &json!(tree)]
        );
        assert_eq!(score["editing"]["nodes_reused"] == 0, name == "table");
        assert!(score["editing"]["seconds"].is_f64() && score["opening"]["steps"].is_u64());
    }
}

#[test]
fn a_comparison_tells_of_refusals_and_rejections() {
    let folder = Folder::new("lab-rejections").with("sums.bnf", "E -> E + n | n");
    let outcome = folder.run(&["compare", "--grammar=sums.bnf", "-"], "n\n+ +");
    for note in [
        "yang cannot take the grammar: sums.bnf:1:6: not LL(1): on `n`",
        "hoeger rejects the last text: <stdin>:2:3: expected `n`, found `+`",
    ] {
        assert!(outcome.code == 1 && outcome.out.contains(note), "{}", outcome.out);
    }
    let out = folder.run(&["compare", "--grammar=sums.bnf", "-", "--format=json"], "n +").out;
    let all: Value = serde_json::from_str(&out).unwrap();
    let message = "expected `n`, found the end of the text";
    let rejection = json!({"message": message, "start": 3, "end": 3, "line": 1, "column": 4});
    assert_eq!((&all["engines"][1]["rejection"], &all["refusals"][0]["column"]), (&rejection, &json!(6)));

    folder.assert_fails(&["compare", "--grammar=sums.bnf", "-", "--moves=yang"], "n", 2, "not LL(1)");
    folder.assert_fails(&["compare", "--grammar=sums.bnf", "-", "--rule=E"], "n", 2, "first rule");
    folder.assert_fails(
        &["compare", "--grammar=sums.bnf", "sums.bnf", "-"],
        "\n[99, 0, \"\"]",
        2,
        "<stdin>:2",
    );
    folder.assert_fails(&["analyze", "sums.bnf", "--break-points"], "", 2, "not LL(1)");
}

/// Each edit is a short one for the main engine, but the table-driven parser starts again.
#[test]
fn a_limit_reaches_the_comparison_engines() {
    let folder = Folder::new("lab-limit").with("list.json", "[1]");
    let arguments = ["compare", "list.json", "-", "--limit=steps=500", "--limit=steps-per-token=0"];
    folder.assert_fails(&arguments, &"[1, 0, \"1,\"]\n".repeat(100), 3, "comparison engine");
}

#[test]
fn moves_and_break_points_as_json() {
    let folder = Folder::new("lab-moves").with("list.bnf", "S -> a S | ε");
    let outcome = folder.run(&["compare", "--grammar=list.bnf", "-", "--moves=table", "--format=json"], "a");
    let moves: Vec<Value> = outcome.out.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let second =
        json!({"edit": 0, "action": "match", "detail": "a", "stack": ["$", "S", "a"], "input": ["a", "$"]});
    assert_eq!((outcome.code, moves.len(), &moves[1]), (0, 4, &second));
    let out = folder.run(&["analyze", "list.bnf", "--break-points", "--format=json"], "").out;
    let stems = json!([{"root": "S", "symbols": ["S", "a"], "break_points": ["S"]}]);
    assert_eq!(serde_json::from_str::<Value>(&out).unwrap()["stems"], stems);
}

#[test]
fn a_comparison_cannot_act_on_a_terminal() {
    let folder = Folder::new("lab-names").with("odd.bnf", "S\u{1b}[1m -> \u{9b} S\u{1b}[1m | \u{202e}");
    for format in ["--format=text", "--format=json"] {
        let outs = [
            folder.run(&["compare", "--grammar=odd.bnf", "-", format], "\u{9b} \u{1b}[1m").out,
            folder
                .run(&["compare", "--grammar=odd.bnf", "-", "--moves=hoeger", format], "\u{9b} \u{202e}")
                .out,
            folder.run(&["analyze", "odd.bnf", "--break-points", format], "").out,
        ];
        assert!(
            outs.iter().all(|out| out.contains("[1m") && !out.contains(['\u{1b}', '\u{202e}', '\u{9b}'])),
            "{outs:?}"
        );
    }
}
