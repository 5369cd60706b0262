//! The comparison engines on random grammars, texts and edits. `CASES` sets how many cases run.

use std::collections::HashMap;
use std::ops::Range;

use reback::check::{Dice, random_grammar};
use reback::lab::{Engine, Engines, Score};

use super::engines::Edit;
use super::generation::generate;
use super::properties::random_bnf;

const CASES_PER_GRAMMAR: usize = 10;
const EDITS: usize = 5;

/// A first text and its edits, with the text after each.
struct Case {
    texts: Vec<String>,
    edits: Vec<(Range<usize>, String)>,
}

/// Counts the edits that one engine has been checked on.
#[derive(Debug, Default)]
struct Tally {
    edits: usize,
    accepted: usize,
    /// Accepted with a changed tree, and with old nodes in it.
    reusing: usize,
    /// The same, after a text that was rejected.
    recovering: usize,
}

#[test]
fn an_incremental_parse_equals_a_fresh_one_and_the_main_engines() {
    let wanted = std::env::var("CASES").map_or(2_000, |cases| cases.parse().unwrap());
    let (mut tallies, mut cases) = (HashMap::new(), 0);
    for seed in 0.. {
        let (source, is_plain) = grammar(seed);
        let Some((engines, sentences)) = prepare(&source, seed) else { continue };
        let dice = &mut Dice::from_seed(!seed, 2_000);
        for _ in 0..CASES_PER_GRAMMAR {
            check(&engines, &Case::new(&sentences, dice), (&source, is_plain), &mut tallies);
        }
        cases += CASES_PER_GRAMMAR;
        if cases >= wanted {
            break;
        }
    }
    println!("{cases} cases: {tallies:#?}");
    assert!(tallies[&Engine::Table].accepted > cases / 2 && tallies[&Engine::Table].reusing == 0);
    for Tally { edits, accepted, reusing, recovering } in
        [Engine::Yang, Engine::Hoeger].map(|one| &tallies[&one])
    {
        let is_enough = *reusing > cases / 2 && *recovering > cases / 20 && edits - accepted > cases / 4;
        assert!(is_enough, "{tallies:?}");
    }
}

/// With whether the main engine takes just what it derives, which a cut, a level or `lookahead` can prevent.
fn grammar(seed: u64) -> (String, bool) {
    let mut source = random_grammar(&mut Dice::from_seed(seed, 400));
    match seed % 4 {
        0 => (random_bnf(seed), true),
        1 => (predictable_bnf(&mut Dice::from_seed(seed, 400)), true),
        2 => (source, false),
        _ => {
            let levels =
                ["left", "right"].into_iter().flat_map(|side| (0..3).map(move |n| format!("@{side}({n})")));
            levels.chain(["~".to_owned()]).for_each(|mark| source = source.replace(&mark, ""));
            (format!("lookahead unbounded;\n{}", source.split_once('\n').unwrap().1), true)
        }
    }
}

/// Few random grammars are both LL(1) and recursive. Here alternatives mostly start differently.
fn predictable_bnf(dice: &mut Dice) -> String {
    let (rules, terminals) = (["S", "A", "B", "C"], ["a", "b", "c", "d", "e", "f"]);
    let lines = rules.map(|rule| {
        let (first, count) = (dice.below(terminals.len()), 2 + dice.below(2));
        let alternatives = (0..count).map(|index| {
            let start = match dice.below(4) {
                0 if index == 0 => return "ε".to_owned(),
                1 if index == 0 => *dice.pick(&rules),
                _ => terminals[(first + index) % terminals.len()],
            };
            let rest = (0..dice.below(4))
                .map(|_| if dice.one_in(3) { *dice.pick(&terminals) } else { *dice.pick(&rules) });
            [start].into_iter().chain(rest).collect::<Vec<_>>().join(" ")
        });
        format!("{rule} -> {}\n", alternatives.collect::<Vec<_>>().join(" | "))
    });
    lines.concat()
}

/// None unless a comparison engine takes the grammar, and it has several sentences.
fn prepare(source: &str, seed: u64) -> Option<(Engines, Vec<String>)> {
    let engines = Engines::new(&reback::Language::from_source(source).ok()?).ok()?;
    Engine::all().skip(1).find(|&engine| engines.refusal(engine).is_none())?;
    let generated = generate(source, seed, 3 + seed as usize % 13, Some(8)).ok()?;
    let mut sentences: Vec<String> = generated.sentences.into_iter().map(|one| one.text).collect();
    sentences.retain(|text| text.is_ascii());
    sentences.sort();
    sentences.dedup();
    (sentences.len() > 2).then_some((engines, sentences))
}

impl Case {
    fn new(sentences: &[String], dice: &mut Dice) -> Case {
        let mut case = Case { texts: vec![dice.pick(sentences).clone()], edits: Vec::new() };
        for _ in 0..EDITS {
            let mut text = case.texts.last().unwrap().clone();
            let start = dice.below(text.len() + 1);
            let (range, inserted) = match dice.below(5) {
                0 | 1 => difference(&text, dice.pick(sentences).as_str()),
                2 => difference(&text, dice.pick(&case.texts).as_str()),
                _ => {
                    let other = dice.pick(sentences);
                    let piece = other.chars().skip(dice.below(other.len() + 1)).take(dice.below(6)).collect();
                    (start..text.len().min(start + dice.below(5)), piece)
                }
            };
            text.replace_range(range.clone(), &inserted);
            case.texts.push(text);
            case.edits.push((range, inserted));
        }
        case
    }
}

/// The shortest edit that makes `new` of `old`.
fn difference(old: &str, new: &str) -> (Range<usize>, String) {
    let is_same = |(one, other): &(u8, u8)| one == other;
    let prefix = old.bytes().zip(new.bytes()).take_while(is_same).count();
    let suffix = old[prefix..].bytes().rev().zip(new[prefix..].bytes().rev()).take_while(is_same).count();
    (prefix..old.len() - suffix, new[prefix..new.len() - suffix].to_owned())
}

fn check(
    engines: &Engines,
    case: &Case,
    (source, is_plain): (&str, bool),
    tallies: &mut HashMap<Engine, Tally>,
) {
    let edits: Vec<Edit> = case.edits.iter().map(|(range, text)| (range.clone(), &**text)).collect();
    let mut before = engines.compare(&case.texts[0], &[]).unwrap();
    for count in 1..=EDITS {
        let context = format!("{:?} {:?}\n{source}", case.texts[0], &edits[..count]);
        let scores = engines.compare(&case.texts[0], &edits[..count]).unwrap();
        let fresh = engines.compare(&case.texts[count], &[]).unwrap();
        for ((score, fresh), before) in scores.iter().zip(fresh).zip(&before).skip(1) {
            assert_eq!(score.outcome, fresh.outcome, "{:?} {context}", score.engine);
            if is_plain {
                assert_eq!(score.outcome.as_ref().ok(), scores[0].outcome.as_ref().ok(), "{context}");
                assert!(score.disagreements.is_empty(), "{:?} {context}", score.engine);
            }
            tallies.entry(score.engine).or_default().add(before, score);
        }
        before = scores;
    }
}

impl Tally {
    fn add(&mut self, before: &Score, after: &Score) {
        let has_reused =
            after.editing.nodes_reused > before.editing.nodes_reused && after.outcome != before.outcome;
        self.edits += 1;
        self.accepted += usize::from(after.outcome.is_ok());
        self.reusing += usize::from(has_reused);
        self.recovering += usize::from(has_reused && before.outcome.is_err());
    }
}
