//! Reads an edit list: JSON Lines, each `[start, deleted, "inserted"]` or a structural edit.

use std::ops::Range;
use std::path::Path;

use reback::{Action, Editor, Error, Outcome};
use serde_json::{Map, Value};

use crate::files::lines::{self, Line};
use crate::files::source::Reader;
use crate::report::failure::Failure;

pub struct Edit {
    pub line: usize,
    pub step: Step,
}

pub enum Step {
    Text(Range<usize>, String),
    Structural(Structural),
    Undo,
    Redo,
}

pub struct Structural {
    range: Range<usize>,
    make: Make,
    text: String,
    other: Range<usize>,
}

/// How an `op` is turned into an action. That also decides which further key its line needs.
#[derive(Clone, Copy)]
enum Make {
    Plain(fn() -> Action<'static>),
    WithText(fn(&str) -> Action),
    WithOther(fn(Range<usize>) -> Action<'static>),
}

const OPS: [(&str, Make); 22] = [
    ("replace", Make::WithText(|text| Action::Replace(text))),
    ("insert_before", Make::WithText(|text| Action::InsertBefore(text))),
    ("insert_after", Make::WithText(|text| Action::InsertAfter(text))),
    ("insert_inside", Make::WithText(|text| Action::InsertInside(text))),
    ("wrap", Make::WithText(|text| Action::Wrap(text))),
    ("delete", Make::Plain(|| Action::Delete)),
    ("duplicate", Make::Plain(|| Action::Duplicate)),
    ("swap_next", Make::Plain(|| Action::SwapNext)),
    ("swap_previous", Make::Plain(|| Action::SwapPrevious)),
    ("raise", Make::Plain(|| Action::Raise)),
    ("unwrap", Make::Plain(|| Action::Unwrap)),
    ("split", Make::Plain(|| Action::Split)),
    ("join", Make::Plain(|| Action::Join)),
    ("slurp", Make::Plain(|| Action::Slurp)),
    ("barf", Make::Plain(|| Action::Barf)),
    ("slurp_backward", Make::Plain(|| Action::SlurpBackward)),
    ("barf_backward", Make::Plain(|| Action::BarfBackward)),
    ("swap", Make::WithOther(Action::SwapWith)),
    ("move_before", Make::WithOther(Action::MoveBefore)),
    ("move_after", Make::WithOther(Action::MoveAfter)),
    ("move_inside", Make::WithOther(Action::MoveInside)),
    ("move_over", Make::WithOther(Action::MoveOver)),
];

/// Reads all the edits of a list. Blank lines and a byte-order mark are ignored.
pub fn read(path: &Path, reader: Reader) -> Result<Vec<Edit>, Failure> {
    let list = reader.instructions(path)?;
    let lines = lines::split(list.unmarked()).filter(|line| !line.text.trim().is_empty());
    let edits = lines.map(|Line { text, number: line, .. }| {
        let at =
            |column: usize, cause| Failure::bad_input(format_args!("{}:{line}:{column}: {cause}", list.name));
        let malformed = |error: serde_json::Error| {
            let cause = error.to_string();
            let cause = cause.rsplit_once(" at line ").map_or(&*cause, |(cause, _)| cause);
            let forms = r#"[start, deleted, "inserted"] or {"op": …, "range": [start, end]}"#;
            at(error.column().max(1), format!("each line must be one edit, {forms}, but: {cause}"))
        };
        let step = if text.trim_start().starts_with('{') {
            structural(serde_json::from_str(text).map_err(malformed)?).map_err(|cause| at(1, cause))?
        } else {
            let (start, deleted, text): (usize, usize, String) =
                serde_json::from_str(text).map_err(malformed)?;
            Step::Text(start..start.saturating_add(deleted), text)
        };
        Ok(Edit { line, step })
    });
    edits.collect()
}

impl Step {
    /// Makes the edit. Returns `None` if there is nothing to undo or redo.
    pub fn make(&self, editor: &mut Editor) -> Result<Option<Outcome>, Error> {
        match self {
            Step::Text(range, text) => {
                // What a stored `undo` takes back must not depend on how the editor groups keys.
                editor.end_step();
                editor.edit(range.clone(), text).map(Some)
            }
            Step::Structural(edit) => editor.restructure(edit.range.clone(), edit.action()).map(Some),
            Step::Undo => editor.undo(),
            Step::Redo => editor.redo(),
        }
    }
}

impl Structural {
    fn action(&self) -> Action<'_> {
        match self.make {
            Make::Plain(make) => make(),
            Make::WithText(make) => make(&self.text),
            Make::WithOther(make) => make(self.other.clone()),
        }
    }
}

fn structural(mut fields: Map<String, Value>) -> Result<Step, String> {
    let op = take_text(&mut fields, "op")?;
    let step = match (&*op, OPS.iter().find(|(name, _)| *name == op)) {
        ("undo", _) => Step::Undo,
        ("redo", _) => Step::Redo,
        (_, Some(&(_, make))) => Step::Structural(Structural {
            range: take_range(&mut fields, "range")?,
            text: if let Make::WithText(_) = make { take_text(&mut fields, "text")? } else { String::new() },
            other: if let Make::WithOther(_) = make { take_range(&mut fields, "to")? } else { 0..0 },
            make,
        }),
        (_, None) => {
            return Err(format!(
                "unknown op {op:?}; there are {}, undo and redo",
                OPS.map(|(name, _)| name).join(", ")
            ));
        }
    };
    fields.keys().next().map_or(Ok(step), |field| Err(format!("{op:?} takes no {field:?}")))
}

fn take_text(fields: &mut Map<String, Value>, name: &str) -> Result<String, String> {
    let text = fields.remove(name).and_then(|value| serde_json::from_value(value).ok());
    text.ok_or_else(|| format!("this edit needs a string as its {name:?}"))
}

fn take_range(fields: &mut Map<String, Value>, name: &str) -> Result<Range<usize>, String> {
    let ends = fields.remove(name).and_then(|value| serde_json::from_value(value).ok());
    ends.map(|(start, end)| start..end).ok_or_else(|| format!("this edit needs [start, end] as its {name:?}"))
}
