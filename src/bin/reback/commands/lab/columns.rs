//! Lays out rows of text in columns.

use std::io::{self, Write};

use ratatui::text::Span;

use crate::report::terminal::{Out, printable};

/// The widest table. The contents of a wider one are printed as a list.
pub const WIDTH: usize = 110;
/// The widest column. A wider cell overflows, and does not widen its column.
pub const CELL: usize = 40;

pub type Row = Vec<String>;

/// Writes a titled table and a blank line, or nothing if there are no rows.
pub fn section(out: &mut Out, title: &str, rows: &[Row]) -> io::Result<()> {
    if rows.is_empty() {
        return Ok(());
    }
    writeln!(out, "{}", printable(title))?;
    write(out, "  ", rows)?;
    writeln!(out)
}

pub fn write(out: &mut Out, indent: &str, rows: &[Row]) -> io::Result<()> {
    let widths = widths(rows);
    let padded = |(cell, column): (&String, &usize)| {
        format!("{}{}  ", printable(cell), " ".repeat(column.saturating_sub(width(cell))))
    };
    let mut lines = rows.iter().map(|row| row.iter().zip(&widths).map(padded).collect::<String>());
    lines.try_for_each(|line| writeln!(out, "{indent}{}", line.trim_end()))
}

pub fn align_right(rows: &mut [Row], column: usize) {
    let wanted = widths(rows)[column];
    for cell in rows.iter_mut().map(|row| &mut row[column]) {
        cell.insert_str(0, &" ".repeat(wanted.saturating_sub(width(cell))));
    }
}

pub fn fits(rows: &[Row]) -> bool {
    widths(rows).iter().map(|width| width + 2).sum::<usize>() <= WIDTH
}

pub fn width(text: &str) -> usize {
    Span::raw(printable(text)).width()
}

fn widths(rows: &[Row]) -> Vec<usize> {
    let column =
        |index: usize| rows.iter().map(|row| width(&row[index])).filter(|&width| width <= CELL).max();
    (0..rows[0].len()).map(|index| column(index).unwrap_or(0)).collect()
}
