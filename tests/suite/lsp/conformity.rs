//! The server keeps to the protocol with any client: one that is old, careless or impatient.

use serde_json::{Value, json};

use super::client::{Client, at, each, find, items, range, replace, uri};
use super::features::action_literals;
use crate::command::{CALC, Folder};

const REQUEST_CANCELLED: i64 = -32800;

#[test]
fn a_uri_is_served_and_echoed_however_it_is_written() {
    for document_changes in [false, true] {
        let workspace = json!({"workspaceEdit": {"documentChanges": document_changes}});
        let text_document =
            json!({"codeAction": action_literals(), "publishDiagnostics": {"relatedInformation": true}});
        let mut client = Client::with(json!({"workspace": workspace, "textDocument": text_document}));
        for stem in ["[id]", "a|b^c", "é 日本", "%c3%A9%2e", "100%", "%zz%ff", "{a}`<\">\\", "../A/./b"] {
            let name = &format!("{stem}.json");
            let opener = &client.open(name, "{\"a\": 1")[0]["relatedInformation"][0]["location"];
            assert_eq!(opener["uri"], uri(name));
            assert_eq!(client.ask("documentSymbol", name, json!({}))[0]["location"]["uri"], uri(name));
            let fixes = client.ask(
                "codeAction",
                name,
                json!({"range": range([0, 7, 0, 7]), "context": {"diagnostics": []}}),
            );
            let edit = &fixes[0]["edit"];
            assert!(
                edit["changes"][uri(name)].is_array()
                    || edit["documentChanges"][0]["textDocument"]["uri"] == uri(name)
            );
            assert_eq!(client.change(name, json!([replace([0, 7, 0, 7], "}")])), json!([]));
            assert_eq!(client.close(name), json!([]));

            let name = &format!("{stem}.rbg");
            client.open(name, "a = a;");
            assert_eq!(client.ask("definition", name, json!({"position": at(0, 4)}))[0]["uri"], uri(name));
        }
    }
}

#[test]
fn a_uri_of_any_scheme_has_a_language() {
    let mut client = Client::with(json!({}));
    for uri in
        ["untitled:My file.lua", "git:/a.lua?{\"ref\":\"a.json\"}", "file://a.json/c:/b%2Elua#1", "a.lua"]
    {
        let item = json!({"uri": uri, "languageId": "", "version": 1, "text": ""});
        client.notify("textDocument/didOpen", json!({"textDocument": item}));
        let answer = client.request("reback/inspect", json!({"textDocument": {"uri": uri}}));
        assert_eq!(answer.unwrap()["language"], "lua", "{uri}");
    }
}

#[test]
fn the_root_is_taken_from_the_newest_field_that_is_given() {
    let folder = Folder::empty("lsp-roots").with("é [1]/calc.rbg", format!("language calc; {CALC}"));
    let path = folder.0.join("é [1]").display().to_string();
    let root = format!("file://{}", path.replace('%', "%25"));
    for mut params in [
        json!({"rootPath": path, "rootUri": null, "workspaceFolders": null}),
        json!({"rootPath": "elsewhere", "rootUri": root}),
        json!({"rootUri": "file:///elsewhere", "workspaceFolders": [{"uri": root, "name": ""}]}),
    ] {
        params["initializationOptions"] = json!({"grammars": ["calc.rbg"]});
        let mut client = Client::start(&folder, &[], params);
        client.open_as("sum", "calc", "");
        assert_eq!(client.inspect("sum")["language"], "calc");
    }
}

#[test]
fn a_setting_that_is_null_is_not_set() {
    let folder = Folder::new("lsp-null").with("calc.rbg", format!("language calc; {CALC}"));
    let mut client = Client::start(&folder, &[], json!({"initializationOptions": {"grammars": null}}));
    client.notify("workspace/didChangeConfiguration", json!({"settings": {"grammars": ["calc.rbg"]}}));
    for settings in [json!(null), json!({"reback": null}), json!({"reback": {"grammars": null}})] {
        client.notify("workspace/didChangeConfiguration", json!({"settings": settings}));
    }
    assert_eq!(client.drain(), [Value::Null; 0]);
    client.open_as("sum", "calc", "");
    assert_eq!(client.inspect("sum")["language"], "calc");
}

#[test]
fn a_client_that_lists_no_completion_kinds_gets_only_the_first_eighteen() {
    for (completion, highest) in [(json!({}), 15), (json!({"completionItemKind": {"valueSet": [1, 24]}}), 24)]
    {
        let mut client = Client::able(json!({"completion": completion}));
        client.open("a.lua", "x = ");
        let offered = client.ask("completion", "a.lua", json!({"position": at(0, 4)}));
        assert!(each(&offered, "label").contains(&"-"));
        assert_eq!(items(&offered).iter().map(|item| item["kind"].as_u64().unwrap()).max(), Some(highest));
    }
}

#[test]
fn a_client_without_apply_edit_is_never_asked_to_apply_one() {
    let mut client = Client::with(json!({}));
    assert_eq!(
        (&client.offer["codeActionProvider"], &client.offer["executeCommandProvider"]["commands"]),
        (&json!(false), &json!([]))
    );
    client.open("a.json", "[1");
    assert_eq!(
        client.ask("codeAction", "a.json", json!({"range": range([0, 2, 0, 2]), "context": {}})),
        json!([])
    );
    let command = json!({"command": "reback.apply", "arguments": [{"changes": {}}]});
    assert!(client.request("workspace/executeCommand", command).is_err());
    assert_eq!(client.drain(), [Value::Null; 0]);
}

#[test]
fn what_the_server_does_not_read_cannot_fail_a_request() {
    let mut client = Client::able(json!({"codeAction": action_literals()}));
    client.open("a.json", "[1");
    let foreign = json!([
        {"range": range([0, 0, 0, 1]), "message": {"kind": "markdown", "value": "x"}, "code": 1.5, "severity": "error"},
        {"message": "x", "codeDescription": {"href": "not a URI"}, "tags": null, "relatedInformation": [{}]},
    ]);
    let params =
        json!({"range": range([0, 2, 0, 2]), "context": {"diagnostics": foreign}, "workDoneToken": 1.5});
    find(&client.ask("codeAction", "a.json", params), "title", "Insert `]`");
    let params = json!({"position": at(0, 2), "context": {"triggerKind": "typed"}});
    find(&client.ask("completion", "a.json", params), "label", "]");
}

#[cfg(unix)]
#[test]
fn the_server_ends_with_the_process_of_its_client() {
    use std::process::{Command, Stdio};

    for is_flag in [true, false] {
        // It runs until its input is closed.
        let mut parent = Command::new("cat").stdin(Stdio::piped()).spawn().unwrap();
        let flag = format!("--clientProcessId={}", parent.id());
        let mut client = match is_flag {
            true => Client::start(&Folder::new("lsp"), &[&flag], json!({"processId": null})),
            false => Client::start(&Folder::new("lsp"), &[], json!({"processId": parent.id()})),
        };
        assert_eq!(client.open("a.json", "1"), json!([]));
        parent.wait().unwrap();
        assert_eq!(client.exit_code(), 1);

        // An id that is unknown from the start may be that of a process outside a container.
        assert_eq!(Client::start(&Folder::new("lsp"), &[&flag], json!({})).open("a.json", "1"), json!([]));
    }
}

#[test]
fn a_cancelled_request_is_answered_so_and_the_others_as_usual() {
    let mut client = Client::able(json!({"codeAction": action_literals()}));
    let more_than_a_pipe_holds = "x".repeat(1 << 21);
    client.open("big.json", &format!("\"{more_than_a_pipe_holds}\""));
    client.open("a.json", "[1]");
    let request = |client: &mut Client, id: &Value, method: &str, name: &str| {
        let place =
            json!({"textDocument": {"uri": uri(name)}, "position": at(0, 1), "range": range([0, 1, 0, 1])});
        client.send(json!({"jsonrpc": "2.0", "id": id, "method": method, "params": place}).to_string());
    };
    // These answers are not read yet, so the server is held up in writing them.
    let mut expected = vec![(json!("first"), None), (json!("second"), None)];
    expected.iter().for_each(|(id, _)| request(&mut client, id, "reback/inspect", "big.json"));
    for (number, method) in
        (100..).zip(["semanticTokens/full", "foldingRange", "documentSymbol", "completion", "codeAction"])
    {
        for (id, code) in [(json!(number), Some(REQUEST_CANCELLED)), (json!(number.to_string()), None)] {
            request(&mut client, &id, &format!("textDocument/{method}"), "a.json");
            expected.push((id, code));
        }
        client.notify("$/cancelRequest", json!({"id": number}));
    }
    // Once this is written, the server has read all that came before it.
    client.notify("$/padding", json!([more_than_a_pipe_holds]));
    for (id, code) in expected {
        let response = client.response();
        assert_eq!((&response["id"], response["error"]["code"].as_i64()), (&id, code));
    }

    client.notify("$/cancelRequest", json!({"id": "first"}));
    request(&mut client, &json!("first"), "reback/inspect", "a.json");
    assert_eq!(client.response()["result"]["text"], "[1]", "a late cancellation means nothing");
}
