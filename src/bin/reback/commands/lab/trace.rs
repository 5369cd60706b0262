//! `reback trace`.

use std::collections::HashSet;
use std::io::{self, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use reback::lab::{self, Step, StepKind, Traced};
use reback::{Document, Node, NodeId};

use super::arguments::{Trace, TraceFormat};
use crate::files::input;
use crate::files::source::Reader;
use crate::inputs::edit_list;
use crate::report::failure::{Failure, Status};
use crate::report::terminal::{self, Out};
use crate::show::json::json_string;
use crate::show::quoting::quoted;
use crate::show::trees::{self, INDENTED_DEPTH};

/// What the last parse did with each node.
#[derive(Default)]
struct Reuse {
    /// After a first parse, every node is new.
    made: Option<HashSet<NodeId>>,
    /// The ranges that Skip reused, sorted and without overlaps.
    skipped: Vec<Range<usize>>,
}

pub fn run(arguments: &Trace) -> Result<Status, Failure> {
    let Trace { file, language: choice, format, .. } = arguments;
    let paths = [file].into_iter().chain(&arguments.edits).chain(&choice.grammar);
    input::check_one_standard_input(paths.map(PathBuf::as_path))?;
    let reader = arguments.decoding.reader(false);
    let language = choice.of_file(file, reader)?;
    let source = reader.text(file, &language)?;
    let opened = match arguments.edits {
        Some(_) => Document::new(&language, &source.text),
        None => print(lab::trace(&language, &source.text), *format)?.result,
    };
    let mut document = opened.map_err(|error| Failure::at(&source.name, &error))?;
    let reuse = match &arguments.edits {
        Some(list) => trace_edits(&mut document, list, reader, *format)?,
        None => Reuse::default(),
    };
    if *format == TraceFormat::Dot {
        terminal::print(|out| trees::dot(out, document.root(), |node| Some(reuse.colour(node))))?;
    }
    Ok(if document.diagnostics().len() == 0 { Status::Fine } else { Status::SyntaxErrors })
}

fn trace_edits(
    document: &mut Document,
    list: &Path,
    reader: Reader,
    format: TraceFormat,
) -> Result<Reuse, Failure> {
    let mut reuse = Reuse::default();
    for edit in edit_list::read(list, reader)? {
        let place = format!("{}:{}", input::name_of(list), edit.line);
        let edit_list::Step::Text(range, text) = edit.step else {
            return Err(Failure::bad_input(format_args!("{place}: `trace` takes only edits of the text")));
        };
        if format == TraceFormat::Text {
            terminal::print(|out| writeln!(out, "edit {range:?} {}", quoted(&text)))?;
        }
        let Traced { result, steps, .. } = print(lab::trace_edit(document, range, &text), format)?;
        let change = result.map_err(|error| Failure::at(place, &error))?;
        reuse = Reuse { made: Some(change.made().iter().copied().collect()), skipped: skipped(&steps) };
    }
    Ok(reuse)
}

/// The ranges that were skipped for good. A step that starts before an earlier skip's end means that
/// the parser backtracked, which undid that skip.
fn skipped(steps: &[Step]) -> Vec<Range<usize>> {
    let mut skipped: Vec<Range<usize>> = Vec::new();
    for step in steps.iter().filter(|step| matches!(step.kind, StepKind::Skip | StepKind::Match)) {
        while skipped.pop_if(|last| last.end > step.byte_range.start).is_some() {}
        skipped.extend((step.kind == StepKind::Skip).then(|| step.byte_range.clone()));
    }
    skipped
}

impl Reuse {
    fn colour(&self, node: Node) -> &'static str {
        let Range { start, end } = node.byte_range();
        let next = self.skipped.get(self.skipped.partition_point(|skipped| skipped.end < end));
        match () {
            () if self.made.as_ref().is_none_or(|made| made.contains(&node.id())) => "orange",
            () if next.is_some_and(|skipped| skipped.start <= start) => "palegreen",
            () => "gray90",
        }
    }
}

fn print<T>(traced: Traced<T>, format: TraceFormat) -> Result<Traced<T>, Failure> {
    terminal::print(|out| match format {
        TraceFormat::Text => as_text(out, &traced),
        TraceFormat::Json => as_json(out, &traced),
        TraceFormat::Dot => Ok(()),
    })?;
    Ok(traced)
}

fn as_text<T>(out: &mut Out, traced: &Traced<T>) -> io::Result<()> {
    let width =
        traced.steps.iter().map(|step| 2 * step.byte_range.end.to_string().len() + 2).max().unwrap_or(0);
    for Step { kind, name, byte_range, depth, reason, .. } in &traced.steps {
        let range = format!("{byte_range:?}");
        let indent = *depth.min(&INDENTED_DEPTH);
        write!(out, "{range:width$}  {:indent$}{} {}", "", kind.name(), terminal::printable(name))?;
        reason.map_or(Ok(()), |reason| write!(out, ": {reason}"))?;
        writeln!(out)?;
    }
    if traced.is_cut_short { writeln!(out, "… and more steps than a trace holds") } else { Ok(()) }
}

fn as_json<T>(out: &mut Out, traced: &Traced<T>) -> io::Result<()> {
    write!(out, r#"{{"cut_short":{},"steps":["#, traced.is_cut_short)?;
    for (index, Step { kind, name, byte_range, depth, reason, .. }) in traced.steps.iter().enumerate() {
        json_string(out, if index > 0 { r#",{"kind":"# } else { r#"{"kind":"# }, kind.name())?;
        json_string(out, r#","name":"#, name)?;
        reason.map_or(Ok(()), |reason| json_string(out, r#","reason":"#, reason))?;
        write!(out, r#","start":{},"end":{},"depth":{depth}}}"#, byte_range.start, byte_range.end)?;
    }
    writeln!(out, "]}}")
}
