//! What may come next: the rest of an unfinished construct, literals, and templates.

use std::collections::HashSet;
use std::ops::Range;

use lsp_server::ErrorCode;
use lsp_types::{
    CompletionItem, CompletionItemKind, CompletionParams, InsertTextFormat, InsertTextMode, TextEdit,
};
use reback::TemplatePart::{self, Literal};
use reback::{Alternative, Error, Node};

use super::names;
use crate::assist::spacing::{MOST_PARTS, is_word, needs_space};
use crate::commands::lsp::documents::file::File;
use crate::commands::lsp::protocol::snippet;
use crate::commands::lsp::protocol::wire::{Answer, error};

struct Offer {
    parts: Vec<TemplatePart>,
    /// For a client without snippets, if there is a way to write it.
    plain: Option<String>,
    kind: CompletionItemKind,
    detail: Option<String>,
}

pub fn complete(file: &mut File, params: CompletionParams) -> Answer<Vec<CompletionItem>> {
    let cursor = file.offset(params.text_document_position.position);
    let (replaced, offers) = offers(file, cursor).map_err(|limit| error(ErrorCode::RequestFailed, limit))?;
    // Clients match what is before the cursor, and part of a hole matches nothing.
    let typed = file.slice(replaced.start..cursor);
    let prefix = if hole_at(file, cursor).is_some() { &*typed } else { "" };
    let range = file.range(replaced);
    let mut seen = HashSet::new();
    let items = offers.into_iter().filter_map(|offer| item(file, offer, range, prefix));
    let numbered = items.filter(|item| seen.insert(item.label.clone())).enumerate();
    Ok(numbered
        .map(|(rank, item)| CompletionItem { sort_text: Some(format!("{rank:04}")), ..item })
        .collect())
}

/// With the bytes that they replace.
fn offers(file: &mut File, cursor: usize) -> Result<(Range<usize>, Vec<Offer>), Error> {
    if let Some(hole) = hole_at(file, cursor) {
        let fillers = file.editor().alternatives(hole.clone());
        // A token of the user's own choice is nothing to pick from a menu.
        let has_text =
            |offer: &Offer| offer.parts.iter().any(|part| matches!(part, Literal(text) if !text.is_empty()));
        return Ok((hole, fillers.into_iter().map(Offer::template).filter(has_text).collect()));
    }
    let Some(start) = word_start(file, cursor)? else { return Ok((cursor..cursor, Vec::new())) };
    let document = file.document();
    let mut offers = Vec::new();
    let next = document.next_at(start)?;
    offers.extend(missing_at(file, cursor).filter(|_| start == cursor));
    offers
        .extend(next.literals.iter().filter(|text| !text.trim().is_empty()).map(|text| Offer::literal(text)));
    offers.extend(document.constructs_at(start)?.into_iter().map(Offer::template));
    if next.tokens.contains(&"name") {
        let name = |name: &String| Offer { kind: CompletionItemKind::REFERENCE, ..Offer::literal(name) };
        offers.extend(names::defined(file).iter().map(name));
    }
    Ok((start..cursor, offers))
}

/// Where the word that is being typed starts, or else the cursor. `None` in a comment or a string.
fn word_start(file: &File, cursor: usize) -> Result<Option<usize>, Error> {
    let Some(before) = cursor.checked_sub(1) else { return Ok(Some(0)) };
    let Some(token) = token_holding(file, before) else {
        let trivia = file.document().trivia(before..cursor).next();
        let is_blank = |text: &str| text.chars().all(|c| c.is_whitespace() || c == '\u{feff}');
        let is_past = |end| end == cursor && file.slice(before..cursor) == "\n";
        let is_free = trivia.is_none_or(|one| is_blank(one.text) || is_past(one.byte_range.end));
        return Ok(is_free.then_some(cursor));
    };
    let Range { start, end } = token.byte_range();
    let typed = file.slice(start..cursor);
    // A keyword may start with a sign, as `\begin` and `#include` do.
    let extends = |literal: &&str| literal.strip_prefix(&*typed).is_some_and(|rest| rest.contains(is_word));
    if typed.chars().all(is_word) || file.document().next_at(start)?.literals.iter().any(extends) {
        return Ok(Some(start));
    }
    // Straight after any other word, a literal would run into it.
    Ok((end == cursor && !typed.ends_with(is_word)).then_some(cursor))
}

/// All that the text lacks at the cursor, as one template.
fn missing_at(file: &File, cursor: usize) -> Option<Offer> {
    let document = file.document();
    let trivia_before = |&end: &usize| document.trivia(end.checked_sub(1)?..end).next();
    let starts =
        std::iter::successors(Some(cursor), |end| trivia_before(end).map(|one| one.byte_range.start));
    let missing = document.templates(starts.last()?..cursor).flat_map(|template| template.parts);
    let mut parts = Vec::new();
    for part in missing.take(MOST_PARTS) {
        let before = snippet::label(&parts);
        parts.extend(needs_space(&before, &part).then(|| Literal(" ".to_owned())));
        parts.push(part);
    }
    let is_literal = |part: &TemplatePart| matches!(part, Literal(_));
    let has_text = parts.iter().any(|part| matches!(part, Literal(text) if !text.trim().is_empty()));
    has_text.then(|| Offer {
        plain: parts.iter().all(is_literal).then(|| snippet::label(&parts)),
        kind: CompletionItemKind::SNIPPET,
        detail: Some("missing here".to_owned()),
        parts,
    })
}

fn hole_at(file: &File, cursor: usize) -> Option<Range<usize>> {
    let near = [Some(cursor), cursor.checked_sub(1)].into_iter().flatten();
    near.filter_map(|offset| token_holding(file, offset)).find(|token| token.is_hole()).map(Node::byte_range)
}

fn token_holding(file: &File, byte: usize) -> Option<Node<'_>> {
    file.document().root().descendant_for_byte_range(byte..byte + 1).filter(|node| node.is_token())
}

fn item(file: &File, offer: Offer, range: lsp_types::Range, prefix: &str) -> Option<CompletionItem> {
    let is_snippet = file.abilities.snippets && offer.kind == CompletionItemKind::SNIPPET;
    let text = if is_snippet { snippet::snippet(&offer.parts) } else { offer.plain? };
    let label = snippet::label(&offer.parts);
    let adjusts = is_snippet && file.abilities.adjusts_indentation;
    Some(CompletionItem {
        filter_text: Some(format!("{prefix}{}", label.replace(['‹', '›'], ""))),
        label,
        kind: Some(offer.kind),
        detail: offer.detail,
        insert_text_format: is_snippet.then_some(InsertTextFormat::SNIPPET),
        insert_text_mode: adjusts.then_some(InsertTextMode::ADJUST_INDENTATION),
        text_edit: Some(TextEdit::new(range, text).into()),
        ..CompletionItem::default()
    })
}

impl Offer {
    fn literal(text: &str) -> Offer {
        let kind =
            if text.contains(is_word) { CompletionItemKind::KEYWORD } else { CompletionItemKind::OPERATOR };
        Offer { parts: vec![Literal(text.to_owned())], plain: Some(text.to_owned()), kind, detail: None }
    }

    /// As plain text it keeps its holes, and takes one line, since nothing would indent the others.
    fn template(Alternative { name, text, .. }: Alternative) -> Offer {
        let unindented: Vec<&str> = text.split("\n").map(|line| line.trim_matches([' ', '\t'])).collect();
        let is_spread = text.contains("\n ") || text.contains("\n\t");
        let plain = Some(if is_spread { unindented.join(" ") } else { text.clone() });
        Offer {
            parts: snippet::parts_of(&text),
            plain,
            kind: CompletionItemKind::SNIPPET,
            detail: Some(name),
        }
    }
}
