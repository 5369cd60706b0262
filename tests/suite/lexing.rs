//! Modes, trailing context, delimiters, case, soft tokens and guards.

use crate::support::{assert_linear, assert_refused, edit, messages, open, parse, rbg, sexp};

fn kinds(document: &reback::Document) -> String {
    let tokens = document.root().descendants().filter(|node| node.is_token());
    tokens.map(|token| token.kind()).collect::<Vec<_>>().join(" ")
}

const QUOTES: &str = r#"
    token word = /[a-z]+/;
    mode main { "<" -> quoted; }
    mode quoted { token text = /[^>!]/; skip pause = "!"; ">" -> main; }
    line = (word | text | "<" | ">")*;"#;

#[test]
fn an_edit_is_lexed_on_until_the_modes_agree() {
    let mut document = rbg(QUOTES, &format!("a b c > {}", "d ".repeat(1000)));
    let work = edit(&mut document, 1..1, "<!").work();
    assert!(kinds(&document).starts_with("word < text text text text text > word word"));
    assert!(work.tokens_lexed < 12, "{work:?}");
    assert_eq!(document.trivia(0..4).map(|one| one.kind).collect::<Vec<_>>(), ["pause"]);
    edit(&mut document, 1..3, "");
    assert!(kinds(&document).starts_with("word word word > word"));
}

#[test]
fn a_literal_that_the_mode_lacks_is_named_as_such() {
    let document = rbg(r#"mode main { "<" -> q; } mode q { token t = /[^>]+/; } a = "<" t ">";"#, "<a>");
    assert_eq!(messages(&document)[0].1, "expected `>`, found `>`, which mode `q` does not have");
}

#[test]
fn a_trailing_context_is_no_part_of_the_token() {
    let rules = r#"token key = /[a-z]+/ before / *=/; token word = /[a-z]+/; line = (key | word | "=")*;"#;
    let mut document = rbg(rules, "a bc    = d");
    assert_eq!((kinds(&document), sexp(&document)), ("word key = word".into(), "(line a bc = d)".into()));
    edit(&mut document, 8..9, "");
    assert_eq!(kinds(&document), "word word word");
}

#[test]
fn a_long_trailing_context_is_read_once() {
    let rules = r#"token early = "a" before /a*b/; line = (early | "a" | "b")*;"#;
    for end in ["b", ""] {
        assert_linear(20_000, |count| {
            let document = rbg(rules, &("a".repeat(count) + end));
            let early = document.root().children().filter(|token| token.kind() == "early").count();
            assert_eq!(early, count * end.len());
            document.opening_work().total()
        });
    }
}

#[test]
fn delimiters_nest_or_keep_to_a_line() {
    let rules = r#"skip space = /\s/; token note = "(*" until "*)" nested;
        token code = /`(.)/ until "$1" inline; all = (note | code | "x")*;"#;
    let mut document = parse(rules, "(* a (* b *) c *) x `|y| x");
    assert_eq!(kinds(&document), "note x code x");
    edit(&mut document, 22..22, "\n");
    assert_eq!(messages(&document)[0].0.start, 20);
    assert_eq!(document.root().last_child().unwrap().kind(), "x");
    edit(&mut document, 10..12, "");
    assert_eq!(kinds(&document), "INVALID");
}

#[test]
fn a_negated_class_takes_whole_characters() {
    let rules =
        r#"token pair = /[^a][^a]/; token one = /[^a]/ before "a"; all = (pair | one | "a" | "é😀é")*;"#;
    assert_eq!(sexp(&parse(rules, "é😀€a😀éé😀éé")), "(all é😀 € a 😀é é😀é (ERROR é))");
}

#[test]
fn keywords_may_be_blind_to_case() {
    let document =
        rbg(r#"case blind; token word = /\pL+/; all = (word | "ask" | "été")*;"#, "ASK Été as\u{212a} Asks");
    assert_eq!(kinds(&document), "ask été word word");
    assert_eq!(
        sexp(&rbg(r#"case blind; skip note = "rem" until "mer"; all = "x";"#, "REM a MeR X")),
        "(all X)"
    );
}

#[test]
fn a_soft_token_has_the_kind_of_its_place() {
    let rules = r#"token name = /[a-z]+/; soft "to" as name; line = name name | "to" "!";"#;
    let mut document = rbg(rules, "to !");
    assert_eq!(kinds(&document), "to !");
    let change = edit(&mut document, 3..4, "b");
    assert_eq!((kinds(&document), change.changed_ranges()[0].start), ("name name".into(), 0));
    assert!(document.root().first_child().unwrap().is_named());
    assert_eq!(rbg(rules, "a").diagnostics().next().unwrap().expected().collect::<Vec<_>>(), ["name"]);
}

#[test]
fn a_guard_bars_the_next_token() {
    let rules = r#"all = item*; item = "a" !("b" | "c") | "b" | "c" | "d";"#;
    assert_eq!(sexp(&rbg(rules, "b a d a")), "(all (item b) (item a) (item d) (item a))");
    let document = rbg(rules, "a b");
    assert_eq!(document.diagnostics().next().unwrap().expected().collect::<Vec<_>>(), ["a", "d", "$"]);
    assert_eq!(messages(&rbg(r#"none = !"b" "b";"#, "b")), [(0..1, "unexpected `b`".to_owned())]);
}

#[test]
fn every_grammar_skips_a_byte_order_mark_at_the_start_alone() {
    let mut document = parse("token line = /[^;]+/; all = (line \";\")*;", "\u{feff}a;");
    assert_eq!(
        (sexp(&document), document.trivia(0..3).next().unwrap().kind),
        ("(all a ;)".into(), "byte_order_mark")
    );
    edit(&mut document, 0..0, "b");
    assert_eq!(document.root().first_child().unwrap().text(), "b\u{feff}a");
    assert_eq!(messages(&open("json", "[\u{feff}]")).len(), 1);
}

#[test]
fn faults() {
    assert_refused(r#"mode main { "<" -> inner; } a = "<";"#, "inner", "there is no mode `inner`");
    assert_refused(r#"mode inner { "<"; } a = "<";"#, "inner", "no token leads to mode `inner`");
    assert_refused(r#"mode m {} mode m {} a = "<";"#, "m", "defined twice");
    assert_refused(r#"mode main { except "<"; } a = "<";"#, r#""<""#, "no mode has it");
    assert_refused(
        r#"mode main { "<" -> m; "<" -> n; } mode m {} mode n {} a = "<";"#,
        r#""<""#,
        "two different modes",
    );
    assert_refused(r#"skip s = " " before "a"; a = "a";"#, "before", "not for what is skipped");
    assert_refused(
        r#"token t = "a" before /b*/; a = t;"#,
        "/b*/",
        "what token `t` stands before can be empty",
    );
    assert_refused("token t = /<.*?>/; a = t;", "/<.*?>/", "lazy repetition");
    assert_refused("token t = /a(?=b)/; a = t;", "(?=", "`before`");
    assert_refused("part d = /[0-9]/; a = d;", "d", "is a part");
    assert_refused(r#"a = "<" -> m;"#, "->", "not in a rule");
    assert_refused(r#"extensions ".a"; a = ;"#, r#"".a""#, "follows the last dot");
    assert_refused(
        r#"soft "a" as "b"; soft "b" as "c"; r = "c";"#,
        r#""b""#,
        "no other token can stand for it",
    );
    assert_refused(r#"case blind; r = "a" "A";"#, r#""A""#, "can never match");
    assert_refused(r#"r = !q "a"; q = "b";"#, "q", "is a rule, not a token");
    assert_refused("token t = /a(?&b)/; part b = /b/; r = t;", "(?&b)", "no part `b` is defined above");
    assert_refused("part b = /a[z-a]/; r = ;", "z-a", "part `b` has a faulty regular expression");
    assert_refused("part a = /a/; part b = /(?&a)[z-a]/; r = ;", "z-a", "part `b` has a faulty");
    let doubling: String = (0..30).map(|n| format!("part p{} = /(?&p{n})(?&p{n})/;", n + 1)).collect();
    let error = reback::Language::from_source(&format!("part p0 = /a/; {doubling}")).unwrap_err();
    assert!(error.span().is_some() && error.message().contains("part"), "{error}");
    assert_refused(r#"token INVALID = "a"; r = ;"#, "INVALID", "reserved");
}
