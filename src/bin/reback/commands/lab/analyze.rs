//! `reback analyze`.

use reback::lab::{self, AnalysisOptions};

use super::arguments::Analyze;
use super::grammar_file::GrammarFile;
use super::{analysis_text, break_points, json};
use crate::options::output::Report;
use crate::report::failure::{Failure, Status};
use crate::report::terminal;

pub fn run(arguments: &Analyze) -> Result<Status, Failure> {
    let file = GrammarFile::read(&arguments.grammar, &arguments.decoding)?;
    if arguments.break_points {
        return break_points::run(&file, arguments.format);
    }
    let mut options = AnalysisOptions::default();
    options.k = arguments.k.get();
    options.bound = arguments.bound.map(usize::from);
    let analysis = lab::analyze(&file.source, &options).map_err(|error| file.failure(&error))?;
    terminal::print(|out| match arguments.format {
        Report::Text => analysis_text::analysis(out, &file.name, &analysis),
        Report::Json => json::analysis(out, &analysis),
    })?;
    Ok(Status::Fine)
}
