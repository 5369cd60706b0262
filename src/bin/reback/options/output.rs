//! `--format`, `--quiet` and `--stats`.

use clap::{Args, ValueEnum};
use reback::Document;

use crate::files::source::Source;
use crate::report::failure::{Failure, Status};
use crate::show::problems;
use crate::show::trees::{self, Format};

#[derive(Args)]
pub struct Output {
    /// How to print the tree
    #[arg(long, value_enum, default_value_t = Format::Tree)]
    pub format: Format,
    /// Print no tree and no notes
    #[arg(long, short)]
    pub quiet: bool,
    /// Print the counted work on standard error
    #[arg(long)]
    pub stats: bool,
}

impl Output {
    /// Prints the tree and the errors of `document`. `source` must hold the same text.
    pub fn print(
        &self,
        document: &Document,
        source: &Source,
        is_one_of_many: bool,
    ) -> Result<Status, Failure> {
        if !self.quiet {
            trees::print(self.format, document, source, is_one_of_many)?;
        }
        Ok(problems::tell(document, source))
    }
}

/// The `--format` of a command that prints a report and not a tree.
#[derive(Clone, Copy, ValueEnum)]
pub enum Report {
    /// For reading
    Text,
    /// For programs
    Json,
}
