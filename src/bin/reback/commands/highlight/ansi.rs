//! Colours for a terminal.

use std::io::{self, Write};

use super::Painter;
use crate::report::palette;
use crate::report::terminal::{self, Out};

const BOLD: &str = "1";

pub struct Ansi {
    has_colour: bool,
}

impl Ansi {
    /// Colour is the purpose of this command, so even a pipe gets it.
    pub fn new() -> Ansi {
        Ansi { has_colour: terminal::allows_colour() }
    }

    fn write(&self, out: &mut Out, sgr: Option<&str>, text: &str) -> io::Result<()> {
        match sgr.filter(|_| self.has_colour) {
            Some(sgr) => write!(out, "\x1b[{sgr}m{text}\x1b[0m"),
            None => out.write_all(text.as_bytes()),
        }
    }
}

impl Painter for Ansi {
    fn begin(&mut self, out: &mut Out, heading: Option<&str>) -> io::Result<()> {
        let Some(heading) = heading else { return Ok(()) };
        self.write(out, Some(BOLD), &format!("{heading}:"))?;
        writeln!(out)
    }

    fn piece(&self, out: &mut Out, class: Option<&str>, text: &str) -> io::Result<()> {
        self.write(out, class.and_then(palette::of_class).map(|colour| colour.sgr), text)
    }

    fn end(&self, _: &mut Out) -> io::Result<()> {
        Ok(())
    }
}
