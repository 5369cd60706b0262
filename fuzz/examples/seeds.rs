//! Writes the seeds of each target to `DIR/TARGET/`, and its dictionary to `DIR/TARGET.dict`.

use std::collections::BTreeSet;
use std::error::Error;
use std::path::Path;
use std::{env, fs};

// An instrumented build calls into libFuzzer.
#[cfg(fuzzing)]
use libfuzzer_sys as _;
use reback::check::campaign::Stock;
use reback::check::{Dice, SAMPLES, random_grammar};
use reback_fuzz::{Editing, GRAMMAR_VARIABLE, OWN, Target, bundled};

type Outcome<T = ()> = Result<T, Box<dyn Error>>;

/// libFuzzer refuses a longer word.
const WORD_BYTES: usize = 64;
const RANDOM_SEEDS: u64 = 32;
const ROLLS: usize = 1500;

fn main() -> Outcome {
    let folder = env::args_os().nth(1).ok_or("give the folder to write to")?;
    let folder = Path::new(&folder);
    let all = Vec::from_iter((0..SAMPLES.len() as u8).map(bundled));
    for name in ["bundled_languages", "typing"] {
        write(folder, name, &sentences(&all)?, &all)?;
    }
    for name in ["random_grammars", "structural_edits"] {
        write(folder, name, &Vec::from_iter((0..RANDOM_SEEDS).map(rolls)), &[])?;
    }
    let notation = all.iter().copied().filter(|target| target.language.name() == "rbg");
    write(folder, "grammar_loading", &grammars(&all), &Vec::from_iter(notation))?;
    if env::var_os(GRAMMAR_VARIABLE).is_some() {
        write(folder, "own_grammar", &sentences(&[&OWN])?, &[&OWN])?;
    }
    Ok(())
}

fn sentences(targets: &[&Target]) -> Outcome<Vec<Vec<u8>>> {
    let mut seeds = Vec::new();
    for (target, number) in targets.iter().zip(0..) {
        let stock = Stock::new(&target.language, 0)?;
        let texts = stock.texts().zip(0..);
        seeds
            .extend(texts.map(|(text, seed)| Editing::seed(number, text, &mut Dice::from_seed(seed, ROLLS))));
    }
    Ok(seeds)
}

fn grammars(bundled: &[&Target]) -> Vec<Vec<u8>> {
    let random = (0..RANDOM_SEEDS).map(|seed| random_grammar(&mut Dice::from_seed(seed, ROLLS)));
    let written =
        bundled.iter().map(|target| target.language.source()).chain(["E -> E + T | T\nT → ( E ) | n | ε"]);
    written.map(str::to_owned).chain(random).map(String::into_bytes).collect()
}

fn rolls(seed: u64) -> Vec<u8> {
    let mut dice = Dice::from_seed(seed, 4 * ROLLS);
    (0..ROLLS).map(|_| dice.below(256) as u8).collect()
}

/// A target that reads no text gets no dictionary.
fn write(folder: &Path, name: &str, seeds: &[Vec<u8>], targets: &[&Target]) -> Outcome {
    fs::create_dir_all(folder.join(name))?;
    for (number, seed) in seeds.iter().enumerate() {
        fs::write(folder.join(name).join(format!("seed-{number}")), seed)?;
    }
    let words = targets.iter().flat_map(|target| &target.words).filter(|word| word.len() <= WORD_BYTES);
    let escaped = |word: &String| word.bytes().map(|byte| format!("\\x{byte:02x}")).collect::<String>();
    let lines: String =
        BTreeSet::from_iter(words).into_iter().map(|word| format!("\"{}\"\n", escaped(word))).collect();
    if !lines.is_empty() {
        fs::write(folder.join(format!("{name}.dict")), lines)?;
    }
    Ok(())
}
