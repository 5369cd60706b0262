//! The answers of the language server, as the client's capabilities shape them.

use serde_json::{Value, json};

use super::client::{Client, at, each, find, items, range, replace, uri};
use crate::command::Folder;

pub fn action_literals() -> Value {
    json!({"codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}}})
}

fn snippets() -> Value {
    json!({"completion": {"completionItem": {"snippetSupport": true}}})
}

fn actions(client: &mut Client, name: &str, ends: [usize; 4], mut context: Value) -> Value {
    context["diagnostics"] = json!([]);
    client.ask("codeAction", name, json!({"range": range(ends), "context": context}))
}

/// The text after the action with this title.
fn acted(name: &str, text: &str, ends: [usize; 4], title: &str) -> String {
    let mut client = Client::able(json!({"codeAction": action_literals()}));
    client.open(name, text);
    let offered = actions(&mut client, name, ends, json!({}));
    client.apply(name, &find(&offered, "title", title)["edit"]["changes"][uri(name)])
}

/// The cursor is at `▏`, on the first line.
fn completions(client: &mut Client, name: &str, text: &str) -> Value {
    client.open(name, &text.replace('▏', ""));
    client.ask("completion", name, json!({"position": at(0, text.find('▏').unwrap())}))
}

#[test]
fn a_missing_closer_names_its_opener() {
    let mut client = Client::able(json!({"publishDiagnostics": {"relatedInformation": true}}));
    let related = json!([{"location": {"uri": uri("a.json"), "range": range([1, 0, 1, 1])}, "message": "for this `[`"}]);
    let expected = json!([{"range": range([1, 2, 1, 2]), "severity": 1, "code": "unclosed", "source": "reback",
        "message": "expected `]`", "relatedInformation": related}]);
    assert_eq!(client.open("a.json", "\n[1"), expected);

    let plain = Client::with(json!({})).open("a.json", "\n[1");
    assert_eq!(each(&plain, "message"), ["expected `]` for the `[` on line 2"]);
    assert_eq!(plain[0].get("relatedInformation"), None);
}

#[test]
fn diagnostics_are_capped_and_those_left_out_still_have_fixes() {
    let mut client = Client::able(json!({"codeAction": action_literals()}));
    let diagnostics = client.open("a.json", &format!("[{}0]", "[1 2],\n".repeat(500)));
    assert_eq!(each(&diagnostics, "message")[100..], ["only the first 100 of 500 problems are shown"]);
    let fixes = actions(&mut client, "a.json", [400, 2, 400, 2], json!({"only": ["quickfix"]}));
    assert_eq!(each(&fixes, "title"), ["Insert `,`"]);
}

#[test]
fn fixes_and_structural_edits_give_the_text_that_they_promise() {
    assert_eq!(acted("a.lua", "f(1\ng()", [0, 0, 0, 0], "Insert `)`"), "f(1)\ng()");
    assert_eq!(acted("a.json", "[1]]", [0, 3, 0, 3], "Remove `]`"), "[1]");
    assert_eq!(acted("a.json", "[\"😀\", 2]", [0, 1, 0, 1], "Swap `\"😀\"` with the next"), "[2, \"😀\"]");
    assert_eq!(acted("a.json", "[1, 2, 3]", [0, 1, 0, 5], "Wrap in `[‹value›]`"), "[[1, 2], 3]");
    assert_eq!(acted("a.json", "[\r\n  1\r\n]", [1, 2, 1, 2], "Duplicate `1`"), "[\r\n  1,\r\n  1\r\n]");
    assert_eq!(acted("a.lua", "x = a * b", [0, 4, 0, 4], "Delete `a`"), "x = <#expression#> * b");
    assert_eq!(acted("a.json", "[<#value#>]", [0, 3, 0, 3], "Fill with `true`"), "[true]");
}

#[test]
fn edits_whose_trial_would_cost_a_large_element_are_not_offered() {
    let mut client = Client::with_commands();
    for (count, is_offered) in [(10, true), (30_000, false)] {
        client.open("a.json", &format!("[{}1]", "1, ".repeat(count)));
        let [outer, inner] = [0, 1].map(|at| actions(&mut client, "a.json", [0, at, 0, at], json!({})));
        assert_eq!(each(&outer, "title").contains(&"Wrap in `[‹value›]`"), is_offered);
        assert_eq!(
            each(&inner, "title").contains(&"Raise `1` in place of the construct around it"),
            is_offered
        );
        assert!(each(&inner, "title").contains(&"Delete `1`"));
    }
}

#[test]
fn an_edit_between_cr_and_lf_is_widened() {
    let grammar = r#"token word = /[a-z]+\r?/; skip space = /\n/; all = (word ";")*;"#;
    let folder = Folder::new("lsp-crlf").with("g.rbg", grammar);
    let params = json!({"capabilities": {"textDocument": {"codeAction": action_literals()}}});
    let mut client = Client::start(&folder, &["--grammar", "g.rbg"], params);
    assert_eq!(client.open("x", "a\r\n")[0]["range"], range([0, 1, 0, 1]));
    let fix = actions(&mut client, "x", [0, 1, 1, 0], json!({"only": ["quickfix"]}));
    assert_eq!(client.apply("x", &fix[0]["edit"]["changes"][uri("x")]), "a\r;\n");
}

#[test]
fn actions_come_in_the_form_and_of_the_kinds_that_the_client_asks_for() {
    let workspace = json!({"workspaceEdit": {"documentChanges": true}});
    let mut client =
        Client::with(json!({"workspace": workspace, "textDocument": {"codeAction": action_literals()}}));
    client.open("a.json", "[1, 2");
    let mut kinds = |context| {
        let offered = actions(&mut client, "a.json", [0, 5, 0, 5], context);
        let document = &offered[0]["edit"]["documentChanges"][0]["textDocument"];
        assert_eq!(document, &json!({"uri": uri("a.json"), "version": 1}));
        let mut kinds = each(&offered, "kind");
        kinds.dedup();
        kinds.join(" ")
    };
    assert_eq!(kinds(json!({})), "quickfix refactor.rewrite");
    assert_eq!(kinds(json!({"only": ["refactor"]})), "refactor.rewrite");
    assert_eq!(kinds(json!({"triggerKind": 2})), "quickfix");

    let mut client = Client::with_commands();
    client.open("a.json", "[1, 2");
    let command = actions(&mut client, "a.json", [0, 5, 0, 5], json!({}))[0].clone();
    assert_eq!(client.request("workspace/executeCommand", command), Ok(Value::Null));
    let edit = client.expect("workspace/applyEdit");
    assert_eq!(client.apply("a.json", &edit["params"]["edit"]["changes"][uri("a.json")]), "[1, 2]");
}

#[test]
fn completion_offers_literals_templates_and_what_is_missing() {
    let mut client = Client::able(snippets());
    let offered = completions(&mut client, "a.lua", "f() whi▏");
    assert_eq!(
        find(&offered, "label", "while")["textEdit"],
        json!({"range": range([0, 4, 0, 7]), "newText": "while"})
    );
    let template = find(&offered, "label", "while ‹expression› do ‹statement› end");
    assert_eq!(template["textEdit"]["newText"], "while ${1:expression} do ${2:statement} end");
    assert_eq!(template["insertTextFormat"], 2);
    assert!(!each(&offered, "label").contains(&"then"));

    assert_eq!(
        completions(&mut client, "a.lua", "while ▏")[0]["textEdit"]["newText"],
        "${1:expression} do end"
    );
    assert_eq!(each(&completions(&mut client, "a.json", "[1 ▏]"), "label"), [",", "]"]);
    for text in ["-- a comment▏", "x = 'a str▏ing'", "x = 'a▏'"] {
        assert_eq!(completions(&mut client, "a.lua", text), json!([]), "{text}");
    }
    let fillers = completions(&mut client, "a.json", "[<#va▏lue#>]");
    let object = json!({"range": range([0, 1, 0, 10]), "newText": r"{${1:string}: ${2:value}\}"});
    assert_eq!(find(&fillers, "label", "{‹string›: ‹value›}")["textEdit"], object);
}

#[test]
fn snippets_are_escaped_and_other_clients_get_holes() {
    let grammar = r#"token n = /[0-9]/; skip space = /\s/; all = one*; one = "\\pay" "$" n "}";"#;
    let folder = Folder::new("lsp-snippets").with("g.rbg", grammar);
    for (capabilities, text) in [(snippets(), r"\\pay\$ ${1:n}\}"), (json!({}), r"\pay$ <#n#>}")] {
        let params = json!({"capabilities": {"textDocument": capabilities}});
        let offered = completions(&mut Client::start(&folder, &["--grammar", "g.rbg"], params), "x", "\\▏");
        assert_eq!(
            find(&offered, "detail", "one")["textEdit"],
            json!({"range": range([0, 0, 0, 1]), "newText": text})
        );
    }
    let offered = completions(&mut Client::with(json!({})), "a.lua", "▏");
    let block = find(&offered, "detail", "do_statement");
    assert_eq!(
        (&block["textEdit"]["newText"], block.get("insertTextFormat")),
        (&json!("do <#statement#> end"), None)
    );
}

#[test]
fn tokens_stay_within_lines_and_within_the_types_of_the_client() {
    let mut client = Client::able(json!({"semanticTokens": {"tokenTypes": ["number", "comment"]}}));
    assert_eq!(client.offer["semanticTokensProvider"]["legend"]["tokenTypes"], json!(["comment", "number"]));
    client.open("a.lua", "x = 1 --[[😀\r\n\r\nb]] + 22\ry = 3");
    let all = [[0, 4, 1, 1, 0], [0, 2, 6, 0, 0], [2, 0, 3, 0, 0], [0, 6, 2, 1, 0], [1, 4, 1, 1, 0]];
    assert_eq!(client.ask("semanticTokens/full", "a.lua", json!({}))["data"], json!(all.concat()));
    let part = client.ask("semanticTokens/range", "a.lua", json!({"range": range([2, 1, 2, 7])}));
    assert_eq!(part["data"], json!(all[2..4].concat()));
}

#[test]
fn a_delta_holds_only_what_changed() {
    let mut client = Client::with(json!({}));
    client.open("a.json", &format!("[\n{}1]", "1,\n".repeat(5000)));
    let previous =
        json!({"previousResultId": client.ask("semanticTokens/full", "a.json", json!({}))["resultId"]});
    client.change("a.json", json!([replace([2500, 0, 2500, 0], "22,\n")]));
    let delta = client.ask("semanticTokens/full/delta", "a.json", previous.clone());
    assert_eq!(delta["edits"], json!([{"start": 5 * 2499, "deleteCount": 0, "data": [1, 0, 2, 19, 0]}]));
    assert_eq!(items(&client.ask("semanticTokens/full/delta", "a.json", previous)["data"]).len(), 5 * 5002);
}

#[test]
fn folds_are_by_characters_or_by_lines_and_within_a_limit() {
    let folds = |ability| {
        let mut client = Client::able(json!({"foldingRange": ability}));
        client.open("a.lua", "--[[\n]]\nf({\n1\n}, {\n2,\n3,\n4\n})");
        client.ask("foldingRange", "a.lua", json!({}))
    };
    let exact = json!([
        {"startLine": 0, "endLine": 1, "endCharacter": 2, "kind": "comment"},
        {"startLine": 2, "endLine": 4, "endCharacter": 1},
        {"startLine": 4, "endLine": 8, "endCharacter": 1},
    ]);
    assert_eq!(folds(json!({})), exact);
    let lines = folds(json!({"lineFoldingOnly": true}));
    assert_eq!(
        items(&lines)[1..],
        [json!({"startLine": 2, "endLine": 3}), json!({"startLine": 4, "endLine": 7})]
    );
    assert_eq!(folds(json!({"rangeLimit": 1})), json!([exact[2]]));
}

#[test]
fn selections_grow_outwards_from_each_position() {
    let mut client = Client::with(json!({}));
    client.open("a.lua", "f(a, b) -- c\n");
    let answer = client.ask("selectionRange", "a.lua", json!({"positions": [at(0, 2), at(0, 10)]}));
    let chain = |first| -> Vec<Value> {
        std::iter::successors(Some(first), |one: &&Value| one.get("parent"))
            .map(|one| one["range"].clone())
            .collect()
    };
    let outwards = [[0, 2, 0, 3], [0, 2, 0, 6], [0, 1, 0, 7], [0, 0, 0, 7], [0, 0, 1, 0]];
    assert_eq!(chain(&answer[0]), outwards.map(range));
    assert_eq!(chain(&answer[1]), [[0, 8, 0, 12], [0, 0, 1, 0]].map(range));
}

#[test]
fn symbols_are_nested_or_flat() {
    let text = "function a()\n  local function b() end\nend\nfunction c() end";
    let mut client = Client::able(json!({"documentSymbol": {"hierarchicalDocumentSymbolSupport": true}}));
    client.open("a.lua", text);
    let nested = client.ask("documentSymbol", "a.lua", json!({}));
    assert_eq!(each(&nested, "name"), ["a", "c"]);
    let inner = json!([{"name": "b", "kind": 12, "range": range([1, 2, 1, 24]), "selectionRange": range([1, 17, 1, 18])}]);
    assert_eq!(nested[0]["children"], inner);

    let mut client = Client::with(json!({}));
    client.open("a.lua", text);
    let flat = client.ask("documentSymbol", "a.lua", json!({}));
    assert_eq!(each(&flat, "name"), ["a", "b", "c"]);
    assert_eq!(
        Vec::from_iter(items(&flat).iter().map(|one| one["containerName"].as_str())),
        [None, Some("a"), None]
    );
}

/// This client refuses JSON that is nested more than 128 deep.
#[test]
fn a_deep_tree_gives_shallow_answers() {
    const DEPTH: usize = 50_000;
    let symbols = json!({"hierarchicalDocumentSymbolSupport": true});
    let mut client = Client::able(json!({"documentSymbol": symbols, "codeAction": action_literals()}));
    client.open("a.json", &format!("{}1{}", "{\"a\":\n".repeat(DEPTH), "}".repeat(DEPTH)));
    let symbols = client.ask("documentSymbol", "a.json", json!({}));
    assert_eq!(symbols.to_string().matches("selectionRange").count(), DEPTH);
    let selections = client.ask("selectionRange", "a.json", json!({"positions": [at(DEPTH, 0)]}));
    assert_eq!(selections[0]["range"], range([DEPTH, 0, DEPTH, 1]));
    assert!(
        each(&actions(&mut client, "a.json", [DEPTH, 0, DEPTH, 0], json!({})), "title")
            .contains(&"Delete `1`")
    );
}
