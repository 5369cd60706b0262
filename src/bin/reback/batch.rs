//! Runs a command on many files, and keeps the user told.

use std::path::Path;

use crate::failure::{Failure, Status};
use crate::folders::Found;
use crate::{input, terminal};

/// How much of the end of a name the progress line shows. A line that wraps cannot be erased.
const NAME_BYTES: usize = 48;

/// A file that fails does not stop the others. Gives the highest status.
pub fn run(files: Vec<Found>, mut each: impl FnMut(&Path) -> Result<Status, Failure>) -> Status {
    let (total, mut statuses) = (files.len(), Vec::new());
    for (file, number) in files.into_iter().zip(1..) {
        let outcome = file.and_then(|path| {
            if total > 1 {
                terminal::show_progress(&format!("[{number}/{total}] {}", short_name(&path)));
            }
            each(&path)
        });
        statuses.push(outcome.unwrap_or_else(Failure::report));
    }
    if total > 1 {
        terminal::tell(&summary(&statuses));
    }
    statuses.into_iter().max().unwrap_or(Status::Fine)
}

fn short_name(path: &Path) -> String {
    let name = terminal::printable(&input::name_of(path));
    match name.ceil_char_boundary(name.len().saturating_sub(NAME_BYTES)) {
        0 => name,
        start => format!("…{}", &name[start..]),
    }
}

fn summary(statuses: &[Status]) -> String {
    let [clean, with_errors, unreadable, over_limit] =
        [Status::Fine, Status::SyntaxErrors, Status::BadInput, Status::Limit]
            .map(|wanted| statuses.iter().filter(|&&status| status == wanted).count());
    let limits = if over_limit > 0 { format!(", {over_limit} over a limit") } else { String::new() };
    let total = statuses.len();
    format!("{total} files: {clean} clean, {with_errors} with errors, {unreadable} unreadable{limits}")
}
