//! Results that need no tidying: blank lines, inline comments, and brackets that have become empty.

use reback::Action::*;

use super::{OTHER, assert_edits};

#[test]
#[rustfmt::skip]
fn a_blank_line_between_groups_is_not_repeated() {
    assert_edits("lua", &[
        ("a()\n\n⟦b()⟧\nc()", Duplicate, "a()\n\nb()\n⟦b()⟧\nc()"),
        ("a()\n⟦b()⟧\n\nc()", InsertAfter("x()"), "a()\nb()\n⟦x()⟧\n\nc()"),
        ("⟦a()⟧\n\nb()", Duplicate, "a()\n⟦a()⟧\n\nb()"),
        ("a()\n\n⟦function f()\nend⟧\n", Duplicate, "a()\n\nfunction f()\nend\n\n⟦function f()\nend⟧\n"),
    ]);
    assert_edits("toml", &[("a = 1\n\n⟦b = 2⟧\nc = 3\n", Duplicate, "a = 1\n\nb = 2\n⟦b = 2⟧\nc = 3\n")]);
}

#[test]
#[rustfmt::skip]
fn an_inline_comment_goes_with_its_element() {
    assert_edits("c", &[
        ("int a = f(⟦1⟧ /* x */, 2 /* y */);", SwapNext, "int a = f(2 /* y */, ⟦1⟧ /* x */);"),
        ("int a = f(/* x */ ⟦1⟧, 2);", SwapNext, "int a = f(2, /* x */ ⟦1⟧);"),
        ("int a = f(⟦1⟧ /* x */, 2);", Duplicate, "int a = f(1 /* x */, ⟦1⟧ /* x */, 2);"),
        ("int a = f(⟦1⟧ /* x */, 2);", InsertAfter("3"), "int a = f(1 /* x */, ⟦3⟧, 2);"),
        ("int a = f(⟦1⟧ /* x */, 2);", Replace("3"), "int a = f(⟦3⟧ /* x */, 2);"),
        ("int a = f(1, ⟦2⟧ /* y */);", Delete, "int a = f(⟦1⟧);"),
        ("int a = f(⟦1⟧ /* x */, ⟪2⟫ /* y */);", MoveAfter(OTHER), "int a = f(2 /* y */, ⟦1⟧ /* x */);"),
    ]);
    assert_edits("pascal", &[("begin f(⟦1⟧ {x}, 2 {y}) end.", SwapNext, "begin f(2 {y}, ⟦1⟧ {x}) end.")]);
    assert_edits("lua", &[("f(⟦1⟧ --[[x]], 2)", SwapNext, "f(2, ⟦1⟧ --[[x]])")]);
}

#[test]
#[rustfmt::skip]
fn the_last_element_of_a_list_leaves_nothing_idle_behind() {
    assert_edits("pascal", &[
        ("begin WriteLn(⟦1⟧) end.", Delete, "begin ⟦WriteLn⟧ end."),
        ("procedure p(⟦a: t⟧); begin end;", Delete, "procedure p; ⟦begin end⟧;"),
        ("var\n  ⟦x: t;⟧\nbegin end.", Delete, "⟦begin end⟧."),
        ("begin x := a[⟦1⟧] end.", Delete, "begin x := a[⟦<#expression#>⟧] end."),
    ]);
    assert_edits("c", &[("int x = y * (⟦a⟧);", Delete, "int x = y * (⟦<#expression#>⟧);")]);
    assert_edits("json", &[("[\n  ⟦1⟧\n]", Delete, "[⟦⟧]")]);
    assert_edits("lua", &[("t = {\n  ⟦a⟧,\n}", Delete, "t = {⟦⟧}"), ("t = { ⟦a⟧ }", Delete, "t = {⟦⟧}")]);
    assert_edits("latex", &[("$a$ ⟦\\x{b}⟧. c", Delete, "$a$⟦.⟧ c")]);
}

#[test]
#[rustfmt::skip]
fn lines_are_indented_for_their_new_place() {
    assert_edits("c", &[
        ("void f() {\n  ⟦a();⟧\nend:\n  b();\n}", SwapNext, "void f() {\nend:\n  ⟦a();⟧\n  b();\n}"),
        ("void f() {\n  {\n    /* a\n     * b */\n    // c\n    ⟦g();⟧\n  }\n}", Raise, "void f() {\n  /* a\n   * b */\n  // c\n  ⟦g();⟧\n}"),
    ]);
    assert_edits("lua", &[("do\n  --[[\n  a\n  ]]\n  ⟦g()⟧\nend", Raise, "--[[\n  a\n  ]]\n⟦g()⟧")]);
    assert_edits("latex", &[("⟦\\begin{a}\n  x\n\n  y\n\\end{a}⟧", Unwrap, "⟦x\n\ny⟧")]);
}
