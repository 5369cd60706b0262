//! The edits of structure mode, which keep the syntax.

use std::ops::Range;

use reback::{Action, Alternative};

use crate::assist::templates;
use crate::commands::edit::state::app::{App, Mode};
use crate::commands::edit::state::dialog::Item;

type WithText = for<'t> fn(&'t str) -> Action<'t>;

impl App {
    pub fn restructure(&mut self, action: Action) {
        self.restructure_at(self.element().byte_range(), action);
    }

    /// Makes the edit, and selects the first hole in its result for typing.
    pub fn restructure_and_fill(&mut self, action: Action) {
        if let Some(made) = self.restructure_at(self.element().byte_range(), action) {
            self.fill_first_hole(made);
        }
    }

    pub fn type_over(&mut self) {
        self.mode = Mode::Typing;
        self.select(self.selection());
    }

    pub fn cut_element(&mut self) {
        let clip = self.clip(self.selection());
        if self.restructure_at(self.element().byte_range(), Action::Delete).is_some() {
            self.clipboard = clip;
        }
    }

    pub fn paste_element(&mut self, action: WithText) {
        let clip = self.clipboard.clone();
        if clip.text.trim().is_empty() {
            return self.inform("Nothing to paste: y copies, d cuts");
        }
        if let Some(made) = self.restructure_at(self.element().byte_range(), action(clip.text.trim())) {
            let odd_bytes = clip.odd_bytes.relocated(&clip.text, &self.text().slice(made.clone()));
            self.file.form.attach(&odd_bytes, made.start);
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

    fn offer_texts(&mut self, title: &'static str, alternatives: Vec<Alternative>, action: WithText) {
        if alternatives.is_empty() {
            return self.inform("The grammar offers nothing here");
        }
        let item = |Alternative { name, text, .. }| Item {
            name,
            preview: templates::label(&templates::parts_of(&text)),
            then: Box::new(move |app| app.restructure_and_fill(action(&text))),
        };
        self.offer(title, alternatives.into_iter().map(item).collect());
    }

    /// Returns the range of the result, or `None` if the edit was refused.
    fn restructure_at(&mut self, range: Range<usize>, action: Action) -> Option<Range<usize>> {
        let made = self.apply(|editor| editor.restructure(range, action).map(Some))?;
        match self.mode {
            Mode::Structure => self.select_element(made.clone()),
            Mode::Typing => self.place_cursor(made.end),
        }
        Some(made)
    }
}
