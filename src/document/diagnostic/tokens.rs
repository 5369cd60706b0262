//! The mistakes that lie in one token: an invisible character, a token that the grammar has a message for,
//! and a separator with nothing after it.

use std::ops::Range;

use either::Either::Right;

use super::fix::MOST_DROPPED;
use super::repair::{Repair, bytes};
use super::{constructs, lines};
use crate::document::mistake::{Code, Mistake, Replacement};
use crate::ids::Kind;
use crate::quote;
use crate::store::{Offset, TokenId};

/// Characters that look like a space or like nothing, by their names in Unicode. Other white space has only a
/// number.
const INVISIBLE: [(char, &str); 20] = [
    ('\u{a0}', "no-break space"),
    ('\u{ad}', "soft hyphen"),
    ('\u{1680}', "ogham space mark"),
    ('\u{2002}', "en space"),
    ('\u{2003}', "em space"),
    ('\u{2007}', "figure space"),
    ('\u{2009}', "thin space"),
    ('\u{200a}', "hair space"),
    ('\u{200b}', "zero width space"),
    ('\u{200c}', "zero width non-joiner"),
    ('\u{200d}', "zero width joiner"),
    ('\u{200e}', "left-to-right mark"),
    ('\u{200f}', "right-to-left mark"),
    ('\u{2028}', "line separator"),
    ('\u{2029}', "paragraph separator"),
    ('\u{202f}', "narrow no-break space"),
    ('\u{205f}', "medium mathematical space"),
    ('\u{2060}', "word joiner"),
    ('\u{3000}', "ideographic space"),
    ('\u{feff}', "byte-order mark"),
];

pub(super) fn mistake(repair: Repair) -> Option<Mistake> {
    // In a long stretch of dropped tokens, only the first is known to be a cause.
    let suspects = if repair.error.dropped <= MOST_DROPPED { MOST_DROPPED } else { 1 };
    let mut dropped = repair.dropped().take(suspects as usize);
    let in_token = |token| {
        let invisible = invisible_character(repair, token);
        // A no-break space in an unclosed string is not what is wrong with the string.
        let is_first = invisible.as_ref().is_some_and(|one| one.range.start == span(repair, token).start);
        if is_first { invisible } else { declared_message(repair, token).or(invisible) }
    };
    dropped.find_map(in_token).or_else(|| trailing_separator(repair))
}

/// Whether `repair` would not have been needed if the malformed token of `cause` had its closing quote. Such
/// a token takes the rest of its line, with the closers there. And if the lost quote is not the last of the
/// line, then strings have been read as code and code as strings, from the first string on.
pub(super) fn follows_from(repair: Repair, opener: Option<TokenId>, cause: &Mistake) -> bool {
    let store = &repair.document.store;
    let malformed = store.token_ending_after(Offset::new(cause.range.start));
    let text = store.text(malformed);
    let Some(quote) = text.chars().next().filter(|&first| !text[first.len_utf8()..].contains(first)) else {
        return false;
    };
    let Some((line, _)) = lines::around(store, malformed) else { return false };
    let before = || store.tokens.starting_at(line.token).take_while(|&token| token != malformed);
    let mut misread = before().skip_while(|&token| !store.text(token).starts_with(quote)).skip(1);
    let ends_line = lines::starting_at(store, store.tokens[malformed].next).is_some();
    ends_line && (before().any(|token| Some(token) == opener) || misread.any(|token| token == repair.token))
}

fn invisible_character(repair: Repair, token: TokenId) -> Option<Mistake> {
    let store = &repair.document.store;
    let text = store.text(token);
    let reach = if store.tokens[token].kind == Kind::INVALID { usize::MAX } else { 1 };
    let (at, first, name) =
        text.char_indices().take(reach).find_map(|(at, c)| Some((at, c, invisible_name(c)?)))?;
    let length = text[at..].find(|c| invisible_name(c).is_none()).unwrap_or(text.len() - at);
    let start = span(repair, token).start + at;
    let range = start..start + length;
    // A space that was meant is kept as one. One without width has split a word, unless it stands beside a
    // keyword, as in `local a`.
    let is_keyword = |id: TokenId| {
        id != TokenId::NONE && repair.document.language.kinds().is_keyword(store.tokens[id].kind)
    };
    let is_between_words = length == text.len()
        && repair.error.dropped == 1
        && repair.missing().next().is_none()
        && (is_keyword(store.tokens[token].prev) || is_keyword(store.tokens[token].next));
    let replacement = match first.is_whitespace() {
        true => " ".to_owned(),
        false if is_between_words => repair.spaced(&[], &range),
        false => String::new(),
    };
    Some(Mistake {
        code: Code::InvisibleCharacter,
        message: format!("unexpected character U+{:04X} ({name})", u32::from(first)),
        opener: None,
        fix: Some(Replacement { range: range.clone(), text: replacement }),
        range,
    })
}

fn span(repair: Repair, token: TokenId) -> Range<usize> {
    bytes(repair.document.store.span(token))
}

fn invisible_name(c: char) -> Option<&'static str> {
    let name = INVISIBLE.iter().find(|&&(known, _)| known == c).map(|&(_, name)| name);
    name.or((c.is_whitespace() && !c.is_ascii()).then_some("white space"))
}

fn declared_message(repair: Repair, token: TokenId) -> Option<Mistake> {
    let language = &repair.document.language;
    let store = &repair.document.store;
    let declared = language.kinds().token(store.tokens[token].kind)?;
    let text = store.text(token);
    let messages = language.grammar().views.messages.of_tokens.iter();
    let (message, blamed) = messages
        .filter(|message| message.tokens.contains(&declared))
        .find_map(|message| Some((message, message.blamed(text)?)))?;
    let start = span(repair, token).start;
    Some(Mistake {
        code: Code::MalformedToken,
        range: start + blamed.start..start + blamed.end,
        message: message.text.replace("$0", &quote::code(text.get(blamed)?)),
        opener: None,
        fix: None,
    })
}

/// For `[1,]` the repair invents a value, which is right for a list that is still being typed. The message
/// has both readings, and the fix takes the one that needs no guess.
fn trailing_separator(repair: Repair) -> Option<Mistake> {
    let document = repair.document;
    let store = &document.store;
    let separator = store.tokens[repair.token].prev;
    if repair.error.dropped > 0
        || repair.is_at_cursor()
        || separator == TokenId::NONE
        || !constructs::is_list_separator(document, separator)
    {
        return None;
    }
    // All that is missing must be the one item. In `{f(1,}` the comma is the least of it.
    let list = store.list_root(store.parent(Right(separator))?);
    let is_only_item = repair.missing().last() == Some(store.nodes[list].last);
    if !is_only_item || !constructs::is_closing_bracket(document, repair.token) {
        return None;
    }
    let sign = store.text(separator);
    let name = if sign == "," { "comma" } else { "semicolon" };
    let range = span(repair, separator);
    Some(Mistake {
        code: Code::TrailingSeparator,
        message: format!("trailing {name}: expected {} after {}", repair.first_missing()?, quote::code(sign)),
        opener: None,
        fix: Some(Replacement { range: range.clone(), text: String::new() }),
        range,
    })
}
