//! Makes structural edits at random elements of real files, and counts those that are refused, those
//! that an outside formatter would tidy, and those that their opposite does not take back.

mod formatter;
mod subjects;

use std::error::Error;
use std::ops::Range;

use reback::{Action, Document, Editor, Language, Node};
use reback_bench::Random;

use self::formatter::Formatter;
use self::subjects::{Edit, Subject};

const USAGE: &str = "usage: edits [--show] [--formatter=COMMAND] LANGUAGE SEED ELEMENTS FILE...";
/// The formatter reads the whole file again for each edit.
const MOST_BYTES: usize = 30_000;

struct Bench {
    subject: &'static Subject,
    formatter: Option<Formatter>,
    shows: bool,
}

#[derive(Clone, Copy, Default)]
struct Tally {
    /// The edits that should work.
    tried: usize,
    /// Those refused for a directive. That is as it should be, so they are no failures.
    fenced: usize,
    refused: usize,
    untidy: usize,
    not_taken_back: usize,
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments: Vec<String> = std::env::args().skip(1).collect();
    let flags: Vec<String> = arguments.extract_if(.., |argument| argument.starts_with("--")).collect();
    let [name, seed, count, paths @ ..] = &arguments[..] else { return Err(USAGE.into()) };
    let bench = Bench {
        subject: Subject::named(name).ok_or("the benchmark does not know that language")?,
        formatter: flags.iter().find_map(|flag| flag.strip_prefix("--formatter=")).map(Formatter::new),
        shows: flags.iter().any(|flag| flag == "--show"),
    };
    let language = Language::bundled(name)?;
    let mut documents = Vec::new();
    for path in paths {
        documents.extend(bench.open(&language, path)?);
    }
    if documents.is_empty() {
        return Err("none of the files is valid, UTF-8 and of a fitting size".into());
    }

    let elements: Vec<Node> =
        documents.iter().flat_map(|document| bench.subject.elements(document)).collect();
    let mut random = Random(seed.parse()?);
    let mut tallies = [Tally::default(); Edit::ALL.len()];
    for _ in 0..count.parse()? {
        let element = elements[random.below(elements.len())];
        let root = element.ancestors().last();
        let document =
            documents.iter().find(|document| Some(document.root()) == root).ok_or("no document")?;
        for (edit, tally) in Edit::ALL.into_iter().zip(&mut tallies) {
            if bench.subject.should_work(edit, element) {
                bench.try_edit(document, element, edit, tally)?;
            }
        }
    }
    println!("{name}: {} files, {} elements", documents.len(), elements.len());
    report(&tallies, bench.formatter.is_some());
    Ok(())
}

impl Bench {
    /// The file as the formatter has it, unless it has an error or the formatter would change it again.
    fn open(&self, language: &Language, path: &str) -> Result<Option<Document>, Box<dyn Error>> {
        let Some(mut text) = std::fs::read_to_string(path).ok().filter(|text| text.len() <= MOST_BYTES)
        else {
            return Ok(None);
        };
        if let Some(formatter) = &self.formatter {
            match formatter.format(&text)? {
                Some(formatted) if formatter.keeps(&formatted)? => text = formatted,
                _ => return Ok(None),
            }
        }
        let document = Document::new(language, &text)?;
        let is_valid = document.diagnostics().len() == 0;
        Ok(is_valid.then_some(document))
    }

    fn try_edit(
        &self,
        document: &Document,
        element: Node,
        edit: Edit,
        tally: &mut Tally,
    ) -> Result<(), Box<dyn Error>> {
        let mut editor = Editor::new(document.clone());
        let before = document.text();
        let action = self.subject.action(edit, element);
        let show = |what: &str, one: &str, other: &str| {
            if self.shows {
                let start = element.text().lines().next().unwrap_or_default().to_owned();
                println!("== {action:?} on {} `{start}`: {what}\n{}", element.kind(), difference(one, other));
            }
        };
        tally.tried += 1;
        let made = match editor.restructure(element.byte_range(), action.clone()) {
            Ok(outcome) => outcome.selection,
            Err(error) if error.message().contains(" on line ") => {
                tally.fenced += 1;
                return Ok(());
            }
            Err(error) => {
                tally.refused += 1;
                show(error.message(), "", "");
                return Ok(());
            }
        };
        let after = editor.document().text();
        if let Some(formatter) = &self.formatter {
            let filled = self.subject.filled(&after);
            let formatted = formatter.format(&filled)?.unwrap_or_default();
            if formatted != filled {
                tally.untidy += 1;
                show("the formatter changes the result", &filled, &formatted);
            }
        }
        if let Some((range, opposite)) = opposite(edit, editor.document(), element, made) {
            let reason = editor.restructure(range, opposite).err().map(|error| error.to_string());
            if editor.document().text() != before {
                tally.not_taken_back += 1;
                show(reason.as_deref().unwrap_or("not taken back"), &before, &editor.document().text());
            }
        }
        Ok(())
    }
}

/// What is to give back the text as it was. `made` is the selection after the edit.
fn opposite(
    edit: Edit,
    after: &Document,
    element: Node,
    made: Range<usize>,
) -> Option<(Range<usize>, Action<'static>)> {
    match edit {
        Edit::Swap => Some((made, Action::SwapPrevious)),
        Edit::Duplicate => Some((made, Action::Delete)),
        Edit::Wrap => {
            let token = element.descendants().find(|node| node.is_token())?;
            let token = after.node(token.id())?;
            let mut outwards = [token].into_iter().chain(token.ancestors());
            let wrapped = outwards.find(|node| node.id() == element.id()).unwrap_or(token);
            Some((wrapped.byte_range(), Action::Raise))
        }
        Edit::Delete | Edit::Raise => None,
    }
}

/// The first lines that differ, with one line before them.
fn difference(one: &str, other: &str) -> String {
    let same = one.lines().zip(other.lines()).take_while(|(one, other)| one == other).count();
    let shown = |text: &str, sign: char| -> String {
        text.lines().skip(same.saturating_sub(1)).take(4).map(|line| format!("{sign} {line}\n")).collect()
    };
    shown(one, '<') + &shown(other, '>')
}

fn report(tallies: &[Tally], is_formatted: bool) {
    let sum = |count: fn(&Tally) -> usize| tallies.iter().map(count).sum::<usize>();
    println!(
        "{:10} {:>6} {:>7} {:>8} {:>7} {:>15}",
        "edit", "tried", "fenced", "refused", "untidy", "not taken back"
    );
    for (edit, Tally { tried, fenced, refused, untidy, not_taken_back }) in Edit::ALL.iter().zip(tallies) {
        let edit = format!("{edit:?}");
        println!("{edit:10} {tried:6} {fenced:7} {refused:8} {untidy:7} {not_taken_back:15}");
    }
    let wanted = sum(|one| one.tried - one.fenced);
    let refused = sum(|one| one.refused);
    println!("refused: {refused} of {wanted}, {:.1}%", 100.0 * refused as f64 / wanted as f64);
    if is_formatted {
        let made = wanted - refused;
        let tidy = made - sum(|one| one.untidy);
        println!("unchanged by the formatter: {tidy} of {made}, {:.1}%", 100.0 * tidy as f64 / made as f64);
    }
}
