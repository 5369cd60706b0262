//! `reback highlight`.

mod ansi;
mod html;

use std::io::{self, Write};

use reback::Document;

use crate::arguments::{Highlight, Markup};
use crate::failure::{Failure, Status};
use crate::source::Source;
use crate::terminal::{self, Out};
use crate::{lines, problems};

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

/// Ends every line with LF, the last too, so that nothing after it runs into it.
fn paint(out: &mut Out, painter: &impl Painter, document: &Document, source: &Source) -> io::Result<()> {
    let mark = source.mark_len();
    let mut highlights = document.highlights(0..document.len()).peekable();
    for line in lines::split(source.unmarked()) {
        let (mut at, line_end) = (mark + line.start, mark + line.start + line.text.len());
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
