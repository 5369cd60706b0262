//! Checks what a document offers as next.

use super::{Comparisons, Dice, Verdict, ensure};
use crate::grammar::{HOLE_END, HOLE_START};
use crate::{Document, Node};

/// At some offset: the answer must be that of a fresh parse. If the text before has no error, each token that
/// is offered must continue it, a named one as its hole, and cutting it off there must drop no token.
pub(super) fn offers_are_sound(
    document: &Document,
    text: &str,
    dice: &mut Dice,
    compared: &mut Comparisons,
) -> Verdict {
    let language = document.language();
    let ends =
        document.root().descendants().filter(|node| node.is_token()).map(|token| token.byte_range().end);
    let offset = *dice.pick(&ends.chain([0]).collect::<Vec<_>>());
    let Ok(fresh) = Document::new(language, text) else { return Ok(()) };
    let (Ok(next), Ok(right)) = (document.next_at(offset), fresh.next_at(offset)) else { return Ok(()) };
    compared.offers += 1;
    ensure(next == crate::Next { work: next.work, ..right.clone() }, || {
        format!("at {offset} it offers {next:?}, and a fresh parse {right:?}")
    })?;
    if document.problems().any(|one| !one.is_hole() && one.repaired_range().start <= offset) {
        return Ok(());
    }
    let before: Vec<&str> = document.tokens_in(0..offset).map(Node::lasting_kind).collect();
    let holes: Vec<String> =
        next.tokens.iter().map(|token| format!("{HOLE_START}{token}{HOLE_END}")).collect();
    let mut offers = next.literals.iter().copied().chain(holes.iter().map(String::as_str)).chain([""]);
    offers.try_for_each(|offer| {
        let continued = format!("{} {offer}", &text[..offset]);
        let Ok(continued) = Document::new(language, continued.trim_end()) else { return Ok(()) };
        // A trailing context may be gone with what was cut off, and a mode may lack the token.
        let meant = before.iter().copied().chain((!offer.is_empty()).then_some(offer));
        let is_lexed_as_meant = continued.tokens_in(0..continued.len()).map(Node::lasting_kind).eq(meant);
        let is_cut_off =
            continued.problems().all(|one| one.is_hole() || one.repaired_range().start == continued.len());
        ensure(is_cut_off || !is_lexed_as_meant, || {
            format!("{:?} has an error before its end", continued.text())
        })
    })
}
