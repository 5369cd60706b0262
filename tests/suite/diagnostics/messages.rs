//! A message describes the mistake, and its range is the text at fault.

use reback::{Document, Language};

use super::{fixed, only};
use crate::support::{assert_refused, edit, json, open, parse, rbg};

/// The document has one diagnostic, which blames `blamed` and whose message starts with `message`.
#[track_caller]
fn assert_says(document: &Document, blamed: &str, message: &str) {
    let error = only(document);
    assert_eq!(document.slice(error.byte_range()).unwrap(), blamed, "{error:?}");
    assert!(error.message().starts_with(message), "{error:?}");
}

#[test]
fn an_unclosed_string_is_one_error() {
    for (language, text, blamed) in [
        ("c", "void f(int n) {\n  puts(\"hi);\n  g();\n}\nvoid h(void) {}", "\"hi);"),
        ("c", "void f(int n) {\n  a[0] = g(h(1, \"hi));\n  g(1, 2, 3);\n}", "\"hi));"),
        ("lua", "f(g('hi))\nh(1, 2)", "'hi))"),
        ("pascal", "begin\n  WriteLn('hi);\n  g(1, 2)\nend.", "'hi);"),
        ("json", "{\"a\": [\"b],\n \"c\": 1}", "\"b],"),
        ("toml", "a = \"b\nc = 1\n", "\"b"),
        ("rbg", "a = \"b;\nc = d;", "\"b;"),
    ] {
        let document = open(language, text);
        assert_says(&document, blamed, "unclosed string");
        assert_eq!((only(&document).code(), only(&document).fix()), ("malformed-token", None));
    }
}

#[test]
fn a_call_that_is_left_open_does_not_take_in_the_next_statement() {
    for next in ["g();", "g(x);", "g(1, 2);", "T x = {};", "g.x = 1;"] {
        let text = format!("void f(void) {{\n  printf(\"%d\", n\n  {next}\n}}");
        let document = open("c", &text);
        assert_says(&document, "", "expected `)`");
        assert_eq!(only(&document).byte_range().start, text.find("n\n").unwrap() + 1);
        assert_eq!(fixed(&document), text.replace("n\n", "n);\n"));
        assert!(only(&document).expected().all(|kind| kind != ";"));
    }
}

#[test]
fn a_word_that_is_typed_against_a_keyword_is_one_error() {
    for condition in ["a > 0", "(a > 0)", "not a", "a"] {
        let rest = format!("if {condition} then begin b end else c;\n    d\n  end;\n  e\nend.");
        let start = "begin\n  while a do begin\n    ";
        let mut document = open("pascal", &format!("{start}{rest}"));
        for (index, key) in "sum := total".char_indices() {
            let at = start.len() + index;
            edit(&mut document, at..at, &key.to_string());
            if key.is_alphabetic() {
                only(&document);
                let loops = document.root().descendants().filter(|node| node.kind() == "while_statement");
                assert!(loops.map(|node| node.text()).any(|text| text.ends_with("d\n  end")));
            }
        }
    }
}

#[test]
fn a_trailing_separator_is_named() {
    let document = json(r#"{"a": [1,],}"#);
    let said: Vec<_> =
        document.diagnostics().map(|one| (one.byte_range(), one.code(), one.message())).collect();
    let trailing =
        |range, item| (range, "trailing-separator", format!("trailing comma: expected {item} after `,`"));
    assert_eq!(said, [trailing(8..9, "a value"), trailing(10..11, "a pair")]);

    assert_eq!(fixed(&json("[1,\n]")), "[1\n]");
    assert_eq!(fixed(&open("lua", "f(a, b,)")), "f(a, b)");
    assert_says(&open("pascal", "procedure p(a: b;); begin end;"), ";", "trailing semicolon");
    assert_says(&json("[1,,2]"), "", "expected a value");
}

#[test]
fn a_faulty_escape_is_pointed_at() {
    for (language, text, blamed) in [
        ("toml", r#"dir = "C:\Users\me""#, r"\U"),
        ("toml", "a = \"\"\"\n\\n \\\n \\q\"\"\"", r"\q"),
        ("json", r#"["\n\\q\x"]"#, r"\x"),
        ("lua", r#"s = "\1\65a\300""#, r"\300"),
        ("lua", r"s = '\1\q'", r"\q"),
        ("rbg", r#"a = "\n\d";"#, r"\d"),
    ] {
        assert_says(&open(language, text), blamed, &format!("invalid escape `{blamed}`"));
    }
    assert_says(&json("\"a\tb\""), "\t", r"a string can hold `\t` only as an escape");
}

#[test]
fn a_bare_word_is_told_that_a_string_needs_quotes() {
    assert_says(&open("toml", "mode = fast"), "fast", "`fast` is no value: a string needs quotes");
    assert_says(&open("toml", "modes = [1, fast]"), "fast", "`fast` is no value: a string needs quotes");
    assert_says(&open("toml", "on = True"), "True", "`True` must be in lower case");
}

#[test]
fn an_invisible_character_is_named() {
    let texts = [
        ("c", "int a =_1;"),
        ("json", "[1,_2]"),
        ("lua", "a =_1"),
        ("pascal", "begin a :=_1 end."),
        ("toml", "a =_1"),
    ];
    for (language, text) in texts {
        for (character, name, replacement) in [
            ("\u{a0}", "U+00A0 (no-break space)", " "),
            ("\u{200b}", "U+200B (zero width space)", ""),
            ("\u{3000}", "U+3000 (ideographic space)", " "),
        ] {
            let document = open(language, &text.replace('_', character));
            assert_says(&document, character, &format!("unexpected character {name}"));
            assert_eq!(fixed(&document), text.replace('_', replacement));
        }
    }
    assert_eq!(fixed(&open("lua", "local\u{200b}a")), "local a");
    assert_eq!(fixed(&open("lua", "local na\u{200b}me = 1")), "local name = 1");
    assert_eq!(fixed(&json("[tr\u{200b}ue]")), "[true]");
}

#[test]
fn a_fix_deletes_only_what_is_surplus() {
    for (language, text) in [
        ("lua", "if a != b then g() end"),
        ("lua", "if !a then g() end"),
        ("lua", "x += 1"),
        ("lua", "x = a && b"),
        ("pascal", "begin if a != b then c end."),
        ("pascal", "begin if a then b; else c end."),
        ("latex", "a\n\\end{itemize}\n"),
        ("c", "int f() {\n  if (a > (b) {\n    g();\n  }\n}\n"),
    ] {
        assert_eq!(open(language, text).diagnostics().next().unwrap().fix(), None, "{text}");
    }
    assert_eq!(fixed(&open("lua", "do f() end g() end")), "do f() end g() ");
    assert_eq!(fixed(&open("lua", "x = = 1")), "x =  1");
    assert_eq!(fixed(&json("[1, @ 2]")), "[1,  2]");
    assert_eq!(fixed(&open("pascal", "begin x = 1 end.")), "begin x := 1 end.");
}

#[test]
fn a_token_that_fits_is_not_blamed_for_the_next_one() {
    let rules = r#"token n = /[a-z]+/; token d = /[0-9]+/; p = (("select" d | "pragma" n n) ";")*;"#;
    assert_says(&rbg(rules, "pragma 1;"), "1", "expected a n");
    assert_says(&rbg(rules, "select 2; pragma 1; select 3;"), "1", "expected a n");
}

#[test]
fn the_second_word_of_an_operator_is_named() {
    let rules = r#"token n = /[a-z0-9]+/; token s = /'[a-z]*'/; query = "select" _e ";";
        _e = operation | n | s | "null" | "(" _e ")";
        operation = @left(1) _e "or" _e | @left(2) _e "between" _e "and" _e | @left(3) _e "+" _e;"#;
    assert_says(&rbg(rules, "select a between 1;"), "", "expected `and`");
    assert_says(&rbg(rules, "select a 1;"), "", "expected an operator");
    assert_says(&open("c", "int a = b ? c;"), "", "expected `:`");
}

#[test]
fn each_sort_of_problem_has_its_code() {
    for (text, code) in [
        ("[1 2]", "missing"),
        ("[1", "unclosed"),
        ("[1]]", "unexpected"),
        ("[1,]", "trailing-separator"),
        ("[01]", "malformed-token"),
        ("[\u{a0}]", "invisible-character"),
        ("[<#value#>]", "hole"),
    ] {
        assert_eq!(only(&json(text)).code(), code, "{text}");
    }
}

const NUMBERS: &str =
    r#"token number = /[0-9]+/; token bad = /[0-9]+[a-z]+/; skip space = / /; all = number*;"#;

#[test]
fn the_first_message_that_applies_is_used() {
    let grammar =
        format!(r#"{NUMBERS} message bad when /(?<here>x+)$/ as "no $0"; message bad as "$0:\t$1";"#);
    assert_says(&parse(&grammar, "1 2axx 3"), "xx", "no `xx`");
    assert_says(&parse(&grammar, "1 2xa 3"), "2xa", r"`2xa`:\t$1");
}

#[test]
fn a_faulty_declaration_is_refused() {
    for (declaration, blamed, cause) in [
        (r#"message all as "a";"#, "all", "a rule, not a token"),
        (r#"message space as "a";"#, "space", "is skipped"),
        (r#"message "b" as "a";"#, r#""b""#, "the name of a token"),
        (r#"message bad when /(/ as "a";"#, "(", "faulty regular expression"),
        (r#"message bad when /\w{900}/ as "a";"#, r"/\w{900}/", "cannot be compiled"),
        (r#"message bad "a";"#, r#""a""#, "`as`, and the message"),
        (r#"message bad as "";"#, r#""""#, "is empty"),
        ("match a with b in all;", "a", "no rule has a field `a`"),
        ("two = a:number b:number; match a with b in bad;", "bad", "a token has no fields"),
    ] {
        assert_refused(&format!("{NUMBERS} {declaration}"), blamed, cause);
    }
    let many = Language::from_source(&format!("{NUMBERS} {}", r#"message bad as "a";"#.repeat(201)));
    assert_eq!(many.unwrap_err().limit(), Some(200));
}

#[test]
fn the_new_words_are_not_reserved() {
    let rules = r#"message = match when; match = "a"; when = in | with; in = "b"; with = "c";"#;
    assert_eq!(rbg(rules, "a b").root().to_sexp(), "(message (match a) (when (in b)))");
    assert_eq!(open("rbg", rules).diagnostics().len(), 0);
}
