//! Reads the bytes of a file or of standard input.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::Path;

use crate::report::failure::{Failure, Status};

/// The longest input: the library's longest text, with room for a byte-order mark and an end mark.
const MOST_BYTES: u64 = (1 << 30) + 7;
/// How much is read at first from an input whose size is not known.
const FIRST_READ: u64 = 1 << 16;

pub fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Fails if `-` is given twice, since standard input can be read only once.
pub fn check_one_standard_input<'p>(paths: impl Iterator<Item = &'p Path>) -> Result<(), Failure> {
    match paths.filter(|path| is_standard_input(path)).count() {
        0 | 1 => Ok(()),
        _ => Err(Failure::bad_input("only one input can be `-`, standard input")),
    }
}

pub fn name_of(path: &Path) -> String {
    if is_standard_input(path) { "<stdin>".to_owned() } else { path.display().to_string() }
}

pub fn read_bytes(path: &Path) -> Result<Vec<u8>, Failure> {
    let read = if is_standard_input(path) {
        read_within_limit(io::stdin().lock(), size_of_standard_input())
    } else {
        File::open(path).and_then(|file| read_within_limit(&file, bytes_left(&file)))
    };
    let too_long =
        || Failure::new(Status::Limit, format_args!("{} is over the limit of 1 GiB", name_of(path)));
    read.map_err(|error| unreadable(path, &error))?.ok_or_else(too_long)
}

pub fn unreadable(path: &Path, error: &io::Error) -> Failure {
    Failure::bad_input(format_args!("cannot read {}: {error}", name_of(path)))
}

/// Returns `None` if the input is too long. If its `size` shows that, none of it is read.
fn read_within_limit(mut input: impl Read, size: Option<u64>) -> io::Result<Option<Vec<u8>>> {
    if size.is_some_and(|size| size > MOST_BYTES) {
        return Ok(None);
    }
    // The buffer is grown here, because `read_to_end` would double it to 2 GiB just before the limit.
    let mut bytes = Vec::new();
    let mut wanted = size.map_or(FIRST_READ, |size| size + 1);
    while wanted > 0 {
        bytes.try_reserve_exact(wanted as usize)?;
        if (input.by_ref().take(wanted).read_to_end(&mut bytes)? as u64) < wanted {
            return Ok(Some(bytes));
        }
        let length = bytes.len() as u64;
        wanted = length.min(MOST_BYTES + 1 - length);
    }
    Ok(None)
}

/// `None` for a pipe or a device, which has no size.
fn bytes_left(mut file: &File) -> Option<u64> {
    let size = file.metadata().ok().filter(|found| found.is_file())?.len();
    size.checked_sub(file.stream_position().ok()?)
}

/// Standard input has a size if it is redirected from a file.
#[cfg(unix)]
fn size_of_standard_input() -> Option<u64> {
    use std::os::fd::AsFd;

    bytes_left(&io::stdin().as_fd().try_clone_to_owned().ok()?.into())
}

#[cfg(not(unix))]
fn size_of_standard_input() -> Option<u64> {
    None
}
