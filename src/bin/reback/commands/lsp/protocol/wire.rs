//! Frames and JSON-RPC. The reader of `lsp_server` ends at the first faulty message, and this one goes on.

use std::io::{self, BufRead, Read, Write};

use lsp_server::{ErrorCode, Message, Notification, Request, Response, ResponseError};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

/// The longest message, which leaves room for the longest text with its escapes.
const MOST_BYTES: u64 = 1 << 31;
const LENGTH_HEADER: &[u8] = b"content-length:";

pub type Answer<T> = Result<T, ResponseError>;
pub type Incoming = Result<Message, Malformed>;

pub struct Malformed {
    /// Null if the message has no id that can be read.
    pub id: Value,
    pub error: ResponseError,
}

pub fn error(code: ErrorCode, message: impl ToString) -> ResponseError {
    ResponseError { code: code as i32, message: message.to_string(), data: None }
}

/// Delivers messages until the input ends. After a faulty frame, it goes on at the next `Content-Length`.
pub fn read_all(mut input: impl BufRead, mut deliver: impl FnMut(Incoming)) {
    let unframed = |cause| Err(Malformed { id: Value::Null, error: error(ErrorCode::ParseError, cause) });
    let mut length = None;
    let mut has_header = false;
    loop {
        let mut line = Vec::new();
        if !input.by_ref().take(MOST_BYTES).read_until(b'\n', &mut line).is_ok_and(|count| count > 0) {
            return;
        }
        if !line.trim_ascii().is_empty() {
            has_header = true;
            let is_header = |part: &[u8]| part.eq_ignore_ascii_case(LENGTH_HEADER);
            if let Some(at) = line.windows(LENGTH_HEADER.len()).rposition(is_header) {
                let value = str::from_utf8(line[at + LENGTH_HEADER.len()..].trim_ascii());
                length = value.ok().and_then(|value| value.parse::<u64>().ok());
            }
            continue;
        }
        match (std::mem::take(&mut has_header), length.take()) {
            (false, _) => {}
            (true, None) => deliver(unframed("the header has no valid Content-Length")),
            (true, Some(length)) if length > MOST_BYTES => deliver(unframed("the message is over 2 GiB")),
            (true, Some(length)) => {
                let mut body = Vec::new();
                match input.by_ref().take(length).read_to_end(&mut body) {
                    Ok(count) if count as u64 == length => deliver(decode(body)),
                    _ => return,
                }
            }
        }
    }
}

/// The result is written straight from its own type, since millions of tokens are too many for a `Value`.
pub fn respond(id: impl Serialize, answer: Answer<impl Serialize>) {
    #[derive(Serialize)]
    struct Success<I, T> {
        jsonrpc: &'static str,
        id: I,
        result: T,
    }
    match answer {
        Ok(result) => write(&Success { jsonrpc: "2.0", id, result }),
        Err(error) => write(&json!({"jsonrpc": "2.0", "id": id, "error": error})),
    }
}

/// A client that has gone away closes the input too, so a failure to write needs no handling.
pub fn send(message: impl Into<Message>) {
    message.into().write(&mut io::stdout().lock()).ok();
}

fn write(message: &impl Serialize) {
    let body = serde_json::to_string(message).expect("the protocol's types are JSON");
    let mut out = io::stdout().lock();
    write!(out, "Content-Length: {}\r\n\r\n{body}", body.len()).and_then(|()| out.flush()).ok();
}

/// Reads a message. Text that is not Unicode fails a request, but is mended in a notification, because
/// dropping one change would misplace all later ones.
fn decode(mut body: Vec<u8>) -> Incoming {
    #[derive(Deserialize)]
    struct Head {
        id: Value,
    }
    let value = serde_json::from_slice(&body).or_else(|cause| {
        mend(&mut body);
        let refuse = |id| Malformed { id: valid_id(id), error: error(ErrorCode::ParseError, &cause) };
        match serde_json::from_slice::<Head>(&body) {
            Ok(head) => Err(refuse(head.id)),
            Err(_) => serde_json::from_slice(&body).map_err(|_| refuse(Value::Null)),
        }
    })?;
    classify(value)
}

fn classify(mut value: Value) -> Incoming {
    let mut take = |name| value.get_mut(name).map(Value::take);
    let id = take("id");
    let method = take("method");
    let params = take("params").unwrap_or_default();
    let result = take("result");
    let failure = take("error");
    let known_id = id.clone().and_then(|id| serde_json::from_value(id).ok());
    match (method, known_id) {
        (Some(Value::String(method)), Some(id)) => Ok(Request { id, method, params }.into()),
        (Some(Value::String(method)), None) if id.is_none() => Ok(Notification { method, params }.into()),
        // A response is never answered, even if it has no id.
        (None, id) if result.is_some() || failure.is_some() => {
            Ok(Response::new_ok(id.unwrap_or(0.into()), result).into())
        }
        _ => Err(Malformed {
            id: valid_id(id.unwrap_or_default()),
            error: error(ErrorCode::InvalidRequest, "not a request, a response or a notification"),
        }),
    }
}

fn valid_id(id: Value) -> Value {
    if id.is_number() || id.is_string() { id } else { Value::Null }
}

/// An invalid byte becomes `?` and a lone surrogate U+FFFD, so columns stay as they are in both encodings.
fn mend(body: &mut [u8]) {
    let mut at = 0;
    while let Err(invalid) = str::from_utf8(&body[at..]) {
        at += invalid.valid_up_to();
        body[at] = b'?';
    }
    let unit_at = |body: &[u8], at: usize| {
        let digits = body.get(at..at + 6)?.strip_prefix(br"\u")?;
        u16::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()
    };
    at = 0;
    while at < body.len() {
        at += match unit_at(body, at) {
            Some(0xd800..0xdc00) if matches!(unit_at(body, at + 6), Some(0xdc00..0xe000)) => 12,
            Some(0xd800..0xe000) => {
                body[at..at + 6].copy_from_slice(br"\ufffd");
                6
            }
            _ if body[at] == b'\\' => 2,
            _ => 1,
        };
    }
}
