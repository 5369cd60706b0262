//! What structure mode selects at first, and how it shows the library's offers and refusals.

use super::terminal::{DOWN, ESC, RIGHT, edited};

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
