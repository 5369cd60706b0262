//! Replaces a file, wholly or not at all.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use super::source::Source;
use crate::report::failure::Failure;

/// More links in a row than this are taken for a loop.
const MOST_LINKS: usize = 40;

pub fn save(path: &Path, source: &Source) -> Result<(), Failure> {
    replace(path, &source.encoded()?)
        .map_err(|error| Failure::bad_input(format_args!("cannot write {}: {error}", source.name)))
}

/// Creates the file, or keeps its permissions, its owner and its links.
pub fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = behind_links(path)?;
    let old = writable(&path)?;
    let draft_path = free_name(&path.with_file_name(format!(".reback-{}", std::process::id())), "tmp");
    let draft = File::create_new(&draft_path)?;
    let discard_draft = |_: &io::Error| _ = fs::remove_file(&draft_path);
    let can_stand_in = old.as_ref().is_none_or(|old| take_over(&draft, old));
    fill(draft, old.as_ref(), bytes).inspect_err(discard_draft)?;
    if can_stand_in {
        return fs::rename(&draft_path, &path).inspect_err(discard_draft);
    }
    // No rename keeps a second name or a foreign owner. The draft insures the write in place.
    let file = File::options().write(true).open(&path).inspect_err(discard_draft)?;
    fill(file, None, bytes).map_err(|error| {
        io::Error::new(error.kind(), format!("{error}; the whole text is in {}", draft_path.display()))
    })?;
    fs::remove_file(&draft_path).ok();
    Ok(())
}

/// The first of `PATH.EXTENSION`, `PATH.EXTENSION2` and so on that is not taken.
pub fn free_name(path: &Path, extension: &str) -> PathBuf {
    let mut free = path.with_added_extension(extension);
    let mut number = 1;
    while free.symlink_metadata().is_ok() {
        number += 1;
        free = path.with_added_extension(format!("{extension}{number}"));
    }
    free
}

/// Unlike `canonicalize`, this follows a link to a file that does not exist yet.
fn behind_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let Ok(target) = path.read_link() else { return Ok(path) };
        path.pop();
        path.push(target);
    }
    Err(io::Error::other("its links form a loop"))
}

/// The file that is there, if any. A rename would take no notice of what is checked here.
fn writable(path: &Path) -> io::Result<Option<Metadata>> {
    match path.metadata() {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        Ok(old) if !old.is_file() => Err(io::Error::other("it is not a regular file")),
        Ok(old) if old.permissions().readonly() => {
            Err(io::Error::new(ErrorKind::PermissionDenied, "the file is read-only"))
        }
        old => old.map(Some),
    }
}

fn fill(mut file: File, like: Option<&Metadata>, bytes: &[u8]) -> io::Result<()> {
    like.map_or(Ok(()), |old| file.set_permissions(old.permissions()))?;
    file.write_all(bytes)?;
    file.set_len(bytes.len() as u64)?;
    file.sync_all()
}

/// Gives `draft` the owner of `old`, and tells whether it can then take its place.
#[cfg(unix)]
fn take_over(draft: &File, old: &Metadata) -> bool {
    use std::os::unix::fs::{MetadataExt, fchown};

    let has_owner = draft.metadata().is_ok_and(|new| (new.uid(), new.gid()) == (old.uid(), old.gid()));
    (has_owner || fchown(draft, Some(old.uid()), Some(old.gid())).is_ok()) && old.nlink() <= 1
}

#[cfg(not(unix))]
fn take_over(_: &File, _: &Metadata) -> bool {
    true
}
