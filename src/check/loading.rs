//! Checks what becomes of any text that is given as a grammar.

use super::{Verdict, ensure, store_is_sound};
use crate::grammar::is_bnf;
use crate::{Document, Language};

/// A grammar that loads must parse a text, and be valid by the bundled grammar of its notation.
/// One that does not must be refused with a place.
pub fn grammar_loads_or_is_refused(source: &str) -> Verdict {
    let language = match Language::from_source(source) {
        Ok(language) => language,
        Err(error) => {
            let has_place = error.span().is_some_and(|span| source.get(span).is_some());
            return ensure(has_place, || format!("{source:?} is refused without a place: {error}"));
        }
    };
    let open = |language, text| Document::new(language, text).map_err(|error| format!("{error}: {source:?}"));
    let notation = Language::bundled("rbg").map_err(|error| error.to_string())?;
    let is_notation = is_bnf(source) || open(&notation, source)?.diagnostics().len() == 0;
    ensure(is_notation, || format!("`rbg` refuses {source:?}"))?;
    store_is_sound(&open(&language, "a + [1")?)
}
