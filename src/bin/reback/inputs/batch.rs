//! Runs a command on many files, and keeps the user told.

use std::path::Path;

use crate::files::folders::Found;
use crate::files::input;
use crate::report::failure::{Failure, Status};
use crate::report::{messages, terminal};

/// The progress line shows only the end of a long name, because a line that wraps cannot be erased.
const NAME_BYTES: usize = 48;

/// Calls `each` on every file, even after one has failed. Returns the highest status.
pub fn run(files: Vec<Found>, mut each: impl FnMut(&Path) -> Result<Status, Failure>) -> Status {
    let total = files.len();
    let mut statuses = Vec::new();
    for (file, number) in files.into_iter().zip(1..) {
        let outcome = file.and_then(|path| {
            if total > 1 {
                terminal::show_progress(&format!("[{number}/{total}] {}", short_name(&path)));
            }
            each(&path)
        });
        statuses.push(outcome.unwrap_or_else(messages::tell_failure));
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
