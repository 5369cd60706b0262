//! What an element can be wrapped in, and how that is laid out.

use reback::Action::*;
use reback::check;

use super::{assert_edits, editor, unmarked};

/// Each on one line.
fn offers(language: &str, marked: &str) -> Vec<String> {
    let (text, range, _) = unmarked(marked);
    let offers = editor(language, &text).wrappers(range);
    offers.iter().map(|one| one.text.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
}

#[test]
#[rustfmt::skip]
fn the_element_goes_where_a_reader_expects_it() {
    assert_edits("lua", &[
        ("⟦return 1⟧", Wrap("if_statement"), "⟦if <#expression#> then\n    return 1\nend⟧"),
        ("do ⟦a() return 1⟧ end", Wrap("do_statement"), "do ⟦do a() return 1 end⟧ end"),
        ("f(⟦x⟧)", Wrap("call"), "f(⟦<#prefix#>(x)⟧)"),
        ("f(⟦{1}, 2⟧)", Wrap("call"), "f(⟦<#prefix#>({1}, 2)⟧)"),
        ("y = ⟦1⟧", Wrap("field_expression"), "y = ⟦(1).<#name#>⟧"),
    ]);
    assert_edits("c", &[("int y = ⟦x⟧;", Wrap("call"), "int y = ⟦<#expression#>(x)⟧;")]);
    assert_edits("c", &[(
        "void f(void) { ⟦g();⟧ }",
        Wrap("for_statement"),
        "void f(void) { ⟦for (<#declared#> <#expression#>; <#expression#>) g();⟧ }",
    )]);
    assert_edits("pascal", &[("begin y := ⟦x⟧ end.", Wrap("call"), "begin y := ⟦<#variable#>(x)⟧ end.")]);
    assert_edits("latex", &[
        ("a ⟦b⟧ c", Wrap("command"), "a ⟦<#command_name#>{b}⟧ c"),
        ("a ⟦b⟧ c", Wrap("display_math"), "a ⟦$$b$$⟧ c"),
        ("a\n⟦b c⟧\n", Wrap("environment"), "a\n⟦\\begin{<#word#>}\n    b c\n\\end{<#word#>}⟧\n"),
    ]);
    for wrapper in ["pair", "object", "{}", "<#string#>: {<#string#>: <#value#>}"] {
        assert_edits("json", &[("{⟦\"a\": 1⟧}", Wrap(wrapper), "{⟦<#string#>: {\"a\": 1}⟧}")]);
    }
    assert_edits("toml", &[
        ("⟦a = 1⟧\n", Wrap("pair"), "⟦<#bare_key#> = {a = 1}⟧\n"),
        ("t = { ⟦a = 1⟧, b = 2 }\n", Wrap("pair"), "t = { ⟦<#bare_key#> = { a = 1 }⟧, b = 2 }\n"),
        ("t = { a = ⟦1⟧ }\n", Wrap("inline_table"), "t = { a = ⟦{ <#bare_key#> = 1 }⟧ }\n"),
        ("t = {a = 1, ⟦b = 2⟧}\n", Wrap("{}"), "t = {a = 1, ⟦<#bare_key#> = {b = 2}⟧}\n"),
    ]);
}

#[test]
#[rustfmt::skip]
fn statements_get_a_block_where_they_need_one() {
    assert_edits("c", &[
        ("void f() {\n  ⟦a();\n  b();⟧\n}", Wrap("if_statement"), "void f() {\n  ⟦if (<#expression#>) {\n    a();\n    b();\n  }⟧\n}"),
        ("void f() {\n  ⟦int x = 1;⟧\n}", Wrap("if_statement"), "void f() {\n  ⟦if (<#expression#>) {\n    int x = 1;\n  }⟧\n}"),
        ("void f() {\n  ⟦a();⟧ // a\n}", Wrap("while_statement"), "void f() {\n  ⟦while (<#expression#>)\n    a();⟧ // a\n}"),
        ("void f() { ⟦a(); b();⟧ }", Wrap("if_statement"), "void f() { ⟦if (<#expression#>) { a(); b(); }⟧ }"),
        ("void f() {\n  if (a)\n    ⟦b();⟧\n}", Wrap("block"), "void f() {\n  if (a) ⟦{\n    b();\n  }⟧\n}"),
        // Without the braces, the new `if` would take the `else`.
        ("void f() {\n  if (a)\n    ⟦b();⟧\n  else\n    c();\n}", Wrap("if (<#expression#>)\n  <#statement#>"), "void f() {\n  if (a) ⟦{\n    if (<#expression#>)\n      b();\n  }⟧ else\n    c();\n}"),
    ]);
    assert_edits("pascal", &[
        ("begin\n  ⟦a;\n  b⟧\nend.", Wrap("if_statement"), "begin\n  ⟦if <#expression#> then\n  begin\n    a;\n    b\n  end⟧\nend."),
        ("begin ⟦a; b⟧; c end.", Wrap("while_statement"), "begin ⟦while <#expression#> do begin a; b end⟧; c end."),
    ]);
    assert_edits("pl0", &[("begin ⟦?a; !a⟧ end.", Wrap("if"), "begin ⟦if <#condition#> then begin ?a; !a end⟧ end.")]);
}

#[test]
#[rustfmt::skip]
fn a_wrapper_is_laid_out_as_its_neighbours_are() {
    assert_edits("json", &[
        ("{\n  \"a\": ⟦{\n    \"b\": 1\n  }⟧\n}", Wrap("[]"), "{\n  \"a\": ⟦[\n    {\n      \"b\": 1\n    }\n  ]⟧\n}"),
        ("{\n  \"a\": ⟦[\n    1\n  ]⟧\n}", Wrap("object"), "{\n  \"a\": ⟦{\n    <#string#>: [\n      1\n    ]\n  }⟧\n}"),
        ("{\n  \"a\": ⟦1⟧\n}", Wrap("{}"), "{\n  \"a\": ⟦{\n    <#string#>: 1\n  }⟧\n}"),
        ("{\n  \"a\": ⟦1⟧\n}", Wrap("array"), "{\n  \"a\": ⟦[\n    1\n  ]⟧\n}"),
        ("{\n  \"a\": ⟦1⟧,\n  \"b\": [ 2 ]\n}", Wrap("array"), "{\n  \"a\": ⟦[ 1 ]⟧,\n  \"b\": [ 2 ]\n}"),
    ]);
    assert_edits("lua", &[
        ("t = ⟦{\n\t1,\n}⟧", Wrap("table"), "t = ⟦{\n\t{\n\t\t1,\n\t},\n}⟧"),
        ("t = ⟦{\n\t1,\n}⟧", Wrap("call"), "t = ⟦<#prefix#>({\n\t1,\n})⟧"),
        ("-- of a\n⟦a()⟧ -- a\n", Wrap("do end"), "⟦do\n    -- of a\n    a() -- a\nend⟧\n"),
    ]);
    assert_edits("toml", &[("a = ⟦[\n  1,\n]⟧\n", Wrap("[]"), "a = ⟦[\n  [\n    1,\n  ],\n]⟧\n")]);
    assert_edits("c", &[
        ("void f()\n{\n\tif (a)\n\t{\n\t\t⟦int b;⟧\n\t}\n}", Wrap("while_statement"), "void f()\n{\n\tif (a)\n\t{\n\t\t⟦while (<#expression#>)\n\t\t{\n\t\t\tint b;\n\t\t}⟧\n\t}\n}"),
    ]);
    assert_edits("pascal", &[
        ("BEGIN\n  IF a THEN BEGIN\n    ⟦b;\n    c⟧;\n  END;\nEND.", Wrap("while_statement"), "BEGIN\n  IF a THEN BEGIN\n    ⟦WHILE <#expression#> DO BEGIN\n      b;\n      c;\n    END⟧;\n  END;\nEND."),
    ]);
}

#[test]
#[rustfmt::skip]
fn a_refusal_says_what_does_not_fit_where() {
    assert_edits("c", &[
        ("int y = ⟦x⟧;", Wrap("if_statement"), "refused: no `if_statement` can stand in place of `x`"),
        ("int y = ⟦x⟧;", Wrap("[]"), "refused: `x` does not fit inside `[]` here"),
        ("int y = ⟦x⟧;", Wrap("iff"), "refused: `iff` has no hole, and names no rule"),
    ]);
}

#[test]
fn the_likely_wrappers_come_first() {
    let of_name = offers("c", "int f() { return ⟦x⟧; }");
    assert_eq!(of_name[..3], ["<#expression#>(<#argument#>)", "(<#expression#>)", "!<#expression#>"]);
    assert!(of_name.len() <= 24, "{of_name:?}");
    assert_eq!(offers("c", "void f() { ⟦g();⟧ }")[0], "if (<#expression#>) <#statement#>");
    assert_eq!(
        offers("c", "T t = {⟦.a = 1⟧};"),
        ["{<#element#>}", "<#designator#> = {<#element#>}", "<#name#>: {<#element#>}"]
    );
    assert_eq!(offers("lua", "⟦return 1⟧")[0], "if <#expression#> then return <#expression#> end");
    assert_eq!(offers("pascal", "begin ⟦a; b⟧ end.")[0], "if <#expression#> then begin <#statement#> end");
    assert_eq!(offers("json", "{⟦\"a\": 1⟧}"), ["<#string#>: {<#string#>: <#value#>}"]);
    assert_eq!(offers("toml", "⟦a = 1⟧"), ["<#bare_key#> = {<#bare_key#> = <#value#>}"]);
    assert_eq!(offers("toml", "t = {⟦a = 1⟧}"), ["<#bare_key#> = {<#bare_key#> = <#value#>}"]);

    let undeclared = r#"skip s = / +/; token n = /[a-z]/; e = @left(1) e ("+" | "-") e | "(" e ")" | n;"#;
    assert_eq!(offers(undeclared, "(⟦a⟧)"), ["(<#e#>)", "<#e#> + <#e#>", "<#e#> - <#e#>"]);
}

/// The work is counted in edits of the same element, so that it holds for any engine.
#[test]
fn listing_the_wrappers_costs_a_small_edit_for_each() {
    let functions = |count: usize| "int g(int a) {\n  return a + 1;\n}\n".repeat(count);
    let body = |count: usize| "    h(a);\n".repeat(count);
    let name = |count| format!("{}int f() {{\n  return g(⟦x⟧);\n}}\n{0}", functions(count));
    let statement = |count| format!("void f() {{\n  ⟦while (a) {{\n{}  }}⟧\n}}\n", body(count));
    let work_of = |marked: String| {
        let (text, range, _) = unmarked(&marked);
        check::work_of_wrappers(&mut editor("c", &text), range).total()
    };
    let [small, large] = [10, 2000].map(|count| work_of(name(count)));
    let [short, long] = [100, 5000].map(|count| work_of(statement(count)));
    let (text, range, _) = unmarked(&name(2000));
    let one_edit = editor("c", &text).restructure(range, Wrap("()")).unwrap().change.work().total();
    println!("a name: {small}, {large}; one edit: {one_edit}; a statement: {short}, {long}");
    assert!(small > 0 && large <= 3 * small && long <= 3 * short && large <= 60 * one_edit);
}
