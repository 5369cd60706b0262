//! Finds the cases of a grammar, and the grammar of some cases.

use std::path::{Path, PathBuf};

use super::cases;
use crate::files::encoding::{Encoding, Form, Hint};
use crate::files::folders::{self, Found, folder_of, has_extension};
use crate::files::input;
use crate::report::failure::Failure;

const CASES: &str = "cases.txt";
const CORPUS: &str = "corpus";
const USUAL_PLACES: [&str; 3] = [CASES, "test/corpus", CORPUS];

/// The case files that `paths` name. With no paths, those beside `grammar` or in the current folder.
pub fn case_files(paths: &[PathBuf], grammar: Option<&Path>) -> Result<Vec<Found>, Failure> {
    let paths = if paths.is_empty() { &usual_places(grammar)? } else { paths };
    Ok(folders::expand(paths, "case files", is_case_file))
}

/// The one grammar beside `cases`, or else beside the `corpus` or `test/corpus` that it is in. Of
/// several, the one that is named after its folder.
pub fn grammar_of(cases: &Path) -> Result<PathBuf, Failure> {
    let cannot_tell = |cause: &str| {
        let name = input::name_of(cases);
        Failure::bad_input(format_args!(
            "cannot tell the language of {name}: {cause}; give --lang or --grammar"
        ))
    };
    let is_grammar =
        |path: &PathBuf| ["rbg", "bnf"].iter().any(|kind| has_extension(path, kind)) && path.is_file();
    for home in homes(cases) {
        let entries = folders::entries(&home).map_err(|error| input::unreadable(&home, &error))?;
        let grammars: Vec<_> = entries.into_iter().filter(is_grammar).collect();
        let folder = home.canonicalize().unwrap_or_default();
        if let Some(namesake) = grammars.iter().find(|grammar| grammar.file_stem() == folder.file_name()) {
            return Ok(namesake.clone());
        }
        match &grammars[..] {
            [] => {}
            [grammar] => return Ok(grammar.clone()),
            [one, other, ..] => {
                return Err(cannot_tell(&format!(
                    "both {} and {} are there",
                    one.display(),
                    other.display()
                )));
            }
        }
    }
    Err(cannot_tell("no .rbg or .bnf file is beside it"))
}

fn usual_places(grammar: Option<&Path>) -> Result<Vec<PathBuf>, Failure> {
    let within = |home: &Path| {
        let places = USUAL_PLACES.iter().map(|place| home.join(place)).filter(|place| place.exists());
        Some(places.collect::<Vec<_>>()).filter(|places| !places.is_empty())
    };
    grammar.and_then(Path::parent).and_then(within).or_else(|| within(Path::new(""))).ok_or_else(|| {
        let places = USUAL_PLACES.join(", ");
        let beside = grammar.map_or("", |_| " or beside the grammar");
        Failure::bad_input(format_args!("no cases: none of {places} is in the current folder{beside}"))
    })
}

/// A grammar's folder has other files too. Where a file's name leaves doubt, its first line decides.
fn is_case_file(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let is_leftover = name.starts_with('.') || name.ends_with('~');
    let opens_with_header = || {
        let Ok(bytes) = input::read_bytes(path) else { return true };
        let (text, _) = Form::decode(bytes, Hint::Fallback(Encoding::UTF_8));
        cases::opens_with_header(&text)
    };
    match (has_extension(path, "txt"), corpus_around(path).is_some()) {
        _ if is_leftover => false,
        (true, true) => true,
        (false, false) => false,
        _ => name.eq_ignore_ascii_case(CASES) || opens_with_header(),
    }
}

/// The folders in which the grammar of `cases` may be, the nearest first.
fn homes(cases: &Path) -> Vec<PathBuf> {
    if input::is_standard_input(cases) {
        return vec![".".into()];
    }
    let corpus = corpus_around(cases);
    let above = corpus.as_deref().and_then(Path::parent);
    let above_test = above.filter(|above| above.ends_with("test")).and_then(Path::parent);
    [Some(folder_of(cases)), above, above_test].into_iter().flatten().map(Path::to_owned).collect()
}

fn corpus_around(file: &Path) -> Option<PathBuf> {
    let folder = folder_of(file).canonicalize().ok()?;
    folder.ancestors().find(|folder| folder.ends_with(CORPUS)).map(Path::to_owned)
}
