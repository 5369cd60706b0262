//! The mistake behind a missing closer: which construct is unclosed, and where its closer belongs.

use either::Either::{Left, Right};

use super::constructs::{self, Construct};
use super::indentation::{Body, DEEPEST, Guess, Search};
use super::lines::{self, Column};
use super::names::{self, End};
use super::repair::Repair;
use crate::document::Document;
use crate::document::mistake::{Code, Mistake, Replacement};
use crate::grammar::FenceRole;
use crate::language::Action;
use crate::quote;
use crate::store::{Offset, TokenId};

/// How many tokens the search for one mistake may read.
const MOST_FUEL: u32 = 50_000;
/// It may read this many, and twice as many as there are since the error before. So all the searches in a
/// text together take linear time.
const LEAST_FUEL: u32 = 500;
/// How many of the elements that a repair has invented to look through for a closer.
const MISSING_REACH: usize = 4;

/// A closer that is to be typed.
struct Closer {
    opener: TokenId,
    /// What a message calls it.
    name: String,
    at: usize,
    /// `None` if it has a part that only the writer knows, such as the condition of an `until`.
    text: Option<String>,
}

/// The range of the mistake does not start before `earliest`, though its fix may.
pub(super) fn mistake(repair: Repair, earliest: usize) -> Option<Mistake> {
    let mut search = Search { document: repair.document, fuel: fuel(repair) };
    let Closer { opener, name, at, text } = find_closer(&mut search, repair)?;
    Some(Mistake {
        code: Code::Unclosed,
        range: if at >= earliest { at..at } else { repair.range() },
        message: format!("expected {}", quote::code(&name)),
        opener: Some(opener),
        fix: text.map(|text| Replacement { range: at..at, text }),
    })
}

/// Whether `repair` would not have been needed without the lost closer of `cause`. That holds for a repair on
/// the first line that is read in the wrong construct, and for one that finishes a node around that
/// construct.
pub(super) fn follows_from(repair: Repair, cause: &Mistake) -> bool {
    let document = repair.document;
    let store = &document.store;
    let Some(opener) = cause.opener else { return false };
    let first_misread = store.token_ending_after(Offset::new(cause.range.start));
    let is_on_first_line =
        lines::around(store, repair.token).is_some_and(|(line, _)| line.token == first_misread);
    let is_around = |missing: TokenId| {
        let parent = document.visible_parent(Right(missing));
        parent.is_some_and(|parent| store.ordinal(store.nodes[parent].first) <= store.ordinal(opener))
    };
    let mut solid =
        repair.missing().take(MISSING_REACH).filter(|&leaf| !constructs::is_separator(document, leaf));
    let is_later = store.ordinal(repair.token) >= store.ordinal(first_misread);
    is_on_first_line || is_later && repair.error.dropped == 0 && solid.any(is_around)
}

fn fuel(repair: Repair) -> u32 {
    let store = &repair.document.store;
    let previous = store.errors_before(repair.token).checked_sub(1).and_then(|number| store.error_at(number));
    let between = store.ordinal(repair.token).0 - previous.map_or(0, |token| store.ordinal(token).0);
    (LEAST_FUEL + 2 * between).min(MOST_FUEL)
}

fn find_closer(search: &mut Search, repair: Repair) -> Option<Closer> {
    let document = repair.document;
    let open =
        repair.missing().take(MISSING_REACH).find_map(|missing| constructs::ending_at(document, missing));
    let is_first =
        |open: &Construct| repair.error.dropped == 0 && repair.missing().next() == Some(open.closer);
    if let Some(open) = open
        && constructs::has_names(document, document.store.parent(Right(open.opener))?)
    {
        return by_names(search, repair, Some(open).filter(is_first)?);
    } else if repair.is_at_cursor() {
        return None;
    }
    let guess = open
        .and_then(|open| in_open(search, repair, open))
        .or_else(|| in_just_closed(search, repair))
        .or_else(|| before_sibling(search, repair))?;
    let name = document.language.kinds().name(guess.construct.closer_kind);
    let closer = closer_at(document, guess, name, &in_case_of_opener(document, guess.construct));
    Some(Closer { text: closer.text.filter(|_| guess.construct.whole_closer.is_right()), ..closer })
}

/// Searches a construct whose closer the repair has invented.
fn in_open<'d>(search: &mut Search<'d>, repair: Repair, open: Construct) -> Option<Guess<'d>> {
    let document = repair.document;
    if !matches!(document.language.program()[document.operation_of(open.closer)].action, Action::Token(_)) {
        return None;
    }
    let guess = search.best_guess(open, DEEPEST).filter(|guess| guess.is_convincing(document))?;
    // If the guess only confirms the place, it must account for the whole repair, which may mend more than a
    // closer.
    let is_whole_repair = repair.error.dropped == 0
        && repair.missing().all(|leaf| leaf == open.closer || constructs::is_separator(document, leaf));
    (guess.score > 0 || is_whole_repair).then_some(guess)
}

/// Searches the construct that ends just before the repair. It may have taken a closer that belongs to no
/// construct like it, and then something else is missing: in Pascal the last procedure takes the `end` of the
/// unit, and in C a `do` takes the `}` around it and lacks its `while`.
fn in_just_closed<'d>(search: &mut Search<'d>, repair: Repair) -> Option<Guess<'d>> {
    let document = repair.document;
    let store = &document.store;
    // A lost separator is common, and is no reason to doubt what came before it.
    let is_more_than_a_sign = repair.missing().nth(1).is_some();
    let before = store.tokens[repair.token].prev;
    if repair.error.dropped > 0 || !is_more_than_a_sign || before == TokenId::NONE {
        return None;
    }
    let closed = constructs::ending_at(document, before)?;
    let guess = search.best_guess(closed, DEEPEST).filter(|guess| guess.is_convincing(document))?;
    let is_outdented =
        lines::starting_at(store, before).is_some_and(|line| line.indentation < guess.layout.margin);
    (guess.score > 0 || is_outdented).then_some(guess)
}

/// Where the closer between two siblings is lost, as in `[{"a": 1 {"b": 2}]`, the repair drops the second
/// opener and makes one construct of both. They are siblings if that opener starts a line directly under the
/// first.
fn before_sibling<'d>(search: &mut Search<'d>, repair: Repair) -> Option<Guess<'d>> {
    let document = repair.document;
    let store = &document.store;
    let line = lines::starting_at(store, repair.token).filter(|_| repair.error.dropped == 1)?;
    let around = document.visible_parent(Left(store.parent(Right(repair.token))?))?;
    let opener = store.nodes[around].first;
    let first_line = lines::starting_at(store, store.owner(opener))?;
    if store.text(opener) != store.text(repair.token) || first_line.indentation != line.indentation {
        return None;
    }
    let first_part = Construct { closer: repair.token, ..constructs::starting_at(document, opener)? };
    search.best_guess(first_part, DEEPEST).filter(|guess| guess.is_convincing(document))
}

/// Lays `text` out as the closer of `guess`: on a line of its own, unless the whole construct is on one line.
fn closer_at(document: &Document, guess: Guess, name: &str, text: &str) -> Closer {
    let store = &document.store;
    let Guess { construct: Construct { opener, .. }, layout, after, .. } = guess;
    let separator = guess.separator.map_or("", |kind| document.language.kinds().name(kind));
    let next = store.tokens[after].next;
    let mut at = store.span(after).end.index();
    let lead = if guess.body != Body::NoLines || after == opener {
        if lines::last_line(store.trivia(next)).is_some() {
            at = end_of_body(document, next, at, layout.margin)
                .max(end_of_conditionals(document, opener, next));
        }
        let line = if layout.line.token == opener { layout.line } else { layout.item };
        let indentation = &line.prefix[..line.prefix.len() - line.prefix.trim_start().len()];
        let lines = [next, layout.line.token, store.tokens[opener].next].map(|token| store.trivia(token));
        format!("{}{indentation}", lines::line_end(&lines.concat()))
    } else {
        let is_padded = !store.trivia(store.tokens[opener].next).is_empty();
        if is_padded || text.starts_with(char::is_alphanumeric) { " " } else { "" }.to_owned()
    };
    Closer { opener, name: name.to_owned(), at, text: Some(format!("{lead}{text}{separator}")) }
}

/// The end of the comments before `next` that belong to the body: those on its last line, and those that are
/// indented. The trivia of `next` begin at `start`.
fn end_of_body(document: &Document, next: TokenId, start: usize, margin: Column) -> usize {
    let mut end = start;
    let mut is_inside = true;
    for (_, trivia) in document.trivia_before(next, start) {
        if !trivia.text.trim().is_empty() {
            // A comment that takes its line end along must be left before that.
            let solid_end = trivia.byte_range.start + trivia.text.trim_end_matches(['\n', '\r']).len();
            end = if is_inside { solid_end } else { end };
        } else if let Some(prefix) = lines::last_line(trivia.text) {
            is_inside = Column(0).after(prefix) > margin;
        }
    }
    end
}

/// The end of the last `#endif` before `next` whose conditional was opened after `opener`, or else zero. A
/// closer inside that conditional would be there for only one of its branches.
fn end_of_conditionals(document: &Document, opener: TokenId, next: TokenId) -> usize {
    let store = &document.store;
    let language = &document.language;
    let body = lines::backwards(store, next).take_while(|&token| token != opener).take(LEAST_FUEL as usize);
    let mut open = 0;
    let mut end = 0;
    for token in body.collect::<Vec<_>>().into_iter().rev() {
        let start = store.span(token).start.index() - store.trivia(token).len();
        for (kind, trivia) in document.trivia_before(token, start) {
            let is_own = |id| language.kinds().token(kind) == Some(id);
            match language.grammar().editing.role_of(is_own, trivia.text) {
                Some(FenceRole::Opens) if token == next => return end,
                Some(FenceRole::Opens) => open += 1,
                Some(FenceRole::Closes) if open > 0 => {
                    open -= 1;
                    if token == next {
                        end = trivia.byte_range.start + trivia.text.trim_end().len();
                    }
                }
                _ => {}
            }
        }
    }
    end
}

/// In a language that is blind to case, `BEGIN` gets `END`.
fn in_case_of_opener(document: &Document, construct: Construct) -> String {
    let kinds = document.language.kinds();
    let closer = kinds.name(construct.closer_kind);
    let written = document.store.text(construct.opener);
    let declared = constructs::literal_kind(document, construct.opener).map(|kind| kinds.name(kind));
    let is_in_capitals = declared.is_some_and(|name| name != written && name.to_uppercase() == written);
    if is_in_capitals { closer.to_uppercase() } else { closer.to_owned() }
}

/// Where closers repeat the names of their openers, the names tell which construct has taken the closer of
/// another.
fn by_names(search: &mut Search, repair: Repair, open: Construct) -> Option<Closer> {
    let document = repair.document;
    let unclosed = names::unclosed_in(document, open, &mut search.fuel);
    let name = names::name_in(document, unclosed, End::Opening)?;
    let kinds = document.language.kinds();
    let template = document.language.queries().template(document.operation_of(open.closer));
    let text: String = template
        .into_iter()
        .map(|kind| if kinds.is_literal(kind) { kinds.name(kind) } else { name })
        .collect();
    if repair.is_at_cursor() && unclosed == open {
        let at = repair.range().start;
        return Some(Closer { opener: open.opener, name: text.clone(), at, text: Some(text) });
    }
    let by_layout =
        search.best_guess(unclosed, 0).filter(|guess| guess.score >= 0 && guess.body == Body::Indented);
    let guess = by_layout.or_else(|| Guess::at_closer(document, unclosed))?;
    Some(closer_at(document, guess, &text, &text))
}
