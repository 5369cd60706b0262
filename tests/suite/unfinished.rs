//! Messages, fixes, soft templates and what may come next.

use reback::{Document, TemplatePart, check};

use crate::support::{assert_refused, edit, json, lua, messages, open, rbg};

/// The text with its templates drawn in.
fn drawn(document: &Document) -> String {
    let mut text = document.text();
    for template in document.templates(0..document.len()).collect::<Vec<_>>().into_iter().rev() {
        let draw = |part: TemplatePart| match part {
            TemplatePart::Literal(literal) => format!("⟨{literal}⟩"),
            TemplatePart::Placeholder(label) => format!("⟨…{label}⟩"),
            other => panic!("{other:?}"),
        };
        text.insert_str(
            template.node.byte_range().start,
            &template.parts.into_iter().map(draw).collect::<String>(),
        );
    }
    text
}

#[test]
fn a_message_names_rules_rather_than_their_tokens() {
    for (language, text, message) in [
        ("json", "[1, :]", "expected a value, found `:`"),
        ("lua", "x = f(]) y = 1", "expected an expression or `)`, found `]`"),
        ("lua", "while x", "expected `do`"),
        ("lua", "x = (a b)", "expected an operator"),
        ("c", "void f() { x = ; }", "expected an expression"),
        ("c", "int a; ) int b;", "expected a declaration or the end of the text, found `)`"),
        ("pascal", "var a: ; begin end.", "expected a type"),
    ] {
        assert_eq!(messages(&open(language, text))[0].1, message, "{text}");
    }
}

#[test]
fn a_grammar_may_say_what_messages_call_things() {
    let rules = r#"token n = /[0-9]/; all = "at" _when; _when = n ":" n; describe _when as "an hour";"#;
    assert_eq!(messages(&rbg(rules, "at"))[0].1, "expected an hour");
    assert_eq!(drawn(&rbg(rules, "at")), "at⟨…hour⟩");
    assert_refused(r#"a = "x"; describe b as "c";"#, "b", "not defined");
}

#[test]
fn a_missing_closer_points_at_its_opener() {
    for (language, text, opener) in [
        ("json", "[[1], [2", Some(6..7)),
        ("json", "[1 2]", None),
        ("c", "void f() { if (g(a) return; }", Some(14..15)),
        ("c", "int f() { return 1 }", None),
        ("lua", "x = 1 if a then f()", Some(6..8)),
        ("toml", "[[a", Some(0..2)),
        ("latex", "a \\(x\n\nb", Some(2..4)),
        ("latex", "a $x\n\nb", Some(2..3)),
    ] {
        let document = open(language, text);
        assert_eq!(
            document.diagnostics().next().unwrap().opener().map(|one| one.byte_range()),
            opener,
            "{text}"
        );
    }
}

#[test]
fn a_fix_does_what_the_repair_did() {
    for (language, text, fixed) in [
        ("json", r#"{"a" [1, 2]}"#, Some(r#"{"a": [1, 2]}"#)),
        ("json", "[[1, 2:]]", Some("[[1, 2]]")),
        ("json", "[[{}", Some("[[{}]]")),
        ("json", "[1, ", None),
        ("json", "[01]", None),
        ("lua", "while f(x", Some("while f(x) do end")),
        ("lua", "local]x = 1", Some("local x = 1")),
        ("lua", "x = (a b)", None),
    ] {
        let mut document = open(language, text);
        let fix = document.diagnostics().next().unwrap().fix();
        let outcome = fix.map(|fix| edit(&mut document, fix.byte_range, &fix.text)).map(|_| document.text());
        assert_eq!(outcome.as_deref(), fixed, "{text}");
        assert!(fixed.is_none() || messages(&document).is_empty());
    }
}

#[test]
fn templates_show_what_a_construct_lacks() {
    assert_eq!(drawn(&lua("local function")), "local function⟨…name⟩⟨(⟩⟨)⟩⟨end⟩");
    assert_eq!(drawn(&json(r#"[{"a"}, [1 2]]"#)), r#"[{"a"⟨:⟩⟨…value⟩}, [1⟨,⟩ 2]]"#);
    assert_eq!(drawn(&open("c", "void f() { while }")), "void f() { while⟨(⟩⟨…expression⟩⟨)⟩⟨…statement⟩ }");
    let document = json("[[1 2], [3 4], [5 6]]");
    let offsets =
        |range| document.templates(range).map(|one| one.node.byte_range().start).collect::<Vec<_>>();
    assert_eq!(
        [offsets(0..21), offsets(4..10), offsets(17..17), offsets(18..99)],
        [vec![3, 10, 17], vec![10], vec![17], vec![]]
    );
}

#[test]
fn what_may_come_next_does_not_depend_on_what_does() {
    let document = lua("for i = 1, 2 do end");
    assert_eq!(document.next_at(5).unwrap().literals, ["=", ",", "in"]);
    let next = document.next_at(3).unwrap();
    assert_eq!((next.tokens, next.rules, next.may_end), (vec!["name"], vec!["name_list"], false));
    let next = document.next_at(15).unwrap();
    assert!(next.literals.contains(&"end") && next.rules.contains(&"while_statement") && !next.may_end);
    assert!(document.next_at(19).unwrap().may_end && document.next_at(20).is_err());
}

#[test]
fn what_may_come_next_is_found_locally() {
    let function = "int f(int a) { return g(a) + 1; }\n";
    let [small, large] = [100, 10_000].map(|count| {
        let document = open("c", &function.repeat(count));
        let start = function.len() * count / 2;
        (start..start + function.len()).map(|at| document.next_at(at).unwrap().work.total()).max().unwrap()
    });
    assert!(large <= 2 * small, "{small} against {large}");
}

#[test]
fn a_sample_that_is_cut_off_gets_only_missing_elements() {
    for (name, sample) in check::SAMPLES {
        for token in open(name, sample).root().descendants().filter(|node| node.is_token()) {
            let document = open(name, &sample[..token.byte_range().end]);
            let error = document.root().descendants().find(|node| node.is_error());
            assert!(error.is_none(), "{name}: {:?} at the end of {:?}", error, document.text());
        }
    }
}

#[test]
fn a_token_behind_a_cut_is_not_offered() {
    assert_eq!(rbg(r#"all = "x" (~ "a" | "b");"#, "x").next_at(1).unwrap().literals, ["a"]);
    assert_eq!(rbg(r#"r = "c" "e"* ( | r ~);"#, "c c e").next_at(5).unwrap().literals, ["e"]);
    assert_eq!(rbg(r#"r = r ~ s "c" | ; s = ~ | "a";"#, "").next_at(0).unwrap().literals, ["c"]);
}

#[test]
fn constructs_are_those_that_may_start_at_a_cursor() {
    let texts = |document: &Document, offset| -> Vec<String> {
        document.constructs_at(offset).unwrap().into_iter().map(|one| one.text).collect()
    };
    let statements = texts(&lua("f() "), 4);
    assert!(statements.contains(&"while <#expression#> do <#statement#> end".to_owned()), "{statements:?}");
    assert!(statements.contains(&"<#variable#> = <#expression#>".to_owned()), "{statements:?}");
    assert!(texts(&lua(""), 0).contains(&"do\n    <#statement#>\nend".to_owned()));

    let operands = texts(&lua("x = "), 4);
    assert!(operands.contains(&"not <#expression#>".to_owned()), "{operands:?}");
    assert!(!operands.iter().any(|text| text.contains("while") || text.contains('+')), "{operands:?}");

    assert!(texts(&open("rbg", ""), 0).contains(&"language <#name#>;".to_owned()));

    let hidden = rbg(r#"token n = /[0-9]/; all = _one*; _one = "say" n | "stop" | n;"#, "");
    assert_eq!(texts(&hidden, 0), ["say <#n#>"]);
    assert!(hidden.constructs_at(1).is_err());
}

#[test]
fn a_soft_keyword_is_offered_where_a_rule_names_it() {
    let document = crate::support::open("rbg", "a = ");
    let [start, inside] = [0, 4].map(|offset| document.next_at(offset).unwrap().literals);
    assert!(start.contains(&"token") && !inside.contains(&"token"), "{start:?} and {inside:?}");
}

#[test]
fn a_soft_keyword_that_a_guard_or_a_cut_bars_is_not_offered() {
    for (rules, offered) in [
        (r#"s = x ("a" | "b"); x = "x" !"b";"#, &["a"][..]),
        (r#"s = x ("a" | "b"); x = "x" !"b" | "x";"#, &["a", "b"]),
        (r#"s = "x" (!"b" ~ "a" | "b");"#, &["a", "b"]),
        (r#"s = "x" (~ y | "b"); y = !"b" "a";"#, &["a"]),
    ] {
        let document = rbg(&format!(r#"{rules} soft "b" as "a";"#), "x");
        let mut literals = document.next_at(1).unwrap().literals;
        literals.sort_unstable();
        assert_eq!(literals, offered, "{rules}");
    }
}
