//! Enters and leaves structure mode, and moves its selection through the tree.

use std::iter::successors;
use std::ops::Range;

use reback::Selection;

use crate::commands::edit::state::app::{App, Mode};
use crate::commands::edit::text::lines::is_blank;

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

    /// A cursor at the start of a line's text means the statement there, and not its first word.
    fn element_of_line(&self) -> Option<Range<usize>> {
        let text = self.text();
        let cursor = self.cursor;
        let is_at_start = self.selection().is_empty() && text.indentation(cursor).end == cursor;
        let outwards = successors(is_at_start.then(|| self.element()), |one| one.parent());
        let mut starting = outwards.map(Selection::byte_range).take_while(|range| range.start == cursor);
        let first = starting.next()?;
        let end = text.line_end(cursor);
        Some(starting.take_while(|range| range.end <= end).last().unwrap_or(first))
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
