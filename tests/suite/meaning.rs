//! What a parse is, and the inputs on which the algorithm as published goes wrong.

use reback::{Document, Language};

use crate::support::{assert_linear, edit, messages, parse, rbg, sexp};

fn accepts(rules: &str, text: &str) -> bool {
    rbg(rules, text).diagnostics().len() == 0
}

#[test]
fn skip_does_not_hide_an_earlier_alternative() {
    let mut document = parse("S -> x A a | y A b a\nA -> c | c b", "x c b a");
    assert_eq!(sexp(&document), "(S x (A c b) a)");
    edit(&mut document, 0..1, "y");
    assert_eq!(sexp(&document), "(S y (A c) b a)");
}

#[test]
fn a_token_put_in_front_reopens_a_finished_node() {
    let mut document = parse("S -> a | A b\nA -> b S | a", "a b");
    edit(&mut document, 0..0, "b ");
    assert_eq!(sexp(&document), "(S (A b (S a)) b)");
}

#[test]
fn parsing_resumes_at_the_choice_that_looked_at_the_change() {
    let mut document = parse("S -> A B\nA -> a b | a\nB -> b c | c", "a c");
    edit(&mut document, 2..2, "b ");
    assert_eq!(sexp(&document), "(S (A a b) (B c))");
}

#[test]
fn nested_alternatives_with_a_common_start_take_linear_steps() {
    let steps = |open: &str, depth: usize, closers: usize| {
        let document = parse(
            "E -> T + E | T\nT -> ( E ) | n",
            &format!("{}n{}", open.repeat(depth), ")".repeat(closers)),
        );
        assert_eq!(document.diagnostics().len(), usize::from(closers < depth));
        document.opening_work().steps
    };
    let [a, b, c, d] = [4, 8, 12, 16].map(|depth| steps("(", depth, depth));
    assert_eq!([b - a, c - b], [d - c; 2]);
    assert_linear(1000, |depth| steps("(", depth, depth));
    assert_linear(1000, |depth| steps("(", depth, 0));
    assert_linear(1000, |depth| steps("(n+", depth, depth));
}

#[test]
fn an_ambiguous_list_before_a_stray_token_takes_quadratic_steps_at_worst() {
    let steps = |count: u64| {
        let document =
            parse("S -> A S | A\nA -> a b | a B\nB -> b", &format!("{}b", "a b ".repeat(count as usize)));
        assert!(document.diagnostics().next().unwrap().byte_range().start >= 4 * count as usize - 1);
        document.opening_work().steps
    };
    for count in [4, 8, 12, 16, 200] {
        assert!(steps(2 * count) <= 4 * steps(count), "{count}: {} then {}", steps(count), steps(2 * count));
    }
}

#[test]
fn backtracking_goes_into_finished_nodes() {
    let document = parse("S -> A b\nA -> a b | a", "a b");
    assert_eq!(sexp(&document), "(S (A a) b)");
    assert_eq!(document.opening_work().deep_backs, 1);
}

#[test]
fn an_empty_alternative_is_undone_at_the_same_token() {
    let document = parse("S -> A b | c A a\nA -> ε | a", "a b");
    assert_eq!(sexp(&document), "(S (A a) b)");
    assert_eq!((document.opening_work().shallow_backs, document.opening_work().deep_backs), (1, 0));
}

#[test]
fn a_choice_closes_after_lookahead_tokens() {
    let rules = |k: &str| format!(r#"lookahead {k}; s = "a"? "a" "a" "a" "b";"#);
    assert!(!accepts(&rules("2"), "a a a b"));
    assert!(accepts(&rules("3"), "a a a b"));
    assert!(accepts(&rules("unbounded"), "a a a b"));
}

#[test]
fn an_alternative_may_be_longer_than_the_lookahead() {
    assert!(accepts(r#"lookahead 1; s = "a"+ "b" | "a"+ "c";"#, "a a a a a a c"));
}

#[test]
fn a_cut_closes_the_choices_of_its_own_rule_only() {
    assert!(!accepts(r#"s = "a" ~ "b" | "a" "c";"#, "a c"));
    assert!(!accepts(r#"s = ("a" ~ "b")* "c" | "a" "d";"#, "a d"));
    assert!(accepts(r#"s = t | "a" "c"; t = "a" ~ "b";"#, "a c"));
}

#[test]
fn repetition_is_greedy_and_gives_back() {
    assert_eq!(sexp(&rbg(r#"s = x* y; x = "a"; y = "a" "a"?;"#, "a a a")), "(s (x a) (x a) (y a))");
}

#[test]
fn operators_group_by_level_and_side() {
    let rules = r#"e = @left(1) e "-" e | @left(2) e "*" e | @right(3) "-" e | @right(4) e "^" e | @left(5) e "!" | "n";"#;
    assert_eq!(sexp(&rbg(rules, "n-n-n*n")), "(e (e (e n) - (e n)) - (e (e n) * (e n)))");
    assert_eq!(sexp(&rbg(rules, "-n^n^n!*n")), "(e (e - (e (e n) ^ (e (e n) ^ (e (e n) !)))) * (e n))");
}

#[test]
fn left_recursion_gives_back_too() {
    assert_eq!(sexp(&parse("S -> E + x\nE -> E + n | n", "n + n + x")), "(S (E (E n) + n) + x)");
}

#[test]
fn the_longest_token_wins_and_a_literal_wins_a_tie() {
    let document = rbg(r#"token name = /[a-z]+/; s = (name | "if")*;"#, "if iffy i");
    assert_eq!(
        document.root().children().map(|token| token.kind()).collect::<Vec<_>>(),
        ["if", "name", "name"]
    );
}

#[test]
fn a_stray_word_is_an_error_where_it_stands() {
    let document = rbg(r#"token number = /[0-9]+/; prog = cmd+; cmd = "go" number;"#, "go 1 2 go 3");
    assert_eq!(messages(&document), [(5..6, "expected `go` or the end of the text, found `2`".to_owned())]);
    assert_eq!(document.diagnostics().next().unwrap().expected().collect::<Vec<_>>(), ["go", "$"]);
    assert_eq!(sexp(&document), "(prog (cmd go 1) (ERROR 2) (cmd go 3))");
}

#[test]
fn bnf_takes_every_arrow_and_every_empty() {
    let document = parse(
        "\u{feff}// sums\r\nE → T X\r\nX ::= + E\r\nX -> λ\r\nT -> id\r\n  | '|' E '|' Y\r\nY -> ε |",
        "id + |id|",
    );
    assert_eq!(sexp(&document), "(E (T id) (X + (E (T | (E (T id) (X)) | (Y)) (X))))");
}

#[test]
fn passing_the_step_limit_names_the_rule_and_keeps_the_text() {
    let rules =
        format!(r#"lookahead unbounded; s = "ok" | slow; slow = {} "z";"#, r#"("a" | "a") "#.repeat(40));
    let (language, text) = (Language::from_source(&rules).unwrap(), "a".repeat(40));
    let error = Document::new(&language, &text).unwrap_err();
    assert!(error.limit().is_some() && error.message().ends_with("in rule `slow`"), "{error}");

    let mut document = Document::new(&language, "ok").unwrap();
    assert_eq!(document.edit(0..2, &text).unwrap_err(), error);
    assert_eq!((document.text(), document.diagnostics().len()), (text, 1));
    reback::check::store_is_sound(&document).unwrap();
    edit(&mut document, 40..40, "z");
    assert_eq!(document.diagnostics().len(), 0);
}

#[test]
fn recursive_lists_that_share_a_start_take_linear_steps() {
    let lists = [
        ("L -> n | n , L", "n , ", "n"),
        ("L -> S L | S\nS -> id = id ;", "id = id ; ", "id = ;"),
        ("E -> T + E | T\nT -> F * T | F\nF -> ( E ) | id", "id + ", ") id"),
    ];
    for (grammar, item, end) in lists {
        assert_linear(5000, |count| parse(grammar, &(item.repeat(count) + end)).opening_work().total());
    }
}

#[test]
fn a_stray_closer_is_dropped_rather_than_opened() {
    let document = rbg(r#"all = list*; list = "(" ("a" | list)* ")";"#, "(a)) (a)");
    assert_eq!(sexp(&document), r#"(all (list "(" a ")") (ERROR ")") (list "(" a ")"))"#);
}

#[test]
fn an_error_in_a_shared_call_is_repaired_on_the_alternative_that_fits_what_follows() {
    let rules = r#"all = (definition | prototype)*; definition = "f" list "{" "}"; prototype = "f" list ";";
        list = "(" "a" ("," "a")* ")";"#;
    for (end, kind) in [("{ }", "definition"), (";", "prototype")] {
        let document = rbg(rules, &format!("f ( a a , a , a , a , a , a ) {end} f ( a ) ;"));
        assert_eq!((messages(&document).len(), document.root().first_child().unwrap().kind()), (1, kind));
    }
}

/// A first parse passes over alternatives that have failed before, and a reparse tries each.
#[test]
fn a_first_parse_and_an_edit_pass_the_limit_alike() {
    let alternatives: Vec<String> = (0..300).map(|number| format!("a k{number}")).collect();
    let mut limits = reback::Limits::default();
    limits.steps = 0;
    let grammar = format!("S -> I S | ε\nI -> {}", alternatives.join(" | "));
    let language = reback::Language::from_source_within(&grammar, limits).unwrap();
    for (item, is_within) in [("a k299 ", false), ("a k3 ", true)] {
        let text = item.repeat(500);
        assert_eq!(reback::Document::new(&language, &text).is_ok(), is_within);
        assert_eq!(reback::Document::new(&language, "").unwrap().edit(0..0, &text).is_ok(), is_within);
    }
}

/// Such a grammar, and a text with a hole, are opened by the parser proper.
#[test]
fn a_long_text_opens_as_it_is_typed_with_a_huge_grammar_or_a_hole() {
    let huge =
        format!("all = _item*; _item = {};", vec![format!("({})", r#""a" "b" "#.repeat(9000)); 2].join("?"));
    for (grammar, text) in
        [(&*huge, "a b ".repeat(9000)), (r#"all = item*; item = "a" | "b";"#, "a <#item#> b ".repeat(200))]
    {
        let mut document = rbg(grammar, "");
        edit(&mut document, 0..0, &text);
        assert_eq!(document.diagnostics().len(), text.matches("<#").count());
    }
}
