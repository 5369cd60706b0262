//! Finds the nodes and trivia in a range that the declarations of a view select.

use std::collections::VecDeque;
use std::ops::Range;

use either::Either::{Left, Right};

use super::walk::{Passage, Walk};
use super::{Document, Node};
use crate::grammar::{FieldId, Selected};
use crate::ids::Kind;
use crate::language::{Link, Selectors};
use crate::store::{Element, Marks, Offset, TokenId};

/// Gives all that overlaps a range, in the order in which it starts.
pub(super) struct Survey<'d> {
    document: &'d Document,
    selectors: &'d Selectors,
    root: Element,
    range: Range<usize>,
    walk: Option<Walk<'d>>,
    /// The open nodes, and for each the innermost declaration that selects it or one around it.
    path: Vec<Link>,
    inherited: Vec<Option<&'d Selected>>,
    /// The nodes that were entered since the last token. Its trivia may come before them.
    entered: Vec<Sight<'d>>,
    ready: VecDeque<Sight<'d>>,
    /// The elements and trivia that were passed.
    pub steps: u64,
}

pub(super) struct Sight<'d> {
    pub kind: Kind,
    pub byte_range: Range<usize>,
    /// `None` for trivia.
    pub node: Option<Node<'d>>,
    pub own: Option<&'d Selected>,
    /// For a token, the declaration of the innermost selected node around it.
    pub inherited: Option<&'d Selected>,
}

impl<'d> Survey<'d> {
    pub fn new(document: &'d Document, selectors: &'d Selectors, range: Range<usize>) -> Survey<'d> {
        let range = range.start..range.end.min(document.len());
        let first = || document.store.token_ending_after(Offset::new(range.start));
        let walk = (!range.is_empty()).then(|| Walk::through(document, first()));
        let (path, inherited, entered, ready) = Default::default();
        Survey {
            document,
            selectors,
            root: document.visible_root(),
            range,
            walk,
            path,
            inherited,
            entered,
            ready,
            steps: 0,
        }
    }

    /// The top node stands for the root: it holds the final trivia, even where the root is inside it.
    fn is_seen(&self, element: Element) -> bool {
        self.document.is_visible(element) && (element != self.root || element == Left(self.document.top()))
    }

    fn enter(&mut self, element: Element, field: Option<FieldId>) {
        let node = Node::new(self.document, if self.path.is_empty() { self.root } else { element });
        let link = Link { kind: self.document.kind(element), field };
        self.path.push(link);
        let (own, inherited) = (self.declaration(&self.path), self.inherited.last().copied().flatten());
        self.inherited.push(own.or(inherited));
        if let Some(kind) = link.kind.filter(|_| node.is_token() || own.is_some() && element.is_left()) {
            self.entered.push(Sight {
                kind,
                byte_range: node.byte_range(),
                node: Some(node),
                own,
                inherited,
            });
        }
    }

    /// Lets out the trivia of a token, and what was entered on the way to it.
    fn arrive(&mut self, token: TokenId) {
        let store = &self.document.store;
        let span = store.span(token);
        let trivia_start = (span.start - store.lengths(token).trivia).index();
        let mut sights = std::mem::take(&mut self.entered);
        let later = sights.partition_point(|sight| sight.byte_range.start < span.start.index());
        let trivia = self.document.trivia_before(token, trivia_start).filter_map(|(kind, trivia)| {
            self.steps += 1;
            let own = Some(self.declaration(&[Link { kind: Some(kind), field: None }])?);
            Some(Sight { kind, byte_range: trivia.byte_range, node: None, own, inherited: None })
        });
        sights.splice(later..later, trivia);
        let Range { start, end } = self.range;
        let overlaps = |own: &Range<usize>| own.start.max(start) < own.end.min(end);
        self.ready.extend(sights.drain(..).filter(|sight| overlaps(&sight.byte_range)));
        self.entered = sights;
        self.walk.take_if(|_| span.end.index() >= end);
    }

    fn declaration(&self, path: &[Link]) -> Option<&'d Selected> {
        self.selectors.find(path, self.document.language.kinds())
    }
}

impl<'d> Iterator for Survey<'d> {
    type Item = Sight<'d>;

    fn next(&mut self) -> Option<Sight<'d>> {
        while self.ready.is_empty() {
            self.steps += 1;
            match self.walk.as_mut()?.next()? {
                Passage::Enter(element, field) => {
                    if self.is_seen(element) {
                        self.enter(element, field);
                    }
                    if let Right(token) = element
                        && !self.document.store.tokens[token].is(Marks::PHANTOM)
                    {
                        self.arrive(token);
                    }
                }
                Passage::Leave(element) if self.is_seen(element) => {
                    _ = (self.path.pop(), self.inherited.pop())
                }
                Passage::Leave(_) => {}
            }
        }
        self.ready.pop_front()
    }
}
