//! Turns the paths of a command line into files.

use std::io;
use std::path::{Path, PathBuf};

use super::input;
use crate::report::failure::Failure;

/// A file to read, or the reason why a path yields no file.
pub type Found = Result<PathBuf, Failure>;

pub fn is_folder(path: &Path) -> bool {
    !input::is_standard_input(path) && path.is_dir()
}

/// Replaces each folder by the `wanted` files under it. `description` names such files in the error
/// for a folder that has none.
pub fn expand(paths: &[PathBuf], description: &str, wanted: impl Fn(&Path) -> bool) -> Vec<Found> {
    let mut found = Vec::new();
    for path in paths {
        let before = found.len();
        match is_folder(path) {
            true => add_files_under(path, &wanted, &mut found),
            false => found.push(Ok(path.clone())),
        }
        if found.len() == before {
            found.push(Err(Failure::bad_input(format_args!("{} has no {description}", path.display()))));
        }
    }
    found
}

/// The files and folders directly in `folder`, sorted.
pub fn entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let entries = folder.read_dir()?.map(|entry| Ok(entry?.path()));
    let mut paths = entries.collect::<io::Result<Vec<PathBuf>>>()?;
    paths.sort();
    Ok(paths)
}

/// The folder that `file` is in, which is `.` for a bare name.
pub fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Ignores case, so `MAIN.PAS` has the extension `pas`.
pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

/// Links to folders are not followed, so there are no loops.
fn add_files_under(folder: &Path, wanted: impl Fn(&Path) -> bool, found: &mut Vec<Found>) {
    let mut pending = vec![folder.to_owned()];
    while let Some(path) = pending.pop() {
        if path.is_dir() && (path == folder || !path.is_symlink()) {
            match entries(&path) {
                Ok(entries) => pending.extend(entries.into_iter().rev()),
                Err(error) => found.push(Err(input::unreadable(&path, &error))),
            }
        // A pipe is left out, since reading it may never end. A broken link is kept, to be reported.
        } else if (path.is_file() || !path.exists()) && wanted(&path) {
            found.push(Ok(path));
        }
    }
}
