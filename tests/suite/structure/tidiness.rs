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
    assert_edits("c", &[("void f() {\n  switch (a) {\n  case 1: {\n    ⟦g();⟧\n  }\n  }\n}", Raise, "void f() {\n  switch (a) {\n  case 1:\n    ⟦g();⟧\n  }\n}")]);
    assert_edits("toml", &[("⟦[a]\nx = 1⟧\n  [a.b]\n  y = 2\n", SwapNext, "  [a.b]\n  y = 2\n⟦[a]\nx = 1⟧\n")]);
    assert_edits("pascal", &[
        ("begin\n  ⟦a⟧;\n{ b; }\n  c;\nend.", SwapNext, "begin\n  c;\n{ b; }\n  ⟦a⟧;\nend."),
        ("procedure p(⟦a,\n  b: t⟧; c: t); begin end;", SwapNext, "procedure p(c: t; ⟦a,\n  b: t⟧); begin end;"),
    ]);
    assert_edits("lua", &[("do\n  --[[\n  a\n  ]]\n  ⟦g()⟧\nend", Raise, "--[[\n  a\n  ]]\n⟦g()⟧")]);
    assert_edits("latex", &[("⟦\\begin{a}\n  x\n\n  y\n\\end{a}⟧", Unwrap, "⟦x\n\ny⟧")]);
}

#[test]
#[rustfmt::skip]
fn trailing_comments_stay_in_one_column_if_that_is_the_habit() {
    let body = |lines: &str| format!("int a;  // a\nint bc; // b\nvoid f() {{\n{lines}}}\n");
    for (before, action, after) in [
        ("  g(⟦1⟧); // g\n  h();  // h\n", Duplicate, "  g(1, ⟦1⟧); // g\n  h();     // h\n"),
        ("  ⟦g(1);⟧ // g\n  h();  // h\n", Delete, "  ⟦h();⟧ // h\n"),
        ("  g(1); // g\n  ⟦h();⟧  // h\n  k();\n", SwapNext, "  g(1); // g\n  k();\n  ⟦h();⟧ // h\n"),
        ("  g(1); // g\n  k();\n  ⟦h();⟧ // h\n", SwapPrevious, "  g(1); // g\n  ⟦h();⟧  // h\n  k();\n"),
        ("  if (a) {\n    g(1); // g\n    ⟦h();⟧  // h\n  }\n", Raise, "  ⟦h();⟧ // h\n"),
        ("  g(1); // g\n  ⟦if (a)\n    h(); // h\n  k();⟧\n", Duplicate, "  g(1); // g\n  if (a)\n    h(); // h\n  k();\n  ⟦if (a)\n    h(); // h\n  k();⟧\n"),
        // A column that a person chose, a comment of two lines, and the rows around a hole are left alone.
        ("  g(⟦1⟧); // g\n  h();  // h\n", Wrap("call"), "  g(⟦<#expression#>(1)⟧); // g\n  h();  // h\n"),
        ("  g(⟦1⟧);    // g\n  h();     // h\n", Delete, "  g(⟦⟧);    // g\n  h();     // h\n"),
        ("  g(⟦1⟧); // g\n  h();  // h\n        // more\n", Delete, "  g(⟦⟧); // g\n  h();  // h\n        // more\n"),
    ] {
        assert_edits("c", &[(&body(before), action, &body(after))]);
    }
    assert_edits("lua", &[("g(⟦1⟧) -- g\nh(2) -- h\n", Duplicate, "g(1, ⟦1⟧) -- g\nh(2) -- h\n")]);
}

#[test]
#[rustfmt::skip]
fn a_separator_and_its_comment_keep_their_line() {
    assert_edits("c", &[
        ("int a[] = {⟦1⟧, // one\n           2};", Duplicate, "int a[] = {1, // one\n           ⟦1⟧,\n           2};"),
        ("int a; ⟦int b;⟧    // c\nint d;", Delete, "int a;    // c\n⟦int d;⟧"),
        ("int a[] = {\n  1\n  ,\n  ⟦2⟧\n  ,\n  3\n};", Delete, "int a[] = {\n  1\n  ,\n  ⟦3⟧\n};"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_space_that_only_kept_two_words_apart_goes_again() {
    assert_edits("latex", &[
        ("⟦if⟧ $x$, so", SwapNext, "$x$ ⟦if⟧ , so"),
        ("$x$ ⟦if⟧ , so", SwapPrevious, "⟦if⟧ $x$, so"),
        ("and~ is ⟦$x$⟧", SwapPrevious, "and~⟦$x$⟧ is"),
        ("see ⟦b⟧%\nand", Delete, "see %\n⟦and⟧"),
        ("⟦a⟧ b , c", SwapNext, "b ⟦a⟧ , c"),
        ("$x$ ⟦if⟧ --- so", SwapPrevious, "⟦if⟧ $x$ --- so"),
        ("each~ ⟦each~⟧$i$", Delete, "each~⟦$i$⟧"),
    ]);
}

#[test]
#[rustfmt::skip]
fn moved_text_is_lexed_in_the_mode_of_its_place() {
    assert_edits("toml", &[
        ("a = 1\n⟦b = \"\"\"\nx\"\"\"⟧\n", Wrap("pair"), "a = 1\n⟦<#bare_key#> = {\n    b = \"\"\"\nx\"\"\"\n}⟧\n"),
        ("a = 1\n⟦b = [\n\t2,\n]⟧\n", Wrap("pair"), "a = 1\n⟦<#bare_key#> = {\n\tb = [\n\t\t2,\n\t]\n}⟧\n"),
    ]);
}

#[test]
#[rustfmt::skip]
fn aligned_lines_are_not_taken_for_indented_ones() {
    assert_edits("c", &[
        ("int x = f(⟦a⟧,\n          b);", Delete, "int x = f(⟦b⟧);"),
        ("int x = f(⟦a⟧,\n          // c\n          b);", Delete, "int x = f(\n          // c\n          ⟦b⟧);"),
        (
            "int g(int a,\n      int b);\nint h(int a,\n      int b);\nvoid f() {\n  ⟦k();⟧\n}",
            Wrap("while_statement"),
            "int g(int a,\n      int b);\nint h(int a,\n      int b);\nvoid f() {\n  ⟦while (<#expression#>)\n    k();⟧\n}",
        ),
    ]);
    assert_edits("pascal", &[("var ⟦a: t;⟧\n    b: t;\nbegin end.", Delete, "var ⟦b: t;⟧\nbegin end.")]);
}

#[test]
fn a_template_is_not_deleted_by_laying_it_out_anew() {
    let mut editor = super::editor("pascal", "program p; begin\n  <#statement#>\nend.");
    assert!(editor.restructure(11..36, Delete).is_err());
}
