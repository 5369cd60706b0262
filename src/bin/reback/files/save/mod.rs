//! Replaces the contents of a file, without losing them halfway and without changing who may read them.
//!
//! The new bytes first go to a *draft*, a private file beside the old one. If the draft can be given
//! all that the old file has besides its contents, it is renamed over that file, which is atomic.
//! Otherwise the old file is overwritten in place, and the draft is the copy that survives a failure.

mod access;
#[cfg(target_os = "linux")]
mod attributes;

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

pub use self::access::{Audience, check_writable};
use super::folders::folder_of;
use super::source::Source;
use crate::report::failure::Failure;

/// More links in a row than this are taken for a loop.
const MOST_LINKS: usize = 40;

/// A new file with the whole text. It is removed when dropped, unless it has been renamed or kept.
struct Draft {
    file: File,
    path: PathBuf,
    is_temporary: bool,
}

pub fn save(path: &Path, source: &Source) -> Result<(), Failure> {
    replace(path, &source.encoded()?, Audience::Usual)
        .map_err(|error| Failure::bad_input(format_args!("cannot write {}: {error}", source.name)))
}

/// Writes `bytes` to `path`. A file that is there keeps its owner, permissions, access control list,
/// extended attributes and links. If there is none, the new file is for `audience`.
pub fn replace(path: &Path, bytes: &[u8], audience: Audience) -> io::Result<()> {
    survive_file_size_limit();
    let path = behind_links(path)?;
    match path.metadata() {
        Err(error) if error.kind() == ErrorKind::NotFound => {
            Draft::write(draft_name(folder_of(&path)), bytes, audience)?.rename_to(&path)
        }
        Err(error) => Err(error),
        Ok(old) if !old.is_file() => Err(io::Error::other("it is not a regular file")),
        Ok(_) => replace_existing(&path, bytes),
    }
}

/// Writes a file that only its owner may read. It fails if `path` is taken.
pub fn create_private(path: &Path, bytes: &[u8]) -> io::Result<()> {
    survive_file_size_limit();
    Draft::write(path.to_owned(), bytes, Audience::Owner)?.is_temporary = false;
    sync_folder_of(path);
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

fn replace_existing(path: &Path, bytes: &[u8]) -> io::Result<()> {
    // A rename asks only for the right to write in the folder.
    check_writable(path)?;
    let write_draft = |folder: &Path| Draft::write(draft_name(folder), bytes, Audience::Owner);
    let mut draft = match write_draft(folder_of(path)) {
        Err(error) if matches!(error.kind(), ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem) => {
            return overwrite(path, bytes, write_draft(&std::env::temp_dir())?);
        }
        draft => draft?,
    };
    // A file that is a mount point, as in a container, cannot be renamed over.
    if access::copy(path, &draft.file).is_ok() && draft.rename_to(path).is_ok() {
        return Ok(());
    }
    overwrite(path, bytes, draft)
}

/// If the write fails, the file may be damaged, so the `draft` is kept and named.
fn overwrite(path: &Path, bytes: &[u8], mut draft: Draft) -> io::Result<()> {
    let mut file = File::options().write(true).open(path)?;
    let written = file.write_all(bytes).and_then(|()| file.set_len(bytes.len() as u64));
    written.and_then(|()| file.sync_all()).map_err(|error| {
        draft.is_temporary = false;
        io::Error::new(error.kind(), format!("{error}; the whole text is in {}", draft.path.display()))
    })
}

impl Draft {
    fn write(path: PathBuf, bytes: &[u8], audience: Audience) -> io::Result<Draft> {
        let mut draft = Draft { file: access::create(&path, audience)?, path, is_temporary: true };
        draft.file.write_all(bytes)?;
        draft.file.sync_all()?;
        Ok(draft)
    }

    fn rename_to(&mut self, path: &Path) -> io::Result<()> {
        fs::rename(&self.path, path)?;
        self.is_temporary = false;
        sync_folder_of(path);
        Ok(())
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        if self.is_temporary {
            fs::remove_file(&self.path).ok();
        }
    }
}

fn draft_name(folder: &Path) -> PathBuf {
    free_name(&folder.join(format!(".reback-{}", std::process::id())), "tmp")
}

/// A new name survives a power cut only once its folder is on the disk. Not every system can sync a
/// folder, and the file is saved either way, so a failure is ignored.
fn sync_folder_of(path: &Path) {
    File::open(folder_of(path)).and_then(|folder| folder.sync_all()).ok();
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

/// A write past `ulimit -f` raises a signal that would end the process and leave the draft behind. Once
/// the signal has a handler, the write merely fails.
fn survive_file_size_limit() {
    #[cfg(unix)]
    {
        static HANDLER: std::sync::Once = std::sync::Once::new();
        HANDLER
            .call_once(|| _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Default::default()));
    }
}
