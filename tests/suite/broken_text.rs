//! Text with syntax errors takes about the work of valid text.

use std::sync::Arc;

use reback::check::{self, SAMPLES};
use reback::lab::{self, StepKind};
use reback::{Document, Language, Limits, Work};

use crate::support::{assert_linear, edit, json, lua, open};

/// All but the lexer's work, which is the same with and without an error.
fn parsing(work: Work) -> u64 {
    work.steps + work.repair_steps + work.tree_steps
}

/// The text before, a piece to repeat, and the text after.
const VALID: [(&str, [&str; 3]); 4] = [
    ("c", ["", "int f(int a) { if (a) { g(a, b[1]); } return a * 2; }\n", ""]),
    ("json", ["{\"all\": [", "{\"a\": [1, 2], \"b\": {\"c\": null}},\n", "0]}"]),
    ("lua", ["describe('a', function()\n", "local a = f(b, {1, 2}) if a then g(a) end\n", "end)"]),
    ("pascal", ["program p; begin\n", "if a > 1 then begin f(a, b[2]); a := a * 2 end;\n", "end."]),
];

#[test]
fn one_error_or_hole_adds_little_to_the_work_of_opening() {
    for (name, [before, piece, after]) in VALID {
        let valid = parsing(open(name, &format!("{before}{}{after}", piece.repeat(2000))).opening_work());
        for flaw in [") ", "<#name#> "] {
            for place in [0, 1000, 2000] {
                let text =
                    format!("{before}{}{flaw}{}{after}", piece.repeat(place), piece.repeat(2000 - place));
                let document = open(name, &text);
                let work = parsing(document.opening_work());
                assert!(document.diagnostics().len() > 0, "{name}");
                assert!(
                    work * 10 <= valid * 11,
                    "{name}, `{flaw}` at {place}: {work}, and {valid} when valid"
                );
            }
        }
    }
}

/// A traced parse does not use the fast path.
#[test]
fn the_fast_path_changes_neither_the_tree_nor_the_diagnostics_of_a_broken_text() {
    for (name, sample) in SAMPLES {
        let language = Language::bundled(name).unwrap();
        let long = sample.repeat(4);
        for cut in (0..long.len()).step_by(long.len() / 40).map(|at| long.floor_char_boundary(at)) {
            let text = format!("{}{}", &long[..cut], &long[long.floor_char_boundary(cut + 7)..]);
            let without = lab::trace(&language, &text).result.unwrap();
            check::equals_fresh_parse(&without, &text).unwrap();
            check::store_is_sound(&Document::new(&language, &text).unwrap()).unwrap();
        }
    }
}

#[test]
fn a_repair_is_replayed_while_what_it_saw_is_unchanged() {
    let mut document = lua(&"a b c = = d ) e ".repeat(300));
    let opening = document.opening_work();
    // The trials of these repairs looked at the block around them, so Skip cannot move them into another.
    edit(&mut document, 0..0, "do ");
    let work = edit(&mut document, 0..3, "").work();
    assert!(work.repairs * 2 > opening.repairs, "{work:?}");
    assert!(work.repair_steps * 5 < opening.repair_steps, "{work:?}, and {opening:?} to search for all");
}

#[test]
fn a_known_repair_is_not_replayed_under_other_callers() {
    let mut document = json("[[1, 2}, 3]");
    for (range, text) in [(1..2, "{\"a\": ["), (1..8, "["), (0..1, "{\"b\": "), (0..6, "[")] {
        edit(&mut document, range, text);
    }
    assert_eq!(document.text(), "[[1, 2}, 3]");
}

#[test]
fn a_reparse_stops_inside_a_long_block_that_it_has_entered_anew() {
    // The repair before the block reads its first statements, and the errors inside keep Skip from it.
    let text = |count| format!("x = = 1\ndo\nf(a)\n{}", "y = = 2 g(b) local c = {1, 2} h(c)\n".repeat(count));
    for count in [100, 2000] {
        let mut document = lua(&text(count));
        let block = document.root().children().last().unwrap().id();
        let trace = lab::trace_edit(&mut document, 14..14, ", b");
        assert_eq!(trace.steps.last().unwrap().kind, StepKind::ReParseDone);
        let work = trace.result.unwrap().work();
        assert!(work.total() < 20_000, "among {count} errors: {work:?}");
        assert_eq!(document.root().children().last().unwrap().id(), block);
        check::equals_fresh_parse(&document, &document.text()).unwrap();
    }
}

#[test]
fn a_stray_quote_in_a_long_line_leaves_the_rest_of_the_line_its_tree() {
    let mut document = json(&format!("[{}0]", "[1, 2], ".repeat(5000)));
    let last = document.root().descendants().filter(|node| node.kind() == "array").last().unwrap().id();
    for (range, text) in [(9..9, "\""), (9..10, "")] {
        let work = edit(&mut document, range, text).work();
        assert!(work.tokens_lexed < 10 && work.steps < 500, "{work:?}");
        assert_eq!(document.diagnostics().len(), text.len());
        assert!(document.node(last).is_some());
    }
}

#[test]
fn many_long_unclosed_strings_are_lexed_in_linear_work() {
    assert_linear(20_000, |count| json(&format!("\"{}", "\\\" ".repeat(count))).opening_work().bytes_lexed);
}

#[test]
fn the_search_for_repairs_counts_against_the_limit() {
    // It is too short for the fast path, whose steps count for more.
    let text = "x = = 1 f(a,, b)\n".repeat(15);
    let work = lua(&text).opening_work();
    let within = |steps| {
        let mut limits = Limits::default();
        limits.steps = steps;
        limits.steps_per_token = 0;
        Document::new(&Language::bundled("lua").unwrap().with_limits(limits), &text)
    };
    assert_eq!(
        within(work.steps + work.repair_steps / 256).unwrap_err().limit(),
        Some(work.steps + work.repair_steps / 256)
    );
    within(2 * work.steps + work.repair_steps / 128).unwrap();
}

#[test]
fn opening_is_cancelled_before_the_text_is_lexed() {
    let mut limits = Limits::default();
    limits.cancel = Some(Arc::new(true.into()));
    let language = Language::bundled("json").unwrap().with_limits(limits);
    let traced = lab::trace(&language, &format!("[{}0]", "1, ".repeat(100_000)));
    assert!(traced.result.unwrap_err().is_cancelled());
    assert_eq!(traced.steps, [], "the parser never began");
}
