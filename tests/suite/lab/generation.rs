//! Generated sentences parse, cover their grammar, and are lexed as they were meant.

use std::collections::BTreeSet;

use reback::lab::{self, Generated, GenerationOptions};
use reback::{Document, Language};

pub fn generate(
    source: &str,
    seed: u64,
    size: usize,
    count: Option<usize>,
) -> Result<Generated, reback::Error> {
    let mut options = GenerationOptions::default();
    (options.seed, options.size, options.count) = (seed, size, count);
    lab::generate(source, &options)
}

/// Gives the kinds of the nodes in the trees.
#[track_caller]
pub fn assert_read_as_meant(language: &Language, generated: &Generated) -> BTreeSet<String> {
    let mut kinds = BTreeSet::new();
    for sentence in &generated.sentences {
        let document = Document::new(language, &sentence.text).unwrap();
        assert_eq!(document.diagnostics().count(), 0, "{:?}", sentence.text);
        let tokens: Vec<_> = document.root().descendants().filter(|node| node.is_token()).collect();
        assert_eq!(tokens.len(), sentence.tokens.len(), "{:?}", sentence.text);
        for (token, (name, range)) in tokens.iter().zip(&sentence.tokens) {
            // In a tree, a soft token has the kind that it stands for.
            let stands_for_it = |(softs, target): (&str, &str)| {
                softs.contains(name) && target.split(';').next().unwrap().trim_matches('"') == token.kind()
            };
            let mut softs =
                language.source().split("soft ").skip(1).filter_map(|rest| rest.split_once(" as "));
            let name = name.strip_prefix('"').and_then(|name| name.strip_suffix('"')).unwrap_or(name);
            let is_meant = name == token.kind() || softs.any(stands_for_it);
            assert!(
                is_meant && token.byte_range() == *range && !token.is_hole(),
                "{name} in {:?}",
                sentence.text
            );
        }
        kinds.extend(document.root().descendants().map(|node| node.kind().to_owned()));
    }
    kinds
}

#[test]
fn every_bundled_language_is_covered() {
    for name in Language::bundled_names() {
        let language = Language::bundled(name).unwrap();
        for seed in 0..3 {
            let generated = generate(language.source(), seed, 20, None).unwrap();
            assert_read_as_meant(&language, &generated);
            // A guard makes TOML's `unfinished_pair` an error on purpose.
            let is_possible = |one: &&lab::Production| !one.to_string().contains("unfinished_pair");
            let missed: Vec<_> =
                generated.uncovered.iter().filter(is_possible).map(ToString::to_string).collect();
            assert_eq!(missed, [""; 0], "{name}, seed {seed}");
        }
    }
}

#[test]
fn the_trees_have_every_rule_that_is_said_to_be_covered() {
    for name in ["json", "latex", "lua", "pl0"] {
        let language = Language::bundled(name).unwrap();
        let kinds = assert_read_as_meant(&language, &generate(language.source(), 1, 20, None).unwrap());
        let productions = super::analysis::analyze(language.source()).productions;
        let lacking: Vec<_> = productions
            .iter()
            .filter(|one| !one.rule.starts_with('_') && !kinds.contains(&one.rule))
            .collect();
        assert!(lacking.is_empty(), "{name}: {lacking:?}");
    }
}

#[test]
fn sentences_have_about_the_size_that_is_asked_for() {
    for name in Language::bundled_names() {
        let language = Language::bundled(name).unwrap();
        let generated = generate(language.source(), 7, 1000, Some(1)).unwrap();
        assert_read_as_meant(&language, &generated);
        let length = generated.sentences[0].tokens.len();
        assert!((800..=1200).contains(&length), "{name}: {length}");
    }
}

#[test]
fn long_sentences_take_steps_in_proportion_even_where_tokens_depend_on_their_surroundings() {
    let latex = Language::bundled("latex").unwrap();
    for (seed, size) in [(0, 2_000), (1, 2_000), (2, 2_000), (3, 10_000)] {
        let generated = generate(latex.source(), seed, size, Some(1)).unwrap();
        assert_read_as_meant(&latex, &generated);
        let (length, steps) = (generated.sentences[0].tokens.len(), generated.steps as usize);
        assert!(
            length.abs_diff(size) <= size / 10 && steps < 10_000 * size,
            "{length} tokens, {steps} steps"
        );
    }
}

#[test]
fn the_seed_decides() {
    let lua = Language::bundled("lua").unwrap();
    let [one, same, other] = [1, 1, 2].map(|seed| generate(lua.source(), seed, 30, Some(4)).unwrap());
    assert!(one == same && one.sentences != other.sentences && one.sentences.len() == 4);
}

#[test]
fn tokens_are_kept_apart_with_no_white_space_to_do_it() {
    let source = r#"token name = /[a-c]+/; token raw = /<(=*)</ until ">$1>"; skip gap = "_"; s = (name | "a" | raw)+;"#;
    let generated = generate(source, 0, 60, Some(5)).unwrap();
    assert!(assert_read_as_meant(&Language::from_source(source).unwrap(), &generated).contains("raw"));
}

#[test]
fn what_cannot_be_covered_is_named() {
    let generated =
        generate(r#"skip s = / /; top = "a" ~ "b" | "a" "c" | "d"; lost = "e";"#, 0, 5, None).unwrap();
    let uncovered: Vec<_> = generated.uncovered.iter().map(ToString::to_string).collect();
    assert_eq!((generated.covered, uncovered), (2, vec!["top -> a c".to_owned(), "lost -> e".to_owned()]));
    assert!(generate(r#"s = !"a" "a";"#, 0, 5, None).unwrap_err().message().contains("no sentence"));
    assert!(generate("S -> a S | a", 0, 100_001, None).unwrap_err().limit().is_some());
}
