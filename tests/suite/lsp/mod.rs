//! The language server: its life, faulty messages, synchronisation and the choice of a language.

mod client;
mod conformity;
mod features;
mod grammars;
mod property;

use serde_json::{Value, json};

use self::client::{Client, at, each, items, range, replace, uri};
use crate::command::{Folder, REBACK};

const PARSE_ERROR: i64 = -32700;
const INVALID_REQUEST: i64 = -32600;
const METHOD_NOT_FOUND: i64 = -32601;
const INVALID_PARAMS: i64 = -32602;
const NOT_INITIALIZED: i64 = -32002;
const REQUEST_FAILED: i64 = -32803;

#[test]
#[ignore = "needs Neovim"]
fn neovim_shows_an_error_fixes_it_and_expands_a_selection() {
    let folder = Folder::empty("neovim").with("a.json", "{\"😀\": [1, 2]}\n");
    let folder = folder.with("test.lua", include_str!("neovim.lua"));
    let mut neovim = std::process::Command::new("nvim");
    neovim.args(["--headless", "--clean", "-n", "-c", "luafile test.lua", "-c", "cquit", "a.json"]);
    neovim.current_dir(&folder.0).env("REBACK", REBACK).env("XDG_CACHE_HOME", &folder.0);
    let output = neovim.env("XDG_STATE_HOME", &folder.0).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    assert_eq!(folder.read("a.json"), "{\"😀\": [[3], 1, 2]}\n".as_bytes());
}

#[test]
fn requests_are_refused_before_initialize_and_after_shutdown() {
    let mut client = Client::spawn(&Folder::new("lsp"), &["--stdio"]);
    assert_eq!(client.request("shutdown", Value::Null), Err(NOT_INITIALIZED));
    let item = json!({"uri": uri("a.json"), "languageId": "json", "version": 1, "text": "["});
    client.notify("textDocument/didOpen", json!({"textDocument": item}));
    assert_eq!(client.request("initialize", json!(7)), Err(INVALID_PARAMS));
    let offer = client.request("initialize", json!({"capabilities": {}})).unwrap();
    assert_eq!(offer["capabilities"]["positionEncoding"], "utf-16");
    assert_eq!(client.try_ask("foldingRange", "a.json", json!({})), Err(INVALID_PARAMS));
    assert_eq!(client.request("initialize", json!({"capabilities": {}})), Err(INVALID_REQUEST));
    assert_eq!(client.request("shutdown", Value::Null), Ok(Value::Null));
    client.notify("textDocument/didOpen", json!({"textDocument": item}));
    assert_eq!(client.try_ask("foldingRange", "a.json", json!({})), Err(INVALID_REQUEST));
    assert!(client.unread.is_empty(), "{:?}", client.unread);
    client.notify("exit", Value::Null);
    assert_eq!(client.exit_code(), 0);
}

#[test]
fn to_end_without_shutdown_is_exit_1() {
    let mut told = Client::with(json!({}));
    told.notify("exit", Value::Null);
    let mut cut_off = Client::with(json!({}));
    cut_off.write(b"Content-Length: 50\r\n\r\n{");
    cut_off.close_input();
    assert_eq!([told.exit_code(), cut_off.exit_code()], [1, 1]);
}

#[test]
fn flags_that_cannot_work_are_bad_usage() {
    let folder = Folder::new("lsp");
    folder.assert_fails(&["lsp", "--lang", "cobol"], "", 2, "unknown language");
    folder.assert_fails(&["lsp", "--grammar", "-"], "", 2, "standard input");
    folder.assert_fails(&["lsp", "--rule", "pair"], "", 2, "--rule needs");
}

#[test]
fn a_faulty_message_gets_an_error_and_the_server_goes_on() {
    let mut client = Client::with(json!({}));
    client.open("a.json", "[1]");
    let deep =
        format!(r#"{{"id": 9, "method": "x", "params": {}{}}}"#, "[".repeat(99_999), "]".repeat(99_999));
    let bodies: [(&[u8], Value, i64); 11] = [
        (b"", json!(null), PARSE_ERROR),
        (br#"{"id": 1, "method": "#, json!(null), PARSE_ERROR),
        (b"{\"id\": 2, \"method\": \"\xff\"}", json!(2), PARSE_ERROR),
        (br#"{"id": "three", "method": "x", "params": ["\ud800"]}"#, json!("three"), PARSE_ERROR),
        (deep.as_bytes(), json!(9), PARSE_ERROR),
        (b"[]", json!(null), INVALID_REQUEST),
        (br#"{"id": 4}"#, json!(4), INVALID_REQUEST),
        (br#"{"id": 5, "method": 5}"#, json!(5), INVALID_REQUEST),
        (br#"{"id": {}, "method": "shutdown"}"#, json!(null), INVALID_REQUEST),
        (br#"{"id": 6, "method": "textDocument/hover"}"#, json!(6), METHOD_NOT_FOUND),
        (br#"{"id": 7, "method": "textDocument/completion", "params": 1}"#, json!(7), INVALID_PARAMS),
    ];
    for (body, id, code) in bodies {
        client.send(body);
        let response = client.response();
        assert_eq!((response.get("id"), &response["error"]["code"]), (Some(&id), &json!(code)), "{response}");
    }
    let headers = ["Content-Type: x", "Content-Length: -1", "Content-Length: 99999999999999", "nonsense"];
    for header in headers {
        client.write(format!("{header}\r\n\r\n{{}}").as_bytes());
        assert_eq!(client.response()["error"]["code"], PARSE_ERROR);
        assert_eq!(client.inspect("a.json")["text"], "[1]");
    }
    assert_eq!(
        client.try_ask("completion", "a.json", json!({"position": {"line": -1}})),
        Err(INVALID_PARAMS)
    );
    assert_eq!(client.try_ask("completion", "b.json", json!({"position": at(0, 0)})), Err(INVALID_PARAMS));
    assert_eq!(client.request("workspace/executeCommand", json!({"command": "x"})), Err(INVALID_PARAMS));
}

#[test]
fn a_faulty_notification_is_logged_and_an_unknown_one_passed_over() {
    let mut client = Client::with(json!({}));
    client.notify("$/cancelRequest", json!({"id": 1}));
    client.send(r#"{"jsonrpc": "2.0", "id": null, "error": {"code": 1, "message": ""}}"#);
    client.notify("textDocument/didOpen", json!({}));
    let document = json!({"uri": uri("a.json"), "version": 2});
    client.notify("textDocument/didChange", json!({"textDocument": document, "contentChanges": []}));
    let said = Value::from(client.drain());
    assert_eq!(each(&said, "method"), ["window/logMessage"; 2]);
    assert!(said[1]["params"]["message"].as_str().unwrap().ends_with("a.json is not open"));
}

#[test]
fn a_change_that_is_not_unicode_keeps_the_columns() {
    let mut client = Client::with(json!({}));
    client.open("a.json", "");
    let start = r#"{"method": "textDocument/didChange", "params": {
        "textDocument": {"uri": "file:///project/a.json", "version": 2}, "contentChanges": [{"text": ""#;
    client.send([start.as_bytes(), b"\xe9\xe9", br#"\ud83d\ud83d\ude00\ude00\\ud800"}]}}"#].concat());
    assert_eq!(client.inspect("a.json")["text"], "??\u{fffd}😀\u{fffd}\\ud800");
}

#[test]
fn changes_apply_in_order_and_positions_past_an_end_mean_that_end() {
    let mut client = Client::with(json!({}));
    client.open("a.lua", "a\r\nb\rc\nd");
    let changes = [
        replace([0, 99, 0, 99], "😀"),
        replace([0, 3, 0, 3], "1"),
        replace([1, 99, 2, 0], "2"),
        replace([1, 4_294_967_295, 1, 4_294_967_295], "3"),
        replace([9, 0, 9, 0], "4"),
    ];
    client.change("a.lua", json!(changes));
    assert_eq!(client.inspect("a.lua")["text"], "a😀1\r\nb2c3\nd4");
    assert_eq!(client.change("a.lua", json!([{"text": "f("}, replace([0, 2, 0, 2], ")")])), json!([]));
    assert_eq!(client.inspect("a.lua")["text"], "f()");
}

#[test]
fn columns_count_in_the_encoding_that_was_agreed() {
    for (offered, agreed, column) in [(["utf-32", "utf-16"], "utf-16", 5), (["utf-16", "utf-8"], "utf-8", 7)]
    {
        let mut client = Client::with(json!({"general": {"positionEncodings": offered}}));
        assert_eq!(client.offer["positionEncoding"], agreed);
        assert_eq!(client.open("a.json", "[\"😀\"")[0]["range"], range([0, column, 0, column]));
        assert_eq!(items(&client.close("a.json")).len(), 0);
    }
}

#[test]
fn a_passed_limit_fails_requests_until_the_text_can_be_parsed() {
    let folder = Folder::new("lsp-limit").with("sums.bnf", "E -> E + E | n");
    let mut client = Client::start(&folder, &["--grammar", "sums.bnf"], json!({}));
    let diagnostics = client.open("a", &format!("{}\n+", "n + ".repeat(1000)));
    assert!(each(&diagnostics, "message")[0].contains("steps in rule `E`"), "{diagnostics}");
    assert_eq!(client.try_ask("foldingRange", "a", json!({})), Err(REQUEST_FAILED));
    client.change("a", json!([replace([0, 1, 0, 1], " ")]));
    assert_eq!(client.try_ask("foldingRange", "a", json!({})), Err(REQUEST_FAILED));
    assert_eq!(client.change("a", json!([replace([0, 6, 1, 1], "")])), json!([]));
    assert_eq!(client.inspect("a")["sexp"], "(E (E n) + (E n))");
}

#[test]
fn the_language_comes_from_a_flag_or_the_id_or_the_extension() {
    let mut client = Client::with(json!({}));
    let files =
        [("a.json", "lua", "lua"), ("b%20c.PAS", "x", "pascal"), ("d", "tex", "latex"), ("e.bnf", "", "bnf")];
    for (name, id, language) in files {
        client.open_as(name, id, "");
        assert_eq!(client.inspect(name)["language"], language);
    }
    assert_eq!(client.open("f.unknown", "text"), json!([]));
    assert!(client.expect("window/showMessage")["params"]["message"].as_str().unwrap().contains("f.unknown"));
    assert_eq!(client.ask("documentSymbol", "f.unknown", json!({})), Value::Null);

    let mut client = Client::start(&Folder::new("lsp"), &["--lang", "json", "--rule", "pair"], json!({}));
    assert_eq!(client.open_as("a.lua", "lua", r#""a": 1"#), json!([]));
    client.open("a.rbg", "");
    assert_eq!(client.inspect("a.rbg")["language"], "rbg");
}
