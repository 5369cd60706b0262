//! Helpers for the tests on files from outside the repository.

use std::ops::Range;
use std::path::PathBuf;

use reback::check::Dice;

pub fn files_under(folder: PathBuf, extension: &str) -> Vec<PathBuf> {
    let (mut pending, mut files) = (vec![folder], Vec::new());
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension)) {
            files.push(path.canonicalize().unwrap());
        }
    }
    files.sort();
    files.dedup();
    files
}

/// A range of `text`, and another part of it to put there.
pub fn random_edit(text: &str, dice: &mut Dice) -> (Range<usize>, String) {
    let [gone, copied] = [0; 2].map(|_| {
        let start = text.floor_char_boundary(dice.below(text.len() + 1));
        start..text.floor_char_boundary(start + *dice.pick(&[0, 0, 1, 1, 5, 40]))
    });
    (gone, text[copied].to_owned())
}
