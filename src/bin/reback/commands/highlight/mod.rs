//! `reback highlight`.

mod ansi;
mod html;

use std::io::{self, Write};

use clap::{Args, ValueEnum};
use reback::Document;

use crate::files::lines;
use crate::files::source::Source;
use crate::inputs::texts::Texts;
use crate::report::failure::{Failure, Status};
use crate::report::terminal::{self, Out};
use crate::show::problems;

#[derive(Args)]
pub struct Highlight {
    #[command(flatten)]
    pub texts: Texts,
    /// How to mark the colours
    #[arg(long, value_enum, default_value_t = Markup::Ansi)]
    pub format: Markup,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Markup {
    /// Escape sequences for a terminal, unless NO_COLOR is set
    Ansi,
    /// One page for all the files
    Html,
}

/// Writes the start of a file's part of the output, its pieces, and its end.
trait Painter {
    fn begin(&mut self, out: &mut Out, heading: Option<&str>) -> io::Result<()>;
    /// `text` is safe for a terminal, and within one line.
    fn piece(&self, out: &mut Out, class: Option<&str>, text: &str) -> io::Result<()>;
    fn end(&self, out: &mut Out) -> io::Result<()>;
}

pub fn run(arguments: &Highlight) -> Result<Status, Failure> {
    match arguments.format {
        Markup::Ansi => paint_each(arguments, &mut ansi::Ansi::new()),
        Markup::Html => {
            let mut page = html::Page::new(&arguments.texts.files);
            let status = paint_each(arguments, &mut page)?;
            terminal::print(|out| page.close(out))?;
            Ok(status)
        }
    }
}

fn paint_each(arguments: &Highlight, painter: &mut impl Painter) -> Result<Status, Failure> {
    let has_headings = arguments.texts.may_be_many();
    arguments.texts.open_each(false, |document, source| {
        terminal::print(|out| {
            painter.begin(out, has_headings.then(|| terminal::printable(&source.name)).as_deref())?;
            paint(out, painter, document, source)?;
            painter.end(out)
        })?;
        Ok(problems::tell(document, source))
    })
}

/// Paints one file. Its last line ends in LF like the others, so that the next file starts on a new line.
fn paint(out: &mut Out, painter: &impl Painter, document: &Document, source: &Source) -> io::Result<()> {
    let mark = source.mark_len();
    let mut highlights = document.highlights(0..document.len()).peekable();
    for line in lines::split(source.unmarked()) {
        let mut at = mark + line.start;
        let line_end = mark + line.start + line.text.len();
        while at < line_end {
            while highlights.next_if(|past| past.byte_range.end <= at).is_some() {}
            let (class, end) = match highlights.peek() {
                Some(here) if here.byte_range.start <= at => (Some(here.class), here.byte_range.end),
                Some(next) => (None, next.byte_range.start),
                None => (None, line_end),
            };
            let end = end.min(line_end);
            painter.piece(out, class, &shown(&source.text[at..end]))?;
            at = end;
        }
        writeln!(out)?;
    }
    Ok(())
}

fn shown(text: &str) -> String {
    text.split('\t').map(terminal::printable).collect::<Vec<_>>().join("\t")
}
