//! How a command ends.

use std::fmt::Display;

use crate::terminal;

/// The exit code. When several apply, the highest is given.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Fine = 0,
    SyntaxErrors = 1,
    BadInput = 2,
    Limit = 3,
    Mismatch = 4,
}

impl Status {
    pub fn of(error: &reback::Error) -> Status {
        if error.limit().is_some() { Status::Limit } else { Status::BadInput }
    }
}

pub struct Failure {
    status: Status,
    /// Ready for the terminal.
    rendered: String,
}

impl Failure {
    pub fn new(status: Status, message: impl Display) -> Failure {
        Failure::rendered(status, crate::snippets::headline(&message.to_string()))
    }

    pub fn rendered(status: Status, rendered: String) -> Failure {
        Failure { status, rendered }
    }

    pub fn bad_input(message: impl Display) -> Failure {
        Failure::new(Status::BadInput, message)
    }

    /// An error of the library, after the place that it concerns.
    pub fn at(place: impl Display, error: &reback::Error) -> Failure {
        Failure::new(Status::of(error), format_args!("{place}: {error}"))
    }

    /// Without colours.
    pub fn plain(&self) -> String {
        anstream::adapter::strip_str(&self.rendered).to_string()
    }

    pub fn report(self) -> Status {
        terminal::tell(&self.rendered);
        self.status
    }
}
