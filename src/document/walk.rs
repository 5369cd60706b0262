//! Walks a subtree in order, without recursion.

use either::Either::{Left, Right};

use super::Node;
use crate::grammar::FieldId;
use crate::store::Element;

/// One step of [`Node::walk`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Visit<'d> {
    /// Before the children of a node, with its [`Node::field_name`].
    Enter(Node<'d>, Option<&'d str>),
    /// After the children of a node.
    Leave(Node<'d>),
}

struct Walk<'d> {
    start: Node<'d>,
    next: Option<Move>,
    /// For each open stored node, the label that its children inherit.
    inherited: Vec<Option<FieldId>>,
}

#[derive(Clone, Copy)]
enum Move {
    Enter(Element),
    Leave(Element),
}

impl<'d> Node<'d> {
    /// Enters and leaves this node and each one inside it, in the order of the text. Use this
    /// rather than recursion, since a tree may be a million nodes deep.
    pub fn walk(self) -> impl Iterator<Item = Visit<'d>> {
        Walk { start: self, next: Some(Move::Enter(self.element)), inherited: Vec::new() }
    }

    /// This node and each one inside it, parents before their children.
    pub fn descendants(self) -> impl Iterator<Item = Node<'d>> {
        self.walk().filter_map(|visit| match visit {
            Visit::Enter(node, _) => Some(node),
            Visit::Leave(_) => None,
        })
    }
}

impl<'d> Iterator for Walk<'d> {
    type Item = Visit<'d>;

    fn next(&mut self) -> Option<Visit<'d>> {
        loop {
            let visit = match self.next? {
                Move::Enter(element) => self.enter(element),
                Move::Leave(element) => self.leave(element),
            };
            if visit.is_some() {
                return visit;
            }
        }
    }
}

impl<'d> Walk<'d> {
    fn enter(&mut self, element: Element) -> Option<Visit<'d>> {
        let document = self.start.document;
        let field = match self.inherited.last() {
            None => document.field(element),
            Some(_) if document.is_error(element) => None,
            Some(&inherited) => document.own_field(element).or(inherited),
        };
        let is_visible = document.is_visible(element);
        self.next = Some(match element {
            Left(node) => {
                self.inherited.push(field.filter(|_| !is_visible));
                Move::Enter(document.store.first_child(node))
            }
            Right(_) => Move::Leave(element),
        });
        is_visible
            .then(|| Visit::Enter(Node::new(document, element), field.map(|field| self.start.name_of(field))))
    }

    fn leave(&mut self, element: Element) -> Option<Visit<'d>> {
        let document = self.start.document;
        if element.is_left() {
            self.inherited.pop();
        }
        self.next = match element == self.start.element {
            true => None,
            false => (document.store.next_sibling(element).map(Move::Enter))
                .or_else(|| document.store.parent(element).map(|parent| Move::Leave(Left(parent)))),
        };
        document.is_visible(element).then(|| Visit::Leave(Node::new(document, element)))
    }
}
