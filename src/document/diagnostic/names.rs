//! Tells by names which construct has lost its closer, in the rules that a grammar declares with `match`.
//!
//! In `\begin{a} \begin{b} \end{a}` the parser sees only kinds, so it gives the `\end` to `b` and leaves `a`
//! open.

use either::Either::{Left, Right};

use super::constructs::{self, Construct};
use crate::document::{Document, Node};
use crate::store::{Marks, TokenId};

/// How many tokens after an opener or a closer its name may stand.
const NAME_REACH: usize = 8;

/// The construct whose own closer is not in the text. It is `open`, or one inside that. Each token read costs
/// `fuel`.
pub(super) fn unclosed_in(document: &Document, open: Construct, fuel: &mut u32) -> Construct {
    std::iter::successors(Some(open), |&victim| thief_in(document, victim, fuel)).last().unwrap_or(open)
}

/// The construct inside `victim` whose closer has the name of `victim`, and not its own.
fn thief_in(document: &Document, victim: Construct, fuel: &mut u32) -> Option<Construct> {
    let store = &document.store;
    let wanted = name_in(document, victim, End::Opening)?;
    let mut token = store.tokens[store.owner(victim.closer)].prev;
    while token != victim.opener {
        *fuel = fuel.checked_sub(1)?;
        let is_closer = constructs::literal_kind(document, token) == Some(victim.closer_kind);
        let node =
            store.parent(Right(token)).filter(|&node| is_closer && constructs::has_names(document, node));
        let first = node.map(|node| store.nodes[node].first);
        let first = first.filter(|&first| !store.tokens[first].is(Marks::PHANTOM));
        if let Some(inner) = first.and_then(|first| constructs::starting_at(document, first)) {
            let [opening, closing] = [End::Opening, End::Closing].map(|end| name_in(document, inner, end));
            if opening == closing {
                token = inner.opener;
            } else if closing == Some(wanted) {
                return Some(inner);
            }
        }
        token = store.tokens[token].prev;
    }
    None
}

#[derive(Clone, Copy)]
pub(super) enum End {
    Opening,
    Closing,
}

/// The name that follows the opener or the closer of a construct.
pub(super) fn name_in(document: &Document, construct: Construct, end: End) -> Option<&str> {
    let store = &document.store;
    let node = store.parent(Right(construct.opener))?;
    let rule = Node::new(document, Left(node)).rule()?;
    let declared = document.language.grammar().views.messages.name_match(rule)?;
    let (from, field) = match end {
        End::Opening => (construct.opener, declared.opening),
        End::Closing => (store.owner(construct.closer), declared.closing),
    };
    let is_name = |&token: &TokenId| {
        document.visible_parent(Right(token)) == Some(node) && document.field(Right(token)) == Some(field)
    };
    store.tokens.starting_at(from).take(NAME_REACH).find(is_name).map(|token| store.text(token))
}
