//! How a command ends: its exit code, and why it failed.

use std::fmt::Display;
use std::ops::Range;

use reback::Position;

pub const EXIT_CODES: &str = "Exit codes:
  0  fine
  1  the text has syntax errors, a case fails, or a campaign found a fault
  2  bad usage, an unreadable file, or a faulty grammar, edit list or case file
  3  a limit was passed
  4  `replay --verify` found a difference from a fresh parse";

/// The exit code. When several apply, the command exits with the highest.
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

/// What stopped a command, or its work on one file. `messages::tell_failure` prints it.
pub struct Failure {
    pub status: Status,
    /// It may quote the user's text, which is escaped only when the message is printed.
    pub message: String,
    pub blamed: Option<Box<BlamedText>>,
}

/// The part of a grammar that a failure is about.
pub struct BlamedText {
    pub file_name: String,
    /// The whole grammar.
    pub text: String,
    pub range: Range<usize>,
    pub position: Position,
}

impl Failure {
    pub fn new(status: Status, message: impl Display) -> Failure {
        Failure { status, message: message.to_string(), blamed: None }
    }

    pub fn bad_input(message: impl Display) -> Failure {
        Failure::new(Status::BadInput, message)
    }

    /// An error of the library. The message starts with `place`, such as a file's name.
    pub fn at(place: impl Display, error: &reback::Error) -> Failure {
        Failure::new(Status::of(error), format_args!("{place}: {error}"))
    }

    /// An error in the grammar `text`, to be shown with the line that it blames.
    pub fn in_grammar(file_name: &str, text: &str, error: &reback::Error) -> Failure {
        let Some((range, position)) = error.span().zip(error.position()) else {
            return Failure::at(file_name, error);
        };
        let blamed = BlamedText { file_name: file_name.to_owned(), text: text.to_owned(), range, position };
        Failure { blamed: Some(Box::new(blamed)), ..Failure::new(Status::of(error), error.message()) }
    }
}
