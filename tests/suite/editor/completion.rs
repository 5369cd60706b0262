//! Ctrl-E and the menu of completions.

use super::terminal::{BACKSPACE, DOWN, END, ESC, edited};

const CTRL_SPACE: &str = "\0";

#[test]
fn ctrl_e_on_an_empty_line_closes_what_is_open() {
    // The cursor is at `▏`, and the file has just been opened.
    for (extension, before, closer) in [
        ("tex", "\\begin{itemize}\n  \\item a\n▏", r"\end{itemize}"),
        ("tex", "\\begin{itemize}\n  \\item a\n▏\n", r"\end{itemize}"),
        ("tex", "\\begin{itemize}\n  \\item a\n\n▏\n\nMore text.\n", r"\end{itemize}"),
        ("tex", "\\begin{document}\n\\begin{itemize}\n\\item a\n▏\n\\end{document}\n", r"\end{itemize}"),
        ("tex", "\\begin{a}\n\\begin{b}\n\\end{b}\n▏\n", r"\end{a}"),
        ("tex", "\\begin{align*}\nx\n▏", r"\end{align*}"),
        ("lua", "if a then\n  b()\n▏\nc()\n", "end"),
        ("c", "void f() {\n  g();\n▏\nint x;\n", "}"),
        ("tex", "\\begin{a}\n\\begin{b}\n▏\n\\end{b}\n", ""),
        ("lua", "do\n  do\n▏\n  end\n", ""),
    ] {
        let down = DOWN.repeat(before.split('▏').next().unwrap().matches('\n').count());
        let saved = edited(&format!("open.{extension}"), &before.replace('▏', ""), |terminal| {
            terminal.keys(&down).ctrl('e')
        });
        assert_eq!(saved, before.replace('▏', closer));
    }
    let saved =
        edited("taken.lua", "do\n  if a then\n\nend\n", |terminal| terminal.keys(DOWN).keys(DOWN).ctrl('e'));
    assert_eq!(saved, "do\n  if a then\n  end\nend\n");
}

#[test]
fn the_closer_of_an_environment_is_shown_and_typed_with_its_name() {
    let saved = edited("typed.tex", "", |terminal| {
        terminal.keys("\\begin{itemize}\r\\item a\r").shows(r"\end{itemize}").ctrl('e');
        terminal.keys("\r\\begin{quote}\r\\end").shows(r"\end{quote}").ctrl('e').ctrl('e').ctrl('e')
    });
    assert_eq!(saved, "\\begin{itemize}\n    \\item a\n\\end{itemize}\n\\begin{quote}\n\\end{quote}");
}

#[test]
fn a_template_is_indented_for_its_place_and_its_holes_are_filled_in_turn() {
    let saved = edited("complete.lua", "do\r\n  a()\r\nend\r\n", |terminal| {
        terminal
            .keys(DOWN)
            .keys(END)
            .keys("\rwh")
            .keys(CTRL_SPACE)
            .shows("while ‹expression› do ‹statement› end");
        terminal.keys("\rx\tb()")
    });
    assert_eq!(saved, "do\r\n  a()\r\n  while x do\r\n    b()\r\n  end\r\nend\r\n");
}

#[test]
fn typing_goes_on_under_the_menu_and_narrows_it() {
    let saved = edited("narrow.json", "", |terminal| {
        terminal
            .keys("[")
            .ctrl('l')
            .shows("Complete")
            .shows("null")
            .keys("t")
            .shows("Complete (1)")
            .keys("\t, ");
        terminal.ctrl('l').keys("fa").keys(BACKSPACE).keys("\r, ").ctrl('l').keys("12, ");
        terminal
            .ctrl('l')
            .keys("n")
            .shows("12, n")
            .keys(ESC)
            .wait("no menu", |screen| !screen.contents().contains("Complete"));
        terminal.keys("ull").ctrl('e')
    });
    assert_eq!(saved, "[true, false, 12, null]");
}

#[test]
fn only_what_the_grammar_allows_is_offered() {
    edited("allowed.lua", "", |terminal| {
        terminal
            .keys("th")
            .ctrl('l')
            .shows("offers nothing here")
            .ctrl('a')
            .keys("if x th")
            .ctrl('l')
            .shows("Complete (1)");
        terminal.keys("\r -- e").shows("if x then -- e").ctrl('l').shows("offers nothing here")
    });
    assert_eq!(edited("hole.json", "<#value#>", |terminal| terminal.ctrl('l').keys("nul\r")), "null");
    assert_eq!(
        edited("undone.json", "", |terminal| terminal.keys("tr").ctrl('l').keys("\r").ctrl('z')),
        "tr"
    );
}

#[test]
fn tab_repeats_the_name_of_an_environment() {
    let saved = edited("twice.tex", "\\begin{<#word#>} a \\end{<#word#>}", |terminal| {
        terminal.ctrl('n').keys("quote\t.")
    });
    assert_eq!(saved, "\\begin{quote} a \\end{quote}.");
}
