//! Walks a subtree in order, without recursion.

use either::Either::{Left, Right};

use super::{Document, Node};
use crate::grammar::FieldId;
use crate::store::{Element, TokenId};

/// One step of [`Node::walk`]. There will never be a third sort, so a `match` needs no other arm.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Visit<'d> {
    /// Before the children of a node, with its [`Node::field_name`].
    Enter(Node<'d>, Option<&'d str>),
    /// After the children of a node.
    Leave(Node<'d>),
}

/// Passes every stored element, seen or not.
pub(super) struct Walk<'d> {
    document: &'d Document,
    start: Element,
    next: Option<Move>,
    /// For each open stored node, the label that its children inherit.
    inherited: Vec<Option<FieldId>>,
    /// The elements to go down through in place of first children, the next one last.
    shortcut: Vec<Element>,
}

#[derive(Clone, Copy)]
enum Move {
    Enter(Element),
    Leave(Element),
}

#[derive(Clone, Copy)]
pub(super) enum Passage {
    Enter(Element, Option<FieldId>),
    Leave(Element),
}

impl<'d> Node<'d> {
    /// Enters and leaves this node and each one inside it, in the order of the text. Use this
    /// rather than recursion, since a tree may be a million nodes deep.
    ///
    /// ```
    /// let document = reback::Document::new(&reback::Language::bundled("json")?, "[[], [1]]")?;
    /// let (mut depth, mut deepest) = (0, 0);
    /// for visit in document.root().walk() {
    ///     match visit {
    ///         reback::Visit::Enter(..) => depth += 1,
    ///         reback::Visit::Leave(_) => depth -= 1,
    ///     }
    ///     deepest = deepest.max(depth);
    /// }
    /// assert_eq!(deepest, 4);
    /// # Ok::<(), reback::Error>(())
    /// ```
    pub fn walk(self) -> impl Iterator<Item = Visit<'d>> {
        let node =
            move |element| self.document.is_visible(element).then(|| Node::new(self.document, element));
        Walk::new(self.document, self.element).filter_map(move |passage| match passage {
            Passage::Enter(element, field) => {
                Some(Visit::Enter(node(element)?, field.map(|field| self.name_of(field))))
            }
            Passage::Leave(element) => node(element).map(Visit::Leave),
        })
    }

    /// This node and each one inside it, parents before their children.
    pub fn descendants(self) -> impl Iterator<Item = Node<'d>> {
        self.walk().filter_map(|visit| match visit {
            Visit::Enter(node, _) => Some(node),
            Visit::Leave(_) => None,
        })
    }
}

impl Iterator for Walk<'_> {
    type Item = Passage;

    #[inline]
    fn next(&mut self) -> Option<Passage> {
        Some(match self.next? {
            Move::Enter(element) => self.enter(element),
            Move::Leave(element) => self.leave(element),
        })
    }
}

impl<'d> Walk<'d> {
    fn new(document: &'d Document, start: Element) -> Walk<'d> {
        Walk { document, start, next: Some(Move::Enter(start)), inherited: Vec::new(), shortcut: Vec::new() }
    }

    /// Goes from the top of the tree straight down to `leaf`, and on from there to the end.
    pub fn through(document: &'d Document, leaf: TokenId) -> Walk<'d> {
        let upwards =
            std::iter::successors(Some(Right(leaf)), |&element| document.store.parent(element).map(Left));
        let mut shortcut: Vec<Element> = upwards.collect();
        shortcut.pop();
        Walk { shortcut, ..Walk::new(document, Left(document.top())) }
    }

    #[inline]
    fn enter(&mut self, element: Element) -> Passage {
        let document = self.document;
        let field = match self.inherited.last() {
            None => document.field(element),
            Some(_) if document.is_error(element) => None,
            Some(&inherited) => document.own_field(element).or(inherited),
        };
        self.next = Some(match element {
            Left(node) => {
                self.inherited.push(field.filter(|_| !document.is_visible(element)));
                Move::Enter(self.shortcut.pop().unwrap_or_else(|| document.store.first_child(node)))
            }
            Right(_) => Move::Leave(element),
        });
        Passage::Enter(element, field)
    }

    #[inline]
    fn leave(&mut self, element: Element) -> Passage {
        let store = &self.document.store;
        if element.is_left() {
            self.inherited.pop();
        }
        self.next = match element == self.start {
            true => None,
            false => (store.next_sibling(element).map(Move::Enter))
                .or_else(|| store.parent(element).map(|parent| Move::Leave(Left(parent)))),
        };
        Passage::Leave(element)
    }
}
