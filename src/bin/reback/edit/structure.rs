//! Structure mode: the selection is an element or a run of siblings, and edits keep the syntax.

use std::iter::successors;
use std::ops::Range;

use reback::{Action, Alternative, Node, Selection};

use super::app::{App, Mode};
use super::dialog::Item;
use super::indent::before_separator;
use super::text::is_blank;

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

type WithText = for<'t> fn(&'t str) -> Action<'t>;

impl App {
    pub fn start_structure(&mut self) {
        self.settle();
        self.editor.end_step();
        (self.mode, self.origin) = (Mode::Structure, self.cursor);
        self.select_element(self.element_of_line().unwrap_or(self.selection()));
    }

    /// A cursor at the start of a line's text means the statement there, and not its first word.
    fn element_of_line(&self) -> Option<Range<usize>> {
        let (text, cursor) = (self.text(), self.cursor);
        let is_at_start = self.selection().is_empty() && text.indentation(cursor).end == cursor;
        let outwards = successors(is_at_start.then(|| self.element()), |one| one.parent());
        let mut starting = outwards.map(Selection::byte_range).take_while(|range| range.start == cursor);
        let first = starting.next()?;
        let end = text.line_end(cursor);
        Some(starting.take_while(|range| range.end <= end).last().unwrap_or(first))
    }

    pub fn resume_typing(&mut self) {
        self.start_typing(self.origin_within().unwrap_or(self.cursor));
    }

    pub fn select_element(&mut self, range: Range<usize>) {
        self.select(self.element_at(range).byte_range());
    }

    pub fn element(&self) -> Selection<'_> {
        self.element_at(self.selection())
    }

    fn element_at(&self, range: Range<usize>) -> Selection<'_> {
        let text = self.text();
        // After `f(a)` and before a space or a line end, a cursor means that and not what comes next.
        let is_after =
            range.is_empty() && !text.after(range.end, 4).starts_with(|c: char| !c.is_whitespace());
        let passed = text.token_before(range.start).filter(|_| is_after);
        let passed = passed.map(|token| before_separator(token).unwrap_or(token));
        let is_on_line = |token: &Range<usize>| token.end > text.line_start(range.start);
        text.0.select(passed.map(Node::byte_range).filter(is_on_line).unwrap_or(range))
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

    pub fn restructure(&mut self, action: Action) {
        self.restructure_at(self.element().byte_range(), action);
    }

    /// Goes on to the first hole that the edit made.
    pub fn restructure_and_fill(&mut self, action: Action) {
        let Some(made) = self.restructure_at(self.element().byte_range(), action) else { return };
        let holes = self.editor.document().diagnostics_in(made.clone()).filter(|problem| problem.is_hole());
        let first = holes.map(|hole| hole.byte_range()).find(|hole| made.contains(&hole.start));
        if let Some(hole) = first {
            self.fill(hole);
        }
    }

    pub fn type_over(&mut self) {
        self.mode = Mode::Typing;
        self.select(self.selection());
    }

    pub fn cut_element(&mut self) {
        let text = self.text().slice(self.selection()).into_owned();
        if self.restructure_at(self.element().byte_range(), Action::Delete).is_some() {
            self.clipboard = text;
        }
    }

    pub fn paste_element(&mut self, action: WithText) {
        match self.clipboard.trim().to_owned() {
            text if text.is_empty() => self.inform("Nothing to paste: y copies, d cuts"),
            text => self.restructure(action(&text)),
        }
    }

    pub fn offer_alternatives(&mut self) {
        self.settle();
        let alternatives = self.editor.alternatives(self.element().byte_range());
        self.offer_texts("Replace with", alternatives, |text| Action::Replace(text));
    }

    pub fn offer_wrappers(&mut self) {
        let wrappers = self.editor.wrappers(self.element().byte_range());
        self.offer_texts("Wrap in", wrappers, |text| Action::Wrap(text));
    }

    pub fn mark_or_move(&mut self) {
        let here = self.element().byte_range();
        let Some(marked) = self.mark.clone() else {
            self.mark = Some(here);
            return self.inform("Marked. Select where it should go, and press m again");
        };
        if marked == here {
            return self.unmark();
        }
        let moves = [
            ("after", Action::MoveAfter(here.clone())),
            ("before", Action::MoveBefore(here.clone())),
            ("inside", Action::MoveInside(here.clone())),
            ("over", Action::MoveOver(here.clone())),
            ("swap", Action::SwapWith(here)),
        ];
        let items = moves.map(|(name, action)| {
            let marked = marked.clone();
            let then = Box::new(move |app: &mut App| _ = app.restructure_at(marked, action));
            Item { name: name.to_owned(), preview: String::new(), then }
        });
        self.offer("Move the marked", items.into());
    }

    /// Esc stays in this mode, so that pressing it to make sure never turns commands into text.
    pub fn unmark(&mut self) {
        match self.mark.take() {
            Some(_) => self.inform("No longer marked"),
            None => self.explain_mode(),
        }
    }

    pub fn explain_mode(&mut self) {
        self.inform("This is structure mode: i goes back to typing, ? is the help");
    }

    pub fn fix(&mut self) {
        let fix = self.editor.document().diagnostics_in(self.selection()).find_map(|problem| problem.fix());
        let Some(fix) = fix else { return self.inform("No error here has a fix") };
        self.replace(fix.byte_range, &fix.text);
        self.start_structure();
    }

    pub fn has_hole_selected(&self) -> bool {
        let selection = self.selection();
        self.text()
            .token_at(selection.start)
            .is_some_and(|token| token.is_hole() && token.byte_range() == selection)
    }

    fn child_around(&self, offset: usize) -> Option<Selection<'_>> {
        let own = self.element().byte_range();
        let is_inside =
            |range: Range<usize>| own.start <= range.start && range.end <= own.end && range != own;
        let outwards = successors(Some(self.element_at(offset..offset)), |one| one.parent());
        outwards.take_while(|one| is_inside(one.byte_range())).last()
    }

    fn origin_within(&self) -> Option<usize> {
        let (text, selection) = (self.text(), self.selection());
        let trails = |c| is_blank(c) || matches!(c, ';' | ',');
        let around = text.skip_back(selection.start, is_blank)..=text.skip(selection.end, trails);
        Some(self.origin).filter(|origin| around.contains(origin))
    }

    fn offer_texts(&mut self, title: &'static str, alternatives: Vec<Alternative>, action: WithText) {
        if alternatives.is_empty() {
            return self.inform("The grammar offers nothing here");
        }
        let item = |Alternative { name, text, .. }| Item {
            name,
            preview: text.split_whitespace().collect::<Vec<_>>().join(" "),
            then: Box::new(move |app| app.restructure_and_fill(action(&text))),
        };
        self.offer(title, alternatives.into_iter().map(item).collect());
    }

    /// Gives the range of the result.
    fn restructure_at(&mut self, range: Range<usize>, action: Action) -> Option<Range<usize>> {
        let (revision, discards) =
            (self.editor.revision(), matches!(action, Action::Delete | Action::Replace(_)));
        let made = self.apply(|editor| editor.restructure(range, action).map(Some))?;
        if !discards && self.file.lost_odd_bytes_after(revision) {
            self.complain("Invalid bytes in the moved text became their stand-ins; undo brings them back");
        }
        match self.mode {
            Mode::Structure => self.select_element(made.clone()),
            Mode::Typing => self.place_cursor(made.end),
        }
        Some(made)
    }
}
