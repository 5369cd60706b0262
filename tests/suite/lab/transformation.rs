//! Transformations, on the worked answers of a lecture on LL(1) parsing and on real grammars.

use reback::lab::Transformation::{self, Complete, LeftFactor, RemoveLeftRecursion, ToBnf};
use reback::{Document, Language, check, lab};

use super::analysis::analyze;
use crate::support::{parse, sexp};

fn transformed(source: &str, transformation: Transformation) -> String {
    lab::transform(source, &[transformation]).unwrap().source
}

#[test]
fn the_lectures_removal_of_left_recursion() {
    let source =
        "exp -> exp + term | exp - term | term\nterm -> term * factor | factor\nfactor -> ( exp ) | num";
    let expected = "exp -> term exp'\nexp' -> + term exp' | - term exp' | ε\nterm -> factor term'\nterm' -> * factor term' | ε\nfactor -> ( exp ) | num\n";
    assert_eq!(transformed(source, RemoveLeftRecursion), expected);
    assert!(analyze(expected).is_ll1());
}

/// The lecture names the first new rule `elsePart`. It does not say that the result still has a conflict.
#[test]
fn the_lectures_left_factoring() {
    let factored = transformed("ifSt -> if ( exp ) st else st | if ( exp ) st", LeftFactor);
    assert_eq!(factored, "ifSt -> if ( exp ) st ifSt'\nifSt' -> else st | ε\n");
    assert!(!analyze(&format!("st -> ifSt | other\n{factored}")).is_ll1());
    assert_eq!(transformed("seq -> st ; seq | st", LeftFactor), "seq -> st seq'\nseq' -> ; seq | ε\n");
}

/// The lecture is wrong that general left recursion can be removed only where there is no empty
/// production and no cycle, and that no programming language has it: Lua does.
#[test]
fn general_left_recursion_is_removed() {
    for (source, expected) in [
        ("S -> A a | b\nA -> A c | S d | ε", "S -> A a | b\nA -> b d A' | A'\nA' -> c A' | a d A' | ε\n"),
        ("S -> S | a", "S -> a\n"),
        ("S -> N S a | b\nN -> n | ε", "S -> N' S a S' | b S'\nS' -> a S' | ε\nN -> n | ε\nN' -> n\n"),
    ] {
        assert_eq!(transformed(source, RemoveLeftRecursion), expected);
    }
}

#[test]
fn only_the_rules_that_change_are_written_anew() {
    let source = "// Lists.\ntoken n = /[0-9]+/;\nlist = \"[\" item:n+ \"]\"; // One or more.\nother  =  n;\nfold list;\n";
    let expected =
        source.replace("item:n+ \"]\";", "item:n item:_list_list \"]\";\n_list_list = n _list_list | ();");
    assert_eq!(transformed(source, ToBnf), expected);
    assert_eq!(
        transformed("// Bars.\nS -> S '|' S' | 'S'", RemoveLeftRecursion),
        "// Bars.\nS -> 'S' S''\nS'' -> '|' S' S'' | ε\n"
    );
}

#[test]
fn a_literal_that_only_an_element_excepts_is_kept() {
    let source = r#"token word = /[a-z]+/; skip space = / /; s = _text; unstructured _text except "stop";"#;
    let complete = transformed(source, Complete);
    assert!(!complete.contains("unstructured"));
    let errors = |text| parse(&complete, text).diagnostics().count();
    assert_eq!((errors("a b"), errors("a stop")), (0, 1));
}

#[test]
fn what_is_dropped_is_noted_and_what_cannot_be_done_is_refused() {
    let notes = lab::transform(r#"e = @left(1) e ~ "+" e | "n";"#, &[RemoveLeftRecursion]).unwrap().notes;
    assert!(notes[0].contains("levels") && notes[1].contains("cuts"), "{notes:?}");
    for (source, transformation, cause) in [
        ("S -> S a", RemoveLeftRecursion, "can never finish"),
        ("S -> S | a", LeftFactor, "cannot be run"),
        (r#"s = !"b" s "a" | "b";"#, RemoveLeftRecursion, "a guard in rule `s`"),
    ] {
        let error = lab::transform(source, &[transformation]).unwrap_err();
        assert!(error.message().contains(cause) && error.span().is_some(), "{error}");
    }
    let doubling: String = (0..40).map(|n| format!("R{} -> R{n} a | R{n} b\n", n + 1)).collect();
    assert!(
        lab::transform(&format!("R0 -> R40 c | d\n{doubling}"), &[RemoveLeftRecursion])
            .unwrap_err()
            .limit()
            .is_some()
    );
}

#[test]
fn transformed_bundled_grammars_parse_their_samples() {
    for (name, sample) in Language::bundled_names().zip(check::SAMPLES.iter().map(|sample| sample.1)) {
        let language = Language::bundled(name).unwrap();
        let tree = sexp(&Document::new(&language, sample).unwrap());
        for transformation in [Complete, ToBnf, LeftFactor, RemoveLeftRecursion] {
            let document = parse(&transformed(language.source(), transformation), sample);
            assert_eq!(document.diagnostics().count(), 0, "{name}, {transformation:?}");
            assert!(
                transformation == RemoveLeftRecursion || sexp(&document) == tree,
                "{name}, {transformation:?}"
            );
        }
    }
}

#[test]
fn a_result_that_is_too_large_to_load_has_passed_a_limit() {
    let doubling: String = (0..13).map(|level| format!("A{level} -> A{0} x | A{0} y\n", level + 1)).collect();
    let source = format!("{doubling}A13 -> A0 z | w");
    let error = reback::lab::transform(&source, &[RemoveLeftRecursion]).unwrap_err();
    assert!(error.message().contains("would not load") && error.limit().is_some(), "{error}");
}
