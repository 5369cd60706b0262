//! No edit unbalances a conditional directive, or carries code across a directive.

use reback::Action::*;

use super::{OTHER, assert_edits};

#[test]
#[rustfmt::skip]
fn no_edit_unbalances_a_conditional() {
    const SPLIT: &str = "void f() {\n#ifdef X\n⟦if (a)\n#endif\n{ b(); }⟧\n⟪c();⟫\n}";
    const REFUSED: &str = "refused: that would unbalance `#endif` on line 4";
    assert_edits("c", &[Delete, Duplicate, SwapNext, Replace("d();"), Wrap("if_statement"), MoveAfter(OTHER)].map(|action| (SPLIT, action, REFUSED)));
    assert_edits("c", &[
        ("⟦void f() {\n#if A\n}⟧\n#endif\n", Delete, "refused: that would unbalance `#if A` on line 2"),
        ("⟦void f() {\n#if 0\na();\n#else\n}⟧\n#endif\n", Delete, "refused: that would unbalance `#if 0` on line 2"),
        ("int a = ⟦1⟧;", Replace("\n#ifdef X\n2"), "refused: the text leaves `#ifdef X` unbalanced"),
        ("void f() {\n  a();\n#if A\n  ⟦b();⟧\n#endif\n}", Split, "refused: that would unbalance `#if A` on line 3"),
    ]);
    assert_edits("pascal", &[
        ("begin\n#if X\n⟦if a then\n#endif\nb⟧ end.", Delete, "refused: that would unbalance `#endif` on line 4"),
        ("begin {$IFDEF X} ⟦if a then {$ENDIF} b⟧ end.", Delete, "refused: that would unbalance `{$ENDIF}` on line 1"),
        ("begin ⟦if a then (*$ifopt I+*) b⟧ {$endif} end.", Delete, "refused: that would unbalance `(*$ifopt I+*)` on line 1"),
    ]);
}

#[test]
#[rustfmt::skip]
fn no_code_crosses_a_directive() {
    assert_edits("pascal", &[
        ("begin\n{$I-}⟦Reset(f)⟧;{$I+}\nx := 1\nend.", SwapNext, "refused: that would carry `Reset(f)` across `{$I+}` on line 2"),
        ("begin\n⟦a⟧;\n#if X\nb\n#endif\nend.", SwapNext, "refused: that would carry `a` across `#if X` on line 3"),
        ("begin if a then begin {$I-} ⟦Reset(f)⟧ {$I+} end end.", Raise, "refused: that would carry `Reset(f)` across `{$I-}` on line 1"),
    ]);
    assert_edits("c", &[
        ("⟦int a;⟧ _Pragma(\"pack(1)\") int b;", SwapNext, "refused: that would carry `int a;` across `_Pragma(\"pack(1)\")` on line 1"),
        ("⟦int a;⟧\n#define N 1\nint b;\n", SwapNext, "refused: that would carry `int a;` across `#define N 1` on line 2"),
        ("⟪int a;⟫\n#if A\n⟦int b;⟧\n#endif\n", MoveAfter(OTHER), "refused: that would carry `int b;` across `#if A` on line 2"),
        ("void f() {\n  ⟦{ a(); }⟧\n#if A\n  b();\n#endif\n}", Slurp, "refused: that would carry `b();` across `#if A` on line 3"),
        ("void f() {\n  ⟦{\n#if A\n    a();\n#endif\n  }⟧\n}", Barf, "refused: that would carry `a();` across `#endif` on line 5"),
        ("void f() {\n  ⟦{ a(); }⟧\n#if A\n  { b(); }\n#endif\n}", Join, "refused: that would carry `b();` across `#if A` on line 3"),
        ("void f() {\n  if (a) {\n#if A\n    ⟦g();⟧\n#endif\n  }\n}", Raise, "refused: that would carry `g();` across `#if A` on line 3"),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_whole_conditional_goes_where_its_element_goes() {
    assert_edits("c", &[
        ("⟦void f() {\n#if A\n  a();\n#endif\n}⟧\nint b;\n", SwapNext, "int b;\n⟦void f() {\n#if A\n  a();\n#endif\n}⟧\n"),
        ("#if A\n⟦int a;⟧\n#endif\n", Duplicate, "#if A\nint a;\n⟦int a;⟧\n#endif\n"),
        ("void f() {\n  ⟦if (a) {\n    b();\n#if A\n    c();\n#endif\n  }⟧\n}", Unwrap, "void f() {\n  ⟦b();\n#if A\n  c();⟧\n#endif\n}"),
        ("void f() {\n  ⟦if (a) {\n#if A\n    c();\n#endif\n  }⟧\n}", Unwrap, "void f() {\n#if A\n  ⟦c();⟧\n#endif\n}"),
    ]);
    let grammar = r#"skip s = /\s+/; skip mark = /@[a-z]+/; token n = /[0-9]/; all = ("(" all ")" | n)*;
        fence mark opens /@on/; fence mark closes /@off/;"#;
    assert_edits(grammar, &[
        ("⟦1⟧ @note 2", SwapNext, "2 @note ⟦1⟧"),
        ("⟦1⟧ @on 2 @off", SwapNext, "refused: that would carry `1` across `@on` on line 1"),
    ]);
}
