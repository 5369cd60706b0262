//! `Raise` replaces the nearest construct, or nothing.

use reback::Action::*;

use super::assert_edits;

#[test]
#[rustfmt::skip]
fn raising_never_climbs_until_something_fits() {
    assert_edits("lua", &[
        ("a()\nif x then\n  ⟦return⟧\nend\nb()", Raise, "refused: `return` cannot stand in place of `if x then…`"),
        ("a()\n⟦b()⟧\n", Raise, "refused: nothing is around `b()`"),
        ("function f()\n  g(⟦1⟧)\nend", Raise, "refused: `1` cannot stand in place of `g(1)`"),
    ]);
    assert_edits("toml", &[
        ("[a]\nx = 1\n[b]\n⟦y = 2⟧", Raise, "refused: `y = 2` cannot stand in place of `[b]…`"),
        ("x = 1\n⟦y = 2⟧\n", Raise, "refused: nothing is around `y = 2`"),
        ("[a]\nx = ⟦1⟧\n", Raise, "refused: `1` cannot stand in place of `x = 1`"),
    ]);
    assert_edits("json", &[
        (r#"{"k": 1, "a": [{⟦"x": 1⟧}, {"y": 2}]}"#, Raise, r#"refused: `"x": 1` cannot stand in place of `{"x": 1}`"#),
    ]);
    assert_edits("c", &[
        ("void f() { g(1); return ⟦2⟧; }", Raise, "refused: `2` cannot stand in place of `return 2;`"),
        ("int a; ⟦int b;⟧", Raise, "refused: nothing is around `int b;`"),
    ]);
    assert_edits("pascal", &[("begin a; ⟦b⟧ end.", Raise, "refused: nothing is around `b`")]);
    assert_edits("latex", &[("a\n⟦\\section{B}\nb⟧", Raise, "refused: nothing is around `\\section{B}…`")]);
}

#[test]
#[rustfmt::skip]
fn a_body_or_a_clause_is_a_part_of_its_construct() {
    assert_edits("c", &[
        ("void f() {\n  if (a) {\n    ⟦g();⟧\n    h();\n  }\n}", Raise, "void f() {\n  ⟦g();⟧\n}"),
        ("void f() { if (a) b(); else { ⟦g();⟧ } }", Raise, "void f() { ⟦g();⟧ }"),
        ("int *(⟦a⟧) = 0;", Raise, "int *⟦a⟧ = 0;"),
        ("void f() { a(); { ⟦g();⟧ h(); } }", Raise, "void f() { a(); ⟦g();⟧ }"),
        ("void f() {\n  if (a) {\n  } else if (b) {\n    ⟦g();⟧\n  }\n}", Raise, "void f() {\n  if (a) {\n  } else\n    ⟦g();⟧\n}"),
    ]);
    assert_edits("pascal", &[
        ("begin\n  if a then\n  begin\n    ⟦g⟧;\n    h\n  end;\n  k\nend.", Raise, "begin\n  ⟦g⟧;\n  k\nend."),
        ("begin if a then b else begin ⟦g⟧; h end end.", Raise, "begin ⟦g⟧ end."),
        ("begin case a of 1: ⟦g⟧; 2: h end end.", Raise, "begin ⟦g⟧ end."),
    ]);
    assert_edits("pl0", &[("begin while odd a do begin ⟦!a⟧; ?a end end.", Raise, "begin ⟦!a⟧ end.")]);
    assert_edits("lua", &[
        ("if a then\n  ⟦g()⟧\n  h()\nend\nk()", Raise, "⟦g()⟧\nk()"),
        ("if a then f() else ⟦g()⟧ end k()", Raise, "⟦g()⟧ k()"),
        ("t = {a = {⟦b = 1⟧, c = 2}}", Raise, "t = {⟦b = 1⟧}"),
        ("t = {a = {⟦1⟧, 2}}", Raise, "t = {a = ⟦1⟧}"),
    ]);
    assert_edits("json", &[
        (r#"{"k": 1, "a": {⟦"x": 1⟧, "y": 2}}"#, Raise, r#"{"k": 1, ⟦"x": 1⟧}"#),
        (r#"{"a": {"x": ⟦1⟧}}"#, Raise, r#"{"a": ⟦1⟧}"#),
    ]);
    assert_edits("latex", &[("a \\emph{⟦b⟧ c} d", Raise, "a ⟦b⟧ d"), ("a {⟦b⟧ c} d", Raise, "a ⟦b⟧ d")]);
    assert_edits("S -> ( S ) | a", &[("( ⟦a⟧ )", Raise, "⟦a⟧")]);
}
