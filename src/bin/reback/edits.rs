//! Reads an edit list: JSON Lines, each `[start, deleted, "inserted"]`.

use std::ops::Range;
use std::path::Path;

use crate::failure::Failure;
use crate::lines::{self, Line};
use crate::source::Reader;

pub struct Edit {
    pub line: usize,
    pub range: Range<usize>,
    pub text: String,
}

/// Blank lines and a byte-order mark are passed over.
pub fn read(path: &Path, reader: Reader) -> Result<Vec<Edit>, Failure> {
    let list = reader.instructions(path)?;
    let lines = lines::split(list.unmarked()).filter(|line| !line.text.trim().is_empty());
    let edits = lines.map(|Line { text, number: line, .. }| {
        let (start, deleted, text): (usize, usize, String) = serde_json::from_str(text).map_err(|error| {
            let cause = error.to_string();
            let cause = cause.rsplit_once(" at line ").map_or(&*cause, |(cause, _)| cause);
            let place = format!("{}:{line}:{}", list.name, error.column().max(1));
            Failure::bad_input(format_args!(
                r#"{place}: each line must be one edit, [start, deleted, "inserted"], but: {cause}"#
            ))
        })?;
        Ok(Edit { line, range: start..start.saturating_add(deleted), text })
    });
    edits.collect()
}
