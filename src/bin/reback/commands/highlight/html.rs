//! One HTML page for all the files.

use std::fmt;
use std::io::{self, Write};
use std::path::PathBuf;

use super::Painter;
use crate::files::input;
use crate::report::palette::{Colour, PALETTE};
use crate::report::terminal::{self, Out};

pub struct Page {
    title: String,
    /// The head waits for the first file, so that there is no page if no file can be read.
    is_open: bool,
}

struct Escaped<'t>(&'t str);

impl Page {
    pub fn new(paths: &[PathBuf]) -> Page {
        let first = paths.first().map_or(String::new(), |path| terminal::printable(&input::name_of(path)));
        let title = if paths.len() > 1 { format!("{first} and {} more", paths.len() - 1) } else { first };
        Page { title, is_open: false }
    }

    pub fn close(&self, out: &mut Out) -> io::Result<()> {
        if self.is_open { writeln!(out, "</body>\n</html>") } else { Ok(()) }
    }

    fn head(&self, out: &mut Out) -> io::Result<()> {
        writeln!(out, "<!DOCTYPE html>\n<html>\n<head>\n<meta charset=\"utf-8\">")?;
        writeln!(out, r#"<meta name="viewport" content="width=device-width">"#)?;
        writeln!(out, "<title>{}</title>\n<style>", Escaped(&self.title))?;
        writeln!(out, ":root {{ color-scheme: light dark }}\nh2 {{ font: bold 1em sans-serif }}")?;
        writeln!(out, "pre {{ tab-size: 4; overflow-x: auto }}")?;
        rules(out, |colour| colour.light)?;
        writeln!(out, "@media (prefers-color-scheme: dark) {{")?;
        rules(out, |colour| colour.dark)?;
        writeln!(out, "}}\n</style>\n</head>\n<body>")
    }
}

fn rules(out: &mut Out, shade: fn(&Colour) -> &str) -> io::Result<()> {
    PALETTE.iter().try_for_each(|colour| {
        writeln!(out, ".{} {{ color: {} }}", colour.classes.join(", ."), shade(colour))
    })
}

impl Painter for Page {
    fn begin(&mut self, out: &mut Out, heading: Option<&str>) -> io::Result<()> {
        if !std::mem::replace(&mut self.is_open, true) {
            self.head(out)?;
        }
        heading.map_or(Ok(()), |heading| writeln!(out, "<h2>{}</h2>", Escaped(heading)))?;
        // A browser would drop an empty first line that came straight after `<pre>`.
        write!(out, "<pre><code>")
    }

    fn piece(&self, out: &mut Out, class: Option<&str>, text: &str) -> io::Result<()> {
        match class {
            Some(class) => write!(out, r#"<span class="{}">{}</span>"#, Escaped(class), Escaped(text)),
            None => write!(out, "{}", Escaped(text)),
        }
    }

    fn end(&self, out: &mut Out) -> io::Result<()> {
        writeln!(out, "</code></pre>")
    }
}

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| match c {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            _ => fmt::Write::write_char(f, c),
        })
    }
}
