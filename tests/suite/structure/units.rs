//! Runs of siblings that count as one element, and lists that are written as a recursion.

use std::iter::successors;

use reback::Action::*;
use reback::{Language, Selection};

use super::{OTHER, assert_edits, editor, unmarked};

const PARENTHESES: &str = r#"skip s = / +/; token n = /[a-z]/; all = _e;
    _e = sum | product | "(" _e ")" | n;
    sum = @left(1) left:_e "+" right:_e; product = @left(2) left:_e "*" right:_e;"#;
const FLAT: &str = r#"skip s = / +/; token n = /[a-z]/; e = _f ("*" _f)*; _f = n "(" n ")" | n | "(" e ")";"#;

/// The texts that `step` leads through, from the selection for the marked range.
fn walk(language: &str, marked: &str, step: fn(Selection) -> Option<Selection>) -> Vec<String> {
    let (text, range, _) = unmarked(marked);
    let editor = editor(language, &text);
    let selections = successors(Some(editor.document().select(range)), |&one| step(one));
    selections.map(|one| text[one.byte_range()].to_owned()).collect()
}

#[test]
#[rustfmt::skip]
fn a_tail_goes_with_its_head() {
    assert_edits("lua", &[
        ("local b, ⟦a⟧ <close> = 1, f()", Delete, "local ⟦b⟧ = 1, f()"),
        ("local ⟦a⟧ <close>, b = f()", SwapNext, "local b, ⟦a <close>⟧ = f()"),
        ("local ⟦b⟧, a <close> = f()", SwapNext, "local a <close>, ⟦b⟧ = f()"),
        ("local ⟦a⟧ <const> = 1", InsertAfter("b"), "local a <const>, ⟦b⟧ = 1"),
        ("local ⟦a⟧ <const> = 1", Replace("b"), "local ⟦b⟧ <const> = 1"),
        ("local a ⟦<const>⟧ = 1", Delete, "local ⟦a⟧ = 1"),
        ("⟦a()⟧;\nif x then b() end", SwapNext, "if x then b() end\n⟦a();⟧"),
        ("a();\n⟦if x then b() end⟧", SwapPrevious, "⟦if x then b() end⟧\na();"),
        ("⟦a()⟧;\nb()", Wrap("do_statement"), "⟦do\n    a();\nend⟧\nb()"),
        ("if x then\n  ⟦a()⟧;\n  b()\nend\n", Raise, "⟦a();⟧\n"),
        ("if x then ⟦a();⟧ end;", Raise, "⟦a();⟧"),
        ("⟦a();⟧\nb();", InsertAfter("c()"), "a();\n⟦c();⟧\nb();"),
        ("⟦a();⟧", InsertInside("1"), "a(⟦1⟧);"),
        ("⟦do end⟧\nb();", Slurp, "⟦do b(); end⟧"),
        ("x = 1\n⟦y = z⟧\n;(f)()", Delete, "x = 1\n;⟦(f)()⟧"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_head_takes_all_up_to_the_next() {
    let switch = |arms: &str| format!("void f() {{\n  switch (x) {{\n{arms}  }}\n}}");
    let cases = [
        ("  ⟦case 1:⟧\n    a();\n    break;\n  case 2:\n    b();\n    break;\n", SwapNext, "  case 2:\n    b();\n    break;\n  ⟦case 1:\n    a();\n    break;⟧\n"),
        ("  case 1: a(); break;\n  ⟦default:⟧ break;\n", SwapPrevious, "  ⟦default: break;⟧\n  case 1: a(); break;\n"),
        ("  ⟦case 1:⟧\n    a();\n  case 2:\n    b();\n", Delete, "  ⟦case 2:\n    b();⟧\n"),
        ("  ⟦case 1:⟧\n    a();\n", Duplicate, "  case 1:\n    a();\n  ⟦case 1:\n    a();⟧\n"),
        ("  ⟦case 1:⟧\n    a();\n", InsertAfter("case 2:"), "  case 1:\n    a();\n  ⟦case 2:⟧\n"),
        ("  ⟦case 1:⟧ a();\n  ⟪case 2:⟫ b();\n", MoveAfter(OTHER), "  case 2: b();\n  ⟦case 1: a();⟧\n"),
        // Labels in a row share their statements.
        ("  case 1:\n  ⟦case 2:⟧\n    a();\n", Delete, "  case 1:\n    ⟦a();⟧\n"),
        ("  ⟦case 1:⟧\n  case 2:\n    a();\n", SwapNext, "  case 2:\n  ⟦case 1:⟧\n    a();\n"),
        ("  case 1:\n  ⟦case 2:⟧ a();\n  case 3: b();\n", SwapNext, "  case 3: b();\n  ⟦case 1:\n  case 2: a();⟧\n"),
    ];
    for (before, action, after) in cases {
        assert_edits("c", &[(&switch(before), action, &switch(after))]);
    }
    assert_edits("c", &[
        (&switch("case 1: ⟦break;⟧ case 2: b();"), SwapNext, "refused: `break;` is at the edge of its unit, next to `case 2: b();`"),
        (&switch("case 1: ⟦a();⟧ b();"), SwapPrevious, "refused: `a();` is at the edge of its unit, next to `case 1:`"),
    ]);
    assert_edits("latex", &[
        ("⟦\\bibitem{a}⟧ A. One\n\\bibitem[B]{b} B. Two", SwapNext, "\\bibitem[B]{b} B. Two\n⟦\\bibitem{a} A. One⟧"),
        ("\\bibitem{a} A. One\n⟦\\bibitem{b}⟧ B. Two\n", Delete, "⟦\\bibitem{a} A. One⟧\n"),
        ("⟦\\item one⟧\n\\item two", SwapNext, "\\item two\n⟦\\item one⟧"),
        ("\\begin{a}\n  ⟦\\item⟧ in $x$ [0,1]\n\n  \\item[b] two\n\\end{a}", SwapNext, "\\begin{a}\n  \\item[b] two\n\n  ⟦\\item in $x$ [0,1]⟧\n\\end{a}"),
        ("\\begin{a}\n  \\item one\n  ⟦\\item⟧ two\n\\end{a}", Delete, "\\begin{a}\n  ⟦\\item one⟧\n\\end{a}"),
        ("⟦\\begin{a}\n  \\item one\n\\end{a}⟧", InsertInside("\\item two"), "\\begin{a}\n  \\item one\n  ⟦\\item two⟧\n\\end{a}"),
    ]);
}

#[test]
#[rustfmt::skip]
fn spacing_tokens_stay_between_the_elements() {
    assert_edits("latex", &[
        ("⟦\\section{A}\none\n\n⟧\\section{B}\ntwo\n", SwapNext, "\\section{B}\ntwo\n\n⟦\\section{A}\none⟧\n"),
        ("⟦\\section{A}\none\n\n⟧\\section{B}\ntwo", SwapNext, "\\section{B}\ntwo\n\n⟦\\section{A}\none⟧"),
        ("\\section{A}\none\n\n⟦\\section{B}\ntwo⟧", Duplicate, "\\section{A}\none\n\n\\section{B}\ntwo\n\n⟦\\section{B}\ntwo⟧"),
        ("\\section{A}\none\n\n⟦\\section{B}\ntwo⟧\n", Delete, "⟦\\section{A}\none⟧\n"),
        ("a\n\n⟦b⟧\n\nc", Delete, "a\n\n⟦c⟧"),
    ]);
}

#[test]
fn a_unit_is_selected_whole() {
    let switch = "void f() { switch (x) { case 1: a(); ⟦b();⟧ case 2: case 3: c(); default: d(); } }";
    assert_eq!(walk("c", switch, |one| one.parent())[..2], ["b();", "case 1: a(); b();"]);
    let switch = switch.replace(['⟦', '⟧'], "");
    let arms = ["case 1: a(); b();", "case 2: case 3: c();", "default: d();"];
    assert_eq!(walk("c", &switch.replace("case 1", "⟦⟧case 1"), |one| one.next()), arms);
    let backward = walk("c", &switch.replace("default", "⟦⟧default"), |one| one.previous());
    assert!(backward.iter().eq(arms.iter().rev()), "{backward:?}");
    let inward = walk("c", &switch.replace("case 1", "⟦⟧case 1"), |one| one.first_child());
    assert_eq!(inward, [arms[0], "case 1:", "1"]);

    assert_eq!(walk("lua", "⟦a()⟧; b() c();", |one| one.next()), ["a();", "b()", "c();"]);
    assert_eq!(walk("lua", "do ⟦⟧a(); end", |one| one.parent()), ["a", "a();", "do a(); end"]);
    assert_eq!(walk("lua", "⟦do a(); end⟧", |one| one.first_child()), ["do a(); end", "a();", "a"]);
    assert_eq!(walk("lua", "local ⟦⟧a <const>, b", |one| one.next()), ["a <const>", "b"]);
    assert_eq!(walk("latex", "\\item a ⟦b⟧ \\item c", |one| one.expand())[..2], ["b", "\\item a b"]);
}

#[test]
#[rustfmt::skip]
fn parentheses_from_a_hidden_rule_are_an_element() {
    assert_eq!(walk(PARENTHESES, "((⟦a⟧ + b)) * c", |one| one.parent()), ["a", "a + b", "(a + b)", "((a + b))", "((a + b)) * c"]);
    assert_eq!(walk(PARENTHESES, "⟦⟧(a + b) * (c)", |one| one.next()), ["(a + b)", "(c)"]);
    assert_eq!(walk(PARENTHESES, "a * ⟦(b + c)⟧", |one| one.last_child()), ["(b + c)", "b + c", "c"]);
    assert_eq!(walk(FLAT, "a * b * (c)⟦⟧", |one| one.previous()), ["(c)", "b", "a"]);
    assert_eq!(walk(FLAT, "a * f(⟦b⟧)", |one| one.parent()), ["b", "a * f(b)"]);
    assert_edits(PARENTHESES, &[
        ("⟦(a + b)⟧ * c", SwapNext, "c * ⟦(a + b)⟧"),
        ("a + ⟦(b * c)⟧", Unwrap, "a + ⟦b * c⟧"),
        ("a + (⟦b⟧)", Raise, "a + ⟦b⟧"),
        ("⟦(a + b)⟧ * c", Replace("d"), "⟦d⟧ * c"),
    ]);
    assert_edits(FLAT, &[
        ("a * ⟦(b * c)⟧", Delete, "⟦a⟧"),
        ("⟦(a * b)⟧ * c", Duplicate, "(a * b) * ⟦(a * b)⟧ * c"),
        ("⟦a⟧ * (b * c)", SwapNext, "(b * c) * ⟦a⟧"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_recursion_is_a_list() {
    let hidden = r#"skip s = / +/; token n = /[a-z]/; all = "[" _l "]"; _l = n ("," _l)?;"#;
    let lists = ["L -> I , L | I", "L -> L , I | I", "L -> I R\nR -> , I R | ε", "L -> I R\nR -> , L | ε"];
    let grammars = lists.map(|list| format!("S -> [ L ]\n{list}\nI -> a | b | c | x"));
    for grammar in grammars.iter().map(String::as_str).chain([hidden]) {
        assert_edits(grammar, &[
            ("[⟦a⟧]", InsertAfter("x"), "[a, ⟦x⟧]"),
            ("[⟦a⟧, b, c]", InsertBefore("x"), "[⟦x⟧, a, b, c]"),
            ("[a, ⟦b⟧, c]", InsertAfter("x"), "[a, b, ⟦x⟧, c]"),
            ("[a, b, ⟦c⟧]", Duplicate, "[a, b, c, ⟦c⟧]"),
            ("⟦[a, b, c]⟧", InsertInside("x"), "[a, b, c, ⟦x⟧]"),
            ("[⟦a⟧, b, c]", Delete, "[⟦b⟧, c]"),
            ("[a, b, ⟦c⟧]", Delete, "[a, ⟦b⟧]"),
            ("[⟦a⟧, b, c]", SwapNext, "[b, ⟦a⟧, c]"),
            ("[a, b, ⟦c⟧]", SwapPrevious, "[a, ⟦c⟧, b]"),
            ("[⟦a⟧, b, ⟪c⟫]", MoveAfter(OTHER), "[b, c, ⟦a⟧]"),
        ]);
    }
    assert_edits("L -> I ; L | ε\nI -> a | b", &[("a;\n⟦b⟧;\n", Duplicate, "a;\nb;\n⟦b⟧;\n")]);
    assert_edits("L -> id , L | id", &[("⟦id⟧ , id", Duplicate, "id , ⟦id⟧ , id")]);
    assert_edits("E -> T + E | T\nT -> n", &[("⟦n⟧ + n", InsertAfter("n"), "n + ⟦n⟧ + n")]);
}

#[test]
fn a_separator_of_a_recursion_does_not_become_an_item() {
    let grammar = r#"lookahead unbounded; skip s = / +/; r = item:"b"? | @left(2) l:r "b" r:r;"#;
    let mut editor = editor(grammar, "b b b b b b");
    let separator =
        editor.document().root().descendants().find(|node| node.byte_range() == (6..7)).unwrap().id();
    _ = editor.restructure(4..5, MoveAfter(8..9));
    assert_eq!(editor.document().node(separator).map(|token| token.field_name()), Some(None));
}

#[test]
fn a_faulty_declaration_is_refused_and_no_word_is_reserved() {
    let load = |declaration: &str| {
        Language::from_source(&format!(
            "skip s = / +/; token n = /[a-z]/; all = _one*; _one = n; {declaration}"
        ))
    };
    for (declaration, message) in [
        ("unit n;", "expected `with` or `onward`"),
        ("unit m onward;", "`m` is not defined"),
        ("unit s onward;", "`s` is skipped, so it can be no part of a unit"),
        ("block _one;", "`_one` is hidden, so it makes no node"),
        ("clause all of n;", "`n` is a token, not a rule"),
        ("spacing s;", "`s` is skipped, so no rule can match it"),
        ("fence n;", "only trivia, which `skip` declares, can be a fence"),
        ("fence s opens /(/;", "the fence has a faulty regular expression: unclosed group"),
        (&"fence s;".repeat(65), "the grammar has over 64 `fence` declarations"),
    ] {
        assert_eq!(load(declaration).unwrap_err().message(), message);
    }
    let words =
        "unit = with; with = onward; onward = block; block = clause; clause = wrapper; wrapper = fence;
        fence = spacing; spacing = n; unit with with with; block block;";
    load(words).unwrap();
    assert_eq!(editor("rbg", words).document().diagnostics().len(), 0);
}
