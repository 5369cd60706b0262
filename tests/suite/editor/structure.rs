//! What structure mode selects at first, and how it shows the library's offers and refusals.

use super::terminal::{DOWN, ESC, RIGHT, edited};
use crate::command::Folder;

/// In each text, `⟦⟧` marks the statement that starts its line.
const STATEMENTS: [(&str, &str); 11] = [
    ("lua", "do\n    ⟦f(1)⟧\n    g(2)\nend\n"),
    ("lua", "do\n\t\t⟦x, y = {\n1 }, 2⟧\n\t\tg(2)\nend\n"),
    ("lua", "do\n    ⟦if a then\n        b()\n    end⟧\n    c()\nend\n"),
    ("lua", "do\n    ⟦a()⟧ b()\nend\n"),
    ("c", "void f() {\n    ⟦x = g(1,\n        2);⟧\n    h();\n}\n"),
    ("c", "int a;\n  ⟦static inline int f(void)\n{\n}⟧\nint b;\n"),
    ("pas", "begin\n  ⟦x := f(1)⟧;\n  y := 2\nend.\n"),
    ("json", "{\n  ⟦\"a\": [\n    1\n  ]⟧,\n  \"b\": 2\n}\n"),
    ("json", "\n  ⟦[1,\n 2]⟧\n"),
    ("toml", "[t]\n  ⟦a = [\n1]⟧\n  b = 2\n"),
    ("tex", "a\n  ⟦\\begin{x}\n  b\n  \\end{x}⟧\nc\n"),
];

#[test]
fn anywhere_in_the_indentation_the_statement_is_selected() {
    for (extension, marked) in STATEMENTS {
        let text = marked.replace(['⟦', '⟧'], "");
        let (start, end) = marked.find('⟦').zip(marked.find('⟧')).unwrap();
        let expected = format!("{}@{}", &marked[..start], &marked[end + '⟧'.len_utf8()..]);
        let depth = start - marked.find('\n').unwrap() - 1;
        // Each ends with `c`, which types over the selection.
        let by_escape = [0, 1, depth].map(|column| format!("{DOWN}{}{ESC}c", RIGHT.repeat(column)));
        for keys in by_escape.into_iter().chain([format!("{ESC}?q\x072\rc")]) {
            let saved =
                edited(&format!("start.{extension}"), &text, |terminal| terminal.keys(&keys).keys("@"));
            assert_eq!(saved, expected, "{keys:?}");
        }
    }
}

#[test]
fn the_wrap_menu_starts_with_what_is_likely() {
    let saved = edited("wrap.c", "int y = x;", |terminal| {
        terminal
            .keys(&RIGHT.repeat(8))
            .keys(ESC)
            .shows("STRUCTURE")
            .keys("w")
            .shows("Wrap in (")
            .shows("!‹expression›");
        let screen = terminal.screen().contents();
        let first = screen.lines().skip_while(|line| !line.contains("Wrap in")).nth(1).unwrap();
        assert!(first.contains("call") && !screen.contains("assignment"), "{screen}");
        terminal.keys("\rf")
    });
    assert_eq!(saved, "int y = f(x);");
}

#[test]
fn a_refusal_names_the_text_and_the_place() {
    let folder = Folder::empty("refused-wrap").with("a.c", "int y = x;");
    let wrap = r#"{"op": "wrap", "range": [8, 9], "text": "[]"}"#;
    folder.assert_fails(&["replay", "a.c", "-"], wrap, 2, "`x` does not fit inside `[]` here");
    let saved = edited("refused.c", "int y = x;", |terminal| {
        terminal
            .keys(&RIGHT.repeat(8))
            .keys(ESC)
            .shows("STRUCTURE")
            .paste("while")
            .shows("`while`")
            .shows("`x`")
    });
    assert_eq!(saved, "int y = x;");
}

#[test]
fn a_unit_of_several_nodes_is_selected_whole() {
    let swapped = |name, text: &str| edited(name, text, |terminal| terminal.keys(DOWN).keys(ESC).keys(">"));
    let list =
        |one, other| format!("\\begin{{itemize}}\n  \\item {one}\n  \\item {other}\n\\end{{itemize}}\n");
    assert_eq!(swapped("items.tex", &list("a b", "c")), list("c", "a b"));
    let arms = |one, other| {
        format!(
            "void f() {{ switch (n) {{\n  case {one}:\n    g({one});\n    break;\n  case {other}:\n    g({other});\n    break;\n}} }}\n"
        )
    };
    assert_eq!(swapped("arms.c", &arms(1, 2)), arms(2, 1));
}
