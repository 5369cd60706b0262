//! Replaces a file, wholly or not at all.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::Path;

use crate::failure::Failure;
use crate::source::Source;

/// Keeps the file's permissions. If `path` is a link, the file that it names is replaced.
pub fn save(path: &Path, source: &Source) -> Result<(), Failure> {
    replace(path, &source.encoded()?)
        .map_err(|error| Failure::bad_input(format_args!("cannot write {}: {error}", source.name)))
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = path.canonicalize()?;
    let permissions = path.metadata()?.permissions();
    // A rename would take no notice of this.
    if permissions.readonly() {
        return Err(io::Error::new(ErrorKind::PermissionDenied, "the file is read-only"));
    }
    let draft_path = path.with_file_name(format!(".reback-{}.tmp", std::process::id()));
    let mut draft = File::create_new(&draft_path)?;
    let written = draft.set_permissions(permissions).and_then(|()| draft.write_all(bytes));
    let written = written.and_then(|()| draft.sync_all());
    drop(draft);
    written.and_then(|()| fs::rename(&draft_path, &path)).inspect_err(|_| {
        fs::remove_file(&draft_path).ok();
    })
}
