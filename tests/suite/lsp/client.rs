//! A client that runs `reback lsp` over pipes.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use serde_json::{Value, json};

use crate::command::{Folder, REBACK};

/// Only so that a server that hangs fails its test.
const PATIENCE: Duration = Duration::from_secs(300);

pub struct Client {
    server: Child,
    /// An `Err` is output that is no frame. Nothing is read ahead, so a test can keep the server waiting.
    output: Receiver<Result<Value, String>>,
    /// What the server has said unasked.
    pub unread: VecDeque<Value>,
    pub offer: Value,
    last_id: i64,
}

impl Client {
    pub fn spawn(folder: &Folder, arguments: &[&str]) -> Client {
        let mut command = Command::new(REBACK);
        command.arg("lsp").args(arguments).current_dir(&folder.0);
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut stdout = BufReader::new(server.stdout.take().unwrap());
        let (sender, output) = mpsc::sync_channel(0);
        std::thread::spawn(move || {
            std::iter::from_fn(|| read_frame(&mut stdout)).try_for_each(|frame| sender.send(frame))
        });
        Client { server, output, unread: VecDeque::new(), offer: Value::Null, last_id: 0 }
    }

    pub fn start(folder: &Folder, arguments: &[&str], params: Value) -> Client {
        let mut client = Client::spawn(folder, arguments);
        client.offer = client.request("initialize", params).unwrap()["capabilities"].take();
        client.notify("initialized", json!({}));
        client
    }

    pub fn with(capabilities: Value) -> Client {
        Client::start(&Folder::new("lsp"), &[], json!({"capabilities": capabilities}))
    }

    /// One that takes code actions only as commands.
    pub fn with_commands() -> Client {
        Client::with(json!({"workspace": {"applyEdit": true}}))
    }

    /// One that has these capabilities for text documents.
    pub fn able(text_document: Value) -> Client {
        Client::with(json!({"textDocument": text_document}))
    }

    pub fn write(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn send(&mut self, body: impl AsRef<[u8]>) {
        let header = format!("Content-Length: {}\r\n\r\n", body.as_ref().len());
        self.write(&[header.as_bytes(), body.as_ref()].concat());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({"jsonrpc": "2.0", "method": method, "params": params}).to_string());
    }

    /// The result, or the code of the error.
    pub fn request(&mut self, method: &str, params: Value) -> Result<Value, i64> {
        self.last_id += 1;
        self.send(
            json!({"jsonrpc": "2.0", "id": self.last_id, "method": method, "params": params}).to_string(),
        );
        let mut response = self.response();
        assert_eq!(response["id"], self.last_id);
        assert!(response.get("result").is_some() != response.get("error").is_some(), "{response}");
        response["error"]["code"].as_i64().map_or_else(|| Ok(response["result"].take()), Err)
    }

    pub fn response(&mut self) -> Value {
        self.first(|message| message.get("method").is_none())
    }

    /// The next request or notification with this method.
    pub fn expect(&mut self, method: &str) -> Value {
        self.first(|message| message["method"] == method)
    }

    /// All that the server has to say about what it has been sent so far.
    pub fn drain(&mut self) -> Vec<Value> {
        self.request("$/nothing", Value::Null).unwrap_err();
        self.unread.drain(..).collect()
    }

    pub fn try_ask(&mut self, method: &str, name: &str, mut params: Value) -> Result<Value, i64> {
        params["textDocument"] = json!({"uri": uri(name)});
        let prefix = if method.starts_with("reback/") { "" } else { "textDocument/" };
        self.request(&format!("{prefix}{method}"), params)
    }

    #[track_caller]
    pub fn ask(&mut self, method: &str, name: &str, params: Value) -> Value {
        self.try_ask(method, name, params).unwrap()
    }

    pub fn inspect(&mut self, name: &str) -> Value {
        self.ask("reback/inspect", name, json!({}))
    }

    /// Gives the diagnostics, as the three after it do.
    pub fn open(&mut self, name: &str, text: &str) -> Value {
        self.open_as(name, "", text)
    }

    pub fn open_as(&mut self, name: &str, language_id: &str, text: &str) -> Value {
        let item = json!({"uri": uri(name), "languageId": language_id, "version": 1, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": item}));
        self.diagnostics(name)
    }

    pub fn change(&mut self, name: &str, changes: Value) -> Value {
        let document = json!({"uri": uri(name), "version": 2});
        self.notify("textDocument/didChange", json!({"textDocument": document, "contentChanges": changes}));
        self.diagnostics(name)
    }

    pub fn close(&mut self, name: &str) -> Value {
        self.notify("textDocument/didClose", json!({"textDocument": {"uri": uri(name)}}));
        self.diagnostics(name)
    }

    pub fn diagnostics(&mut self, name: &str) -> Value {
        let is_it = |message: &Value| {
            message["method"] == "textDocument/publishDiagnostics" && message["params"]["uri"] == uri(name)
        };
        self.first(is_it)["params"]["diagnostics"].take()
    }

    /// Makes the changes of an answer, which all refer to the text as it is. Gives the new text.
    pub fn apply(&mut self, name: &str, edits: &Value) -> String {
        let changes =
            items(edits).iter().rev().map(|edit| json!({"range": edit["range"], "text": edit["newText"]}));
        self.change(name, changes.collect());
        self.inspect(name)["text"].as_str().unwrap().to_owned()
    }

    pub fn close_input(&mut self) {
        self.server.stdin = None;
    }

    pub fn exit_code(mut self) -> i32 {
        while let Ok(frame) = self.output.recv_timeout(PATIENCE) {
            frame.unwrap();
        }
        self.close_input();
        self.server.wait().unwrap().code().unwrap()
    }

    fn first(&mut self, is_it: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(index) = self.unread.iter().position(&is_it) {
                return self.unread.remove(index).unwrap();
            }
            self.unread.push_back(self.output.recv_timeout(PATIENCE).expect("the server answers").unwrap());
        }
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        self.server.kill().ok();
        self.server.wait().ok();
    }
}

fn read_frame(output: &mut impl BufRead) -> Option<Result<Value, String>> {
    let mut header = String::new();
    output.read_line(&mut header).and_then(|_| output.read_line(&mut header)).ok()?;
    let length = header.strip_prefix("Content-Length: ").and_then(|rest| rest.strip_suffix("\r\n\r\n"));
    let Some(length) = length.and_then(|length| length.parse().ok()) else {
        return (!header.is_empty()).then_some(Err(header));
    };
    let message = serde_json::from_reader(output.take(length)).map_err(|error| error.to_string());
    Some(message.and_then(|message: Value| match message["jsonrpc"] == "2.0" {
        true => Ok(message),
        false => Err(message.to_string()),
    }))
}

pub fn uri(name: &str) -> String {
    format!("file:///project/{name}")
}

pub fn at(line: usize, character: usize) -> Value {
    json!({"line": line, "character": character})
}

pub fn range([line, character, end_line, end_character]: [usize; 4]) -> Value {
    json!({"start": at(line, character), "end": at(end_line, end_character)})
}

pub fn replace(ends: [usize; 4], text: &str) -> Value {
    json!({"range": range(ends), "text": text})
}

#[track_caller]
pub fn items(list: &Value) -> &[Value] {
    list.as_array().unwrap_or_else(|| panic!("{list} is no list"))
}

#[track_caller]
pub fn each<'v>(list: &'v Value, field: &str) -> Vec<&'v str> {
    items(list).iter().map(|item| item[field].as_str().unwrap()).collect()
}

#[track_caller]
pub fn find<'v>(list: &'v Value, field: &str, wanted: &str) -> &'v Value {
    let found = items(list).iter().find(|item| item[field] == wanted);
    found.unwrap_or_else(|| panic!("no {wanted} in {:?}", each(list, field)))
}
