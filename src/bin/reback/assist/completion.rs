//! What the grammar allows at the cursor: the rest of an unfinished construct, literals, and templates.

use std::ops::Range;

use reback::TemplatePart::{self, Literal};
use reback::{Alternative, Document, Error, Node};

use super::spacing::{is_word, needs_space};
use super::templates::{self, Missing};

#[derive(Default)]
pub struct Completion {
    /// The start of a word that has been typed, which an offer replaces. It may be empty.
    pub typed: Range<usize>,
    /// All that fits at the start of `typed`, whether or not it starts with that word.
    pub offers: Vec<Offer>,
    /// The kinds of the named tokens that fit there.
    pub tokens: Vec<String>,
}

pub struct Offer {
    pub kind: OfferKind,
    pub parts: Vec<TemplatePart>,
    /// The parts as text, with holes for placeholders. What is missing has no holes, so it has a text
    /// only if it is all literals.
    pub text: Option<String>,
    /// What a menu says beside it, such as the name of its rule.
    pub detail: Option<String>,
}

/// In the order of their use to someone who has asked for completion.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum OfferKind {
    Missing,
    Template,
    Keyword,
    Name,
    Punctuation,
}

/// It offers nothing inside a comment or a string.
pub fn at(document: &Document, cursor: usize) -> Result<Completion, Error> {
    let Some(start) = word_start(document, cursor)? else {
        return Ok(Completion { typed: cursor..cursor, ..Completion::default() });
    };
    let next = document.next_at(start)?;
    let mut offers = Vec::from_iter(missing_at(document, cursor).filter(|_| start == cursor));
    offers
        .extend(next.literals.iter().filter(|text| !text.trim().is_empty()).map(|text| Offer::literal(text)));
    offers.extend(document.constructs_at(start)?.into_iter().map(Offer::template));
    Ok(Completion {
        typed: start..cursor,
        offers,
        tokens: next.tokens.into_iter().map(str::to_owned).collect(),
    })
}

impl Offer {
    pub fn literal(text: &str) -> Offer {
        let kind = if text.contains(is_word) { OfferKind::Keyword } else { OfferKind::Punctuation };
        Offer { kind, parts: vec![Literal(text.to_owned())], text: Some(text.to_owned()), detail: None }
    }

    pub fn template(Alternative { name, text, .. }: Alternative) -> Offer {
        Offer {
            kind: OfferKind::Template,
            parts: templates::parts_of(&text),
            text: Some(text),
            detail: Some(name),
        }
    }

    /// Whether it has anything to type besides placeholders and white space.
    pub fn has_literal(&self) -> bool {
        self.parts.iter().any(|part| matches!(part, Literal(text) if !text.trim().is_empty()))
    }
}

/// All that the text lacks at the cursor, as one template.
fn missing_at(document: &Document, cursor: usize) -> Option<Offer> {
    let trivia_before = |&end: &usize| document.trivia(end.checked_sub(1)?..end).next();
    let starts =
        std::iter::successors(Some(cursor), |end| trivia_before(end).map(|one| one.byte_range.start));
    let mut parts = Vec::new();
    for Missing { part, .. } in templates::missing_in(document, starts.last()?..cursor) {
        let before = templates::label(&parts);
        parts.extend(needs_space(&before, &part).then(|| Literal(" ".to_owned())));
        parts.push(part);
    }
    let text = parts.iter().all(|part| matches!(part, Literal(_))).then(|| templates::label(&parts));
    let offer = Offer { kind: OfferKind::Missing, parts, text, detail: Some("missing here".to_owned()) };
    Some(offer).filter(Offer::has_literal)
}

/// Where the word that is being typed starts, or else the cursor. `None` in a comment or a string.
fn word_start(document: &Document, cursor: usize) -> Result<Option<usize>, Error> {
    let Some(before) = cursor.checked_sub(1) else { return Ok(Some(0)) };
    let Some(token) = token_holding(document, before) else {
        let trivia = document.trivia(before..cursor).next();
        let is_blank = |text: &str| text.chars().all(|c| c.is_whitespace() || c == '\u{feff}');
        let is_past = |end| end == cursor && document.slice(before..cursor).is_ok_and(|last| last == "\n");
        let is_free = trivia.is_none_or(|one| is_blank(one.text) || is_past(one.byte_range.end));
        return Ok(is_free.then_some(cursor));
    };
    let Range { start, end } = token.byte_range();
    let typed = document.slice(start..cursor)?;
    // A keyword may start with a sign, as `\begin` and `#include` do.
    let extends = |literal: &&str| literal.strip_prefix(&*typed).is_some_and(|rest| rest.contains(is_word));
    if typed.chars().all(is_word) || document.next_at(start)?.literals.iter().any(extends) {
        return Ok(Some(start));
    }
    // Straight after any other word, a literal would run into it.
    Ok((end == cursor && !typed.ends_with(is_word)).then_some(cursor))
}

/// The hole that `cursor` is in or next to.
pub fn hole_at(document: &Document, cursor: usize) -> Option<Range<usize>> {
    let near = [Some(cursor), cursor.checked_sub(1)].into_iter().flatten();
    near.filter_map(|offset| token_holding(document, offset))
        .find(|token| token.is_hole())
        .map(Node::byte_range)
}

fn token_holding(document: &Document, byte: usize) -> Option<Node<'_>> {
    document.root().descendant_for_byte_range(byte..byte + 1).filter(|node| node.is_token())
}
