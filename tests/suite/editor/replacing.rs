//! Find and replace.

use super::terminal::{DOWN, END, ESC, F3, F4, RIGHT, SHIFT_F3, edited};

#[test]
fn each_match_is_asked_about_once_from_the_line_of_the_cursor() {
    let saved = edited("ask.lua", "a(a)\nb(a, A)\nc(a)\n", |terminal| {
        terminal
            .keys(DOWN)
            .keys(END)
            .keys(F4)
            .keys("a\raa\r")
            .shows("Replace this with `aa`?")
            .shows("(a)ll 4")
            .shows("2:3");
        terminal.keys("yny").shows("it is the last").keys("y").shows("Replaced 3")
    });
    assert_eq!(saved, "aa(aa)\nb(aa, A)\nc(a)\n");
}

#[test]
fn all_the_rest_is_one_step_of_undo() {
    let text = "\u{feff}é(é)\r\né(é)\r\né(é)\r\n";
    let replace = |name, keys: &str| {
        edited(name, text, |terminal| terminal.keys(DOWN).ctrl('\\').keys("é\rxyz\r").keys(keys))
    };
    assert_eq!(replace("rest.lua", "yna|"), "\u{feff}xyz(xyz)\r\nxyz(é)\r\nxyz|(xyz)\r\n");
    assert_eq!(replace("rest-wrapped.lua", "nnnnya"), "\u{feff}xyz(xyz)\r\né(é)\r\né(é)\r\n");
    assert_eq!(replace("rest-undone.lua", "ya\x1a"), "\u{feff}é(é)\r\nxyz(é)\r\né(é)\r\n");
}

#[test]
fn a_match_may_be_deleted_and_a_round_may_be_stopped() {
    let saved = edited("stop.lua", "--xxxxx", |terminal| {
        terminal.keys(F4).keys("y\r\r").shows("`y` is not found");
        terminal.keys(ESC).shows("STRUCTURE").keys(F4).keys("xx\r\ry").ctrl('c')
    });
    assert_eq!(saved, "--xxx");
}

#[test]
fn a_selected_word_is_offered_as_the_query() {
    let select_word = "\x1b[1;6C";
    let saved =
        edited("offered.lua", "one(one)", |terminal| terminal.keys(select_word).keys(F4).keys("\rtwo\ra"));
    assert_eq!(saved, "two(two)");
}

#[test]
fn escape_stops_a_round_and_keeps_what_it_replaced() {
    let saved = edited("escape.lua", "a(a, a)", |terminal| {
        terminal.keys(F4).keys("a\rb\ry").shows("b(a, a)").shows("(a)ll 2").keys(ESC);
        // The match that was asked about is still selected, and `y` is text again.
        terminal.wait("no question", |screen| !screen.contents().contains("Replace this")).keys("y")
    });
    assert_eq!(saved, "b(y, a)");
}

#[test]
fn finding_again_goes_round_in_both_directions() {
    let saved = edited("again.lua", "f(x)\ng(x)\nh(x)\n", |terminal| {
        terminal.keys(DOWN).ctrl('f').keys("x\r").shows("2:3").keys(F3).shows("3:3");
        terminal.keys(F3).shows("Went on from the start").shows("1:3");
        terminal.keys(SHIFT_F3).shows("Went on from the end").shows("3:3").keys(SHIFT_F3).keys("y")
    });
    assert_eq!(saved, "f(x)\ng(y)\nh(x)\n");
}

#[test]
fn structure_mode_finds_elements() {
    let saved = edited("slash.json", "[1, 70, 2, 71, 72]", |terminal| {
        terminal.keys(RIGHT).keys(ESC).shows("STRUCTURE").keys("/7\rnnn").shows("Went on from the start");
        terminal.keys("nd")
    });
    assert_eq!(saved, "[1, 70, 2, 72]");
}

#[test]
fn a_round_that_began_in_structure_mode_ends_there() {
    let replace = |name, answers: &str| {
        edited(name, "[1, 1]", |terminal| {
            terminal
                .keys(ESC)
                .shows("STRUCTURE")
                .keys(F4)
                .keys("1\r2\r")
                .keys(answers)
                .shows("Replaced")
                .keys("d")
        })
    };
    assert_eq!(replace("each.json", "yy"), "[2]");
    assert_eq!(replace("all.json", "a"), "[2]");
    assert_eq!(replace("stopped.json", "y\x03"), "[2]");
}
