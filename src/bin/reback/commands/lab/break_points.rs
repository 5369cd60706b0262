//! `reback analyze --break-points`.

use std::io::{self, Write};

use reback::Language;
use reback::lab::{BreakPoints, Engines, Stem};

use super::columns::{self, Row};
use super::grammar_file::GrammarFile;
use super::json;
use crate::options::output::Report;
use crate::report::failure::{Failure, Status};
use crate::report::terminal::{self, Out};
use crate::show::json::json_string;

pub fn run(file: &GrammarFile, format: Report) -> Result<Status, Failure> {
    let table =
        Language::from_source(&file.source).and_then(|language| Engines::new(&language)?.break_points());
    let table = table.map_err(|error| file.failure(&error))?;
    terminal::print(|out| match format {
        Report::Text => as_text(out, &table),
        Report::Json => as_json(out, &table),
    })?;
    Ok(Status::Fine)
}

fn as_text(out: &mut Out, table: &BreakPoints) -> io::Result<()> {
    let stems: Vec<Row> = table.stems.iter().map(|stem| vec![stem.symbols.join(" ")]).collect();
    columns::section(out, "Stems", &stems)?;
    for stems in table.stems.chunk_by(|one, next| one.symbols.last() == next.symbols.last()) {
        let title = format!("Break points on `{}`", stems[0].symbols.last().map_or("", String::as_str));
        columns::section(out, &title, &grid(&table.nonterminals, stems))?;
    }
    let (all, unused) = counts(table);
    writeln!(out, "{unused} of the {all} entries are error or don't-care.")
}

/// A row for each top of the stack, and a column for each root of a tree.
fn grid(tops: &[String], stems: &[Stem]) -> Vec<Row> {
    let heading = [String::new()].into_iter().chain(stems.iter().map(|stem| stem.symbols[0].clone()));
    let rows = tops.iter().enumerate().map(|(index, top)| {
        let points = stems.iter().map(|stem| stem.break_points[index].as_deref().unwrap_or("·").to_owned());
        [top.clone()].into_iter().chain(points).collect()
    });
    [heading.collect()].into_iter().chain(rows).collect()
}

fn as_json(out: &mut Out, table: &BreakPoints) -> io::Result<()> {
    let (all, unused) = counts(table);
    write!(out, r#"{{"entries":{all},"error_or_dont_care":{unused}"#)?;
    json::names(out, "nonterminals", &table.nonterminals)?;
    json::names(out, "terminals", &table.terminals)?;
    json::list(out, "stems", &table.stems, |out, stem| {
        json_string(out, r#"{"root":"#, &stem.symbols[0])?;
        json::names(out, "symbols", &stem.symbols)?;
        json::list(out, "break_points", &stem.break_points, |out, point| match point {
            Some(point) => json_string(out, "", point),
            None => write!(out, "null"),
        })?;
        write!(out, "}}")
    })?;
    writeln!(out, "}}")
}

/// The number of entries in the table, and the number of those that have no break point.
fn counts(table: &BreakPoints) -> (u64, u64) {
    let all = (table.nonterminals.len() as u64).pow(2) * table.terminals.len() as u64;
    (all, all - table.stems.iter().flat_map(|stem| &stem.break_points).flatten().count() as u64)
}
