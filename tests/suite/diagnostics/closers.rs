//! A lost closer is reported where it was, for its own opener.

use reback::{Document, check};

use super::{fixed, only};
use crate::support::{edit, open, parse};

/// In `marked`, `▸` stands before an opener, and `‹…›` holds its lost closer as the fix must type it.
#[track_caller]
fn assert_found(language: &str, marked: &str) {
    assert_found_in(|text| open(language, text), marked);
}

#[track_caller]
fn assert_found_in(open: impl Fn(&str) -> Document, marked: &str) {
    let opener = marked.find('▸').unwrap();
    let marked = marked.replace('▸', "");
    let closer = marked.find('‹').unwrap()..marked.find('›').unwrap() - '‹'.len_utf8();
    let valid = marked.replace(['‹', '›'], "");
    let mut document = open(&valid);
    assert_eq!(document.diagnostics().next(), None);
    edit(&mut document, closer.clone(), "");

    let error = only(&document);
    assert_eq!((error.code(), error.byte_range()), ("unclosed", closer.start..closer.start), "{error:?}");
    assert_eq!(error.opener().unwrap().byte_range().start, opener);
    assert_eq!(fixed(&document), valid);
}

#[test]
fn a_construct_that_took_the_closer_of_its_parent_is_blamed() {
    assert_found("c", "void f(int a) {\n  if (a) ▸{\n    a++;‹\n  }›\n}\n\nvoid g(void) {\n}");
    assert_found("lua", "function f()\n  ▸for i = 1, 2 do\n    g()‹\n  end›\n  h()\nend\nf()\n");
    assert_found("pl0", "begin\n  while odd x do ▸begin\n    x := 1‹\n  end›\nend.");
    assert_found("json", "[\n  [\n    ▸[\n      1‹\n    ]›\n  ]\n]\n");
    assert_found("toml", "a = [\n  ▸[\n    1‹\n  ]›\n]\nb = 2\n");
}

#[test]
fn a_grammar_declares_nothing_for_it() {
    let grammar = r#"skip space = /\s+/; all = _item*; _item = "go" | loop; loop = "loop" _item* "pool";"#;
    assert_found_in(|text| parse(grammar, text), "loop\n  ▸loop\n    go‹\n  pool›\n  go\npool\ngo\n");
}

#[test]
fn the_start_rule_may_be_a_construct() {
    let grammar = r#"skip space = /\s+/; all = "loop" (empty "go")* "pool"; empty = ;"#;
    assert_found_in(|text| parse(grammar, text), "▸loop\n  go‹\npool›\n");
}

#[test]
fn an_outermost_construct_ends_where_its_indentation_does() {
    assert_found("c", "void f(void) ▸{\n\tg();‹\n}›\n\nvoid g(void) {\n\tf();\n}\n");
    assert_found("c", "void f(void) ▸{‹\n}›\n\nvoid g(void) {\n\tf();\n}\n");
    assert_found("lua", "▸local function f()\n  return‹\nend›\n");
}

#[test]
fn an_else_goes_back_to_its_own_if() {
    assert_found("lua", "if a then\n  ▸if b then\n    f()‹\n  end›\nelse\n  g()\n  g()\nend\n");
    assert_found(
        "c",
        "void f() {\n  if (a) {\n    if (b) ▸{\n      g();‹\n    }›\n  } else {\n    g();\n  }\n}\n",
    );
}

#[test]
fn labels_and_cases_at_the_margin_do_not_end_a_construct() {
    assert_found("c", "void f() {\n\tif (a) ▸{\nagain:\n\t\tg();‹\n\t}›\nout:\n\tg();\n}\n");
    assert_found("c", "void f() {\n\tswitch (a) ▸{\n\tcase 1:\n\tcase 2:\n\t\tg();‹\n\t}›\n\tg();\n}\n");
}

#[test]
fn the_usual_styles_of_pascal_are_read() {
    let assert_in_procedure = |body: &str| {
        assert_found(
            "pascal",
            &format!("procedure p;\nbegin\n{body}\n  c\nend;\nprocedure q;\nbegin\nend;\n"),
        );
    };
    assert_in_procedure("  if a then ▸begin\n    b;‹\n  end;›");
    assert_in_procedure("  if a then\n  ▸begin\n    b;‹\n  end;›");
    assert_in_procedure("  if a then\n    ▸begin\n    b;‹\n    end;›");
    assert_in_procedure("  IF a THEN\n    ▸BEGIN\n      b;‹\n    END;›");
}

#[test]
fn the_fix_has_the_separator_that_the_closer_needs() {
    assert_found("json", "{\n  \"a\": ▸{\n    \"b\": 1‹\n  },›\n  \"c\": 2\n}\n");
    assert_found("json", "{\n  \"a\": ▸{\"b\": 1‹}›,\n  \"c\": 2\n}\n");
    assert_found("json", "[\n  ▸{\n    \"a\": 1‹\n  },›\n  {\n    \"b\": 2\n  }\n]\n");
    assert_found("lua", "t = {\n  a = ▸{\n    1‹\n  }›,\n  b = 2,\n}\nf()\n");
    assert_found("c", "struct a ▸{\n  int b;‹\n};›\n\nint c;\n");
}

#[test]
fn the_fix_keeps_line_ends_and_follows_the_comments_of_the_body() {
    assert_found("lua", "do\r\n  ▸do\r\n    f() -- a\r\n    -- b‹\r\n  end›\r\n  -- c\r\n  g()\r\nend\r\n");
}

#[test]
fn the_fix_goes_neither_into_a_conditional_nor_before_a_clause() {
    assert_found("c", "void f() {\n  if (a) ▸{\n    g();\n#ifdef X\n    h();\n#endif‹\n  }›\n  k();\n}\n");
    assert_found("c", "void f() {\n#ifdef X\n  if (a) ▸{\n    g();‹\n  }›\n#endif\n  k();\n}\n");
    let else_if = open("lua", "if a then\n  f()\nelse if b then\n  g()\nend\n");
    assert!(fixed(&else_if).starts_with("if a then\n  f()\nelse if b then\n"));
}

#[test]
fn a_closer_is_found_though_the_parser_misses_something_else() {
    assert_found("c", "void f() {\n  do {\n    if (a) ▸{\n      g();‹\n    }›\n  } while (b);\n}\nint c;\n");
    let unit = "unit u;\ninterface\nimplementation\nprocedure p;\nbegin\n  if a then ▸begin\n    b‹\n  end›\nend;\nend.\n";
    assert_found("pascal", unit);
}

#[test]
fn names_tell_which_environment_is_unclosed() {
    let marked = "\\begin{document}\n▸\\begin{itemize}\n\\item a‹\n\\end{itemize}›\n\\end{document}";
    assert_found("latex", marked);
    let document = open("latex", "\\begin{document}\n\\begin{itemize}\n\\item a\n\\end{document}");
    assert_eq!(only(&document).message(), "expected `\\end{itemize}`");

    assert_found("latex", "\\begin{a}\\begin{b}\\begin{c}x\\end{c}▸\\begin{c}y‹\\end{c}›\\end{b}\\end{a}");
    assert_found("latex", "\\begin{a}\n▸\\begin{equation}\n  x‹\n\\end{equation}›\nSo.\n\\end{a}\n");
    assert_found("latex", "▸\\begin{a}\n\\begin{b}\nx\n\\end{b}‹\n\\end{a}›");
}

#[test]
fn without_indentation_the_error_stays_where_the_parser_met_it() {
    let text = "do\ndo\nf()\nend\ng()";
    assert_eq!(only(&open("lua", text)).byte_range(), text.len()..text.len());
}

#[test]
fn an_edit_of_white_space_moves_the_error_and_parses_nothing() {
    let mut document = open("lua", "do\n  do\n    f()\n  end\n");
    assert_eq!(only(&document).opener().unwrap().byte_range(), 0..2);
    let change = edit(&mut document, 16..18, "");
    assert_eq!(change.work().steps, 0);
    assert_eq!(only(&document).opener().unwrap().byte_range(), 5..7);
}

#[test]
fn the_templates_stay_where_the_tree_lacks_something() {
    let document = open("lua", "do\n  do\n    f()\nend\ng()");
    let end = document.len();
    assert_eq!(only(&document).byte_range(), 15..15);
    assert_eq!([15, end].map(|at| document.templates(at..at).count()), [0, 1]);
}

#[test]
fn what_is_missing_at_a_followed_cursor_is_only_unfinished() {
    let mut document = open("lua", "do\n  f()\ng()");
    let end = document.len();
    assert_eq!(only(&document).byte_range(), 8..8);
    document.follow_cursor(end).unwrap();
    assert_eq!(only(&document).byte_range(), end..end);
    document.settle().unwrap();
    check::equals_fresh_parse(&document, "do\n  f()\ng()").unwrap();
}

/// The search reads at most 50,000 tokens, and passes over a construct that is in order without reading it.
#[test]
fn the_search_for_a_lost_closer_is_bounded() {
    let with_items = |items: &str| format!("[\n{items}  ▸[\n    1‹\n  ]›\n]");
    let numbers = |count| "  1,\n".repeat(count);
    assert_found("json", &with_items(&numbers(24_000)));
    assert_found("json", &with_items(&format!("  [\n{}  1\n  ],\n", numbers(26_000))));

    let document = open("json", &format!("[\n{}  [\n    1\n]", numbers(26_000)));
    assert_eq!(only(&document).byte_range().start, document.len());
}
