//! The steps of parses and reparses.

use reback::check::{self, Dice};
use reback::lab::{self, Step, StepKind};
use reback::{Document, Language, Limits};

use crate::support::{json, parse};

fn outline(steps: &[Step]) -> Vec<String> {
    let line = |step: &Step| {
        format!("{} {} {:?} {}", step.kind.name(), step.name, step.byte_range, step.reason.unwrap_or(""))
    };
    steps.iter().map(|step| line(step).trim_end().to_owned()).collect()
}

#[track_caller]
fn assert_in_order(steps: &[Step], expected: &[&str]) {
    let lines = outline(steps);
    let mut rest = lines.iter();
    assert!(expected.iter().all(|line| rest.any(|other| other == line)), "{lines:#?}");
}

#[test]
fn deep_backtracking_goes_into_a_node_that_was_complete() {
    let language = Language::from_source("S -> A b\nA -> a b | a").unwrap();
    let expected = [
        "call A 0..0",
        "match a 0..1",
        "match b 2..3",
        "fail $ 3..3",
        "deep_back A 0..0",
        "match a 0..1",
        "return A 2..2",
        "match b 2..3",
        "match $ 3..3",
    ];
    assert_in_order(&lab::trace(&language, "a b").steps, &expected);
}

#[test]
fn a_reparse_recovers_skips_and_stops() {
    let mut document = json("[[1], [2], 3]");
    let steps = lab::trace_edit(&mut document, 1..1, "0, ").steps;
    assert_in_order(
        &steps,
        &[
            "recover array 1..1",
            "match number 1..2",
            "skip array 4..7",
            "skip array* 7..15",
            "re_parse_done array 16..16",
        ],
    );
    assert_eq!(lab::trace_edit(&mut document, 1..2, "9").steps, []);
}

#[test]
fn a_refusal_to_skip_has_its_reason() {
    let mut document = parse("S -> x A a | y A b a\nA -> c | c b", "x c b a");
    assert_in_order(&lab::trace_edit(&mut document, 0..1, "y").steps, &["no_skip A 2..2 bound"]);
}

#[test]
fn a_repair_shows_what_it_drops_and_invents() {
    let steps = lab::trace(&Language::bundled("json").unwrap(), "[1, : 2").steps;
    assert_in_order(
        &steps,
        &["fail : 4..5", "repair : 4..4", "drop : 4..5", "match number 6..7", "invent ] 7..7"],
    );
}

#[test]
fn a_parse_that_passes_its_limit_has_a_trace() {
    let mut limits = Limits::default();
    (limits.steps, limits.steps_per_token) = (500, 0);
    let traced =
        lab::trace(&Language::from_source_within("E -> E + E | n", limits).unwrap(), &"n + ".repeat(40));
    assert_eq!(traced.result.unwrap_err().limit(), Some(500));
    assert!(traced.steps.iter().any(|step| step.kind == StepKind::DeepBack));
}

#[test]
fn a_trace_agrees_with_the_counters_and_changes_nothing() {
    let mut seen = std::collections::HashSet::new();
    for seed in 0..1500 {
        let mut dice = Dice::from_seed(seed, 600);
        let Ok(language) = Language::from_source(&check::random_grammar(&mut dice)) else { continue };
        let mut document = Document::new(&language, "").unwrap();
        for _ in 0..12 {
            let (at, word) = (dice.below(document.len() + 1), *dice.pick(&["a ", "b ", "c ", "a b "]));
            let traced = lab::trace_edit(&mut document, at..at, word);
            let Ok(work) = traced.result.map(|change| change.work()) else { break };
            let count = |kind| traced.steps.iter().filter(|step| step.kind == kind).count() as u64;
            let counted =
                [StepKind::ShallowBack, StepKind::ReBack, StepKind::ReParseDone, StepKind::Repair].map(count);
            assert_eq!(counted, [work.shallow_backs, work.re_backs, work.re_parse_dones, work.repairs]);
            let text = document.text();
            let is_token =
                |step: &&Step| step.kind == StepKind::Match && step.name.len() == 1 && step.name != "$";
            for step in traced.steps.iter().filter(is_token) {
                assert_eq!(text[step.byte_range.clone()], step.name, "{seed}");
            }
            let fresh = lab::trace(&language, &text).result.unwrap();
            check::equals_fresh_parse(&fresh, &text).unwrap();
            check::equals_fresh_parse(&document, &text).unwrap();
            seen.extend(traced.steps.iter().map(|step| step.kind));
        }
    }
    assert_eq!(seen.len(), 16, "{seen:?}");
}

#[cfg(feature = "cli")]
#[test]
fn the_command_prints_json_and_a_picture() {
    let folder =
        crate::command::Folder::new("trace").with("a.json", "[[1], 2]").with("edits", r#"[1, 0, "0, "]"#);
    let printed = folder.run(&["trace", "a.json", "edits", "--format=json"], "").out;
    let steps = serde_json::from_str::<serde_json::Value>(&printed).unwrap()["steps"].clone();
    let skip = steps.as_array().unwrap().iter().find(|step| step["kind"] == "skip").unwrap();
    assert_eq!((&skip["name"], &skip["start"], &skip["end"]), (&"array".into(), &4.into(), &7.into()));

    let picture = folder.run(&["trace", "a.json", "edits", "--format=dot"], "").out;
    for (text, colour) in [("0", "orange"), ("1", "palegreen"), ("]", "palegreen"), ("[", "gray90")] {
        let line = picture.lines().find(|line| line.contains(&format!(r#"\"{text}\""#))).unwrap();
        assert!(line.contains(colour), "{line}");
    }
    folder.assert_fails(&["trace", "a.json", "-"], r#"{"op": "undo"}"#, 2, "only edits of the text");
}
