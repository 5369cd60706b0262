//! Checks that the text of a template is lexed as the tokens that it was spelled from.
//!
//! A space may break that: LaTeX's `$$` is two tokens, and the first is one only straight before the second.
//! So may a hole: `<#name#>` is spelled for a C macro's name, but is not lexed as that special kind of name.

use super::spelling::Part;
use crate::Language;
use crate::ids::{Kind, LexerMode};

/// `text` as it is, or else without its spaces, if that gives the tokens of `parts`.
pub(super) fn true_to_parts(language: &Language, parts: &[Part], text: String) -> Option<String> {
    let kinds = language.kinds();
    let wanted: Vec<Kind> = parts
        .iter()
        .filter_map(|&part| if let Part::Token(id) = part { Some(kinds.of_token(id)) } else { None })
        .collect();
    // The tokens fit at the cursor, so the mode there is one that lexes them.
    let modes = (0..language.grammar().modes.len()).map(|mode| LexerMode(mode as u8));
    let tight = text.replace(' ', "");
    [text, tight].into_iter().find(|text| modes.clone().any(|mode| lexes_as(language, text, mode, &wanted)))
}

fn lexes_as(language: &Language, text: &str, mode: LexerMode, wanted: &[Kind]) -> bool {
    let kinds = language.kinds();
    let mut lexer = language.lexer(text, false, mode);
    let mut wanted = wanted.iter();
    let mut at = 0;
    while at < text.len() {
        let piece = lexer.piece(at);
        if !piece.is_trivia && !wanted.next().is_some_and(|&kind| kinds.fits(piece.kind, kind)) {
            return false;
        }
        at = piece.end;
    }
    wanted.next().is_none()
}
