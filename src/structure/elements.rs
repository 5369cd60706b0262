//! Tells the nodes that a person selects, the *elements*, from punctuation and white space.

use std::iter::successors;
use std::ops::Range;

use super::layout;
use crate::Node;
use crate::grammar::{Alternative, Declared, Expr};
use crate::language::{Action, Language, Pc};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Side {
    Before,
    After,
}

impl Side {
    pub fn opposite(self) -> Side {
        match self {
            Side::Before => Side::After,
            Side::After => Side::Before,
        }
    }

    /// The word for it in the reason of a refusal.
    pub fn word(self) -> &'static str {
        if self == Side::Before { "before" } else { "after" }
    }

    pub fn sibling(self, node: Node<'_>) -> Option<Node<'_>> {
        match self {
            Side::Before => node.prev_sibling(),
            Side::After => node.next_sibling(),
        }
    }

    /// All the siblings on this side of `node`, the nearest first.
    pub fn siblings(self, node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
        successors(self.sibling(node), move |&node| self.sibling(node))
    }

    /// The nearest of those that is an element.
    pub fn element(self, node: Node<'_>) -> Option<Node<'_>> {
        self.siblings(node).find(|&node| is_element(node))
    }

    /// The children of `node`, from the one at this end inwards.
    pub fn children(self, node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
        let end = if self == Side::Before { node.first_child() } else { node.last_child() };
        successors(end, move |&child| self.opposite().sibling(child))
    }
}

/// A literal is one if it has a label, or if it is an alternative to more than literals, as `true` is.
pub(super) fn is_element(node: Node) -> bool {
    let language = node.document().language();
    let grammar = language.grammar();
    let sole_literal = |alternative: &Alternative| match alternative.items[..] {
        [Expr::Token(id)] => grammar.is_literal(id).then(|| grammar.token(id)),
        _ => None,
    };
    let is_alternative = || {
        let rule = node.calls().first().map(|&call| language.program().routine_at(call).rule);
        let alternatives = rule.map_or(&[][..], |rule| grammar.written(rule));
        node.kind() != ";"
            && alternatives.iter().filter_map(sole_literal).any(|token| token.name == node.kind())
            && alternatives.iter().any(|one| sole_literal(one).is_none())
    };
    let has_text =
        if node.is_token() { !node.text().trim_start().is_empty() } else { !node.byte_range().is_empty() };
    has_text && (node.is_named() || node.field_name().is_some() || is_alternative())
}

/// Whether it is a token that is no element, such as `,` or `then`.
pub(super) fn is_punctuation(node: Node) -> bool {
    node.is_token() && !node.is_named() && !is_element(node)
}

/// Whether it is a node that may be empty, as a block in Lua is, and so has no brackets of its own.
pub(super) fn may_be_empty(node: Node) -> bool {
    node.calls().first().is_some_and(|&call| node.document().language().queries().may_be_empty(call))
}

/// Whether the grammar declares it a `block`.
pub(super) fn is_block(node: Node) -> bool {
    node.rule().is_some_and(|rule| node.document().language().grammar().editing.blocks.contains(&rule))
}

/// Whether it starts and ends with signs, as `(a, b)` does.
pub(super) fn is_bracketed(node: Node) -> bool {
    let is_sign = |child: Node| is_punctuation(child) && !child.kind().contains(char::is_alphanumeric);
    node.first_child().is_some_and(is_sign) && node.last_child().is_some_and(is_sign)
}

/// Its bytes, without the spacing tokens at its end. A LaTeX section ends with a paragraph break.
pub(super) fn span_of(node: Node) -> Range<usize> {
    let Range { start, end } = node.byte_range();
    let document = node.document();
    if document.language().grammar().editing.spacing.is_empty() || node.parent().is_none() {
        return start..end;
    }
    start..layout::gap_at(document, end).start.clamp(start, end)
}

/// The rule or the token that `call` matches. That of a repetition matches neither.
pub(super) fn matched_by(language: &Language, call: Pc) -> Option<Declared> {
    let program = language.program();
    match program[call].action {
        Action::Call(id) => program[id].missing_kind.map(|_| Declared::Rule(program[id].rule)),
        Action::Token(kind) => language.kinds().token(kind).map(Declared::Token),
        _ => None,
    }
}
