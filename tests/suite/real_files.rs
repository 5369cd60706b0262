//! Other people's C, Pascal and LaTeX. `docs/testing.md` says where to get them.

use std::path::{Path, PathBuf};
use std::process::Command;

use reback::Language;
use reback::check::{Dice, Subject};

use crate::command::Folder;
use crate::outside::{files_under, random_edit};
use crate::support::{open, single_fault, tokens};

const FAULTS: usize = 1500;
/// A compiler is asked about no longer file.
const JUDGED_BYTES: usize = 60_000;

/// What a compiler says of a text that is meant to stand at a path.
#[derive(PartialEq)]
enum Verdict {
    Valid,
    SyntaxError,
    OtherError,
}

fn files(language: &str) -> Vec<PathBuf> {
    let variable = format!("REBACK_{}", language.to_uppercase());
    let folders = std::env::var_os(&variable).unwrap_or_else(|| panic!("{variable} lists folders of files"));
    let (language, mut files) = (Language::bundled(language).unwrap(), Vec::new());
    for folder in std::env::split_paths(&folders) {
        language.extensions().for_each(|extension| files.extend(files_under(folder.clone(), extension)));
    }
    // These are the rejection tests of Pascal-P5.
    files.retain(|path| !path.to_string_lossy().contains("iso7185prt"));
    assert!(files.len() >= 20, "only {} files were found", files.len());
    files
}

#[track_caller]
fn assert_parse_cleanly(language: &str, percent: usize) {
    let files = files(language);
    let code = |path: &PathBuf| Folder::new("real").run(&["parse", "-q", path.to_str().unwrap()], "").code;
    let refused: Vec<_> =
        files.iter().map(|path| (path, code(path))).filter(|&(_, code)| code != 0).collect();
    assert!(refused.iter().all(|&(_, code)| code == 1), "{refused:#?}");
    println!("{language}: {} of {} files parse without an error", files.len() - refused.len(), files.len());
    assert!(100 * (files.len() - refused.len()) >= percent * files.len(), "{refused:#?}");
}

/// The files that are UTF-8, not too long and have no error.
fn clean_texts(language: &str) -> impl Iterator<Item = (PathBuf, String)> {
    let texts = files(language)
        .into_iter()
        .filter_map(|path| Some((path.clone(), std::fs::read_to_string(path).ok()?)));
    texts.filter(|(_, text)| {
        text.len() <= JUDGED_BYTES
            && open(language, text).diagnostics().len() == 0
            && tokens(language, text).len() >= 100
    })
}

#[track_caller]
fn assert_refuse_single_faults(language: &str, percent: usize, judge: impl Fn(&Path, &str) -> Verdict) {
    let texts: Vec<_> =
        clean_texts(language).filter(|(path, text)| judge(path, text) == Verdict::Valid).collect();
    let mut dice = Dice::from_seed(1987, 1 << 16);
    let [mut faults, mut refused, mut single] = [0; 3];
    for _ in 0..FAULTS {
        let (path, text) = dice.pick(&texts);
        let (faulty, at) = single_fault(text, &tokens(language, text), &mut dice);
        if judge(path, &faulty) == Verdict::SyntaxError {
            let errors = open(language, &faulty).diagnostics().len();
            faults += 1;
            refused += usize::from(errors > 0);
            single += usize::from(errors == 1);
            if errors == 0 {
                let line = faulty.lines().nth(faulty[..at].matches('\n').count());
                println!("let through: {}", line.unwrap_or("").trim());
            }
        }
    }
    println!(
        "{language}: in {} files, {refused} of {faults} faults are refused, {single} with one diagnostic",
        texts.len()
    );
    assert!(faults > FAULTS / 4 && 100 * refused >= percent * faults);
    assert!(100 * single >= 99 * refused, "one fault should give one diagnostic");
}

fn assert_edits_verify(language: &str) {
    let (texts, mut dice) = (clean_texts(language).collect::<Vec<_>>(), Dice::from_seed(1987, 1 << 16));
    for _ in 0..30 {
        let mut text = dice.pick(&texts).1.clone();
        let mut subject =
            Subject::open(&Language::bundled(language).unwrap(), &text, false).unwrap().unwrap();
        for _ in 0..10 {
            let (gone, inserted) = random_edit(&text, &mut dice);
            assert_eq!(subject.edit(&[(gone.clone(), &inserted)]), Ok(true));
            text.replace_range(gone, &inserted);
        }
    }
}

/// The parser of gcc starts each of its messages with "expected".
fn gcc(path: &Path, text: &str) -> Verdict {
    let folder = Folder::new("gcc").with("judged.c", text);
    let mut gcc = Command::new("gcc");
    gcc.args(["-fsyntax-only", "-w", "-fmax-errors=1", "judged.c", "-I"]).arg(path.parent().unwrap());
    let output = gcc.current_dir(folder.0).env("LC_ALL", "C").output().expect("gcc is installed");
    match String::from_utf8_lossy(&output.stderr).split_once("error: ") {
        None => Verdict::Valid,
        Some((_, message)) if message.starts_with("expected") => Verdict::SyntaxError,
        Some(_) => Verdict::OtherError,
    }
}

/// A fault of syntax is one that fpc finds in both its modes, with its messages 2000 to 2003.
fn fpc(path: &Path, text: &str) -> Verdict {
    let name = path.file_name().unwrap().to_str().unwrap().to_lowercase();
    let folder = Folder::empty("fpc").with(&name, text);
    let verdicts = ["-Miso", "-Mtp"].map(|mode| {
        // It never ends on some valid programs.
        let mut fpc = Command::new("timeout");
        let output =
            fpc.args(["4", "fpc", mode, "-s", "-Se1", "-vq", &name]).current_dir(&folder.0).output().unwrap();
        assert_ne!(output.status.code(), Some(127), "fpc is installed");
        let messages = String::from_utf8_lossy(&output.stdout);
        let first = messages.lines().find(|line| line.contains("Error: (") || line.contains("Fatal: ("));
        match first.is_some_and(|line| (2000..=2003).any(|number| line.contains(&format!("({number})")))) {
            _ if output.status.success() => Verdict::Valid,
            true => Verdict::SyntaxError,
            false => Verdict::OtherError,
        }
    });
    match verdicts {
        _ if verdicts.contains(&Verdict::Valid) => Verdict::Valid,
        [Verdict::SyntaxError, Verdict::SyntaxError] => Verdict::SyntaxError,
        _ => Verdict::OtherError,
    }
}

#[test]
#[ignore = "needs real C and gcc"]
fn c() {
    assert_parse_cleanly("c", 95);
    assert_refuse_single_faults("c", 95, gcc);
    assert_edits_verify("c");
}

#[test]
#[ignore = "needs real Pascal and fpc"]
fn pascal() {
    assert_parse_cleanly("pascal", 100);
    assert_refuse_single_faults("pascal", 98, fpc);
    assert_edits_verify("pascal");
}

#[test]
#[ignore = "needs real LaTeX"]
fn latex() {
    assert_parse_cleanly("latex", 98);
    assert_edits_verify("latex");
}
