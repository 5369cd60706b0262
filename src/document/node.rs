//! Handles on the nodes and tokens of a document.

use std::borrow::Cow;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::iter::successors;
use std::ops::Range;

use either::Either::{Left, Right};

use super::view::Direction::{Backward, Forward};
use super::{Document, NodeId};
use crate::grammar::FieldId;
use crate::store::{Element, Marks, Offset};

/// A node of the tree. Tokens and missing elements are nodes without children.
///
/// It borrows its document, so keep its [id](Node::id) across an edit. Two are equal if they are
/// the same node of the same document.
///
/// ```
/// let document = reback::Document::new(&reback::Language::bundled("json")?, r#"{"a": [1, 2]}"#)?;
/// let pair = document.root().descendants().find(|node| node.kind() == "pair").unwrap();
/// let value = pair.child_by_field_name("value").unwrap();
/// assert_eq!((value.kind(), value.byte_range(), value.parent()), ("array", 6..12, Some(pair)));
///
/// let items: Vec<_> = value.children().filter(|node| node.is_named()).map(|node| node.text()).collect();
/// assert_eq!(items, ["1", "2"]);
/// # Ok::<(), reback::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Node<'d> {
    pub(super) document: &'d Document,
    pub(super) element: Element,
}

impl Document {
    /// The node of the start rule. Its range is the whole text.
    pub fn root(&self) -> Node<'_> {
        Node::new(self, self.visible_root())
    }

    /// The node with this id, or `None` if an edit has removed it.
    pub fn node(&self, id: NodeId) -> Option<Node<'_>> {
        Some(Node::new(self, id.resolve(self)?))
    }
}

impl<'d> Node<'d> {
    pub(super) fn new(document: &'d Document, element: Element) -> Node<'d> {
        Node { document, element }
    }

    /// An id that outlives this handle; see [`Document::node`].
    pub fn id(self) -> NodeId {
        self.document.id_of(self.element)
    }

    /// The name of its rule or token, or the text of a literal. An error node is `ERROR`, a hole is
    /// `HOLE`, and text that is no token is `INVALID`. A soft token has the kind that it stands for here.
    pub fn kind(self) -> &'d str {
        if self.is_hole() {
            return "HOLE";
        }
        self.document.kind(self.element).map_or("ERROR", |kind| self.document.language.kinds().name(kind))
    }

    /// Whether it is anything but a literal, such as `,` or `if`.
    pub fn is_named(self) -> bool {
        self.document.kind(self.element).is_none_or(|kind| !self.document.language.kinds().is_literal(kind))
    }

    /// Whether it is a token of the text.
    pub fn is_token(self) -> bool {
        self.element.is_right() && !self.is_missing()
    }

    /// Whether it is a zero-width stand-in for a token or a rule that the text lacks.
    pub fn is_missing(self) -> bool {
        self.element.right().is_some_and(|token| self.document.store.tokens[token].is(Marks::PHANTOM))
    }

    /// Whether it is a token such as `<#value#>`, which stands for something yet to be written.
    pub fn is_hole(self) -> bool {
        self.element.right().is_some_and(|token| self.document.store.tokens[token].is(Marks::HOLE))
    }

    /// Whether it holds tokens that could not be placed.
    pub fn is_error(self) -> bool {
        self.document.is_error(self.element)
    }

    /// Its bytes, without the trivia around it.
    pub fn byte_range(self) -> Range<usize> {
        let store = &self.document.store;
        let range = match self.element {
            Right(token) => store.span(token),
            _ if self.element == self.document.visible_root() => Offset::ZERO..Offset(store.len()),
            Left(node) => store.span(store.nodes[node].first).start..store.span(store.nodes[node].last).end,
        };
        range.start.index()..range.end.index()
    }

    /// The text of [`Node::byte_range`]. That of a token is never copied.
    pub fn text(self) -> Cow<'d, str> {
        match self.element {
            Right(token) => self.document.store.text(token).into(),
            Left(_) => self.document.slice(self.byte_range()).unwrap_or_default(),
        }
    }

    /// The label that it has in its parent's rule.
    pub fn field_name(self) -> Option<&'d str> {
        self.document.field(self.element).map(|field| self.name_of(field))
    }

    /// `None` for the root.
    pub fn parent(self) -> Option<Node<'d>> {
        self.at(self.document.visible_parent(self.element).map(Left))
    }

    /// Its parent, and so on out to the root.
    pub fn ancestors(self) -> impl Iterator<Item = Node<'d>> {
        successors(self.parent(), |node| node.parent())
    }

    /// Its children in order, literals included.
    pub fn children(self) -> impl Iterator<Item = Node<'d>> {
        successors(self.first_child(), |child| child.next_sibling())
    }

    /// The first of [`Node::children`].
    pub fn first_child(self) -> Option<Node<'d>> {
        self.at(self.document.visible_child(self.element.left()?, Forward))
    }

    /// The last of [`Node::children`].
    pub fn last_child(self) -> Option<Node<'d>> {
        self.at(self.document.visible_child(self.element.left()?, Backward))
    }

    /// The next child of its parent.
    pub fn next_sibling(self) -> Option<Node<'d>> {
        self.at(self.document.visible_sibling(self.element, Forward))
    }

    /// The previous child of its parent.
    pub fn prev_sibling(self) -> Option<Node<'d>> {
        self.at(self.document.visible_sibling(self.element, Backward))
    }

    /// The first child with this label.
    pub fn child_by_field_name(self, name: &str) -> Option<Node<'d>> {
        self.children_by_field_name(name).next()
    }

    /// The children with this label.
    pub fn children_by_field_name(self, name: &str) -> impl Iterator<Item = Node<'d>> {
        self.children().filter(move |child| child.field_name() == Some(name))
    }

    /// The smallest node within this one that holds all of `range`. An empty range is held by
    /// the token that starts there, rather than the one that ends there.
    pub fn descendant_for_byte_range(self, range: Range<usize>) -> Option<Node<'d>> {
        let holds = |node: &Node| {
            let own = node.byte_range();
            own.start <= range.start && range.start <= range.end && range.end <= own.end
        };
        let token = self.document.store.token_ending_after(Offset(u32::try_from(range.start).ok()?));
        let leaf = Node::new(self.document, Right(token));
        let mut around = std::iter::once(leaf)
            .filter(|leaf| self.document.is_visible(leaf.element))
            .chain(leaf.ancestors());
        let smallest = around.by_ref().find(holds);
        let is_within =
            smallest == Some(self) || self == self.document.root() || around.any(|node| node == self);
        smallest.filter(|_| is_within).or(Some(self).filter(holds))
    }

    /// Its kind, but for a soft token the one that it has in every place.
    #[cfg(feature = "check")]
    pub(crate) fn lasting_kind(self) -> &'d str {
        let lexed = |token| self.document.language.kinds().name(self.document.store.tokens[token].kind);
        self.element.right().map_or(self.kind(), lexed)
    }

    pub(super) fn name_of(self, field: FieldId) -> &'d str {
        &self.document.language.grammar().fields[field.0]
    }

    fn at(self, element: Option<Element>) -> Option<Node<'d>> {
        element.map(|element| Node { element, ..self })
    }
}

impl PartialEq for Node<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.element == other.element && std::ptr::eq(self.document, other.document)
    }
}

impl Eq for Node<'_> {}

impl Hash for Node<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.element.hash(state);
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} at {:?}", self.kind(), self.byte_range())
    }
}
