//! Saves and quits, and asks before anything would be lost.

use std::path::{Path, PathBuf};

use crate::commands::edit::state::app::App;
use crate::files::encoding::{OddBytes, Unencodable};

/// A save that is under way, through any number of questions.
#[derive(Clone)]
struct Attempt {
    path: PathBuf,
    as_utf8: bool,
    then_quits: bool,
}

impl App {
    pub fn save(&mut self) {
        self.try_to_save(self.attempt(false));
    }

    pub fn save_as(&mut self) {
        self.ask_for_path("Save as", self.attempt(false));
    }

    pub fn quit(&mut self) {
        if !self.is_modified() {
            self.is_done = true;
            return;
        }
        self.ask(
            format!("Save the changes to {}? (y)es, (n)o", self.file.name()),
            vec![
                ('y', Box::new(|app| app.try_to_save(app.attempt(true)))),
                ('n', Box::new(|app| app.is_done = true)),
            ],
        );
    }

    fn attempt(&self, then_quits: bool) -> Attempt {
        Attempt { path: self.file.path.clone(), as_utf8: false, then_quits }
    }

    fn try_to_save(&mut self, attempt: Attempt) {
        self.settle();
        self.editor.end_step();
        let is_own = attempt.path == self.file.path;
        let danger = match is_own {
            true => self.file.has_changed_on_disk().then_some("has changed on disk"),
            false => attempt.path.exists().then_some("exists"),
        };
        let Some(danger) = danger else { return self.write(attempt) };
        let other = attempt.clone();
        self.ask(
            format!("{} {danger}. Overwrite it? (y)es, (n)o, (e)lsewhere", attempt.path.display()),
            vec![
                ('y', Box::new(|app| app.write(attempt))),
                ('n', Box::new(|_| {})),
                ('e', Box::new(|app| app.ask_for_path("Save as", other))),
            ],
        );
    }

    fn write(&mut self, attempt: Attempt) {
        let document = self.editor.document();
        let encoded =
            if attempt.as_utf8 { Ok(document.text().into_bytes()) } else { self.file.encode(document) };
        let bytes = match encoded {
            Ok(bytes) => bytes,
            Err(lacking) => return self.offer_utf8(&lacking, attempt),
        };
        if let Err(error) = self.file.write(&attempt.path, &bytes) {
            self.complain(format!("Not saved: cannot write {}: {error}", attempt.path.display()));
            return self.ask_for_path("Save as", attempt);
        }
        if attempt.as_utf8 {
            self.file.become_utf8();
            self.clipboard.odd_bytes = OddBytes::default();
        }
        self.saved_revision = self.editor.revision();
        self.is_done = attempt.then_quits;
        self.inform(format!("Saved {} ({} bytes)", self.file.name(), bytes.len()));
    }

    fn offer_utf8(&mut self, &Unencodable { offset, character }: &Unencodable, attempt: Attempt) {
        self.start_typing(offset);
        let encoding = self.file.form.encoding();
        let line = self.text().position(offset).line;
        let code = u32::from(character);
        self.complain(format!(
            "Not saved: {encoding} cannot hold `{character}` (U+{code:04X}) in line {line}"
        ));
        self.ask_for_path(
            "Save in UTF-8 as",
            Attempt { path: utf8_twin(&attempt.path), as_utf8: true, ..attempt },
        );
    }

    fn ask_for_path(&mut self, label: &str, attempt: Attempt) {
        let offered = attempt.path.display().to_string();
        self.prompt(label, offered.clone(), move |app, name| match name {
            _ if name.is_empty() => app.inform("Not saved"),
            // The offered name is lossy if the path is not UTF-8, so the path itself is used.
            _ if name == offered => app.try_to_save(attempt),
            _ => app.try_to_save(Attempt { path: with_home(&name), ..attempt }),
        });
    }
}

/// `a.utf8.pas` for `a.pas`.
fn utf8_twin(path: &Path) -> PathBuf {
    path.with_extension("utf8").with_added_extension(path.extension().unwrap_or_default())
}

fn with_home(name: &str) -> PathBuf {
    name.strip_prefix("~/").zip(std::env::home_dir()).map_or(name.into(), |(rest, home)| home.join(rest))
}
