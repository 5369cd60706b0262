//! The `reback` command.
//!
//! Each folder uses only those above it in this list:
//!
//! | Folder | Job |
//! |---|---|
//! | `report` | Exit codes, failures, and writing to the terminal |
//! | `files` | Reading, decoding and saving files |
//! | `show` | Printing trees and syntax errors |
//! | `options` | The flags that several commands share |
//! | `inputs` | Texts and edit lists that a command line names |
//! | `assist` | Help with typing, which the editor and the language server share |
//! | `commands` | A file or a folder for each command, with its own arguments |

mod assist;
mod commands;
mod files;
mod inputs;
mod options;
mod report;
mod show;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::commands::{completions, edit, fuzz, highlight, lab, langs, lsp, parse, replay, test};
use crate::report::failure::EXIT_CODES;
use crate::report::{messages, terminal};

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
        Command::Completions { shell } => completions::run(shell, Arguments::command()),
        Command::Lab(command) => lab::run(&command),
    };
    ExitCode::from(outcome.unwrap_or_else(messages::tell_failure) as u8)
}

/// An exact, incremental parser for grammars that are loaded at run time.
#[derive(Parser)]
#[command(version, after_help = EXIT_CODES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

impl Arguments {
    /// Exits on bad usage. Clap prints a faulty argument as it is, control characters included, so
    /// the message comes from a second attempt with the arguments escaped.
    fn read() -> Arguments {
        Arguments::try_parse().unwrap_or_else(|error| {
            let shown = std::env::args_os().map(|word| terminal::printable(&word.to_string_lossy()));
            Arguments::try_parse_from(shown).err().unwrap_or(error).exit()
        })
    }
}

#[derive(Subcommand)]
enum Command {
    /// Print the tree and the syntax errors of each file
    #[command(after_help = EXIT_CODES)]
    Parse(parse::Parse),
    /// Apply a list of edits to a file incrementally, then print as `parse` would
    #[command(after_help = EXIT_CODES)]
    Replay(replay::Replay),
    /// Edit a file in the terminal, as text and as a tree
    Edit(edit::Edit),
    /// Run a language server on standard input and output
    #[command(after_help = lsp::EXIT_CODES)]
    Lsp(lsp::Lsp),
    /// Print each file in colour
    #[command(after_help = EXIT_CODES)]
    Highlight(highlight::Highlight),
    /// Run a grammar's cases, which are in tree-sitter's corpus format
    #[command(after_help = EXIT_CODES)]
    Test(test::Test),
    /// List the bundled languages, or print the grammar of one
    Langs(langs::Langs),
    /// Print the script with which a shell completes this command
    Completions {
        /// The shell that is to read the script
        shell: clap_complete::Shell,
    },
    /// Search a grammar for wrong trees, crashes and super-linear work
    #[command(after_help = EXIT_CODES)]
    Fuzz(fuzz::Fuzz),
    #[command(flatten)]
    Lab(lab::Command),
}
