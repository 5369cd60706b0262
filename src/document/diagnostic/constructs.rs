//! Finds the openers and closers in a tree, and tells what may follow a part of it.
//!
//! A *construct* runs from an opener to a closer among the children of one node. It is a pair of brackets, or
//! it goes from a keyword that starts the node to the last keyword there, as from `begin` to `end` or from
//! `repeat` to `until`. So a grammar need not declare its constructs.

use std::iter::successors;

use either::Either::{Left, Right};

use crate::document::{Document, Node};
use crate::ids::{Kind, RoutineId, Site};
use crate::language::Pc;
use crate::store::{Element, Facts, Marks, NodeKey, TokenId};

const BRACKETS: [[char; 2]; 4] = [['(', ')'], ['[', ']'], ['{', '}'], ['<', '>']];
pub(super) const SEPARATORS: [&str; 2] = [",", ";"];
/// How many children of a node to look through for an opener or a closer. A whole list counts as one of the
/// latter.
const CHILDREN: usize = 32;
/// Out through how many calls to look for what may follow an element.
const CALLS: usize = 128;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Construct {
    pub opener: TokenId,
    /// It may be a missing element.
    pub closer: TokenId,
    pub closer_kind: Kind,
    /// The closer, or the whole node if the closer has more after it, as `until` has a condition.
    pub whole_closer: Element,
}

/// The construct that `opener` starts.
pub(super) fn starting_at(document: &Document, opener: TokenId) -> Option<Construct> {
    let kinds = document.language.kinds();
    let store = &document.store;
    let kind = document.kind(Right(opener))?;
    let node = store.parent(Right(opener))?;
    let is_first = store.nodes[node].first == opener && !store.nodes[node].is_chunk();
    if is_first && (kinds.is_keyword(kind) || has_names(document, node)) {
        return ended_by_keyword(document, node);
    }
    let name = kinds.name(kind);
    if !kinds.is_punctuation(kind) || !name.contains(['(', '[', '{']) {
        return None;
    }
    let later = successors(store.next_sibling(Right(opener)), |&child| store.next_sibling(child));
    let is_in_list = store.nodes[node].is_chunk();
    let later =
        later.take_while(|&child| !(is_in_list && store.facts(child).contains(Facts::STARTS_ITERATION)));
    later.take(CHILDREN).filter_map(Element::right).find_map(|closer| {
        let closer_kind = literal_kind(document, closer)?;
        let construct = Construct { opener, closer, closer_kind, whole_closer: Right(closer) };
        mirrors(kinds.name(closer_kind)).contains(&name.to_owned()).then_some(construct)
    })
}

fn ended_by_keyword(document: &Document, node: NodeKey) -> Option<Construct> {
    let store = &document.store;
    let opener = store.nodes[node].first;
    let last = store.child_holding(node, last_in_text(document, Left(node))).0;
    let leaves = successors(Some(last), |&child| store.prev_sibling(child)).take(CHILDREN);
    let (closer, closer_kind) = leaves.filter_map(Element::right).find_map(|leaf| {
        let kind = literal_kind(document, leaf).filter(|&kind| document.language.kinds().is_keyword(kind))?;
        (leaf != opener).then_some((leaf, kind))
    })?;
    // The `else` of C's `if` is no closer, and what tells it from `until` is that no list stands before it.
    let follows_list = || store.prev_sibling(Right(closer)).is_some_and(|before| is_body(document, before));
    let whole_closer = if last == Right(closer) { last } else { Left(node) };
    (last == Right(closer) || has_names(document, node) || follows_list()).then_some(Construct {
        opener,
        closer,
        closer_kind,
        whole_closer,
    })
}

/// The last leaf of `element`, not counting the end of the text, with which the root ends.
pub(super) fn last_in_text(document: &Document, element: Element) -> TokenId {
    let last = document.store.last_leaf(element);
    if document.store.tokens[last].kind == Kind::END { document.store.prev_leaf(last) } else { last }
}

/// The construct that `closer` ends.
pub(super) fn ending_at(document: &Document, closer: TokenId) -> Option<Construct> {
    let opener = opener_of(document, closer)?.element.right()?;
    starting_at(document, opener).filter(|construct| construct.closer == closer)
}

/// If `leaf` is a closing bracket, the bracket that it closes. If it is a word such as `end` or `then`, the
/// word that starts its node.
pub(super) fn opener_of(document: &Document, leaf: TokenId) -> Option<Node<'_>> {
    let kinds = document.language.kinds();
    let kind = literal_kind(document, leaf)?;
    let leaf = Node::new(document, Right(leaf));
    let before = leaf.parent()?.children().take(CHILDREN).take_while(|&child| child != leaf);
    let mut tokens = before.filter(|child| child.is_token() && !child.is_left_operand());
    if kinds.is_keyword(kind) {
        return tokens.next().filter(|first| !first.is_named() || first.prev_sibling().is_none());
    }
    let closer = kinds.name(kind);
    let mirrors = mirrors(closer);
    // A sign that is its own mirror closes only what it opened, as `$` does and `,` does not.
    let may_open = |token: &Node| mirrors[0] != closer || token.prev_sibling().is_none();
    tokens.filter(|token| mirrors.iter().any(|opener| token.text() == *opener)).filter(may_open).last()
}

/// The texts that may open what `closer` closes: `\)` has `\(`, and `*)` has `(*`.
fn mirrors(closer: &str) -> [String; 2] {
    let mirror = |c| BRACKETS.iter().find(|[_, closing]| *closing == c).map_or(c, |[opening, _]| *opening);
    [closer.chars().map(mirror).collect(), closer.chars().rev().map(mirror).collect()]
}

/// The literal that a leaf was matched as, or that a missing element starts with.
pub(super) fn literal_kind(document: &Document, leaf: TokenId) -> Option<Kind> {
    let token = &document.store.tokens[leaf];
    let kind = match token.is(Marks::PHANTOM) && token.kind != Kind::NOTHING {
        true => document.language.queries().spoken_kind(document.operation_of(leaf)),
        false => document.kind(Right(leaf))?,
    };
    (kind != Kind::NOTHING && document.language.kinds().is_literal(kind)).then_some(kind)
}

/// Whether the grammar declares that the closer of `node` repeats its name.
pub(super) fn has_names(document: &Document, node: NodeKey) -> bool {
    let rule = Node::new(document, Left(node)).rule();
    !document.store.nodes[node].is_chunk()
        && rule.is_some_and(|rule| document.language.grammar().views.messages.name_match(rule).is_some())
}

/// Whether the element is a list, or a node that could be empty, as Lua's `block` is.
pub(super) fn is_body(document: &Document, element: Element) -> bool {
    let program = document.language.program();
    element.left().map(|node| &document.store.nodes[node]).is_some_and(|node| {
        node.is_chunk()
            || node.routine != RoutineId::ERROR && program.first.can_end(program[node.routine].entry.index())
    })
}

/// Whether `token` starts a later part of `construct`, as an `else` does, rather than an item in its body.
pub(super) fn starts_clause(document: &Document, token: TokenId, construct: Construct) -> bool {
    let store = &document.store;
    let own = store.parent(Right(construct.opener));
    let clause = store
        .parent(Right(token))
        .filter(|&node| store.nodes[node].first == token && !store.nodes[node].is_chunk());
    clause.is_some_and(|clause| {
        let rules = [Some(clause), own].map(|node| Node::new(document, Left(node?)).rule());
        let editing = &document.language.grammar().editing;
        document.visible_parent(Left(clause)) == own
            && matches!(rules, [Some(rule), Some(parent)] if editing.is_clause(rule, parent))
    })
}

pub(super) fn is_closing_bracket(document: &Document, token: TokenId) -> bool {
    let name = literal_kind(document, token).map(|kind| document.language.kinds().name(kind));
    name.is_some_and(|name| BRACKETS.iter().any(|&[_, closing]| name.ends_with(closing)))
}

/// Whether the leaf is a `,` or a `;`, be it in the text or missing.
pub(super) fn is_separator(document: &Document, leaf: TokenId) -> bool {
    literal_kind(document, leaf)
        .is_some_and(|kind| SEPARATORS.contains(&document.language.kinds().name(kind)))
}

/// Whether the token is the `,` or `;` of a list such as `a ("," a)*`.
pub(super) fn is_list_separator(document: &Document, token: TokenId) -> bool {
    let store = &document.store;
    store.facts(Right(token)).contains(Facts::STARTS_ITERATION) && SEPARATORS.contains(&store.text(token))
}

/// Whether a token of `kind` could come straight after `element`, by the sites of the nodes around that.
pub(super) fn can_follow(document: &Document, element: Element, kind: Kind) -> bool {
    let program = document.language.program();
    let store = &document.store;
    if store.site(element) == Site::NONE {
        return false;
    }
    let around = successors(Some(element), |&element| {
        // An operand has the site that it had before it was wrapped, which is in the parent of its wrappers.
        let wrapped =
            successors(Some(element), |&inner| store.wrapper(inner).map(Left)).take(CALLS).last()?;
        store.parent(wrapped).map(|parent| Left(store.list_root(parent)))
    });
    let sites = around.take(CALLS).flat_map(|element| {
        let calls = |&site: &Site| (site != Site::NONE).then(|| program[site].elided_call);
        successors(Some(store.site(element)), calls).filter(|&site| site != Site::NONE)
    });
    let places = sites.map(|site| program[program[site].pc].next).take_while(|&place| place != Pc::NONE);
    for place in places.take(CALLS) {
        if program.first.contains(place.index(), kind) {
            return true;
        } else if !program.exits.contains(place.index(), kind) {
            break;
        }
    }
    false
}
