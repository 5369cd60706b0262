//! A faulty grammar gets an error that names the cause and points at it.

use reback::{Document, Language};

use crate::support::assert_refused;

#[test]
fn names() {
    assert_refused("a = b;", "b", "`b` is not defined");
    assert_refused(r#"a = "x"; token a = "y";"#, "a", "`a` is defined twice");
    assert_refused("skip s = / /; a = s;", "s", "is skipped");
    assert_refused(r#"ERROR = "x";"#, "ERROR", "reserved");
    assert_refused("S -> ERROR\nERROR -> a", "ERROR", "reserved");
    assert_refused(r#"token word = /[a-z]+/; token yes = /yes/; s = word | yes;"#, "yes", "can never match");
    assert_refused("language empty;", "", "no rules");
    assert_refused("", "", "no rules");
}

#[test]
fn things_that_can_be_empty() {
    assert_refused(
        r#"doc = item*; item = "k"?;"#,
        "item*",
        "in rule `doc`, `item` is repeated but can be empty",
    );
    assert_refused("token t = /a*/; doc = t;", "/a*/", "token `t` can be empty");
    assert_refused(r#"doc = "";"#, r#""""#, "a literal can be empty");
    assert_refused(r#"token t = "<" until ""; doc = t;"#, r#""<""#, "after `until` is empty");
    assert_refused(r#"e = e ~ "x"? e? "y"? | "n";"#, "e", "without matching a token");
}

#[test]
fn recursion() {
    assert_refused(r#"p = "-"? q "!"; q = p | "v";"#, "p", "p -> q -> p cannot be run");
    assert_refused(r#"a = (a | "x") "y";"#, "a", "a -> a cannot be run");
    assert_refused("S -> S S | ( S ) | ε", "S", "after items that can be empty");
    assert_refused("A -> B | x\nB -> A", "A", "A -> B -> A cannot be run");
    assert_refused(r#"top = a; a = "x" a;"#, "a", "rule `a` can never finish");
}

#[test]
fn notation() {
    assert_refused("a = \"x\"\nb = a;", "b", "expected `;` before the definition of `b`");
    assert_refused("a = 'x';", "'", "double quotes");
    assert_refused("a = \"x;", "\"", "not closed");
    assert_refused(r#"a = ("x";"#, ";", "expected `)`");
    assert_refused("token t = /a(/; a = t;", "(", "unclosed group");
    assert_refused(r"token t = /a\b/; a = t;", r"/a\b/", "assertion");
    assert_refused(r#"token t = /</ until "$1"; a = t;"#, "/</", "no such group");
    assert_refused("a = /x/;", "/x/", "needs a `token` declaration");
    assert_refused("E -> a\nT->b", "T->b", "with spaces around it");
}

#[test]
fn sizes() {
    let digits = "9".repeat(30);
    assert_refused(&format!(r#"lookahead {digits}; a = "x";"#), &digits, "from 1 to 1000");
    assert_refused(r#"lookahead 0; a = "x";"#, "0", "from 1 to 1000");
    assert_refused(
        &format!(r#"a = {}"x"{};"#, "(".repeat(10_000), ")".repeat(10_000)),
        "(",
        "nest more than 32 deep",
    );
    assert_refused("token t = /[ab]*a[ab]{40}/; a = t;", "/[ab]*a[ab]{40}/", "automaton of over");
    assert_refused(&format!("a = {};", r#""x" "#.repeat(70_000)), "a", "too large");
}

#[test]
fn the_message_gives_line_and_column() {
    let error = Language::from_source("a = b;\r\nb = \"é\" c;").unwrap_err();
    assert_eq!(error.to_string(), "line 2, column 9: `c` is not defined");
}

#[test]
fn a_long_chain_of_rules_loads_on_a_small_stack() {
    let load = || {
        let rules: String = (0..5000).map(|index| format!("_r{index} = _r{};\n", index + 1)).collect();
        let language = Language::from_source(&format!("{rules}_r5000 = \"x\";")).unwrap();
        Document::new(&language, "x").unwrap().root().to_sexp()
    };
    let thread = std::thread::Builder::new().stack_size(256 << 10).spawn(load).unwrap();
    assert_eq!(thread.join().unwrap(), "(r0 x)");
}

#[test]
fn a_byte_order_mark_is_white_space_anywhere_in_a_grammar() {
    let source = "a = b;\n\u{feff}b = \"x\";";
    reback::Language::from_source(source).unwrap();
    assert_eq!(reback::check::grammar_loads_or_is_refused(source), Ok(()));
}
