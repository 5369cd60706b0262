//! Prints a tree. Each format takes linear time and no recursion, however deep the tree is.

use std::io::{self, Write};
use std::ops::Range;

use clap::ValueEnum;
use reback::{Document, Node, Position, TextEdit, Visit};

use super::json::json_string;
use super::problems::{self, Problem};
use super::quoting::quoted;
use crate::files::source::Source;
use crate::report::failure::Failure;
use crate::report::terminal::{self, Out};

/// Past this depth, an outline gives the depth as a number rather than indenting further.
pub const INDENTED_DEPTH: usize = 40;
/// A token with more characters than this would make its box too wide to read the graph.
const LONGEST_IN_GRAPH: usize = 200;
/// How much of such a token is shown.
const CLIPPED_BYTES: usize = 60;
/// Graphviz refuses a string of over 16 KiB, and escaping may make a label five times as long.
const MOST_LABEL_BYTES: usize = 3000;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    /// An outline with fields and byte ranges
    Tree,
    /// One S-expression per file
    Sexp,
    /// One line of JSON per file, with the diagnostics
    Json,
    /// A Graphviz graph
    Dot,
    /// The text itself
    Text,
}

/// Prints the tree. With `is_one_of_many`, an outline and a line of JSON also name their file.
pub fn print(
    format: Format,
    document: &Document,
    source: &Source,
    is_one_of_many: bool,
) -> Result<(), Failure> {
    let name = is_one_of_many.then_some(&*source.name);
    match format {
        Format::Tree => terminal::print(|out| outline(out, document.root(), name)),
        Format::Sexp => terminal::print(|out| writeln!(out, "{}", document.root().to_sexp())),
        Format::Json => terminal::print(|out| json(out, document, source, name)),
        Format::Dot => terminal::print(|out| dot(out, document.root(), |_| None)),
        Format::Text => {
            let bytes = source.encoded()?;
            terminal::print(|out| terminal::write_data(out, &bytes, source.unmarked()))
        }
    }
}

fn outline(out: &mut Out, root: Node, name: Option<&str>) -> io::Result<()> {
    name.map_or(Ok(()), |name| writeln!(out, "{}:", terminal::printable(name)))?;
    let mut depth = 0;
    for visit in root.walk() {
        let Visit::Enter(node, field) = visit else {
            depth -= 1;
            continue;
        };
        write!(out, "{:1$}", "", 2 * depth.min(INDENTED_DEPTH))?;
        if depth > INDENTED_DEPTH {
            write!(out, "[{depth}] ")?;
        }
        field.map_or(Ok(()), |field| write!(out, "{field}: "))?;
        writeln!(out, "{} {:?}", label(node, " ", quoted), node.byte_range())?;
        depth += 1;
    }
    Ok(())
}

/// The kind of a node. A named token also gets its text; the kind of a literal is its text already.
fn label(node: Node, separator: &str, quote: fn(&str) -> String) -> String {
    let kind = if node.is_named() { terminal::printable(node.kind()) } else { quote(node.kind()) };
    match () {
        () if node.is_missing() => format!("MISSING{separator}{kind}"),
        () if node.is_token() && node.is_named() => format!("{kind}{separator}{}", quote(&node.text())),
        () => kind,
    }
}

pub fn dot(out: &mut Out, root: Node, colour: impl Fn(Node) -> Option<&'static str>) -> io::Result<()> {
    writeln!(out, "digraph tree {{\n  ordering=out;")?;
    let mut ancestors = Vec::new();
    for (number, visit) in root.walk().enumerate() {
        let Visit::Enter(node, field) = visit else {
            ancestors.pop();
            continue;
        };
        let style = match () {
            () if node.is_missing() => ", shape=box, style=dashed, color=red",
            () if node.is_error() => ", color=red",
            () if node.is_token() => ", shape=box",
            () => "",
        };
        let fill = colour(node).map_or(String::new(), |colour| format!(", style=filled, fillcolor={colour}"));
        writeln!(out, "  n{number} [label=\"{}\"{style}{fill}];", escaped(&label(node, "\n", clipped)))?;
        if let Some(parent) = ancestors.last() {
            let label = field.map_or(String::new(), |field| format!(" [label=\"{}\"]", escaped(field)));
            writeln!(out, "  n{parent} -> n{number}{label};")?;
        }
        ancestors.push(number);
    }
    writeln!(out, "}}")
}

/// `text` in quotes. Of a long one, a graph shows only the start and the length.
fn clipped(text: &str) -> String {
    match text.char_indices().nth(LONGEST_IN_GRAPH) {
        Some(_) => {
            format!("{}…\n({} bytes)", quoted(&text[..text.floor_char_boundary(CLIPPED_BYTES)]), text.len())
        }
        None => quoted(text),
    }
}

/// `label` as the inside of a Graphviz string. Names in a grammar can be long too, so it is cut if need be.
fn escaped(label: &str) -> String {
    let kept = &label[..label.floor_char_boundary(MOST_LABEL_BYTES)];
    let escaped = kept.replace('\\', r"\\").replace('"', r#"\""#).replace('&', "&amp;").replace('\n', r"\n");
    escaped + if kept.len() < label.len() { "…" } else { "" }
}

fn json(out: &mut Out, document: &Document, source: &Source, name: Option<&str>) -> io::Result<()> {
    name.map_or(Ok(()), |name| json_string(out, r#"{"file":"#, name))?;
    out.write_all(if name.is_some() { br#","tree":"# } else { br#"{"tree":"# })?;
    let mut follows_sibling = false;
    for visit in document.root().walk() {
        match visit {
            Visit::Enter(node, field) => json_node(out, node, field, follows_sibling)?,
            Visit::Leave(node) => {
                out.write_all(if node.is_token() || node.is_missing() { b"}" } else { b"]}" })?
            }
        }
        follows_sibling = matches!(visit, Visit::Leave(_));
    }
    out.write_all(br#","diagnostics":["#)?;
    for (index, problem) in problems::of(document, source).enumerate() {
        out.write_all(if index > 0 { b"," } else { b"" })?;
        json_problem(out, &problem)?;
    }
    writeln!(out, "]}}")
}

fn json_problem(out: &mut Out, problem: &Problem) -> io::Result<()> {
    let place = |Range { start, end }: &Range<usize>, Position { line, column }| {
        format!(r#""start":{start},"end":{end},"line":{line},"column":{column}"#)
    };
    write!(out, r#"{{{},"code":"{}""#, place(&problem.range, problem.position), problem.code)?;
    json_string(out, r#","message":"#, &problem.message)?;
    out.write_all(br#","expected":["#)?;
    for (index, kind) in problem.expected.iter().enumerate() {
        json_string(out, if index > 0 { "," } else { "" }, kind)?;
    }
    out.write_all(b"]")?;
    if let Some((range, position)) = &problem.opener {
        write!(out, r#","opener":{{{}}}"#, place(range, *position))?;
    }
    if let Some(TextEdit { byte_range: Range { start, end }, text, .. }) = &problem.fix {
        json_string(out, &format!(r#","fix":{{"start":{start},"end":{end},"text":"#), text)?;
        out.write_all(b"}")?;
    }
    out.write_all(b"}")
}

fn json_node(out: &mut Out, node: Node, field: Option<&str>, follows_sibling: bool) -> io::Result<()> {
    json_string(out, if follows_sibling { r#",{"kind":"# } else { r#"{"kind":"# }, node.kind())?;
    field.map_or(Ok(()), |field| json_string(out, r#","field":"#, field))?;
    let range = node.byte_range();
    write!(out, r#","start":{},"end":{}"#, range.start, range.end)?;
    match () {
        () if node.is_token() => json_string(out, r#","text":"#, &node.text()),
        () if node.is_missing() => out.write_all(br#","missing":true"#),
        () => out.write_all(br#","children":["#),
    }
}
