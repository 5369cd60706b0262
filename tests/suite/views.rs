//! Highlights, folds and symbols.

use reback::{Document, check};

use crate::support::{assert_refused, edit, open, rbg};

fn highlights(document: &Document) -> String {
    let shown = |one: reback::Highlight| format!("{}:{}", one.class, document.slice(one.byte_range).unwrap());
    let all = document.highlights(0..document.len()).filter(|one| one.class != "punctuation");
    all.map(shown).collect::<Vec<_>>().join(" ")
}

fn symbols(document: &Document) -> String {
    let all = document.symbols(0..document.len()).map(|one| format!("{}:{}", one.class, one.name.text()));
    all.collect::<Vec<_>>().join(" ")
}

#[test]
fn the_most_specific_selector_wins_and_tokens_inherit() {
    let rules = r#"token n = /[a-z]/; skip note = "%"; all = (pair | quote | n | "if")*;
        pair = "(" left:(n | quote) right:n ")"; quote = "<" (n | inner:"1")* ">";
        highlight plain = n; highlight side = pair.left, pair.right; highlight first = pair.left:n;
        highlight quoted = quote; highlight deep = pair.left.inner; highlight comment = note;"#;
    assert_eq!(
        highlights(&rbg(rules, "a % (b c) if <d 1> (<1> e)")),
        "plain:a comment:% first:b side:c keyword:if quoted:< plain:d quoted:1 quoted:> side:< deep:1 side:> side:e"
    );
}

#[test]
fn highlights_of_the_bundled_languages() {
    for (name, text, expected) in [
        (
            "c",
            "#if A\nT f(int n) { return n->m; }",
            "macro:#if macro: A type:T function:f type:int parameter:n keyword:return property:m",
        ),
        ("json", r#"{"a": ["b", 1, null]}"#, r#"property:"a" string:"b" number:1 constant:null"#),
        ("lua", "t.f(x) -- c", "function:f comment:-- c"),
        ("toml", "[a.b]\n1 = 1", "namespace:a namespace:b property:1 number:1"),
        ("latex", r"\section{A} $x$ b", r"keyword:\section heading:A math:$ math:x math:$"),
        ("pl0", "CALL p.", "keyword:CALL function:p"),
        ("rbg", "fold = token; fold fold;", "function:fold keyword:fold"),
    ] {
        assert_eq!(highlights(&open(name, text)), expected);
    }
}

#[test]
fn symbols_of_the_bundled_languages() {
    for (name, text, expected) in [
        (
            "c",
            "typedef struct s { int m; } *T; int a, (*b)(void), g(int p); int (*f(void))[2] { int local; }",
            "struct:s property:m type:T variable:a variable:b function:g function:f",
        ),
        ("json", r#"{"a": {"b": 1}}"#, r#"property:"a" property:"b""#),
        ("lua", "function a.b() local function c() end end", "function:a.b function:c"),
        ("toml", "[a.b]\nc = 1", "namespace:a.b property:c"),
        ("latex", r"\newcommand{\x}{} \section{A b}\label{c}", r"command:\x section:A b label:c"),
        ("pl0", "var a, b; procedure p; ; .", "variable:a variable:b function:p"),
    ] {
        assert_eq!(symbols(&open(name, text)), expected);
    }
}

#[test]
fn a_node_that_lacks_its_name_is_no_symbol() {
    let mut document = open("pl0", "procedure p; ; .");
    edit(&mut document, 10..11, "");
    assert_eq!(symbols(&document), "");
}

#[test]
fn folds_span_lines_and_include_those_around_the_range() {
    let document = open("c", "/* a\n */ void f() {\n { } {\n x;\n }\n}\n");
    let folds = |range| document.folds(range).map(|one| (one.kind, one.byte_range)).collect::<Vec<_>>();
    assert_eq!(folds(0..usize::MAX), [("comment", 0..8), ("block", 18..35), ("block", 25..33)]);
    assert_eq!(folds(28..29), [("block", 18..35), ("block", 25..33)]);
    assert_eq!([folds(8..18), folds(20..20), folds(99..100)], [[], [], []]);
}

#[test]
fn a_query_costs_its_range_and_not_the_text() {
    let function = "int f(int a) {\n  /* twice */\n  return a + a;\n}\n";
    let steps = |functions: usize, asked: usize| {
        let document = open("c", &function.repeat(functions));
        let start = function.len() * functions / 2;
        assert_eq!(document.symbols(start..start + asked * function.len()).count(), asked);
        check::query_steps(&document, start..start + asked * function.len())
    };
    let [small, large, wide] = [steps(100, 10), steps(50_000, 10), steps(50_000, 100)];
    assert!(large * 10 <= small * 11 && (5 * large..11 * large).contains(&wide), "{small}, {large}, {wide}");
}

#[test]
fn faults() {
    assert_refused(r#"a = "x"; highlight k = "y";"#, r#""y""#, "no rule has the literal `y`");
    assert_refused(r#"a = "x"; fold a.body;"#, "body", "no rule has a field `body`");
    assert_refused(r#"a = _b; _b = "x"; fold _b;"#, "_b", "makes no node");
    assert_refused(r#"a = "x"; symbol s = b;"#, "b", "not defined");
    assert_refused(r#"a = "x"; highlight k = a fold a;"#, "fold", "expected `;`");
}
