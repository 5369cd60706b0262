//! Edits on which reusing the old tree too readily gives a wrong one.

use std::ops::Range;

use reback::Language;
use reback::check::Subject;

use crate::support::{edit, messages, rbg, sexp};

/// Runs every check on one transaction, with chunks so small that these texts have several.
#[track_caller]
fn assert_exact(rules: &str, text: &str, edits: &[(Range<usize>, &str)]) {
    let language = Language::from_source(&format!("skip space = / +/; {rules}")).unwrap();
    assert_eq!(Subject::open(&language, text, true).unwrap().unwrap().edit(edits), Ok(true));
}

#[test]
fn a_cut_after_the_resumption_leaves_the_choices_of_earlier_siblings_open() {
    let rules = r#"lookahead unbounded; s = a b; a = "x" | "x" "y" "y" "z" "w"; b = "y" "y" "z" ~ "v";"#;
    let mut document = rbg(rules, "x y y z v");
    edit(&mut document, 8..9, "w");
    edit(&mut document, 9..9, " y y z v");
    assert_eq!(sexp(&document), "(s (a x y y z w) (b y y z v))");
}

#[test]
fn an_error_ahead_that_went_back_to_the_last_choice_of_an_iteration_is_repaired_anew() {
    let mut document =
        rbg(r#"lookahead 5; top = _r*; _r = "a" "a" "a"?; unused = "b";"#, "a a aspace  a ab  a ");
    edit(&mut document, 12..12, "space ");
    assert_eq!(messages(&document)[3].1, "expected `a`, found `b`");
}

#[test]
fn backtracking_reaches_the_choices_after_an_error_in_an_old_node() {
    let rules = r#"top = "x"? pair "b" "c"; pair = "(" "a" tail; tail = | "b" "b";"#;

    let mut document = rbg(rules, "( ! a b");
    edit(&mut document, 0..0, "x ");
    assert_eq!(document.diagnostics().last().unwrap().expected().collect::<Vec<_>>(), ["b", "c"]);
}

#[test]
fn a_list_that_moves_out_from_under_its_label_is_reported() {
    let rules = r#"lookahead unbounded; top = r*;
        r = "c" x:_cs | ("b" _cs "e" | "a") "b" "e"?;
        _cs = "b" "a" | "c"+;"#;
    assert_exact(rules, "c cc c c c c c b a  c c c c b a ", &[(18..19, "b ")]);
}

#[test]
fn an_iteration_whose_error_was_tried_outside_its_list_is_not_reused() {
    let rules = r#"lookahead 5; top = r*; r = "a" ("a" "c" r* "a"*)+ "c"* | "c" r; unused = "b";"#;
    let text = format!("cc c a a c c  c a aa a{} ", " c".repeat(15));
    assert_exact(rules, &text, &[(0..1, ""), (5..5, "space ")]);
}

#[test]
fn the_first_iteration_of_a_plus_becomes_a_choice_further_on() {
    let rules = r#"lookahead 2; top = _r*;
        _r = "a" "b"+ t | s+ "a";
        s = "b" "c" "a" | s "b" | @right(1) "c" s;
        t = "c" "b"? | @right(2) "c" t;"#;
    assert_exact(rules, "cc  b c a b c  a  a c cspace  c space  c a bc ", &[(4..9, "")]);
}

#[test]
fn a_skipped_node_that_is_parsed_after_all_reaches_an_error_as_in_a_fresh_parse() {
    let rules = r#"lookahead unbounded; r = "a" _t | "d" "b" "a" "d";
        s = "b" "b"? | s "a" "d";
        _t = | "d" s* "b"+ | r+ _t;"#;
    assert_exact(rules, "a a d b a d ", &[(6..6, "a a d b d b ")]);
}

#[test]
fn a_token_before_trivia_that_were_cut_differently_is_reported() {
    let language = Language::bundled("latex").unwrap();
    let mut subject =
        Subject::open(&language, "\\url{https://a.org/gcd%20notes}.\n\\end{aside}", true).unwrap().unwrap();
    assert_eq!(subject.edit(&[(21..21, "d}")]), Ok(true));
}

#[test]
fn a_list_that_leaves_the_label_of_a_list_further_out_is_reported() {
    let rules = r#"lookahead unbounded; top = _r*; _r = "e" | ("c" _r | "e" "a" y:_r? "d")+ | "f" "d";"#;
    assert_exact(rules, "c e a d c e e a d c f d e a c e a d e a d c c f d ", &[(28..30, "d ")]);
}
