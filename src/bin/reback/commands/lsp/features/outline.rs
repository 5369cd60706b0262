//! Folding ranges, selection ranges and document symbols.

use std::cmp::Reverse;
use std::iter::successors;

use lsp_types::{DocumentSymbol, FoldingRange, FoldingRangeKind, SelectionRange, SymbolKind};
use reback::{Fold, Symbol};
use serde::Serialize;

use crate::commands::lsp::documents::file::File;
use crate::commands::lsp::protocol::cancellation::Cancellation;
use crate::commands::lsp::protocol::params::{AtPositions, WholeDocument};
use crate::commands::lsp::protocol::results::SymbolInformation;
use crate::commands::lsp::protocol::wire::Answer;

/// Answers nest as JSON, and some clients read no more than 128 levels of that.
const SELECTION_DEPTH: usize = 100;
const SYMBOL_DEPTH: usize = 32;

#[derive(Serialize)]
#[serde(untagged)]
pub enum Symbols {
    Nested(Vec<DocumentSymbol>),
    Flat(Vec<SymbolInformation>),
}

pub fn folds(file: &mut File, _: WholeDocument, cancellation: &Cancellation) -> Answer<Vec<FoldingRange>> {
    let document = file.document();
    let mut folds =
        cancellation.collect(document.folds(0..document.len()).filter_map(|one| fold(file, one)))?;
    folds.dedup_by_key(|fold| fold.start_line);
    if let Some(most) = file.abilities.most_folds.filter(|&most| most < folds.len()) {
        folds.sort_by_key(|fold| Reverse(fold.end_line - fold.start_line));
        folds.truncate(most);
        folds.sort_by_key(|fold| fold.start_line);
    }
    Ok(folds)
}

pub fn selections(
    file: &mut File,
    params: AtPositions,
    cancellation: &Cancellation,
) -> Answer<Vec<SelectionRange>> {
    cancellation.collect(params.positions.into_iter().map(|position| selection(file, file.offset(position))))
}

pub fn symbols(file: &mut File, _: WholeDocument, cancellation: &Cancellation) -> Answer<Symbols> {
    match file.abilities.hierarchical_symbols {
        true => nested(file, cancellation).map(Symbols::Nested),
        false => flat(file, cancellation).map(Symbols::Flat),
    }
}

/// The lines to hide for a fold. Its first line stays visible.
fn fold(file: &File, Fold { kind, byte_range, .. }: Fold) -> Option<FoldingRange> {
    let lsp_types::Range { start, end } = file.range(byte_range.clone());
    let after = file.start_of(byte_range.end..file.document().len());
    let mut rest_of_line = after.chars().take_while(|c| !matches!(c, '\r' | '\n'));
    // To hide all of `}, {` would hide the start of the next fold.
    let shares_line = rest_of_line.any(|c| !c.is_whitespace() && !matches!(c, ',' | ';'));
    let spares_line = end.character == 0 || file.abilities.line_folding_only && shares_line;
    let end_line = end.line.saturating_sub(spares_line.into());
    (start.line < end_line).then(|| FoldingRange {
        start_line: start.line,
        end_line,
        end_character: (!spares_line && !file.abilities.line_folding_only).then_some(end.character),
        kind: kind.contains("comment").then_some(FoldingRangeKind::Comment),
        ..FoldingRange::default()
    })
}

/// The innermost selections that hold `offset`, and then the whole text.
fn selection(file: &File, offset: usize) -> SelectionRange {
    let document = file.document();
    let holds = |range: &std::ops::Range<usize>| range.start <= offset && offset <= range.end;
    let comment = document.trivia(offset..offset + 1).find(|trivia| !trivia.text.trim().is_empty());
    let outwards = successors(Some(document.select(offset..offset)), |one| one.expand());
    let mut ranges = Vec::from_iter(comment.map(|comment| comment.byte_range));
    let end = ranges.first().map_or(offset, |comment| comment.end);
    let around = outwards.map(|one| one.byte_range()).filter(|range| holds(range) && end <= range.end);
    ranges.extend(around.take(SELECTION_DEPTH - 2));
    let whole = SelectionRange { range: file.range(0..document.len()), parent: None };
    ranges.into_iter().rev().map(|range| file.range(range)).fold(whole, |parent, range| {
        if range == parent.range { parent } else { SelectionRange { range, parent: Some(Box::new(parent)) } }
    })
}

#[expect(deprecated, reason = "the field has to be given")]
fn nested(file: &File, cancellation: &Cancellation) -> Answer<Vec<DocumentSymbol>> {
    let mut top = Vec::new();
    let mut open = Vec::<DocumentSymbol>::new();
    let mut close_to = |open: &mut Vec<DocumentSymbol>, depth: usize| {
        while open.len() > depth
            && let Some(done) = open.pop()
        {
            open.last_mut().map_or(&mut top, |parent| parent.children.get_or_insert_default()).push(done);
        }
    };
    for (symbol, name, depth) in named_symbols(file) {
        cancellation.check()?;
        close_to(&mut open, depth.min(SYMBOL_DEPTH - 1));
        open.push(DocumentSymbol {
            name,
            detail: None,
            kind: kind_of(file, symbol.class),
            tags: None,
            deprecated: None,
            range: file.range(symbol.node.byte_range()),
            selection_range: file.range(symbol.name.byte_range()),
            children: None,
        });
    }
    close_to(&mut open, 0);
    Ok(top)
}

fn flat(file: &File, cancellation: &Cancellation) -> Answer<Vec<SymbolInformation>> {
    let mut containers = Vec::<String>::new();
    let inform = |(symbol, name, depth): (Symbol, String, usize)| {
        containers.truncate(depth);
        let container_name = containers.last().cloned();
        containers.push(name.clone());
        let kind = kind_of(file, symbol.class);
        let location = file.location(symbol.node.byte_range());
        SymbolInformation { name, kind, location, container_name }
    };
    cancellation.collect(named_symbols(file).map(inform))
}

/// Each symbol with its name and its depth. One with a blank name is left out, as the protocol demands.
fn named_symbols(file: &File) -> impl Iterator<Item = (Symbol<'_>, String, usize)> {
    let mut ends = Vec::new();
    file.document().symbols(0..file.document().len()).filter_map(move |symbol| {
        let name = Some(file.excerpt(symbol.name.byte_range())).filter(|name| !name.is_empty())?;
        let range = symbol.node.byte_range();
        while ends.pop_if(|end| *end <= range.start).is_some() {}
        ends.push(range.end);
        Some((symbol, name, ends.len() - 1))
    })
}

fn kind_of(file: &File, class: &str) -> SymbolKind {
    let (kind, older) = match class {
        "struct" => (SymbolKind::STRUCT, Some(SymbolKind::CLASS)),
        "label" | "key" => (SymbolKind::KEY, Some(SymbolKind::CONSTANT)),
        "module" => (SymbolKind::MODULE, None),
        "namespace" | "section" | "environment" => (SymbolKind::NAMESPACE, None),
        "package" => (SymbolKind::PACKAGE, None),
        "class" | "type" => (SymbolKind::CLASS, None),
        "method" => (SymbolKind::METHOD, None),
        "property" => (SymbolKind::PROPERTY, None),
        "field" => (SymbolKind::FIELD, None),
        "constructor" => (SymbolKind::CONSTRUCTOR, None),
        "enum" => (SymbolKind::ENUM, None),
        "interface" => (SymbolKind::INTERFACE, None),
        "function" | "command" | "macro" => (SymbolKind::FUNCTION, None),
        "constant" => (SymbolKind::CONSTANT, None),
        _ => (SymbolKind::VARIABLE, None),
    };
    // A client that lists no kinds knows only those of the protocol's first version.
    older.filter(|_| !file.abilities.newer_symbol_kinds).unwrap_or(kind)
}
