//! Lines are indented as they are typed.

use super::terminal::{DOWN, END, LEFT, edited};

/// Types `program` without its indentation, and asserts that the editor puts that in.
#[track_caller]
fn assert_indented(name: &str, program: &str) {
    let keys: String = program.lines().map(|line| format!("{}\r", line.trim())).collect();
    assert_eq!(edited(name, "", |terminal| terminal.keys(&keys)), program);
}

#[test]
fn lines_are_indented_as_they_are_typed() {
    let programs = [
        (
            "indent.lua",
            "function f(n)\n    if n then\n        g()\n    else\n        ending = {\n            1,\n        }\n    end\nend\n",
        ),
        (
            "indent.c",
            "int f(int n) {\n    if (n)\n        g();\n    while (n) {\n        n--;\n    }\n    for (;;)\n        if (n)\n            g();\n        else\n            h();\n    switch (n) {\n        case 1:\n            break;\n        case 2:\n            break;\n    }\n    return 0;\n}\n",
        ),
        (
            "indent.pas",
            "program p;\nvar\n    i: integer;\n    j: integer;\nbegin\n    if i > 0 then\n        i := 1;\n    for j := 1 to 2 do\n        if j > 1 then\n            f\n        else\n            g;\n    repeat\n        j := 2;\n    until j > 1;\nend.\n",
        ),
    ];
    for (name, program) in programs {
        assert_indented(name, program);
    }
    assert_eq!(
        edited("tabs.c", "void f() {\n\tif (a) {}\n}", |terminal| terminal
            .keys(DOWN)
            .keys(END)
            .keys(LEFT)
            .keys("\rg();")),
        "void f() {\n\tif (a) {\n\t\tg();\n\t}\n}"
    );
}

#[test]
fn the_items_of_an_environment_line_up() {
    let document = r"\section{Lists}
Some text.
\begin{itemize}
    \item one
    \item two \emph{words}
    \item[3] $x$
    \begin{enumerate}
        \item
        \item inner
    \end{enumerate}
    \item last
\end{itemize}
\begin{equation}
    a = b
    + c
\end{equation}
More text.
";
    assert_indented("items.tex", document);
    let long = format!("\\begin{{itemize}}\n{}\\end{{itemize}}\n", "\t\\item a\n".repeat(40));
    let saved = edited("long.tex", &long, |terminal| terminal.keys(END).keys("\r\\item b\r\\item c"));
    assert_eq!(saved, long.replacen("\n", "\n\t\\item b\n\t\\item c\n", 1));
}

#[test]
fn directives_start_their_lines_and_labels_stand_out() {
    let program = "#include <stdio.h>
int f(int n) {
#ifdef A
    g();
#else
#  define B 1
    if (n)
#pragma once
        h();
#endif
    switch (n) {
        case 1:
        case 2:
            goto done;
        default:
            break;
    }
    while (n) {
    again:
        n--;
    }
done:
fail:
    return 0;
}
";
    assert_indented("directives.c", program);
    let saved = edited("disabled.c", "#if 0\n    a();\n#endif\n", |terminal| {
        terminal.keys(DOWN).keys(END).keys("\rb();")
    });
    assert_eq!(saved, "#if 0\n    a();\n    b();\n#endif\n");
    assert_indented("length.lua", "t = {\n    #a,\n    #b,\n}\n");
    assert_indented("comment.toml", "a = [\n    # one\n    1,\n]\n");
}
