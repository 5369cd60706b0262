//! Types what the grammar knows: the next word of a template, and completions from a menu.

use std::collections::HashSet;
use std::ops::Range;

use reback::TemplatePart;

use crate::assist::completion::{self, Completion};
use crate::assist::spacing::{self, is_word, needs_space};
use crate::assist::templates;
use crate::commands::edit::state::app::App;
use crate::commands::edit::state::dialog::{Dialog, Item, Menu};
use crate::commands::edit::text::indent;
use crate::commands::edit::text::templates::closer_due;

impl App {
    /// Types the next literal that the text lacks at the cursor.
    pub fn take_template(&mut self) {
        let next =
            templates::missing_in(self.editor.document(), self.gap()).next().map(|missing| missing.part);
        let Some(part) = next.or_else(|| closer_due(self.text(), self.cursor).map(TemplatePart::Literal))
        else {
            return self.inform("Nothing is missing at the cursor");
        };
        let TemplatePart::Literal(literal) = &part else {
            return self.inform("What comes next is yours to write");
        };
        let space =
            if needs_space(&self.text().before(self.cursor, spacing::CONTEXT), &part) { " " } else { "" };
        self.insert_word(self.cursor..self.cursor, &format!("{space}{literal}"));
        self.align_line();
    }

    /// Opens the menu of what may be typed at the cursor.
    pub fn complete(&mut self) {
        if let Some(hole) = completion::hole_at(self.editor.document(), self.selection().start) {
            self.fill(hole);
            return self.offer_alternatives();
        }
        self.place_cursor(self.selection().end);
        self.update_completions();
        if self.dialog.is_none() && self.notice.is_none() {
            self.inform("The grammar offers nothing here");
        }
    }

    /// Opens that menu if anything starts with the word before the cursor.
    pub fn update_completions(&mut self) {
        let Completion { typed, mut offers, .. } = match completion::at(self.editor.document(), self.cursor) {
            Ok(found) => found,
            Err(limit) => return self.complain(limit.to_string()),
        };
        offers.sort_by_key(|offer| offer.kind);
        let word = self.text().slice(typed.clone()).to_lowercase();
        let mut seen = HashSet::new();
        let mut items = Vec::new();
        for offer in offers {
            let name = templates::label(&offer.parts);
            if let Some(text) = offer.text
                && name.to_lowercase().starts_with(&word)
                && seen.insert(name.clone())
            {
                let typed = typed.clone();
                let then = Box::new(move |app: &mut App| app.insert_template(typed, &text));
                items.push(Item { name, preview: offer.detail.unwrap_or_default(), then });
            }
        }
        if !items.is_empty() {
            self.dialog = Some(Dialog::Menu(Menu { is_completion: true, ..Menu::new("Complete", items) }));
        }
    }

    /// Replaces `typed` by `template`, indented for its place, and selects its first hole.
    fn insert_template(&mut self, typed: Range<usize>, template: &str) {
        let line_break = self.file.line_end.clone() + &indent::of_line(self.text(), typed.start);
        let text = template.replace('\n', &line_break);
        let start = typed.start;
        self.as_one_step(|app| app.insert_word(typed, &text));
        let made = start..self.cursor;
        self.align_line();
        if text.contains("<#") {
            self.fill_first_hole(made);
        }
    }

    /// Replaces `range` by `text`, with a space after it if it would run into the next word.
    fn insert_word(&mut self, range: Range<usize>, text: &str) {
        let runs_on = text.ends_with(is_word) && self.text().after(range.end, 4).starts_with(is_word);
        self.replace(range, &format!("{text}{}", if runs_on { " " } else { "" }));
    }
}
