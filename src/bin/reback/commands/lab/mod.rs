//! The grammar lab: `reback analyze`, `transform`, `generate`, `trace` and `compare`.

mod analysis_text;
mod analyze;
mod arguments;
mod break_points;
mod columns;
mod compare;
mod generate;
mod grammar_file;
mod json;
mod moves;
mod scores;
mod trace;
mod transform;

pub use self::arguments::Command;
use crate::report::failure::{Failure, Status};

pub fn run(command: &Command) -> Result<Status, Failure> {
    match command {
        Command::Analyze(arguments) => analyze::run(arguments),
        Command::Transform(arguments) => transform::run(arguments),
        Command::Generate(arguments) => generate::run(arguments),
        Command::Trace(arguments) => trace::run(arguments),
        Command::Compare(arguments) => compare::run(arguments),
    }
}
