//! The file that is being edited: opening it, and writing the text back in the same form.

use std::hash::{DefaultHasher, Hasher};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use reback::Document;

use crate::files::encoding::{Encoding, Form, FormHistory, Unencodable};
use crate::files::save::{self, Audience};
use crate::files::source::Reader;
use crate::files::{folders, input, lines};
use crate::options::language::{self, LanguageChoice};
use crate::report::failure::Failure;

/// The extension that is added to a file's name for text that could not be saved.
const UNSAVED: &str = "unsaved";

pub struct File {
    pub path: PathBuf,
    pub form: Form,
    /// The first line end of the file.
    pub line_end: String,
    /// A hash of the bytes that were last read or written.
    fingerprint: Option<u64>,
    pub history: FormHistory,
}

pub struct Opened {
    pub file: File,
    pub document: Document,
    /// What the user should know about the file.
    pub remarks: Vec<String>,
}

/// Refuses a path that could not be saved to, such as a folder or a pipe.
pub fn check(path: &Path) -> Result<(), Failure> {
    let refuse = |what| Err(Failure::bad_input(format_args!("cannot edit {}: {what}", input::name_of(path))));
    match path.metadata() {
        _ if input::is_standard_input(path) => refuse("it is not a file"),
        Ok(found) if found.is_dir() => refuse("it is a folder"),
        Ok(found) if !found.is_file() => refuse("it is not a regular file"),
        Err(error) if error.kind() != ErrorKind::NotFound => Err(input::unreadable(path, &error)),
        _ => Ok(()),
    }
}

pub fn open(path: &Path, choice: &LanguageChoice, reader: Reader) -> Result<Opened, Failure> {
    let name = input::name_of(path);
    let is_new = !path.exists();
    let language = match choice.named(reader)? {
        Some(language) => language,
        None if is_new && language::bundled_for(path).is_none() => {
            return Err(Failure::bad_input(format_args!("the new file {name} needs --lang or --grammar")));
        }
        None => choice.by_extension(path)?,
    };
    // The fingerprint is taken first, so that a change made while the file is read is noticed at saving.
    let fingerprint = fingerprint_of(path);
    let source = if is_new { reader.new_file(path) } else { reader.text(path, &language)? };
    let document =
        Document::new(&language, &source.text).map_err(|error| Failure::at(&source.name, &error))?;
    let encoding = (source.forbidden(&language).map(|(_, message)| message))
        .or_else(|| source.damage())
        .or_else(|| reader.guess(&source));
    let access = match is_new {
        true => Some("New file"),
        false => save::check_writable(path).is_err().then_some("The file is read-only"),
    };
    let remarks = [unsaved_remark(path), encoding, access.map(str::to_owned)];
    let remarks = remarks.into_iter().flatten().collect();
    let ending =
        lines::split(&source.text).next().map(|line| line.ending).filter(|ending| !ending.is_empty());
    let line_end = ending.unwrap_or("\n").to_owned();
    let file = File {
        path: path.to_owned(),
        form: source.form,
        line_end,
        fingerprint,
        history: FormHistory::default(),
    };
    Ok(Opened { file, document, remarks })
}

impl File {
    pub fn name(&self) -> String {
        input::name_of(&self.path)
    }

    pub fn has_changed_on_disk(&self) -> bool {
        self.path.is_file() && fingerprint_of(&self.path) != self.fingerprint
    }

    pub fn encode(&self, document: &Document) -> Result<Vec<u8>, Unencodable> {
        self.form.encode(&document.text())
    }

    /// Writes `bytes` to `path`, which is the file from then on.
    pub fn write(&mut self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        save::replace(path, bytes, Audience::of_copy(&self.path))?;
        self.path = path.to_owned();
        self.fingerprint = Some(fingerprint(bytes));
        Ok(())
    }

    pub fn become_utf8(&mut self) {
        self.form = Form::new(Encoding::UTF_8);
        self.history = FormHistory::default();
    }

    /// Writes the text to a new file, when the editor is ending and cannot ask. Returns a note for the user.
    pub fn rescue(&self, document: &Document) -> String {
        let bytes = self.encode(document).unwrap_or_else(|_| document.text().into_bytes());
        let elsewhere = std::env::temp_dir().join(self.path.file_name().unwrap_or_default());
        match write_beside(&self.path, &bytes).or_else(|_| write_beside(&elsewhere, &bytes)) {
            Ok(path) => format!("the unsaved text is in {}", path.display()),
            Err(error) => format!("the unsaved text could not be kept: {error}"),
        }
    }
}

/// Writes `PATH.unsaved`. Only its owner may read it, since the file itself may be private.
fn write_beside(path: &Path, bytes: &[u8]) -> io::Result<PathBuf> {
    let free = save::free_name(path, UNSAVED);
    save::create_private(&free, bytes).map(|()| free)
}

/// Names the files that [`File::rescue`] has left beside `path`, if there are any.
fn unsaved_remark(path: &Path) -> Option<String> {
    let first = path.with_added_extension(UNSAVED);
    let stem = first.file_name()?.as_encoded_bytes();
    let is_rescued = |entry: &PathBuf| {
        let number = entry.file_name().and_then(|name| name.as_encoded_bytes().strip_prefix(stem));
        number.is_some_and(|number| number.iter().all(u8::is_ascii_digit))
    };
    let entries = folders::entries(folders::folder_of(path)).ok()?.into_iter().filter(is_rescued);
    let names: Vec<_> = entries.filter_map(|entry| Some(entry.file_name()?.display().to_string())).collect();
    (!names.is_empty()).then(|| format!("An earlier run left unsaved text in {}", names.join(", ")))
}

/// Hashes the contents, since a time stamp can miss a change and can change without one.
fn fingerprint_of(path: &Path) -> Option<u64> {
    input::read_bytes(path).ok().map(|bytes| fingerprint(&bytes))
}

fn fingerprint(bytes: &[u8]) -> u64 {
    let mut hasher = DefaultHasher::new();
    hasher.write(bytes);
    hasher.finish()
}
