//! Completion, in the form that the client takes.

use std::collections::HashSet;

use lsp_server::ErrorCode;
use lsp_types::{CompletionItem, CompletionItemKind, InsertTextFormat, InsertTextMode, TextEdit};
use reback::Error;

use super::names;
use crate::assist::completion::{self, Completion, Offer, OfferKind};
use crate::assist::templates;
use crate::commands::lsp::documents::file::File;
use crate::commands::lsp::protocol::abilities::Abilities;
use crate::commands::lsp::protocol::cancellation::Cancellation;
use crate::commands::lsp::protocol::params::AtPosition;
use crate::commands::lsp::protocol::snippet;
use crate::commands::lsp::protocol::wire::{Answer, error};

pub fn complete(file: &mut File, params: AtPosition, _: &Cancellation) -> Answer<Vec<CompletionItem>> {
    let cursor = file.offset(params.position);
    let Completion { typed, offers, .. } =
        offers(file, cursor).map_err(|limit| error(ErrorCode::RequestFailed, limit))?;
    // A client filters the items by the text before the cursor, and part of a hole would match none.
    let is_hole = completion::hole_at(file.document(), cursor).is_some();
    let prefix = if is_hole { file.slice(typed.start..cursor) } else { "".into() };
    let range = file.range(typed);
    let mut seen = HashSet::new();
    let items = offers.into_iter().filter_map(|offer| item(&file.abilities, offer, range, &prefix));
    let numbered = items.filter(|item| seen.insert(item.label.clone())).enumerate();
    Ok(numbered
        .map(|(rank, item)| CompletionItem { sort_text: Some(format!("{rank:04}")), ..item })
        .collect())
}

fn offers(file: &mut File, cursor: usize) -> Result<Completion, Error> {
    if let Some(hole) = completion::hole_at(file.document(), cursor) {
        let fillers = file.editor().alternatives(hole.clone()).into_iter().map(Offer::template);
        // A bare hole, such as one for a number, is nothing to pick from a menu.
        return Ok(Completion {
            typed: hole,
            offers: fillers.filter(Offer::has_literal).collect(),
            tokens: Vec::new(),
        });
    }
    let mut found = completion::at(file.document(), cursor)?;
    if found.tokens.iter().any(|kind| kind == "name") {
        let name = |name: &String| Offer { kind: OfferKind::Name, ..Offer::literal(name) };
        found.offers.extend(names::defined(file).iter().map(name));
    }
    Ok(found)
}

fn item(
    abilities: &Abilities,
    offer: Offer,
    range: lsp_types::Range,
    prefix: &str,
) -> Option<CompletionItem> {
    let kind = match offer.kind {
        OfferKind::Missing | OfferKind::Template => CompletionItemKind::SNIPPET,
        OfferKind::Keyword => CompletionItemKind::KEYWORD,
        OfferKind::Name => CompletionItemKind::REFERENCE,
        OfferKind::Punctuation if abilities.newer_completion_kinds => CompletionItemKind::OPERATOR,
        OfferKind::Punctuation => CompletionItemKind::TEXT,
    };
    let is_snippet = abilities.snippets && kind == CompletionItemKind::SNIPPET;
    let text = if is_snippet { snippet::snippet(&offer.parts) } else { without_indented_lines(offer.text?) };
    let label = templates::label(&offer.parts);
    let adjusts = is_snippet && abilities.adjusts_indentation;
    Some(CompletionItem {
        filter_text: Some(format!("{prefix}{}", label.replace(['‹', '›'], ""))),
        label,
        kind: Some(kind),
        detail: offer.detail,
        insert_text_format: is_snippet.then_some(InsertTextFormat::SNIPPET),
        insert_text_mode: adjusts.then_some(InsertTextMode::ADJUST_INDENTATION),
        text_edit: Some(TextEdit::new(range, text).into()),
        ..CompletionItem::default()
    })
}

/// A client indents only snippets, so a plain template with indented lines is put on one line.
fn without_indented_lines(text: String) -> String {
    if !(text.contains("\n ") || text.contains("\n\t")) {
        return text;
    }
    text.split('\n').map(|line| line.trim_matches([' ', '\t'])).collect::<Vec<_>>().join(" ")
}
