//! Find and replace. Both look for plain text within one line.

use std::ops::Range;

use crate::commands::edit::state::app::{App, Mode};
use crate::commands::edit::state::dialog::Question;

/// The library's longest text. A longer result is refused before it is built.
const MOST_BYTES: usize = 1 << 30;
/// A longer selection is not offered as a query.
const LONGEST_OFFER: usize = 200;

/// A replacement that is under way, from one question to the next. It runs from the cursor's line to the
/// end of the text, and then from the start up to that line.
#[derive(Clone, Copy)]
struct Round {
    /// Where the search goes on.
    from: usize,
    /// Where the round began, and so where it ends.
    origin: usize,
    has_wrapped: bool,
    replaced: usize,
    /// The mode to go back to. The matches are shown in typing mode, since they need not be elements.
    mode: Mode,
}

impl App {
    pub fn ask_what_to_find(&mut self) {
        self.ask_for_query("Find", |app| app.find(true));
    }

    /// A query without capitals matches either case of ASCII letters.
    pub fn find(&mut self, forwards: bool) {
        if self.query.is_empty() {
            return self.ask_what_to_find();
        }
        let mut text = self.editor.document().text();
        let query = &self.query;
        if !query.contains(char::is_uppercase) {
            text.make_ascii_lowercase();
        }
        let Range { start, end } = self.selection();
        let near =
            if forwards { text[end..].find(query).map(|at| end + at) } else { text[..start].rfind(query) };
        let found = near.or_else(|| if forwards { text.find(query) } else { text.rfind(query) });
        let Some(found) = found else { return self.complain_of_no_match() };
        self.jump(found..found + query.len());
        if near.is_none() {
            self.inform(if forwards { "Went on from the start" } else { "Went on from the end" });
        }
    }

    /// Unlike finding, replacing always matches case: in a program, `Count` is not `count`.
    pub fn ask_what_to_replace(&mut self) {
        self.ask_for_query("Replace", |app| {
            app.prompt("With", app.replacement.clone(), |app, replacement| {
                app.replacement = replacement;
                let origin = app.text().line_start(app.selection().start);
                let round = Round { from: origin, origin, has_wrapped: false, replaced: 0, mode: app.mode };
                let has_match = round.matches(&app.editor.document().text(), &app.query).next().is_some();
                if has_match { app.ask_about_next_match(round) } else { app.complain_of_no_match() }
            });
        });
    }

    /// It offers the last query, or else a piece of a line that the user has selected since.
    fn ask_for_query(&mut self, label: &str, then: fn(&mut App)) {
        let range = Some(self.selection()).filter(|range| (1..=LONGEST_OFFER).contains(&range.len()));
        let selected = range.filter(|_| self.mode == Mode::Typing).map(|range| self.text().slice(range));
        let selected =
            selected.filter(|text| !text.contains(['\n', '\r']) && !text.eq_ignore_ascii_case(&self.query));
        self.prompt(label, selected.map_or_else(|| self.query.clone(), String::from), move |app, query| {
            if !query.is_empty() {
                app.query = query;
                then(app);
            }
        });
    }

    fn complain_of_no_match(&mut self) {
        self.complain(format!("`{}` is not found", self.query));
    }

    fn ask_about_next_match(&mut self, round: Round) {
        let text = self.editor.document().text();
        let left = round.matches(&text, &self.query).count();
        let Some(start) = round.matches(&text, &self.query).next() else {
            self.place_cursor(self.cursor);
            return self.end_round(round);
        };
        let found = start..start + self.query.len();
        let has_wrapped = round.has_wrapped || start < round.from;
        let here = Round { from: start, has_wrapped, ..round };
        let passed = Round { from: found.end, ..here };
        self.mode = Mode::Typing;
        self.jump(found);
        // After the last answer, keys are text again, so the user has to see it coming.
        let rest =
            if left > 1 { format!(", (a)ll {left} that are left") } else { "; it is the last".to_owned() };
        self.ask(
            format!("Replace this with `{}`? (y)es, (n)o{rest}", self.replacement),
            vec![
                ('y', Box::new(move |app| app.replace_one(here))),
                ('n', Box::new(move |app| app.ask_about_next_match(passed))),
                ('a', Box::new(move |app| app.replace_the_rest(here))),
                (Question::CANCEL, Box::new(move |app| app.end_round(here))),
            ],
        );
    }

    /// The match is at `round.from`.
    fn replace_one(&mut self, mut round: Round) {
        if !self.replace_matches(&[round.from]) {
            return;
        }
        round.from += self.replacement.len();
        round.replaced += 1;
        if round.has_wrapped {
            round.origin = round.origin + self.replacement.len() - self.query.len();
        }
        self.ask_about_next_match(round);
    }

    fn replace_the_rest(&mut self, round: Round) {
        let mut starts: Vec<usize> = round.matches(&self.editor.document().text(), &self.query).collect();
        starts.sort_unstable();
        if self.replace_matches(&starts) {
            let earlier = starts.partition_point(|&start| start < round.from);
            self.place_cursor(
                round.from + (earlier + 1) * self.replacement.len() - earlier * self.query.len(),
            );
            self.end_round(Round { replaced: round.replaced + starts.len(), ..round });
        }
    }

    fn end_round(&mut self, round: Round) {
        if round.mode == Mode::Structure {
            self.start_structure();
        }
        self.inform(format!("Replaced {}", round.replaced));
    }

    /// Replaces the matches at `starts`, which are in order, in one edit, so that one undo takes all back.
    /// Returns whether that went without a complaint.
    fn replace_matches(&mut self, starts: &[usize]) -> bool {
        self.notice = None;
        if starts.len().saturating_mul(self.replacement.len()) > MOST_BYTES {
            self.complain("The text would be over the limit of 1 GiB");
            return false;
        }
        let Some((&first, &last)) = starts.first().zip(starts.last()) else { return true };
        let range = first..last + self.query.len();
        let old = self.text().slice(range.clone()).into_owned();
        let mut new = self.replacement.clone();
        let mut odd_bytes = Vec::new();
        for [one, next] in starts.array_windows() {
            let between = one + self.query.len()..*next;
            if self.file.form.is_odd_in(&between) {
                odd_bytes.push((self.file.form.odd_bytes_in(&between), first + new.len()));
            }
            new.extend([&old[between.start - first..between.end - first], &self.replacement]);
        }
        self.as_one_step(|app| {
            if app.try_replace(range, &new) {
                odd_bytes.iter().for_each(|(odd, start)| app.file.form.attach(odd, *start));
            }
        });
        self.settle();
        self.notice.is_none()
    }
}

impl Round {
    /// The starts of the matches that are still to come, in the order in which they are asked about.
    fn matches(self, text: &str, query: &str) -> impl Iterator<Item = usize> {
        let parts = match self.has_wrapped {
            true => [self.from..self.origin, 0..0],
            false => [self.from..text.len(), 0..self.origin],
        };
        parts
            .into_iter()
            .flat_map(move |part| text[part.clone()].match_indices(query).map(move |(at, _)| part.start + at))
    }
}
