//! Checks what a document offers as next.

use super::{Dice, Verdict, ensure};
use crate::Document;

/// At some offset: the answer must be that of a fresh parse. If the text before has no error, each
/// literal that is offered must continue it, and cutting it off there must drop no token.
pub(super) fn offers_are_sound(document: &Document, text: &str, dice: &mut Dice) -> Verdict {
    let language = document.language();
    let ends =
        document.root().descendants().filter(|node| node.is_token()).map(|token| token.byte_range().end);
    let offset = *dice.pick(&ends.chain([0]).collect::<Vec<_>>());
    let Ok(fresh) = Document::new(language, text) else { return Ok(()) };
    let (Ok(next), Ok(right)) = (document.next_at(offset), fresh.next_at(offset)) else { return Ok(()) };
    ensure(next == crate::Next { work: next.work, ..right.clone() }, || {
        format!("at {offset} it offers {next:?}, and a fresh parse {right:?}")
    })?;
    // A trailing context would make the tokens before the cut depend on what was cut off.
    let has_context =
        language.grammar().tokens.iter().flat_map(|token| &token.patterns).any(|one| one.before.is_some());
    let is_after_error =
        document.diagnostics().next().is_some_and(|first| first.byte_range().start <= offset);
    if is_after_error || has_context {
        return Ok(());
    }
    next.literals.iter().chain([&""]).try_for_each(|literal| {
        let continued = format!("{} {literal}", &text[..offset]);
        let Ok(continued) = Document::new(language, continued.trim_end()) else { return Ok(()) };
        let is_cut_off = continued.diagnostics().all(|one| one.byte_range().start == continued.len());
        ensure(is_cut_off, || format!("{:?} has an error before its end", continued.text()))
    })
}
