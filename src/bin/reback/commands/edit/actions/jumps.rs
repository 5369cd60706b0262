//! Goes to a line, a hole or an error.

use std::ops::Range;

use reback::{Diagnostic, Position, Unit};

use crate::commands::edit::state::app::{App, Mode};

impl App {
    pub fn ask_for_line(&mut self) {
        self.prompt("Go to line[:column]", String::new(), |app, input| {
            let (line, column) = input.split_once(':').unwrap_or((&input, "1"));
            let (Ok(line @ 1..), Ok(column @ 1..)) = (line.trim().parse(), column.trim().parse()) else {
                return app.complain(format!("`{input}` is not a line number"));
            };
            let text = app.text();
            let offset = text.0.offset(Position { line, column }, Unit::Char).unwrap_or(text.end());
            app.jump(offset..offset);
        });
    }

    pub fn go_to_problem(&mut self, forwards: bool) {
        self.settle();
        let document = self.editor.document();
        let offset = self.selection().start;
        let found = match forwards {
            true => document.diagnostic_after(offset).or_else(|| document.diagnostics().next()),
            false => document.diagnostic_before(offset).or_else(|| document.diagnostics().next_back()),
        };
        match found.map(|problem| (problem.is_hole(), problem.byte_range())) {
            Some((true, hole)) => self.fill(hole),
            Some((false, error)) => self.jump(error.start..error.start),
            None => self.inform("No holes and no errors"),
        }
    }

    /// Selects the next or the previous hole within a screenful of lines. Returns whether there was one.
    pub fn go_to_near_hole(&mut self, forwards: bool) -> bool {
        let text = self.text();
        let line = self.text().position(self.cursor).line;
        let top = text.start_of_line(line.saturating_sub(self.view.height)).unwrap_or(0);
        let bottom = text.start_of_line(line + self.view.height + 1).unwrap_or(text.end());
        let is_hole = |problem: &Diagnostic| problem.is_hole();
        let hole = match forwards {
            true => text.0.diagnostics_in(self.cursor..bottom).find(is_hole),
            false => text.0.diagnostics_in(top..self.cursor).rfind(is_hole),
        };
        hole.map(|hole| hole.byte_range()).map(|hole| self.fill(hole)).is_some()
    }

    /// Selects a hole so that typing replaces it.
    pub fn fill(&mut self, hole: Range<usize>) {
        self.mode = Mode::Typing;
        self.jump(hole);
    }

    pub fn fill_first_hole(&mut self, range: Range<usize>) {
        let holes = self.editor.document().diagnostics_in(range.clone()).filter(|problem| problem.is_hole());
        let first = holes.map(|hole| hole.byte_range()).find(|hole| range.contains(&hole.start));
        if let Some(hole) = first {
            self.fill(hole);
        }
    }

    pub fn jump(&mut self, range: Range<usize>) {
        self.settle();
        self.editor.end_step();
        self.select(range);
        if self.mode == Mode::Structure {
            self.start_structure();
        }
    }
}
