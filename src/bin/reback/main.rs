//! The `reback` command.

mod arguments;
mod batch;
mod choice;
mod completions;
mod edit;
mod edits;
mod encoding;
mod failure;
mod folders;
mod formats;
mod fuzz;
mod highlight;
mod input;
mod lab;
mod langs;
mod limits;
mod lines;
mod lsp;
mod palette;
mod parse;
mod problems;
// Shared with the library, without being part of its interface.
#[path = "../../quote.rs"]
#[allow(dead_code)]
mod quote;
mod replay;
mod save;
mod snippets;
mod source;
mod terminal;
mod test;
mod texts;
mod words;

use std::process::ExitCode;

use crate::arguments::{Arguments, Command};

fn main() -> ExitCode {
    let outcome = match Arguments::read().command {
        Command::Parse(arguments) => parse::run(&arguments),
        Command::Replay(arguments) => replay::run(&arguments),
        Command::Edit(arguments) => edit::run(&arguments),
        Command::Lsp(arguments) => lsp::run(&arguments),
        Command::Highlight(arguments) => highlight::run(&arguments),
        Command::Test(arguments) => test::run(&arguments),
        Command::Langs(arguments) => langs::run(&arguments),
        Command::Fuzz(arguments) => fuzz::run(&arguments),
        Command::Completions { shell } => completions::run(shell),
        Command::Lab(command) => lab::run(&command),
    };
    ExitCode::from(outcome.unwrap_or_else(|failure| failure.report()) as u8)
}
