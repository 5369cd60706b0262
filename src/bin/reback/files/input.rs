//! Reads the bytes of a file or of standard input.

use std::io::Read;
use std::path::Path;

use crate::report::failure::{Failure, Status};

/// A little over what the library takes, so that an endless input ends in its error.
const MOST_BYTES: u64 = (1 << 30) + 8;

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
    let mut bytes = Vec::new();
    let read = if is_standard_input(path) {
        std::io::stdin().lock().take(MOST_BYTES).read_to_end(&mut bytes)
    } else {
        std::fs::File::open(path).and_then(|file| file.take(MOST_BYTES).read_to_end(&mut bytes))
    };
    match read {
        Ok(length) if length as u64 == MOST_BYTES => {
            Err(Failure::new(Status::Limit, format_args!("{} is over the limit of 1 GiB", name_of(path))))
        }
        Ok(_) => Ok(bytes),
        Err(error) => Err(unreadable(path, &error)),
    }
}

pub fn unreadable(path: &Path, error: &std::io::Error) -> Failure {
    Failure::bad_input(format_args!("cannot read {}: {error}", name_of(path)))
}
