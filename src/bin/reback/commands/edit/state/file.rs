//! The file that is being edited: opening it, and writing the text back in the same form.

use std::fs;
use std::hash::{DefaultHasher, Hasher};
use std::io::{self, ErrorKind, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use reback::Document;
use rustc_hash::FxHashMap;

use crate::files::encoding::{Encoding, Form, Unencodable};
use crate::files::source::{Reader, Source};
use crate::files::{input, lines, save};
use crate::options::language::{self, LanguageChoice};
use crate::report::failure::Failure;

pub struct File {
    pub path: PathBuf,
    pub form: Form,
    /// The first line end of the file.
    pub line_end: String,
    /// A hash of the bytes that were last read or written.
    fingerprint: Option<u64>,
    /// By revision, the forms that an edit then took odd bytes from. Undo brings those back.
    earlier_forms: FxHashMap<u64, Form>,
}

pub struct Opened {
    pub file: File,
    pub document: Document,
    pub remark: Option<String>,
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
    let source = match is_new {
        true => {
            Source { name, text: String::new(), form: Form::new(reader.encoding.unwrap_or(Encoding::UTF_8)) }
        }
        false => reader.text(path, &language)?,
    };
    let document =
        Document::new(&language, &source.text).map_err(|error| Failure::at(&source.name, &error))?;
    let remark = (source.forbidden(&language).map(|(_, message)| message))
        .or_else(|| source.damage())
        .or_else(|| reader.guess(&source))
        .or_else(|| is_new.then(|| "New file".to_owned()))
        .or_else(|| {
            path.metadata().ok()?.permissions().readonly().then(|| "The file is read-only".to_owned())
        });
    let ending =
        lines::split(&source.text).next().map(|line| line.ending).filter(|ending| !ending.is_empty());
    let line_end = ending.unwrap_or("\n").to_owned();
    let file = File {
        path: path.to_owned(),
        form: source.form,
        line_end,
        fingerprint,
        earlier_forms: Default::default(),
    };
    Ok(Opened { file, document, remark })
}

impl File {
    pub fn name(&self) -> String {
        input::name_of(&self.path)
    }

    /// Takes note of edits to the text of `revision`, each a range and the length that replaced it.
    pub fn follow(&mut self, revision: u64, edits: &[(Range<usize>, usize)], new_revision: u64) {
        if edits.iter().any(|(range, _)| self.form.is_odd_in(range)) {
            self.earlier_forms.insert(revision, self.form.clone());
        }
        match self.earlier_forms.get(&new_revision) {
            Some(form) => self.form = form.clone(),
            None => edits.iter().rev().for_each(|(range, length)| self.form.follow(range.clone(), *length)),
        }
    }

    /// Whether the edit that followed `revision` touched bytes that its text does not give back.
    pub fn lost_odd_bytes_after(&self, revision: u64) -> bool {
        self.earlier_forms.contains_key(&revision)
    }

    pub fn has_changed_on_disk(&self) -> bool {
        self.path.is_file() && fingerprint_of(&self.path) != self.fingerprint
    }

    pub fn encode(&self, document: &Document) -> Result<Vec<u8>, Unencodable> {
        self.form.encode(&document.text())
    }

    /// Writes `bytes` to `path`, which is the file from then on.
    pub fn write(&mut self, path: &Path, bytes: &[u8]) -> io::Result<()> {
        save::replace(path, bytes)?;
        self.path = path.to_owned();
        self.fingerprint = Some(fingerprint(bytes));
        Ok(())
    }

    pub fn become_utf8(&mut self) {
        self.form = Form::new(Encoding::UTF_8);
        self.earlier_forms.clear();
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
    let mut options = fs::File::options();
    options.write(true).create_new(true);
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    let free = save::free_name(path, "unsaved");
    options.open(&free)?.write_all(bytes)?;
    Ok(free)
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
