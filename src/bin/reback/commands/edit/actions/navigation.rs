//! Enters and leaves structure mode, and moves its selection through the tree.

use std::iter::successors;
use std::ops::Range;

use reback::{Node, Selection};

use crate::commands::edit::state::app::{App, Mode};
use crate::commands::edit::text::lines::is_blank;

/// How many children are looked at to tell a list from a construct.
const LISTED_CHILDREN: usize = 32;

#[derive(Clone, Copy)]
pub enum Step {
    Parent,
    Child,
    FirstChild,
    LastChild,
    Next,
    Previous,
    ExtendNext,
    ExtendPrevious,
}

impl App {
    pub fn start_structure(&mut self) {
        self.settle();
        self.editor.end_step();
        self.mode = Mode::Structure;
        self.origin = self.cursor;
        self.select_element(self.element_of_line().unwrap_or(self.selection()));
    }

    pub fn resume_typing(&mut self) {
        self.start_typing(self.origin_within().unwrap_or(self.cursor));
    }

    pub fn step(&mut self, step: Step) {
        let origin = self.origin_within();
        if let Step::Parent = step {
            self.origin = origin.unwrap_or(self.cursor);
        }
        let element = self.element();
        let target = match step {
            Step::Child => origin.and_then(|origin| self.child_around(origin)).or(element.first_child()),
            Step::Parent => element.parent(),
            Step::FirstChild => element.first_child(),
            Step::LastChild => element.last_child(),
            Step::Next => element.next(),
            Step::Previous => element.previous(),
            Step::ExtendNext => element.extend_next(),
            Step::ExtendPrevious => element.extend_previous(),
        };
        if let Some(target) = target {
            self.select(target.byte_range());
        }
    }

    /// A cursor in a line's indentation means the statement that starts there, and not its first word.
    fn element_of_line(&self) -> Option<Range<usize>> {
        let start = self.text().indentation(self.cursor).end;
        if !self.selection().is_empty() || self.cursor > start {
            return None;
        }
        let outwards = successors(Some(self.element_at(start..start)), |one| one.parent());
        let starting = outwards.take_while(|one| one.byte_range().start == start);
        starting.filter(|&one| !is_bare_list(one)).last().map(Selection::byte_range)
    }

    fn child_around(&self, offset: usize) -> Option<Selection<'_>> {
        let own = self.element().byte_range();
        let is_inside =
            |range: Range<usize>| own.start <= range.start && range.end <= own.end && range != own;
        let outwards = successors(Some(self.element_at(offset..offset)), |one| one.parent());
        outwards.take_while(|one| is_inside(one.byte_range())).last()
    }

    fn origin_within(&self) -> Option<usize> {
        let text = self.text();
        let selection = self.selection();
        let trails = |c| is_blank(c) || matches!(c, ';' | ',');
        let around = text.skip_back(selection.start, is_blank)..=text.skip(selection.end, trails);
        Some(self.origin).filter(|origin| around.contains(origin))
    }
}

/// Whether `element` only holds a row of others, as the whole text and a Lua block do. Such a node starts
/// with its first statement, but is not what a reader sees there.
fn is_bare_list<'d>(element: Selection<'d>) -> bool {
    let range = element.byte_range();
    let same_range = |node: &Node<'d>| node.first_child().filter(|child| child.byte_range() == range);
    let first = Some(element.first()).filter(|first| first.byte_range() == range);
    let Some(node) = successors(first, same_range).last().filter(|node| !node.is_token()) else {
        return false;
    };
    let is_item =
        |child: Node| child.field_name().is_none() && (child.is_named() || matches!(child.kind(), ";" | ","));
    let children = || node.children().take(LISTED_CHILDREN);
    node.parent().is_none()
        || children().all(is_item) && children().filter(|child| child.is_named()).count() > 1
}
