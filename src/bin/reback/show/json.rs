//! Writes JSON that is safe to show on a terminal.

use std::io::{self, Write};

use serde_json::Value;

use crate::report::terminal::{self, Out};

/// Writes `prefix` as it is, and then `text` as a JSON string.
pub fn json_string(out: &mut Out, prefix: &str, text: &str) -> io::Result<()> {
    out.write_all(prefix.as_bytes())?;
    match text.contains(terminal::is_unsafe) {
        true => out.write_all(json_line(&text.into()).as_bytes()),
        false => Ok(serde_json::to_writer(out, text)?),
    }
}

/// Escapes more than JSON requires, since the output may go to a terminal.
pub fn json_line(value: &Value) -> String {
    let mut line = String::new();
    for c in value.to_string().chars() {
        if terminal::is_unsafe(c) { line += &format!("\\u{:04x}", u32::from(c)) } else { line.push(c) }
    }
    line
}
