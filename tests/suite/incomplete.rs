//! Incomplete grammars, with the examples of the paper on the Fred editor.

use reback::{Document, Language};

use crate::support::{assert_refused, messages, rbg, sexp};

/// Checks every text of up to four of `letters` against `expected`, which gives the start of the
/// tree of a valid text. `?` is no token of any of the grammars: it is the paper's `ERROR`.
#[track_caller]
fn assert_language(rules: &str, letters: &str, expected: impl Fn(&[char]) -> Option<&'static str>) {
    let language = Language::from_source(&format!("skip space = / +/; {rules}")).unwrap();
    let mut pending = vec![Vec::new()];
    while let Some(word) = pending.pop() {
        let text: String = word.iter().flat_map(|&letter| [letter, ' ']).collect();
        let document = Document::new(&language, &text).unwrap();
        let tree = messages(&document).is_empty().then(|| sexp(&document));
        let is_right = match (&tree, expected(&word)) {
            (Some(tree), Some(start)) => tree.starts_with(start),
            (tree, start) => tree.is_none() && start.is_none(),
        };
        assert!(is_right, "{text:?} gives {tree:?}, not {:?}", expected(&word));
        assert_eq!(document.opening_work().deep_backs, 0, "an LL(1) grammar went back in {text:?}");
        pending
            .extend(letters.chars().filter(|_| word.len() < 4).map(|letter| [&word[..], &[letter]].concat()));
    }
}

#[test]
fn what_an_element_takes_depends_on_the_rule_that_led_to_it() {
    let rules = r#"A = "a" | C; B = "b" | C; C = U; unstructured U;"#;
    assert_language(&format!("S = A; {rules}"), "ab?", |word| match word {
        ['a'] => Some("(S (A a"),
        [] | ['a', ..] => None,
        _ => Some("(S (A (C (U "),
    });
    assert_language(&format!("S = B; {rules}"), "ab?", |word| match word {
        ['b'] => Some("(S (B b"),
        [] | ['b', ..] => None,
        _ => Some("(S (B (C (U "),
    });
}

#[test]
fn a_token_that_selects_an_alternative_never_starts_the_element() {
    // The scan of the paper has `b e`, but its token set has no `e`.
    assert_language(r#"A = "a" "c" | "b" "c" | U; unstructured U;"#, "abc?", |word| match word {
        ['a', 'c'] => Some("(A a c"),
        ['b', 'c'] => Some("(A b c"),
        ['c' | '?', ..] => Some("(A (U "),
        _ => None,
    });
}

#[test]
fn the_transformed_grammar_of_the_paper() {
    let rules = r#"A = "b" B | "c" C; B = "b" | D; C = "c" | D; D = "d" | U; unstructured U;"#;
    assert_language(rules, "bcd?", |word| match word {
        ['b', 'b'] => Some("(A b (B b"),
        ['c', 'c'] => Some("(A c (C c"),
        ['b', 'd'] => Some("(A b (B (D d"),
        ['c', 'd'] => Some("(A c (C (D d"),
        ['b', 'c' | '?', ..] => Some("(A b (B (D (U "),
        ['c', 'b' | '?', ..] => Some("(A c (C (D (U "),
        _ => None,
    });
}

#[test]
fn an_empty_alternative_wins_on_what_follows_it() {
    assert_language(r#"S = A "z"; A = U | ; unstructured U;"#, "az", |word| match word {
        ['z'] => Some("(S (A) z"),
        [inside @ .., 'z'] if !inside.contains(&'z') => Some("(S (A (U "),
        _ => None,
    });
}

#[test]
fn an_option_before_an_element_wins_only_while_it_is_open() {
    assert_language(r#"S = X U; X = "a" "b"? | "c"; unstructured U;"#, "abc", |word| match word {
        ['a', 'b'] => None,
        ['a', 'b', ..] => Some("(S (X a b) (U "),
        ['a', _, ..] => Some("(S (X a) (U "),
        ['c', _, ..] => Some("(S (X c) (U "),
        _ => None,
    });
}

#[test]
fn a_preferred_rule_finds_structure_and_takes_all_it_can() {
    let rules = r#"S = U; unstructured U; preferred P = "a" ("b" "b")? | "c"; token x = /x/;"#;
    assert_eq!(sexp(&rbg(rules, "x a b b c b % a")), "(S (U x (P a b b) (P c) b % (P a)))");
    assert_eq!(messages(&rbg(rules, "a b x")), [(3..3, "expected `b`".to_owned())]);
}

#[test]
fn what_follows_an_element_wins_over_a_preferred_rule() {
    let rules = r#"S = "<" U "a" "!"; unstructured U; preferred P = ("a" | "b") "c";"#;
    assert_eq!(sexp(&rbg(rules, "< b c c a !")), "(S < (U (P b c) c) a !)");
    assert!(!messages(&rbg(rules, "< c a c a !")).is_empty());
}

#[test]
fn an_element_may_have_its_own_preferred_rules_and_exceptions() {
    let rules =
        r#"S = U; unstructured U prefers P except "]"; P = "[" V? "]"; unstructured V prefers Q; Q = "q";"#;
    assert_eq!(sexp(&rbg(rules, "q [ q [ ]")), "(S (U q (P [ (V (Q q) [) ])))");
    assert_eq!(messages(&rbg(rules, "q ] q")).len(), 1);
}

#[test]
fn an_unclosed_token_is_an_error_even_in_an_element() {
    let document = rbg(r#"token quote = "<" until ">"; S = U; unstructured U;"#, "a <b> <c");
    assert!(messages(&document)[0].1.ends_with("found unclosed `<c`"), "{:?}", messages(&document));
}

#[test]
fn the_restrictions_are_located_errors() {
    let refused = |rules: &str, blamed, cause| {
        assert_refused(&format!("top = \"t\"; unstructured U; unstructured V; {rules}"), blamed, cause)
    };
    refused(r#"A = B | "x"? V "y"; B = U;"#, "A", "can start with two unstructured elements, `U` and `V`");
    refused(r#"A = "x" (U | V);"#, "A", "can go on with two unstructured elements, `U` and `V`");
    refused(r#"A = "x" B U | "y" B V; B = "b";"#, "B", "can be followed by two unstructured elements");
    refused(
        r#"A = B "x"? V; B = "b" U;"#,
        "A",
        "lets the unstructured element `U` be followed by another, `V`",
    );
    refused(r#"A = ("x" | U)*;"#, "A", "lets the unstructured element `U` be followed by another, `U`");
    refused(r#"preferred P = "x"? V "y";"#, "P", "cannot start with the unstructured element `V`");
    refused(r#"preferred P = "x" B "y"?; B = V;"#, "P", "cannot end with the unstructured element `V`");
    refused(r#"preferred P = "x"?;"#, "P", "cannot be empty");
    refused(r#"preferred P = "x" "y"; preferred Q = "z" | "x";"#, "Q", "cannot start with `x`, as `P` does");
    assert_refused(r#"preferred P = "x";"#, "P", "no unstructured element");
    assert_refused("token t = /t/; unstructured U prefers t ;", "t", "is a token, not a rule");
}
