//! The `reback` command.

mod arguments;
mod edits;
mod failure;
mod formats;
mod input;
mod parse;
mod replay;
mod snippets;
mod terminal;

use std::process::ExitCode;

use clap::Parser;

use crate::arguments::{Arguments, Command};

fn main() -> ExitCode {
    let outcome = match Arguments::parse().command {
        Command::Parse(arguments) => parse::run(&arguments),
        Command::Replay(arguments) => replay::run(&arguments),
    };
    ExitCode::from(outcome.unwrap_or_else(|failure| failure.report()) as u8)
}
