//! Semantic tokens. Each is within one line, which every client can take.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use lsp_types::{
    Position, SemanticToken, SemanticTokens, SemanticTokensDelta, SemanticTokensEdit,
    SemanticTokensFullDeltaResult,
};
use reback::Unit;

use crate::commands::lsp::documents::file::File;
use crate::commands::lsp::documents::sent_tokens::{Sent, Token, Unchanged};
use crate::commands::lsp::protocol::cancellation::Cancellation;
use crate::commands::lsp::protocol::params::{InRange, TokensSince, WholeDocument};
use crate::commands::lsp::protocol::wire::Answer;
use crate::files::lines;

/// A highlight class with the name of a token type has that type. These classes have none of their own.
const OTHER_CLASSES: [(&str, &str); 4] =
    [("constant", "enumMember"), ("label", "decorator"), ("heading", "function"), ("math", "number")];
/// A token is sent as five numbers, and the offsets in a delta count those numbers.
const NUMBERS_PER_TOKEN: u32 = 5;

pub fn full(file: &mut File, _: WholeDocument, cancellation: &Cancellation) -> Answer<SemanticTokens> {
    let tokens = tokens_in(file, 0..file.document().len(), cancellation)?;
    Ok(SemanticTokens { data: encode(&tokens, 0..tokens.len()), result_id: remember(file, tokens) })
}

pub fn range(file: &mut File, params: InRange, cancellation: &Cancellation) -> Answer<SemanticTokens> {
    let tokens = tokens_in(file, file.bytes(params.range), cancellation)?;
    Ok(SemanticTokens { result_id: None, data: encode(&tokens, 0..tokens.len()) })
}

/// The changes since the last tokens were sent. Only the lines that changed are looked at.
pub fn delta(
    file: &mut File,
    params: TokensSince,
    cancellation: &Cancellation,
) -> Answer<SemanticTokensFullDeltaResult> {
    if file.sent_tokens.id != Some(params.previous_result_id) {
        return full(file, WholeDocument {}, cancellation).map(Into::into);
    }
    // If this is cancelled, the server has no tokens on record, and the next request gets all of them.
    let mut sent = std::mem::take(&mut file.sent_tokens);
    let edit = update(file, &mut sent, cancellation)?;
    Ok(SemanticTokensDelta { result_id: remember(file, sent.tokens), edits: Vec::from_iter(edit) }.into())
}

/// Ids are never used twice, not even for a file that was closed and opened again.
fn remember(file: &mut File, tokens: Vec<Token>) -> Option<String> {
    static NEXT_ID: AtomicU64 = AtomicU64::new(1);
    let id = Some(NEXT_ID.fetch_add(1, Ordering::Relaxed).to_string());
    file.sent_tokens = Sent { id: id.clone(), tokens, last_line: last_line(file), unchanged: None };
    id
}

/// Brings the tokens in `sent` up to date. Returns the edit that does the same to the client's.
fn update(file: &File, sent: &mut Sent, cancellation: &Cancellation) -> Answer<Option<SemanticTokensEdit>> {
    let Some(Unchanged { head, tail }) = sent.unchanged else { return Ok(None) };
    let tokens = &mut sent.tokens;
    let old_last = sent.last_line;
    let new_last = last_line(file);
    // One line more on each side, since an edit may join a CR and an LF, or part them.
    let first = file.position(head).line.saturating_sub(1);
    let after = file.position(file.document().len() - tail).line + 2;
    let bytes = file.offset(Position::new(first, 0))..file.offset(Position::new(after, 0));
    let fresh = tokens_in(file, bytes, cancellation)?;

    let start = tokens.partition_point(|token| token.start.line < first);
    let end = tokens.partition_point(|token| token.start.line + new_last < after + old_last).max(start);
    // A token is encoded relative to the one before it, so the first unchanged token is compared too.
    let with_next = |tokens: &[Token], end: usize| encode(tokens, start..tokens.len().min(end + 1));
    let old = with_next(tokens, end);
    if new_last != old_last {
        tokens[end..].iter_mut().for_each(|token| token.start.line = token.start.line + new_last - old_last);
    }
    let new_end = start + fresh.len();
    tokens.splice(start..end, fresh);
    Ok(difference(start, &old, &with_next(tokens, new_end)))
}

/// `old` and `new` both start at the token `first`.
fn difference(first: usize, old: &[SemanticToken], new: &[SemanticToken]) -> Option<SemanticTokensEdit> {
    let head = old.iter().zip(new).take_while(|(old, new)| old == new).count();
    let old = &old[head..];
    let new = &new[head..];
    let tail = old.iter().rev().zip(new.iter().rev()).take_while(|(old, new)| old == new).count();
    (old != new).then(|| SemanticTokensEdit {
        start: (first + head) as u32 * NUMBERS_PER_TOKEN,
        delete_count: (old.len() - tail) as u32 * NUMBERS_PER_TOKEN,
        data: Some(new[..new.len() - tail].to_vec()),
    })
}

/// The tokens that overlap `bytes`. Their positions are counted along the text, which is faster than
/// looking each up.
fn tokens_in(file: &File, bytes: Range<usize>, cancellation: &Cancellation) -> Answer<Vec<Token>> {
    let document = file.document();
    let unit = file.abilities.unit;
    let width =
        |text: &str| (if unit == Unit::Utf8 { text.len() } else { text.encode_utf16().count() }) as u32;
    let typed = |one: reback::Highlight| Some((one.byte_range, kind_of(file, one.class)?));
    let highlights = cancellation.collect(document.highlights(bytes.clone()).filter_map(typed))?;
    let Some(((first, _), (last, _))) = highlights.first().zip(highlights.last()) else {
        return Ok(Vec::new());
    };
    let origin = file.position(first.start);
    let base = file.offset(origin);
    let text = file.slice(base..last.end);

    let mut tokens = Vec::new();
    let mut pending = &highlights[..];
    for line in lines::split(&text) {
        let mut at = base + line.start;
        let end = base + line.start + line.text.len();
        let column = if line.number == 1 { origin.character } else { 0 };
        let mut position = Position::new(origin.line + line.number as u32 - 1, column);
        while let Some((range, kind)) = pending.first().filter(|(range, _)| range.start < end) {
            let piece = range.start.max(at)..range.end.clamp(at, end);
            position.character += width(&text[at - base..piece.start - base]);
            let length = width(&text[piece.start - base..piece.end - base]);
            if length > 0 && piece.start < bytes.end && bytes.start < piece.end {
                tokens.push(Token { start: position, length, kind: *kind });
            }
            at = piece.end;
            position.character += length;
            if range.end > end {
                break;
            }
            pending = &pending[1..];
        }
    }
    Ok(tokens)
}

fn kind_of(file: &File, class: &str) -> Option<u32> {
    let name = OTHER_CLASSES.iter().find(|(own, _)| *own == class).map_or(class, |(_, name)| name);
    file.abilities.token_types.iter().position(|known| *known == name).map(|index| index as u32)
}

fn encode(tokens: &[Token], part: Range<usize>) -> Vec<SemanticToken> {
    let relative = |index: usize| {
        let Token { start, length, kind } = tokens[index];
        let before = index.checked_sub(1).map(|index| tokens[index].start).unwrap_or_default();
        let delta_line = start.line - before.line;
        let delta_start = start.character - if delta_line == 0 { before.character } else { 0 };
        SemanticToken { delta_line, delta_start, length, token_type: kind, token_modifiers_bitset: 0 }
    };
    part.map(relative).collect()
}

fn last_line(file: &File) -> u32 {
    file.position(file.document().len()).line
}
