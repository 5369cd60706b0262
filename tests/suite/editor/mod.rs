//! `reback edit`: typing, restructuring and what is drawn.

mod completion;
mod indentation;
mod mouse;
mod moved_bytes;
mod replacing;
mod saving;
mod structure;
mod terminal;

use vt100::{Color, Screen};

use self::terminal::{
    BACKSPACE, CTRL_END, DELETE, DOWN, END, ESC, F1, GUTTER, HOME, LEFT, RIGHT, Terminal, UP, edited,
};
use crate::command::{CALC, Folder, REBACK};

fn has_cell(screen: &Screen, test: impl Fn(&vt100::Cell) -> bool) -> bool {
    let (rows, columns) = screen.size();
    (0..rows.get()).any(|row| (0..columns.get()).any(|column| screen.cell(row, column).is_some_and(&test)))
}

fn is_red(cell: &vt100::Cell) -> bool {
    cell.fgcolor() == Color::Idx(1)
}

#[test]
fn open_type_restructure_undo_and_save() {
    let folder = Folder::empty("editor-whole").with("a.json", "[1, 2]\r\n");
    let mut terminal = Terminal::edit(&folder, &["a.json"]);
    terminal.shows("[1, 2]").keys(END).keys(LEFT).keys(", true").shows("[1, 2, true]").shows("[+]");
    terminal.keys(ESC).shows("STRUCTURE").keys("<").shows("[1, true, 2]");
    terminal.keys("kd").shows("[true, 2]").ctrl('z').shows("[1, true, 2]");
    terminal.ctrl('s').shows("Saved a.json");
    assert_eq!(folder.read("a.json"), b"[1, true, 2]\r\n");

    terminal.ctrl('y').shows("[true, 2]").ctrl('z').shows("[1, true, 2]");
    assert!(terminal.ctrl('q').ends().success(), "undoing back to the saved text leaves nothing to ask");
}

#[test]
fn the_text_format_cannot_act_on_a_terminal() {
    let folder = Folder::empty("terminal-text").with("a.lua", "--\u{1b}[2J\r\n");
    Terminal::run(&folder, &[REBACK, "parse", "--format=text", "a.lua"]).shows(r"--\u{1b}[2J");
}

#[test]
fn structure_mode_starts_with_the_statement_at_the_start_of_a_line() {
    let saved =
        edited("line.lua", "f(1)\ng(2)\n", |terminal| terminal.keys(ESC).shows("STRUCTURE").keys(">"));
    assert_eq!(saved, "g(2)\nf(1)\n");
}

#[test]
fn unfinished_text_has_a_dim_template_and_no_error() {
    let saved = edited("template.lua", "", |terminal| {
        terminal.keys("while ").shows("while ‹expression› do end").has_cursor_at(0, GUTTER + 6);
        assert!(terminal.screen().cell(0, GUTTER + 8).unwrap().dim());
        assert!(!has_cell(terminal.screen(), is_red) && !terminal.screen().contents().contains("problem"));
        terminal
            .keys("x")
            .ctrl('e')
            .keys(ESC)
            .shows("1 problem")
            .wait("red", |screen| has_cell(screen, is_red))
    });
    assert_eq!(saved, "while x do");
}

#[test]
fn what_follows_keeps_its_structure_until_typing_ends() {
    edited("follow.c", "void f() {\n\n}\nint x;\n", |terminal| {
        terminal.keys(DOWN).keys("if (a) {").shows("if (a) {}").keys(ESC).shows("int x;‹}›")
    });
}

#[test]
fn a_hole_is_expanded_from_a_menu_and_filled_by_typing() {
    let saved = edited("holes.lua", "f()\n", |terminal| {
        terminal.keys(ESC).shows("STRUCTURE").keys("ho").shows("<#").keys("\r").shows("Replace with");
        terminal.keys("assignment\r").shows(" = <#").keys("x\t1")
    });
    assert_eq!(saved, "f()\nx = 1\n");
}

#[test]
fn elements_are_copied_moved_and_raised() {
    let act = |name, keys| edited(name, "[1, [2], 3]", |terminal| terminal.keys(RIGHT).keys(ESC).keys(keys));
    assert_eq!(act("copy.json", "yjjp"), "[1, [2], 3, 1]");
    assert_eq!(act("move.json", "mjjm\r"), "[[2], 3, 1]");
    assert_eq!(act("raise.json", "jlr"), "[1, 2, 3]");
    assert_eq!(act("slurp.json", "j)"), "[1, [2, 3]]");
    assert_eq!(act("back.json", "jjhld"), "[1, [2]]");
    assert_eq!(act("run.json", "Jd"), "[3]");
    assert_eq!(act("over.json", "jcnull"), "[1, null, 3]");
}

#[test]
fn structure_mode_starts_at_what_was_typed_and_returns_there() {
    let saved = edited("modes.pas", "begin a; b end.", |terminal| {
        terminal
            .keys(&RIGHT.repeat(8))
            .keys(ESC)
            .shows("STRUCTURE")
            .keys(ESC)
            .shows("This is structure mode");
        terminal.keys("hlccc").keys(LEFT).keys(ESC).keys("hi_")
    });
    assert_eq!(saved, "begin c_c; b end.");
}

#[test]
fn a_refused_edit_changes_nothing_and_a_fix_is_taken() {
    let saved = edited("fix.json", "[1 2]", |terminal| {
        terminal.ctrl('n').shows("expected `,`").keys(ESC).keys("f").shows("[1, 2]");
        terminal.keys("hhh>").wait("a complaint", |screen| has_cell(screen, is_red))
    });
    assert_eq!(saved, "[1, 2]");
}

#[test]
fn enter_and_paste_use_the_line_end_of_the_file() {
    for (name, end) in [("crlf.lua", "\r\n"), ("cr.lua", "\r"), ("lf.lua", "\n")] {
        let saved = edited(name, &format!("a(){end}"), |terminal| {
            terminal.keys(END).keys("\r").paste("do\r  b()\n  c()\r\nend")
        });
        assert_eq!(saved, "a()\ndo\n  b()\n  c()\nend\n".replace('\n', end));
    }
    assert_eq!(edited("undo.lua", "", |terminal| terminal.keys("a").paste("b\rc").ctrl('z')), "a");
}

#[test]
fn the_cursor_splits_no_line_end_and_no_grapheme() {
    let saved = edited("marks.lua", "--e\u{301}👩‍👩‍👧🇩🇪\r\n--\r\n", |terminal| {
        terminal.keys(&RIGHT.repeat(3)).keys("|").keys(DELETE).keys(RIGHT).keys(RIGHT).keys(BACKSPACE)
    });
    assert_eq!(saved, "--e\u{301}|🇩🇪--\r\n");
}

#[test]
fn a_byte_order_mark_stays_first() {
    let saved = edited("mark.json", "\u{feff}1", |terminal| {
        terminal.shows("1:1").keys(LEFT).keys(BACKSPACE).keys(HOME).keys("2")
    });
    assert_eq!(saved, "\u{feff}21");
    assert_eq!(edited("all.json", "\u{feff}1", |terminal| terminal.ctrl('a').keys("2")), "\u{feff}2");
}

#[test]
fn wide_characters_and_tabs_take_their_cells() {
    let saved = edited("wide.lua", "--日本\tx\n--3456789\n", |terminal| {
        terminal
            .shows("--日本  x")
            .keys(END)
            .has_cursor_at(0, GUTTER + 9)
            .keys(LEFT)
            .has_cursor_at(0, GUTTER + 8);
        terminal.keys(DOWN).keys(&LEFT.repeat(3)).keys(UP).has_cursor_at(0, GUTTER + 4).keys("|")
    });
    assert_eq!(saved, "--日|本\tx\n--3456789\n");
}

#[test]
fn control_characters_are_drawn_as_text() {
    let name = "\x1b[2J.lua";
    let text = "--\x1b[31m\x07\u{9b}\u{202e}\u{200b}";
    let saved = edited(name, text, |terminal| {
        terminal.shows(r"--\u{1b}[31m\u{7}\u{9b}\u{202e}\u{200b}").shows(r"\u{1b}[2J.lua")
    });
    assert_eq!(saved, text);
}

#[test]
fn find_and_go_to_line() {
    let saved = edited("find.lua", "one()\nTwo()\ntwo()\n", |terminal| {
        terminal.ctrl('f').keys("nowhere\r").shows("is not found").ctrl('f').keys("two\r").shows("2:1");
        terminal.ctrl('f').keys("\r").shows("3:1").keys("three").ctrl('g').keys("1:5\r").keys("1")
    });
    assert_eq!(saved, "one(1)\nTwo()\nthree()\n");
}

#[test]
fn the_tree_the_reparse_and_the_help_are_shown() {
    edited("panes.json", r#"{"a": [1]}"#, |terminal| {
        terminal.keys(RIGHT).shows(r#"key: string "a""#).ctrl('t');
        terminal.wait("no tree", |screen| !screen.contents().contains("key:"));
        terminal.ctrl('r').keys(&RIGHT.repeat(7)).keys("0").shows("of 11 bytes");
        terminal.keys(F1).shows("save under another name").keys("  ").shows("swap with the next").keys("q")
    });
}

#[test]
fn colours_are_left_out_under_no_color() {
    let folder = Folder::empty("editor-colour").with("a.lua", "return 1 )");
    let is_coloured =
        |cell: &vt100::Cell| (cell.fgcolor(), cell.bgcolor()) != (Color::Default, Color::Default);
    for (setting, has_colour) in [("NO_COLOR=", true), ("NO_COLOR=1", false)] {
        let mut terminal = Terminal::run(&folder, &["env", setting, REBACK, "edit", "a.lua"]);
        let screen = terminal.shows("help").screen();
        assert_eq!(has_cell(screen, is_coloured), has_colour);
        assert!(screen.cell(0, GUTTER + 9).unwrap().underline(), "an error shows either way");
    }
}

#[test]
fn the_screen_follows_the_size_of_the_terminal() {
    let line = format!("--{}|", "x".repeat(100));
    edited("resize.lua", &line, |terminal| {
        terminal.resize(10, 200).shows(&line).resize(8, 30).keys(END).shows("xx|")
    });
}

#[test]
fn tiny_terminals_are_survived() {
    for (rows, columns) in [(1, 1), (1, 40), (2, 2), (3, 7), (30, 1), (7, 13)] {
        let folder = Folder::empty("editor-tiny").with("a.lua", "--日本\n");
        let script = format!("stty rows {rows} cols {columns}; exec \"$0\" edit a.lua");
        let mut terminal = Terminal::run(&folder, &["sh", "-c", &script, REBACK]);
        terminal.wait("the editor", |screen| screen.bracketed_paste());
        for keys in [DOWN, "f(", "\x14", "\x12", F1, "q", "\x06", "f", "\r", "\x1bw", "\x03", "\x11"] {
            terminal.keys(keys).draws();
        }
        assert!(terminal.keys("y").ends().success());
        assert_eq!(folder.read("a.lua"), "--日本\nf(".as_bytes());
    }
}

#[test]
fn a_million_children_on_one_line_are_edited() {
    let items = "\"é日本\", ".repeat(1_000_000);
    let saved = edited("long.json", &format!("[{items}1]"), |terminal| {
        terminal.keys(CTRL_END).shows("\", 1]").keys(LEFT).keys(", 2").shows("1, 2]");
        terminal.keys(ESC).shows("STRUCTURE").keys("<").shows("2, 1]").shows("number 2")
    });
    assert!(saved == format!("[{items}2, 1]"));
}

#[test]
fn a_burst_of_keys_is_taken_whole() {
    let keys = format!("--{}", "abc ".repeat(2000));
    assert_eq!(edited("burst.lua", "", |terminal| terminal.keys(&keys)), keys);
}

#[test]
fn a_new_file_has_the_language_and_the_encoding_that_are_given() {
    let folder = Folder::empty("editor-new").with("calc.rbg", CALC);
    let mut terminal = Terminal::edit(&folder, &["--grammar=calc.rbg", "sum"]);
    assert!(
        terminal.shows("New file").keys("x =").shows("x = ‹number›;").ctrl('q').keys("n").ends().success()
    );
    assert!(!folder.0.join("sum").exists());
    Terminal::edit(&folder, &["--lang=lua", "--encoding=cp437", "old"]).keys("--é").finish();
    assert_eq!(folder.read("old"), b"--\x82");
}

#[test]
fn what_cannot_be_edited_is_refused() {
    let folder = Folder::empty("editor-refused").with("sub/a.lua", "");
    folder.assert_fails(&["edit", "sub/a.lua"], "", 2, "needs a terminal");
    folder.assert_fails(&["edit", "sub"], "", 2, "it is a folder");
    folder.assert_fails(&["edit", "-"], "", 2, "it is not a file");
    let mut terminal = Terminal::run(&folder, &[REBACK, "edit", "notes"]);
    assert_eq!(terminal.shows("needs --lang or --grammar").ends().exit_code(), 2);
}

#[test]
fn an_edit_that_passes_the_limit_is_made_and_can_be_undone() {
    let folder = Folder::empty("editor-limit").with("sums.bnf", "E -> E + E | n").with("sum", "n");
    let runaway = format!("{})", " + n".repeat(2000));
    let mut terminal = Terminal::edit(&folder, &["--grammar=sums.bnf", "sum"]);
    terminal.keys(END).paste(&runaway).shows("passed its limit").ctrl('z').keys(" + n").finish();
    assert_eq!(folder.read("sum"), b"n + n");
}

#[test]
fn any_keys_can_be_undone() {
    let named = [
        UP,
        DOWN,
        LEFT,
        RIGHT,
        HOME,
        END,
        CTRL_END,
        DELETE,
        BACKSPACE,
        F1,
        "\x1b[1;2B",
        "\x1b[Z",
        "\x1b[6~",
        "\x1b[<0;9;2M",
        "\x1b[<32;14;1M",
        "\x1b[<32;1;24M",
        "\x1b[<0;70;3M",
        "\x1b[<65;9;2M",
    ];
    let words =
        ["if ", "end", "begin", "日本", "\u{301}", "\r", "\r", "\t", "\x1bh", "\x1bh", "\x1bj", "\x1bk"];
    let others = "hjklLJKiacewWroOIdypPRD<>msS(){}fuU\"' ;:,1\x01\x03\x05\x0e\x10\x12\x14\x16\x17\x18\x19\x1a\x0c\0\x1c";
    let keys: Vec<&str> = named.into_iter().chain(words).chain(others.split_inclusive(|_| true)).collect();
    let texts: [(&str, &[u8]); 4] = [
        ("a.lua", b"\xef\xbb\xbfif a then\r\n\tf('\xff', {1, 2}) -- e\xcc\x81\r\nend\r\n"),
        ("a.c", b"int f(int a) {\n  if (a) g(a, \"\xe9\x81\"); else { a++; }\n}"),
        ("a.pas", b"program p;\rvar i: integer;\rbegin f(1); i := 2 end.\r\x1a"),
        ("a.json", br#"{"a": [1, [2, 3], {"b": null}], "c": []}"#),
    ];
    let seed = std::env::var("SEED").map_or(1, |seed| seed.parse().unwrap());
    let mut dice = reback::check::Dice::from_seed(seed, 8000);
    for (name, text) in texts {
        let folder = Folder::empty("editor-any").with(name, text);
        let mut terminal = Terminal::edit(&folder, &[name]);
        for _ in 0..400 {
            terminal.keys(keys[dice.below(keys.len())]).draws();
        }
        terminal.ctrl('c').keys(&"\x1a".repeat(1200)).finish();
        assert_eq!(folder.read(name), text);
    }
}
