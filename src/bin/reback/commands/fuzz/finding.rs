//! A finding as a folder of files. `docs/fuzzing.md` describes the format, which users keep.

use std::io;
use std::path::{Path, PathBuf};

use reback::Language;
use reback::check::campaign::{Case, Fault, Script};
use serde::Serialize;
use serde_json::{Value, json};

use crate::files::input;
use crate::files::save::{self, Audience};
use crate::report::failure::Failure;
use crate::show::json::json_line;

/// The version of the format. A change that an older `reback` would misread needs a new version, and
/// the old versions must stay readable.
const VERSION: u64 = 1;
pub const GRAMMAR: &str = "grammar.txt";
const FINDING: &str = "finding.json";
/// How often a pump with no samples is repeated in its text.
const SHOWN_TIMES: usize = 1 << 14;

#[derive(Serialize)]
pub struct Finding {
    #[serde(flatten)]
    pub fault: Fault,
    pub case: Case,
    #[serde(skip)]
    pub folder: PathBuf,
}

impl Finding {
    /// Its folder is named after its contents, so campaigns can share `out` or be merged into one.
    pub fn new(fault: Fault, case: Case, language: &Language, out: &Path) -> Finding {
        let name =
            format!("{}-{:08x}", fault.kind.name(), checksum(&json!([language.source(), case]).to_string()));
        Finding { fault, case, folder: out.join(name) }
    }

    pub fn save(&self, language: &Language) -> Result<(), Failure> {
        let Script { text, edits, .. } = self.script();
        let edits: String = edits.iter().map(|edit| format!("{}\n", json!(edit))).collect();
        let mut record = json!(self);
        record["version"] = VERSION.into();
        let record = format!("{}\n", json_line(&record));
        // The record comes last, so a folder that has one is whole.
        let files =
            [(GRAMMAR, language.source()), ("text.txt", &text), ("edits.jsonl", &edits), (FINDING, &record)];
        let write = || -> io::Result<()> {
            std::fs::create_dir_all(&self.folder)?;
            files.iter().try_for_each(|(name, contents)| {
                save::replace(&self.folder.join(name), contents.as_bytes(), Audience::Usual)
            })
        };
        write().map_err(|error| {
            Failure::bad_input(format_args!("cannot write {}: {error}", self.folder.display()))
        })
    }

    /// The command that replays it.
    pub fn command(&self) -> String {
        let folder = self.folder.to_string_lossy();
        let is_plain = folder.chars().all(|c| c.is_alphanumeric() || "/._-".contains(c));
        let quoted =
            if is_plain { folder.to_string() } else { format!("'{}'", folder.replace('\'', r"'\''")) };
        format!("reback fuzz --replay{}{quoted}", if folder.starts_with('-') { '=' } else { ' ' })
    }

    /// The text and the edits to save. For a pump, the text is the largest that was measured.
    fn script(&self) -> Script {
        let last = self.fault.growth.as_ref().and_then(|growth| growth.samples.last());
        match &self.case {
            Case::Script(script) => script.clone(),
            Case::Pump(pump) => pump.script(last.map_or(SHOWN_TIMES, |&(times, _)| times)),
        }
    }
}

/// Fails now if `out` cannot be a folder. It is made only at the first finding, which may be hours away.
pub fn check_out(out: &Path) -> Result<(), Failure> {
    let obstacle = out.ancestors().find(|path| path.exists()).filter(|path| !path.is_dir());
    obstacle.map_or(Ok(()), |path| {
        Err(Failure::bad_input(format_args!("cannot save findings: {} is not a folder", path.display())))
    })
}

/// Reads the case of a finding. The rest of the record is its result, which a replay works out again.
pub fn read_case(folder: &Path) -> Result<Case, Failure> {
    if folder.is_file() {
        return Err(Failure::bad_input(format_args!(
            "{} is a file; a finding is the folder that holds a {FINDING}",
            folder.display()
        )));
    }
    let path = folder.join(FINDING);
    let faulty =
        |cause: &dyn std::fmt::Display| Failure::bad_input(format_args!("{}: {cause}", path.display()));
    let record: Value = serde_json::from_slice(&input::read_bytes(&path)?).map_err(|error| faulty(&error))?;
    let version = record.get("version").ok_or_else(|| faulty(&"it has no version, so it is no finding"))?;
    if *version != VERSION {
        return Err(faulty(&format_args!("its version is {version}, and this reback reads {VERSION}")));
    }
    match serde_json::from_value(record["case"].clone()).map_err(|error| faulty(&error))? {
        Case::Pump(pump) if pump.edit.as_ref().is_some_and(|(piece, _)| ![0, 2, 4].contains(piece)) => {
            Err(faulty(&"the piece that a pump edits must be 0, 2 or 4"))
        }
        case => Ok(case),
    }
}

/// FNV-1a, which unlike the standard hashers is the same on every machine.
fn checksum(text: &str) -> u32 {
    text.bytes().fold(0x811c_9dc5, |sum, byte| (sum ^ u32::from(byte)).wrapping_mul(0x0100_0193))
}
