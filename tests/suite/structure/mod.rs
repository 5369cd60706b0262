//! Structural edits, as texts before and after. `⟦⟧` marks the selection, and `⟪⟫` another element.

mod fences;
mod raising;
mod round_trips;
mod tidiness;
mod units;
mod wrapping;

use std::ops::Range;

use reback::Action::{self, *};
use reback::{Document, Editor, Language, check};

/// The text without its marks, and the ranges that they enclosed.
pub fn unmarked(marked: &str) -> (String, Range<usize>, Range<usize>) {
    let mut text = String::new();
    let mut offsets = [0; 4];
    for c in marked.chars() {
        match "⟦⟧⟪⟫".chars().position(|mark| mark == c) {
            Some(mark) => offsets[mark] = text.len(),
            None => text.push(c),
        }
    }
    (text, offsets[0]..offsets[1], offsets[2]..offsets[3])
}

/// `language` is a bundled name or a grammar.
pub fn editor(language: &str, text: &str) -> Editor {
    let language = Language::bundled(language).or_else(|_| Language::from_source(language)).unwrap();
    Editor::new(Document::new(&language, text).unwrap())
}

/// The marked text after the edit, or `refused: ` and the reason.
fn outcome(language: &str, marked: &str, action: &Action) -> String {
    let (before, range, other) = unmarked(marked);
    let action = match action.clone() {
        SwapWith(_) => SwapWith(other),
        MoveBefore(_) => MoveBefore(other),
        MoveAfter(_) => MoveAfter(other),
        MoveInside(_) => MoveInside(other),
        MoveOver(_) => MoveOver(other),
        action => action,
    };
    let mut editor = editor(language, &before);
    let selection = match editor.restructure(range, action) {
        Ok(outcome) => outcome.selection,
        Err(error) => return format!("refused: {error}"),
    };
    let mut text = editor.document().text();
    check::equals_fresh_parse(editor.document(), &text).unwrap();
    editor.undo().unwrap();
    assert_eq!(editor.document().text(), before);
    text.insert(selection.end, '⟧');
    text.insert(selection.start, '⟦');
    text
}

#[track_caller]
fn assert_edits(language: &str, cases: &[(&str, Action, &str)]) {
    let differences = cases.iter().filter_map(|(before, action, expected)| {
        let after = outcome(language, before, action);
        (after != *expected)
            .then(|| format!("{action:?} on {before:?}\n   gives {after:?}\n     not {expected:?}\n"))
    });
    let differences: String = differences.collect();
    assert!(differences.is_empty(), "{differences}");
}

const OTHER: Range<usize> = 0..0;

#[test]
#[rustfmt::skip]
fn separators_come_from_the_grammar() {
    assert_edits("json", &[
        ("[⟦1⟧]", InsertAfter("2"), "[1, ⟦2⟧]"),
        ("[⟦1⟧,3]", InsertAfter("2"), "[1,⟦2⟧,3]"),
        ("[⟦1⟧]", InsertBefore("0"), "[⟦0⟧, 1]"),
        ("⟦[]⟧", InsertInside("true"), "[⟦true⟧]"),
        ("⟦{\"a\": 1}⟧", InsertInside("\"b\": 2"), "{\"a\": 1, ⟦\"b\": 2⟧}"),
        ("[⟦1⟧, 2]", Delete, "[⟦2⟧]"),
        ("[1, ⟦true⟧]", Delete, "[⟦1⟧]"),
        ("[⟦1⟧]", Delete, "[⟦⟧]"),
        ("[1, ⟦2, 3⟧, 4]", Delete, "[1, ⟦4⟧]"),
        ("[1, ⟦2, 3⟧]", Duplicate, "[1, 2, 3, ⟦2, 3⟧]"),
        ("[⟦1⟧, [2]]", SwapNext, "[[2], ⟦1⟧]"),
        ("[⟦1⟧, 2, ⟪3⟫]", MoveAfter(OTHER), "[2, 3, ⟦1⟧]"),
        ("[⟪1⟫, 2, ⟦3⟧]", MoveBefore(OTHER), "[⟦3⟧, 1, 2]"),
        ("[⟪[]⟫, 2, ⟦3⟧]", MoveInside(OTHER), "[[⟦3⟧], 2]"),
    ]);
    assert_edits("lua", &[
        ("t = {⟦a⟧; b;}", Duplicate, "t = {a; ⟦a⟧; b;}"),
        ("t = {a, ⟦b⟧,}", Delete, "t = {⟦a⟧,}"),
        ("return ⟦x⟧", InsertAfter("y"), "return x, ⟦y⟧"),
        ("⟦f()⟧", InsertInside("1"), "f(⟦1⟧)"),
        ("do ⟦return⟧ end", InsertBefore("f()"), "do ⟦f()⟧ return end"),
        ("local a = ⟦1⟧", Delete, "local ⟦a⟧"),
        ("if a then f() ⟦else g()⟧ end", Delete, "if a then ⟦f()⟧ end"),
    ]);
    assert_edits("pascal", &[
        ("begin ⟦a⟧ end.", InsertAfter("b"), "begin a; ⟦b⟧ end."),
        ("begin a; ⟦b⟧ end.", Delete, "begin ⟦a⟧ end."),
        ("procedure p(⟦a: t⟧); begin end;", Duplicate, "procedure p(a: t; ⟦a: t⟧); begin end;"),
    ]);
    assert_edits("c", &[
        ("int ⟦a⟧;", InsertAfter("*b"), "int a, ⟦*b⟧;"),
        ("void f() { if (a) b(); else ⟦c();⟧ }", Delete, "void f() { if (a) ⟦b();⟧ }"),
        ("int f() { return ⟦1⟧; }", Delete, "int f() { return⟦⟧; }"),
    ]);
    assert_edits("toml", &[("⟦a = 1⟧", InsertAfter("b = 2"), "a = 1\n⟦b = 2⟧"), ("⟦a⟧ = 1", InsertAfter("b"), "a.⟦b⟧ = 1")]);
    assert_edits("skip s = / +/; token n = /[0-9]/; all = (n \"!\" \"!\")*;", &[("⟦1⟧!!", Duplicate, "1!! ⟦1⟧!!")]);
}

#[test]
#[rustfmt::skip]
fn indentation_and_line_ends_come_from_the_neighbours() {
    assert_edits("json", &[
        ("[\r\n\t⟦1⟧\r\n]", InsertAfter("[\n\t2\n]"), "[\r\n\t1,\r\n\t⟦[\r\n\t\t2\r\n\t]⟧\r\n]"),
        ("[\n  1,\n  ⟦2⟧\n]", Delete, "[\n  ⟦1⟧\n]"),
        ("[\n  ⟦1⟧,\n  2\n]", Delete, "[\n  ⟦2⟧\n]"),
        ("[ 1\n, ⟦2⟧\n]", Duplicate, "[ 1\n, 2\n, ⟦2⟧\n]"),
        ("[\n  ⟦[\n    1\n  ]⟧\n]", Raise, "⟦[\n  1\n]⟧"),
    ]);
    assert_edits("lua", &[
        ("a()\n\n⟦b()⟧\n\nc()\n", Duplicate, "a()\n\nb()\n\n⟦b()⟧\n\nc()\n"),
        ("a()\n⟦b()⟧\n\nc()\n", Delete, "a()\n\n⟦c()⟧\n"),
        ("⟦a()⟧\n\nb()\n", Delete, "⟦b()⟧\n"),
        ("⟦do\n  f([[\n  a]],\n    b)\nend⟧\n", Unwrap, "⟦f([[\n  a]],\n  b)⟧\n"),
        ("do\n  ⟦a()\n  b()⟧\nend", Wrap("while_statement"), "do\n  ⟦while <#expression#> do\n    a()\n    b()\n  end⟧\nend"),
        ("⟦function f()\nend⟧\ndo\n\tx()\nend", InsertInside("g()"), "function f()\n\t⟦g()⟧\nend\ndo\n\tx()\nend"),
    ]);
}

#[test]
#[rustfmt::skip]
fn comments_travel_with_an_element_that_has_its_lines_to_itself() {
    assert_edits("lua", &[
        ("-- far\n\n-- of a\n⟦a()⟧ -- a\n-- of b\nb()\n", SwapNext, "-- far\n\n-- of b\nb()\n-- of a\n⟦a()⟧ -- a\n"),
        ("-- far\n\n-- of a\n⟦a()⟧ -- a\nb()\n", Delete, "-- far\n\n⟦b()⟧\n"),
        ("-- of a\n⟦a()⟧ -- a\n", Duplicate, "-- of a\na() -- a\n-- of a\n⟦a()⟧ -- a\n"),
        ("-- of a\n⟦a()⟧ -- a\n", InsertBefore("z()"), "⟦z()⟧\n-- of a\na() -- a\n"),
        ("t = {\n  ⟦1⟧, -- one\n  2 -- two\n}", SwapNext, "t = {\n  2, -- two\n  ⟦1⟧ -- one\n}"),
        ("t = {\n  ⟦1⟧ -- one\n}", InsertAfter("2"), "t = {\n  1, -- one\n  ⟦2⟧\n}"),
        ("t = {\n  1, -- one\n  ⟦2⟧ -- two\n}", Delete, "t = {\n  ⟦1⟧ -- one\n}"),
        ("⟦do\n  a()\nend⟧\n-- of b\nb() -- b\n", Slurp, "⟦do\n  a()\n  -- of b\n  b() -- b\nend⟧\n"),
        ("⟦do\n  -- of a\n  a() -- a\nend⟧\n", Unwrap, "-- of a\n⟦a()⟧ -- a\n"),
        ("do\n  -- of a\n  ⟦a()⟧ -- a\n  b()\nend\n", Raise, "-- of a\n⟦a()⟧ -- a\n"),
        ("x = f --[[kept]] (⟦1⟧)", Delete, "x = f --[[kept]] (⟦⟧)"),
    ]);
    assert_edits("c", &[
        ("#include <a.h>\n⟦int a;⟧\nint b;\n", SwapNext, "#include <a.h>\nint b;\n⟦int a;⟧\n"),
        ("#if A\n/* a */\n⟦int a;⟧\n#endif\nint b;\n", Delete, "#if A\n#endif\n⟦int b;⟧\n"),
    ]);
}

#[test]
#[rustfmt::skip]
fn containers_change_shape() {
    assert_edits("json", &[
        ("[[1, ⟦2⟧, 3]]", Split, "[[1], ⟦[2, 3]⟧]"),
        ("[⟦[1]⟧, [2, 3]]", Join, "[⟦[1, 2, 3]⟧]"),
        ("[⟦[1]⟧, 2, 3]", Slurp, "[⟦[1, 2]⟧, 3]"),
        ("[0, ⟦[]⟧]", SlurpBackward, "[⟦[0]⟧]"),
        ("[⟦[1, 2]⟧]", Barf, "[⟦[1]⟧, 2]"),
        ("[⟦[1, 2]⟧]", BarfBackward, "[1, ⟦[2]⟧]"),
        ("[0, ⟦[1, 2]⟧]", Unwrap, "[0, ⟦1, 2⟧]"),
        ("[⟦1, 2⟧, 3]", Wrap("[]"), "[⟦[1, 2]⟧, 3]"),
        ("⟦1⟧", Wrap("object"), "⟦{<#string#>: 1}⟧"),
        ("[{\"a\": ⟦1⟧}]", Raise, "[⟦1⟧]"),
    ]);
    assert_edits("c", &[
        ("int f() {\n  a();\n  ⟦b();⟧\n}\n", Split, "int f() {\n  a();\n}\n⟦int f() {\n  b();\n}⟧\n"),
        ("⟦int f() {\n  a();\n}⟧\nint f() {\n  b();\n}\n", Join, "⟦int f() {\n  a();\n  b();\n}⟧\n"),
        ("void f() {\n  if (a) ⟦{\n  }⟧\n  b();\n}", Slurp, "void f() {\n  if (a) ⟦{\n    b();\n  }⟧\n}"),
        ("void f() { ⟦if (a) { b(); c(); }⟧ }", Unwrap, "void f() { ⟦b(); c();⟧ }"),
        ("int a = 1 + g(⟦x⟧, y);", Raise, "int a = 1 + ⟦x⟧;"),
    ]);
    assert_edits("pascal", &[
        ("begin\n  begin\n    a;\n    ⟦b⟧\n  end\nend.", Split, "begin\n  begin\n    a\n  end;\n  ⟦begin\n    b\n  end⟧\nend."),
        ("begin\n  ⟦begin\n    a;\n    b;\n  end⟧\nend.", Barf, "begin\n  ⟦begin\n    a;\n  end⟧;\n  b\nend."),
    ]);
    assert_edits("lua", &[("a() ⟦f()⟧", Wrap("if_statement"), "a() ⟦if <#expression#> then f() end⟧")]);
    assert_edits("pascal", &[("begin ⟦f(1)⟧; b end.", Wrap("with_statement"), "begin ⟦with <#variable#> do f(1)⟧; b end.")]);
    assert_edits("lua", &[("f(⟦{1}⟧, g(x))", Slurp, "f(⟦{1, g(x)}⟧)"), ("x = ⟦(a)⟧", Unwrap, "x = ⟦a⟧")]);
}

#[test]
#[rustfmt::skip]
fn nothing_regroups_silently() {
    assert_edits("lua", &[
        ("z = ⟦x⟧ * y", Replace("a + b"), "z = ⟦(a + b)⟧ * y"),
        ("z = ⟦x⟧ - y", Replace("a - b"), "z = ⟦a - b⟧ - y"),
        ("z = x - ⟦y⟧", Replace("a - b"), "z = x - ⟦(a - b)⟧"),
        ("z = ⟦a - b⟧ - c", SwapNext, "z = c - ⟦(a - b)⟧"),
        ("z = ⟦a - b⟧ - ⟪c⟫", SwapWith(OTHER), "z = c - ⟦(a - b)⟧"),
        ("z = 2 * f(⟦a + b⟧)", Raise, "z = 2 * ⟦(a + b)⟧"),
        ("z = ⟦a + b⟧", Wrap("<#e#> * 2"), "z = ⟦(a + b) * 2⟧"),
        ("z = a-⟦b⟧", Replace("-1"), "z = a- ⟦-1⟧"),
        ("z = a * b ⟦+⟧ c", Replace("^"), "refused: that would regroup `a * b + c`"),
        ("a = b ⟦do end⟧ (f)()", Delete, "a = b ⟦<#statement#>⟧ (f)()"),
        ("f(⟦1⟧) g()", Replace("2 --"), "refused: the grammar does not allow that here: with `2 --` in place of `1`, expected `)`"),
    ]);
    assert_edits("c", &[
        ("void f() { if (a) ⟦b();⟧ else c(); }", Replace("if (d) e();"), "refused: that would regroup `if (a) b(); else c();`"),
    ]);
    assert_edits("json", &[
        ("[[⟦1⟧]]", Replace("1], [2"), "refused: that would regroup `[1]`"),
        ("{⟦\"a\"⟧: 1}", SwapNext, "refused: `\"a\"` and `1` cannot change places"),
        ("{\"a\": ⟦1⟧}", Duplicate, "refused: `1` is not in a list"),
        ("{⟦\"a\": [1]⟧, \"b\": [2]}", Join, "refused: `\"a\": [1]` and `\"b\": [2]` differ in more than a list"),
        ("[1, ⟦2⟧]", SwapNext, "refused: there is no element after `2`"),
        ("[1⟦2⟧]", Delete, "refused: no element has the range 2..3; the nearest is `12` at 1..3"),
    ]);
    let without_parentheses = r#"skip s = / +/; token n = /[a-z]/; e = @left(1) e "+" e | @left(2) e "*" e | n;"#;
    assert_edits(without_parentheses, &[("⟦x⟧ * y", Replace("a + b"), "refused: that would regroup `x * y`")]);
}

#[test]
#[rustfmt::skip]
fn a_required_child_leaves_a_hole() {
    assert_edits("json", &[
        ("{\"a\": ⟦[1]⟧}", Delete, "{\"a\": ⟦<#value#>⟧}"),
        ("{⟦\"a\"⟧: 1}", Delete, "{⟦<#string#>⟧: 1}"),
        ("{⟦\"a\": 1⟧}", InsertAfter(""), "{\"a\": 1, ⟦<#string#>: <#value#>⟧}"),
        ("⟦{}⟧", InsertInside(""), "{⟦<#string#>: <#value#>⟧}"),
        ("[⟦<#value#>⟧]", Delete, "[⟦⟧]"),
        ("{\"a\": ⟦1⟧, \"b\": ⟪<#value#>⟫}", MoveOver(OTHER), "{\"a\": <#value#>, \"b\": ⟦1⟧}"),
    ]);
    assert_edits("lua", &[
        ("z = ⟦x⟧ * y", Delete, "z = ⟦<#expression#>⟧ * y"),
        ("⟦t⟧.x = 1", Delete, "⟦<#prefix#>⟧.x = 1"),
        ("while ⟦a⟧ do end", Delete, "while ⟦<#expression#>⟧ do end"),
        ("for i = 1, ⟦2⟧, 3 do end", Delete, "for i = 1, ⟦<#expression#>⟧, 3 do end"),
    ]);
    assert_edits("c", &[("void f() { if (a) ⟦g();⟧ }", Delete, "void f() { if (a) ⟦<#statement#>⟧ }")]);
    assert_edits("toml", &[("a = ⟦1⟧\nb = 2", Delete, "a = ⟦<#value#>⟧\nb = 2"), ("⟦a⟧ = 1", Delete, "⟦<#bare_key#>⟧ = 1")]);
    assert_edits("E -> T + E | T\nT -> n | ( E )", &[("( ⟦n + n⟧ )", Delete, "( ⟦<#E#>⟧ )")]);
}

#[test]
#[rustfmt::skip]
fn edits_work_beside_errors() {
    assert_edits("lua", &[
        ("x = = 1\nf(⟦a⟧, b)\nif", SwapNext, "x = = 1\nf(b, ⟦a⟧)\nif"),
        ("x = = 1\nf(⟦a⟧)", Replace("b b"), "refused: the grammar does not allow that here: with `b b` in place of `a`, expected `,`"),
        ("⟦f(a,, b)⟧\ng()", Delete, "⟦g()⟧"),
        ("⟦f(a,, b)⟧\ng()", SwapNext, "g()\n⟦f(a,, b)⟧"),
    ]);
    assert_edits("json", &[("[1, ⟦@⟧ 2]", Delete, "[1, ⟦2⟧]")]);
}

#[test]
#[rustfmt::skip]
fn a_container_is_what_a_reader_takes_it_for() {
    assert_edits("latex", &[
        ("⟦\\begin{a}\n  x y\n\\end{a}⟧", Unwrap, "⟦x y⟧"),
        ("⟦\\begin{a}x\\end{a}⟧", InsertInside("z"), "\\begin{a}x ⟦z⟧\\end{a}"),
        ("\\begin{a} ⟦x⟧ \\end{a}", SwapNext, "refused: `a` is not in the same list as `x`"),
        ("x ⟦\\emph{b}⟧", Unwrap, "x ⟦b⟧"),
        ("⟦\\emph{a}⟧ b", Slurp, "⟦\\emph{a b}⟧"),
        ("a\n\n⟦\\x{y}⟧\n\nb", Duplicate, "a\n\n\\x{y}\n⟦\\x{y}⟧\n\nb"),
    ]);
    assert_edits("lua", &[
        ("⟦if a then f() else g() end⟧", Unwrap, "refused: that would drop `else g()`"),
        ("⟦if a then f() elseif b then g() end⟧", Unwrap, "refused: that would drop `elseif b then g()`"),
        ("⟦repeat f() until a⟧", Unwrap, "⟦f()⟧"),
        ("x = ⟦a .. f(1)⟧", Unwrap, "refused: `a .. f(1)` holds nothing to put in its place"),
        ("x = ⟦(a + b)⟧ * c", Unwrap, "refused: `a + b` cannot stand in place of `(a + b)`"),
        ("⟦do return 1 end⟧", InsertInside("g()"), "refused: the grammar does not allow that here: with `g()` inside `do return 1 end`, expected `,`"),
        ("⟦do return 1, 2 end⟧", Barf, "⟦do end⟧\nreturn 1, 2"),
        ("z() ⟦if a then f() else g() end⟧", SlurpBackward, "⟦if a then z() f() else g() end⟧"),
        ("⟦if a then f() else g() end⟧ z()", Slurp, "⟦if a then f() else g() z() end⟧"),
        ("⟦f()⟧\n", Wrap("do end"), "⟦do\n    f()\nend⟧\n"),
        ("a() ⟦f()⟧", Wrap("do end"), "a() ⟦do f() end⟧"),
    ]);
    assert_edits("c", &[
        ("void f() { ⟦if (a) { b(); } else c();⟧ }", Unwrap, "refused: that would drop `c();`"),
        ("void f() { ⟦while (a) if (b) { c(); }⟧ }", Unwrap, "void f() { ⟦if (b) { c(); }⟧ }"),
        ("void f() { if (x) { a; ⟦b;⟧ } else { c; } }", Split, "refused: `if (x) { a; b; } else { c; }` has more in it than a head and this list"),
        ("void f() {\n  a;\n  ⟦b;⟧\n  // last\n}", Split, "void f() {\n  a;\n}\n⟦void f() {\n  b;\n  // last\n}⟧"),
        ("int x = ⟦f(a)⟧ + b;", Barf, "refused: `f(a)` is not in a list"),
    ]);
}

#[test]
#[rustfmt::skip]
fn lists_of_other_shapes_are_lists_too() {
    let grammar = |rules: &str| format!(r"skip space = /\s+/; skip comment = /#.*/; token n = /[a-z]/; {rules}");
    assert_edits(&grammar(r#"e = t (("+" | "-") t)*; t = _f (("*" | "/") _f)*; _f = n | "(" e ")";"#), &[
        ("a / ⟦b⟧", Replace("x * y"), "a / ⟦(x * y)⟧"),
        ("a - ⟦b⟧ + c", Replace("x + y"), "a - ⟦(x + y)⟧ + c"),
        ("a - ⟦b⟧ + c", Replace("x * y"), "a - ⟦x * y⟧ + c"),
        ("a - ⟦b⟧ + c", Delete, "a + ⟦c⟧"),
        ("a * ⟦b⟧", Wrap("()"), "a * ⟦(b)⟧"),
    ]);
    assert_edits(&grammar(r#"l = "[" (n ",")* n? "]";"#), &[("[⟦a⟧]", Duplicate, "[a, ⟦a⟧]")]);
    assert_edits(&grammar(r#"m = "{" (k:n ":" v:n ("," k:n ":" v:n)*)? "}";"#), &[
        ("{⟦a: b⟧, c: d}", Duplicate, "{a: b, ⟦a: b⟧, c: d}"),
        ("{⟦a: b⟧, c: d}", SwapNext, "{c: d, ⟦a: b⟧}"),
        ("{⟦a: b⟧, c: d}", Delete, "{⟦c⟧: d}"),
    ]);
    assert_edits(&grammar(r#"t = n "=" ("|" n)+;"#), &[("t =\n  | ⟦a⟧ # A\n  | b # B", Delete, "t =\n  | ⟦b⟧ # B")]);
    assert_edits(&grammar(r#"t = n ("and" n)*;"#), &[("⟦a⟧", Duplicate, "a and ⟦a⟧")]);
    assert_edits("E -> T X\nX -> + E | ε\nT -> id | ( E )", &[("⟦id⟧ + id", Replace("id + id"), "⟦(id + id)⟧ + id")]);
    assert_edits("lua", &[
        ("⟦f()⟧;\ng();", Duplicate, "f();\n⟦f();⟧\ng();"),
        ("⟦f()⟧;\ng();", SwapNext, "g();\n⟦f();⟧"),
        ("⟦f()⟧;\ng();", Delete, "⟦g();⟧"),
        ("function f(⟦a⟧, ...) end", Delete, "function f(⟦⟧...) end"),
        ("do\n  ⟦if a then\n    f()\n  end⟧\nend", Replace("if a then\n    f()\n  end"), "do\n  ⟦if a then\n    f()\n  end⟧\nend"),
    ]);
}

#[test]
#[rustfmt::skip]
fn an_element_before_something_missing_can_be_edited() {
    assert_edits("json", &[("[1, ⟦2⟧", Replace("3"), "[1, ⟦3⟧"), ("[1, ⟦2⟧", Delete, "[⟦1⟧"), ("[⟦1⟧ 2]", Replace("[]"), "[⟦[]⟧ 2]")]);
}
