//! Definitions and references in a grammar file.

use lsp_types::Position;
use reback::Node;

use crate::commands::lsp::documents::file::File;
use crate::commands::lsp::documents::languages;
use crate::commands::lsp::protocol::cancellation::Cancellation;
use crate::commands::lsp::protocol::params::{AtPosition, References};
use crate::commands::lsp::protocol::results::Location;
use crate::commands::lsp::protocol::wire::Answer;

/// Modes and parts have names of their own, which may equal those of rules.
#[derive(Clone, Copy, PartialEq)]
enum Namespace {
    RulesAndTokens,
    Modes,
    Parts,
}

struct Mention {
    name: String,
    namespace: Namespace,
    bytes: std::ops::Range<usize>,
    is_definition: bool,
}

pub fn definition(file: &mut File, params: AtPosition, _: &Cancellation) -> Answer<Vec<Location>> {
    Ok(find(file, params.position, |one| one.is_definition))
}

pub fn references(file: &mut File, params: References, _: &Cancellation) -> Answer<Vec<Location>> {
    let is_wanted = |one: &Mention| params.context.include_declaration || !one.is_definition;
    Ok(find(file, params.position, is_wanted))
}

/// The names of the rules and tokens, if the file is a grammar.
pub fn defined(file: &File) -> Vec<String> {
    let is_wanted = |one: &Mention| one.is_definition && one.namespace == Namespace::RulesAndTokens;
    mentions(file).into_iter().filter(is_wanted).map(|one| one.name).collect()
}

fn find(file: &File, position: Position, is_wanted: impl Fn(&Mention) -> bool) -> Vec<Location> {
    let offset = file.offset(position);
    let all = mentions(file);
    let Some(own) = all.iter().find(|one| one.bytes.start <= offset && offset <= one.bytes.end) else {
        return Vec::new();
    };
    let same = all.iter().filter(|one| one.name == own.name && one.namespace == own.namespace);
    same.filter(|one| is_wanted(one)).map(|one| file.location(one.bytes.clone())).collect()
}

fn mentions(file: &File) -> Vec<Mention> {
    let mut found = Vec::new();
    if languages::is_notation(file.document().language()) {
        for token in file.document().root().descendants().filter(|node| node.is_token()) {
            match token.kind() {
                "name" => found.extend(mention(token)),
                "regex" => found.extend(parts_in(token)),
                _ => {}
            }
        }
    }
    found
}

fn mention(name: Node) -> Option<Mention> {
    let (namespace, is_definition) = match (name.parent()?.kind(), name.field_name()) {
        ("setting", _) | (_, Some("label" | "class")) => return None,
        ("mode", Some("name")) => (Namespace::Modes, true),
        (_, Some("mode")) => (Namespace::Modes, false),
        ("part", Some("name")) => (Namespace::Parts, true),
        (_, field) => (Namespace::RulesAndTokens, field == Some("name")),
    };
    Some(Mention { name: name.text().into_owned(), namespace, bytes: name.byte_range(), is_definition })
}

/// The parts that a regular expression uses, each written `(?&name)`.
fn parts_in(regex: Node) -> Vec<Mention> {
    let text = regex.text();
    let base = regex.byte_range().start;
    let used = text.match_indices("(?&").filter_map(|(at, opener)| {
        let start = at + opener.len();
        let (name, _) = text[start..].split_once(')')?;
        let bytes = base + start..base + start + name.len();
        Some(Mention { name: name.to_owned(), namespace: Namespace::Parts, bytes, is_definition: false })
    });
    used.collect()
}
