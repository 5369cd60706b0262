//! The cases in `langs/*/cases.txt`, and those that need more than a text and a tree.
//!
//! `reback test --update langs` rewrites the trees in those files.

use reback::{Document, Language};

use crate::support::{assert_linear, edit, find, json, lua, messages, open, sexp};

#[cfg(feature = "cli")]
#[test]
fn each_case_gives_its_tree() {
    let folder = crate::command::Folder(env!("CARGO_MANIFEST_DIR").into());
    for name in Language::bundled_names() {
        let outcome = folder.run(&["test", &format!("langs/{name}")], "");
        assert!(
            outcome.code == 0 && outcome.out.contains(" passed, 0 failed"),
            "{}{}",
            outcome.out,
            outcome.err
        );
    }
}

#[test]
fn a_missing_colon_is_one_error() {
    let document = json(r#"{"p":[1,{"k" 7}],"q":true}"#);
    assert_eq!(messages(&document), [(12..12, "expected `:`".to_owned())]);
    assert_eq!(find(&document, "pair", r#""q":true"#).parent().unwrap().byte_range(), 0..26);
}

#[test]
fn each_bare_key_is_an_error_in_linear_work() {
    assert_linear(25_000, |count| {
        let document = json(&format!("[{}0]", "{id: 1},".repeat(count)));
        let errors: Vec<_> = document.diagnostics().map(|diagnostic| diagnostic.byte_range()).collect();
        assert_eq!(errors, (0..count).map(|index| 8 * index + 2..8 * index + 4).collect::<Vec<_>>());
        document.opening_work().total()
    });
}

#[test]
fn nested_parentheses_take_linear_work_closed_or_not() {
    for depth in [40, 4000] {
        assert_linear(depth, |depth| {
            let document = lua(&format!("x = {}1{}", "(".repeat(depth), "+1)".repeat(depth)));
            assert_eq!(messages(&document), []);
            document.opening_work().total()
        });
        assert_linear(depth, |depth| {
            let document = lua(&format!("x = {}1", "(".repeat(depth)));
            assert_eq!(messages(&document), [(document.len()..document.len(), "expected `)`".to_owned())]);
            document.opening_work().total()
        });
    }
}

#[test]
fn two_minuses_that_meet_are_a_comment() {
    let mut document = lua("x = a - -b");
    edit(&mut document, 7..8, "");
    assert_eq!(sexp(&document), "(chunk (assignment (variable_list x) = (expression_list a)))");
    let last = document.trivia(0..document.len()).last().unwrap();
    assert_eq!((last.kind, last.text), ("comment", "--b"));
}

#[test]
fn unclosed_comment_openers_are_lexed_in_linear_work() {
    let language = Language::from_source(
        r#"skip comment = /\/\*([^*]|\*+[^*\/])*\*+\//; skip s = / /; all = ("/" | "*")*;"#,
    )
    .unwrap();
    assert_linear(10_000, |count| {
        let mut document = Document::new(&language, &"/* ".repeat(count)).unwrap();
        assert_eq!(document.root().children().count(), 2 * count);
        let work = document.opening_work().total();
        edit(&mut document, 3 * count..3 * count, "*/");
        assert_eq!(sexp(&document), "(all)");
        work
    });
}

#[test]
fn a_missing_semicolon_is_linked_into_its_statement() {
    let document = open("c", "int g(void){ return 3 }");
    assert_eq!(messages(&document), [(21..21, "expected `;`".to_owned())]);
    let statement = find(&document, "return_statement", "return 3");
    let missing = statement.last_child().unwrap();
    assert_eq!((missing.kind(), missing.is_missing()), (";", true));
    assert_eq!((missing.parent(), missing.next_sibling()), (Some(statement), None));
    assert_eq!(missing.prev_sibling(), Some(find(&document, "number", "3")));
    assert_eq!(missing.prev_sibling().unwrap().next_sibling(), Some(missing));
    assert_eq!(statement.next_sibling().unwrap().kind(), "}");
}

#[test]
fn a_star_after_a_comment_comes_and_goes() {
    let mut document = open("c", "int a; /* n */\nint b;");
    let before = sexp(&document);
    edit(&mut document, 15..15, "*");
    assert_eq!(messages(&document).len(), 1);
    edit(&mut document, 15..16, "");
    assert_eq!((sexp(&document), messages(&document)), (before, vec![]));
}

#[test]
fn an_empty_branch_is_valid_and_a_semicolon_before_else_is_not() {
    assert_eq!(messages(&open("pascal", "begin if ok then else n := 1 end.")), []);
    let document = open("pascal", "begin if ok then ; else n := 1 end.");
    assert_eq!(document.diagnostics().map(|one| one.byte_range()).collect::<Vec<_>>(), vec![19..23]);
}

#[test]
fn a_range_is_no_real() {
    let document = open("pascal", "const r = 2.5E+4; type d = 3..8;");
    let tokens: Vec<_> =
        document.root().descendants().filter(|node| node.is_token()).map(|one| one.text()).collect();
    assert_eq!(
        (tokens.join(" "), messages(&document)),
        ("const r = 2.5E+4 ; type d = 3 .. 8 ;".to_owned(), vec![])
    );
}

#[test]
fn brackets_in_a_formula_and_environments_in_a_definition_need_not_balance() {
    let document = open("latex", r"$t \notin [2,5)$ holds.");
    assert_eq!(messages(&document), []);
    assert_eq!(document.root().first_child(), Some(find(&document, "inline_math", r"$t \notin [2,5)$")));
    assert_eq!(messages(&open("latex", r"\newenvironment{aside}{\begin{quote}}{\end{quote}}")), []);
}
