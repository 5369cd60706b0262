//! The moves of a comparison engine, as text and as JSON.

use std::io::{self, Write};

use reback::lab::Move;

use super::columns::{self, CELL, Row, width};
use super::json;
use crate::report::terminal::Out;
use crate::show::json::json_string;

pub fn as_text(out: &mut Out, parses: &[Vec<Move>]) -> io::Result<()> {
    for (number, moves) in parses.iter().enumerate() {
        match number {
            0 => writeln!(out, "Opening")?,
            _ => writeln!(out, "\nEdit {number}{}", if moves.is_empty() { " changes no token" } else { "" })?,
        }
        if !moves.is_empty() {
            let heading = Vec::from(["Stack", "Input", "Action"].map(str::to_owned));
            let mut rows: Vec<Row> = [heading].into_iter().chain(moves.iter().map(row)).collect();
            columns::align_right(&mut rows, 1);
            columns::write(out, "  ", &rows)?;
        }
    }
    Ok(())
}

/// A line for each move.
pub fn as_json(out: &mut Out, parses: &[Vec<Move>]) -> io::Result<()> {
    for (number, moves) in parses.iter().enumerate() {
        for Move { stack, input, kind, detail, .. } in moves {
            let action = kind.name();
            json_string(out, &format!(r#"{{"edit":{number},"action":"{action}","detail":"#), detail)?;
            json::names(out, "stack", stack)?;
            json::names(out, "input", input)?;
            writeln!(out, "}}")?;
        }
    }
    Ok(())
}

fn row(Move { stack, input, kind, detail, .. }: &Move) -> Row {
    let mut stack = fitting(stack.iter().rev());
    stack.reverse();
    vec![stack.join(" "), fitting(input.iter()).join(" "), format!("{} {detail}", kind.name())]
}

/// The first symbol, and as many more as a cell has room for.
fn fitting<'s>(symbols: impl Iterator<Item = &'s String>) -> Vec<&'s str> {
    let mut shown = Vec::new();
    let mut used = 0;
    for symbol in symbols {
        used += width(symbol) + 1;
        if used >= CELL && !shown.is_empty() {
            shown.push("…");
            break;
        }
        shown.push(symbol.as_str());
    }
    shown
}
