//! Removes one inner closer line from real files, and measures how near to it the error is reported.

use std::error::Error;
use std::ops::Range;

use reback::{Document, Language, Node};
use reback_bench::Random;

const USAGE: &str = "usage: closers [--show] LANGUAGE SEED FAULTS FILE...";
const MOST_BYTES: usize = 100_000;
const CLOSERS: [&str; 3] = ["}", "]", "end"];
/// A diagnostic is near if it is within this many lines of the one that was removed.
const NEAR: usize = 3;

struct File<'p> {
    path: &'p str,
    text: String,
    /// Each with its line end.
    closer_lines: Vec<Range<usize>>,
}

#[derive(Default)]
struct Tally {
    faults: usize,
    with_near_first_error: usize,
    with_one_near_error: usize,
    mended: usize,
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments: Vec<String> = std::env::args().skip(1).collect();
    let shows = arguments.extract_if(.., |argument| argument == "--show").count() > 0;
    let [name, seed, faults, paths @ ..] = &arguments[..] else { return Err(USAGE.into()) };
    let language = Language::bundled(name)?;
    let files: Vec<File> = paths.iter().filter_map(|path| File::read(&language, path)).collect();
    if files.is_empty() {
        return Err(
            "none of the files is valid, UTF-8, of a fitting size and has an inner closer line".into()
        );
    }

    let mut random = Random(seed.parse()?);
    let mut tally = Tally::default();
    for _ in 0..faults.parse()? {
        let file = &files[random.below(files.len())];
        let removed = &file.closer_lines[random.below(file.closer_lines.len())];
        let faulty = [&file.text[..removed.start], &file.text[removed.end..]].concat();
        let document = Document::new(&language, &faulty)?;
        let Some(first) = document.diagnostics().next() else { continue };
        let line_of = |offset: usize| faulty[..offset].matches('\n').count() + 1;
        let is_near = line_of(first.byte_range().start).abs_diff(line_of(removed.start)) <= NEAR;
        let is_single = document.diagnostics().len() == 1;
        let is_mended = is_mended_by_first_fix(&document, &file.text)?;
        tally.faults += 1;
        tally.with_near_first_error += usize::from(is_near);
        tally.with_one_near_error += usize::from(is_near && is_single);
        tally.mended += usize::from(is_mended);
        if shows && !(is_near && is_single && is_mended) {
            let errors = document.diagnostics().take(3);
            let errors: Vec<_> = errors.map(|one| (line_of(one.byte_range().start), one.message())).collect();
            println!("{}:{}: mended: {is_mended}, {errors:?}", file.path, line_of(removed.start));
        }
    }
    let percent = |count: usize| format!("{:.1}%", 100.0 * count as f64 / tally.faults as f64);
    let shares = [tally.with_one_near_error, tally.with_near_first_error, tally.mended].map(percent);
    println!(
        "| Language | Files | Faults | One error, and near | First error near | Fix restores the tree |"
    );
    println!("| {name} | {} | {} | {} |", files.len(), tally.faults, shares.join(" | "));
    Ok(())
}

impl<'p> File<'p> {
    fn read(language: &Language, path: &'p str) -> Option<File<'p>> {
        let text = std::fs::read_to_string(path).ok().filter(|text| text.len() <= MOST_BYTES)?;
        let document = Document::new(language, &text).ok().filter(|own| own.diagnostics().len() == 0)?;
        let tokens = document.root().descendants().filter(|node| node.is_token());
        let closers = tokens.filter(|token| CLOSERS.contains(&token.kind()));
        let closer_lines: Vec<_> = closers.filter_map(|closer| line_of_closer(&text, closer)).collect();
        (!closer_lines.is_empty()).then_some(File { path, text, closer_lines })
    }
}

/// The line of `closer`, if that is indented and has at most a `,` or a `;` beside it.
fn line_of_closer(text: &str, closer: Node) -> Option<Range<usize>> {
    let Range { start, end } = closer.byte_range();
    let line = text[..start].rfind('\n')? + 1..end + text[end..].find('\n')? + 1;
    let is_indented = line.start < start && text[line.start..start].trim().is_empty();
    (is_indented && ["", ",", ";"].contains(&text[end..line.end].trim())).then_some(line)
}

/// Whether the fix gives a valid text with the tree of `original`, but for separators that may be left out.
fn is_mended_by_first_fix(faulty: &Document, original: &str) -> Result<bool, reback::Error> {
    let Some(fix) = faulty.diagnostics().next().and_then(|first| first.fix()) else { return Ok(false) };
    let mut fixed = faulty.clone();
    fixed.edit(fix.byte_range, &fix.text)?;
    let original = Document::new(faulty.language(), original)?;
    Ok(fixed.diagnostics().len() == 0 && kinds(&fixed).eq(kinds(&original)))
}

fn kinds(document: &Document) -> impl Iterator<Item = &str> {
    document.root().descendants().map(Node::kind).filter(|kind| ![",", ";"].contains(kind))
}
