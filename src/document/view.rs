//! The tree as users see it: without hidden nodes, list chunks, or the leaves of empty nodes.

use either::Either::{Left, Right};

use super::Document;
use crate::grammar::FieldId;
use crate::ids::{Kind, RoutineId, Site};
use crate::language::{Action, Program};
use crate::store::{Element, NodeKey};

/// Which way to go among siblings.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Direction {
    Forward,
    Backward,
}

impl Document {
    pub(super) fn top(&self) -> NodeKey {
        self.store.root.expect("a parsed store has a root")
    }

    pub(super) fn visible_root(&self) -> Element {
        self.wrapped_root().unwrap_or(Left(self.top()))
    }

    pub(super) fn is_root_wrapped(&self) -> bool {
        self.wrapped_root().is_some()
    }

    /// A left-recursive start rule makes its own nodes, inside the top one. The top one is then
    /// seen only if it has something else to hold.
    fn wrapped_root(&self) -> Option<Element> {
        let top = &self.language.program()[Program::TOP];
        if !self.language.is_left_recursive(top.rule) {
            return None;
        }
        let child = self.visible_child(self.top(), Direction::Forward)?;
        let routine = self.store.nodes[child.left()?].routine;
        let is_start_rule = routine != RoutineId::ERROR && self.language.program()[routine].kind == top.kind;
        (is_start_rule && self.visible_sibling(child, Direction::Forward).is_none()).then_some(child)
    }

    #[inline]
    pub(super) fn is_visible(&self, element: Element) -> bool {
        match element {
            Left(node) => {
                let routine = self.store.nodes[node].routine;
                routine == RoutineId::ERROR || self.language.program()[routine].kind.is_some()
            }
            Right(token) => !matches!(self.store.tokens[token].kind, Kind::END | Kind::NOTHING),
        }
    }

    /// `None` for an error node and a hidden one.
    #[inline]
    pub(super) fn kind(&self, element: Element) -> Option<Kind> {
        let program = self.language.program();
        match element.map_right(|token| &self.store.tokens[token]) {
            _ if self.is_error(element) => None,
            Left(node) => program[self.store.nodes[node].routine].kind,
            Right(token) if token.site == Site::NONE => Some(token.kind),
            Right(token) => match program[program[token.site].pc].action {
                Action::Token(wanted) => Some(wanted),
                _ => Some(token.kind),
            },
        }
    }

    pub(super) fn visible_parent(&self, element: Element) -> Option<NodeKey> {
        let mut ancestors =
            std::iter::successors(self.store.parent(element), |&node| self.store.nodes[node].parent);
        ancestors
            .find(|&node| self.is_visible(Left(node)))
            .filter(|&node| node != self.top() || !self.is_root_wrapped())
    }

    /// The first or the last child.
    pub(super) fn visible_child(&self, node: NodeKey, direction: Direction) -> Option<Element> {
        self.visible_from(self.outer_child(node, direction), direction)
    }

    pub(super) fn visible_sibling(&self, element: Element, direction: Direction) -> Option<Element> {
        self.visible_from(self.beyond(element, direction)?, direction)
    }

    fn visible_from(&self, mut element: Element, direction: Direction) -> Option<Element> {
        while !self.is_visible(element) {
            element = match element {
                Left(hidden) => self.outer_child(hidden, direction),
                Right(_) => self.beyond(element, direction)?,
            };
        }
        Some(element)
    }

    fn outer_child(&self, node: NodeKey, direction: Direction) -> Element {
        if direction == Direction::Forward {
            self.store.first_child(node)
        } else {
            self.store.last_child(node)
        }
    }

    /// The stored element next to this one, under the same visible node.
    fn beyond(&self, mut element: Element, direction: Direction) -> Option<Element> {
        loop {
            let sibling = match direction {
                Direction::Forward => self.store.next_sibling(element),
                Direction::Backward => self.store.prev_sibling(element),
            };
            if sibling.is_some() {
                return sibling;
            }
            element = self.store.parent(element).map(Left).filter(|&parent| !self.is_visible(parent))?;
        }
    }

    /// The innermost label wins, and the children of a hidden node inherit its label.
    pub(super) fn field(&self, mut element: Element) -> Option<FieldId> {
        if self.is_error(element) {
            return None;
        }
        loop {
            if let field @ Some(_) = self.own_field(element) {
                return field;
            }
            element = self.store.parent(element).map(Left).filter(|&parent| !self.is_visible(parent))?;
        }
    }

    #[inline]
    pub(super) fn own_field(&self, element: Element) -> Option<FieldId> {
        let (program, parent) = (self.language.program(), &self.store.nodes[self.store.parent(element)?]);
        match parent.height {
            2.. => None,
            _ if self.store.is_operand(element) => program[parent.routine].operand_field,
            _ => program[self.store.site(element)].field,
        }
    }

    pub(super) fn is_error(&self, element: Element) -> bool {
        element.left().is_some_and(|node| self.store.nodes[node].routine == RoutineId::ERROR)
    }
}
