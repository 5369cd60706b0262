//! The language server on grammar files, and on texts whose grammar changes.

use serde_json::{Value, json};

use super::client::{Client, at, each, find, items, range, replace, uri};
use crate::command::Folder;

const WORDS: &str = r#"language words; extensions "w"; skip space = /\s+/; text = ("a" | "b")*;"#;

fn save(client: &mut Client, folder: &Folder, grammar: &str) {
    std::fs::write(folder.0.join("words.rbg"), grammar).unwrap();
    client.notify("textDocument/didSave", json!({"textDocument": {"uri": uri("words.rbg")}}));
}

fn warning(client: &mut Client) -> String {
    client.expect("window/showMessage")["params"]["message"].as_str().unwrap().to_owned()
}

#[test]
fn a_saved_grammar_is_used_at_once_unless_it_is_broken() {
    let folder = Folder::empty("lsp-saving").with("words.rbg", WORDS);
    let capabilities = json!({"workspace": {"semanticTokens": {"refreshSupport": true}}});
    let mut client =
        Client::start(&folder, &["--grammar", "words.rbg"], json!({"capabilities": capabilities}));
    assert_eq!(items(&client.open("x", "a c")).len(), 1);
    client.drain();

    save(&mut client, &folder, &WORDS.replace("\"b\"", "\"c\""));
    assert_eq!(client.diagnostics("x"), json!([]));
    client.expect("workspace/semanticTokens/refresh");

    save(&mut client, &folder, &WORDS.replace("\"b\"", "b"));
    let warning = warning(&mut client);
    assert!(warning.contains("line 1, column 67") && warning.contains("last good"), "{warning}");
    assert_eq!(client.change("x", json!([{"text": "c c a"}])), json!([]));
    assert_eq!(client.drain(), [] as [Value; 0]);
}

#[test]
fn a_grammar_that_another_program_writes_is_noticed_at_the_next_key() {
    let folder = Folder::empty("lsp-late");
    let mut client = Client::start(&folder, &["--grammar", "words.rbg"], json!({}));
    assert!(warning(&mut client).contains("words.rbg is not a file"));
    assert_eq!(client.open("x", "a\r\nb"), json!([]));
    let folder = folder.with("words.rbg", WORDS);
    client.change("x", json!([replace([1, 1, 1, 1], " a")]));
    assert_eq!(client.inspect("x")["sexp"], "(text a b a)");

    // A key in the middle of a save.
    client.drain();
    folder.with("words.rbg", "");
    assert_eq!(client.change("x", json!([{"text": "b"}])), json!([]));
    assert_eq!(client.drain(), [] as [Value; 0]);
}

#[test]
fn the_settings_name_grammars_in_three_ways() {
    let folder = Folder::empty("lsp-settings").with("my grammars/words.rbg", WORDS);
    let settings = json!({"grammars": ["my grammars/words.rbg"]});

    let root = folder.0.join("my grammars").display().to_string().replace('\\', "/").replace(' ', "%20");
    let root = format!("file:///{}", root.trim_start_matches('/'));
    let params = json!({"rootUri": root, "initializationOptions": {"grammars": ["words.rbg"]}});
    let mut client = Client::start(&folder, &[], params);
    for (name, id) in [("x.w", ""), ("y.json", "words")] {
        client.open_as(name, id, "a");
        assert_eq!(client.inspect(name)["language"], "words");
    }

    let mut client = Client::start(&folder, &[], json!({}));
    client.open("x.w", "c");
    client.notify("workspace/didChangeConfiguration", json!({"settings": {"reback": settings}}));
    assert_eq!(items(&client.diagnostics("x.w")).len(), 1);
    client.notify("workspace/didChangeConfiguration", json!({"settings": {"reback": {"grammars": []}}}));
    assert_eq!(client.diagnostics("x.w"), json!([]));

    let workspace = json!({"configuration": true, "didChangeWatchedFiles": {"dynamicRegistration": true}});
    let mut client = Client::start(&folder, &[], json!({"capabilities": {"workspace": workspace}}));
    client.open("x.w", "c");
    let question = client.expect("workspace/configuration");
    assert_eq!(question["params"]["items"], json!([{"section": "reback"}]));
    client.send(json!({"jsonrpc": "2.0", "id": question["id"], "result": [settings]}).to_string());
    assert_eq!(items(&client.diagnostics("x.w")).len(), 1);
    assert_eq!(each(&client.drain().into(), "method"), ["client/registerCapability"]);
    folder.with("my grammars/words.rbg", WORDS.replace("\"b\"", "\"c\""));
    client.notify("workspace/didChangeWatchedFiles", json!({"changes": []}));
    assert_eq!(client.diagnostics("x.w"), json!([]));
}

#[test]
fn a_grammar_file_has_syntax_errors_at_once_and_other_faults_after_a_pause() {
    let mut client = Client::with(json!({}));
    assert_eq!(client.open("g.rbg", "a = \"😀\" b;")[0]["range"], range([0, 9, 0, 10]));
    assert_eq!(each(&client.change("g.rbg", json!([{"text": "a = \"x\""}])), "message"), ["expected `;`"]);
    assert_eq!(client.change("g.rbg", json!([{"text": "a =\n  cc;"}])), json!([]));
    assert_eq!(client.diagnostics("g.rbg")[0]["range"], range([1, 2, 1, 4]));

    assert_eq!(client.open("g.bnf", "// sums\nE -> n\n  | E + n\n"), json!([]));
    assert_eq!(client.open("h.bnf", "E -> n\nT n")[0]["range"], range([1, 0, 1, 1]));
}

#[test]
fn names_in_a_grammar_lead_to_their_definition_and_uses() {
    let mut client = Client::with(json!({}));
    let lines = [
        "part item = /x/;",
        "token word = /(?&item)/ -> item;",
        "list = item item:word;",
        "item = word | list;",
        "mode item { word; }",
        "highlight item = item, list.item;",
    ];
    client.open("g.rbg", &lines.join("\n"));
    client.open("g.bnf", "E -> T + E\n// T\nT -> n\nT -> ( E )");
    let mut starts = |method, name, (line, character), has_definition: bool| -> Vec<(u64, u64)> {
        let params =
            json!({"position": at(line, character), "context": {"includeDeclaration": has_definition}});
        let start = |one: &Value| {
            let start = &one["range"]["start"];
            (start["line"].as_u64().unwrap(), start["character"].as_u64().unwrap())
        };
        items(&client.ask(method, name, params)).iter().map(start).collect()
    };
    assert_eq!(starts("definition", "g.rbg", (2, 11), true), [(3, 0)]);
    assert_eq!(starts("references", "g.rbg", (3, 0), false), [(2, 7), (5, 17)]);
    assert_eq!(starts("references", "g.rbg", (3, 8), true), [(1, 6), (2, 17), (3, 7), (4, 12)]);
    assert_eq!(starts("definition", "g.rbg", (1, 18), true), [(0, 5)]);
    assert_eq!(starts("definition", "g.rbg", (1, 28), true), [(4, 5)]);
    assert_eq!(starts("definition", "g.rbg", (2, 14), true), []);
    assert_eq!(starts("definition", "g.bnf", (0, 5), true), [(2, 0), (3, 0)]);
    assert_eq!(starts("references", "g.bnf", (2, 0), false), [(0, 5)]);

    let offered = client.ask("completion", "g.rbg", json!({"position": at(3, 16)}));
    assert_eq!(find(&offered, "label", "list")["textEdit"]["range"], range([3, 14, 3, 16]));
}
