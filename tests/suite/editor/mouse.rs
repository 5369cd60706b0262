//! The mouse places the cursor, selects and scrolls.

use super::terminal::{ESC, GUTTER, Terminal, edited};

const LEFT_BUTTON: u8 = 0;
const SHIFT: u8 = 4;
const DRAG: u8 = 32;
const WHEEL_UP: u8 = 64;
const WHEEL_DOWN: u8 = 65;

/// What a terminal sends. The row and the column count from 0, and the column from the start of the text.
fn mouse(button: u8, row: u16, column: u16) -> String {
    format!("\x1b[<{button};{};{}M", GUTTER + column + 1, row + 1)
}

fn click(row: u16, column: u16) -> String {
    let down = mouse(LEFT_BUTTON, row, column);
    format!("{down}{}", down.replace('M', "m"))
}

fn click_on<'t>(terminal: &'t mut Terminal, text: &str) -> &'t mut Terminal {
    let contents = terminal.shows(text).screen().contents();
    let (row, line) = contents.lines().enumerate().find(|(_, line)| line.contains(text)).unwrap();
    let column = line[..line.find(text).unwrap()].chars().count();
    terminal.keys(&click(row as u16, column as u16 - GUTTER))
}

fn numbered_lines() -> String {
    (1..=100).map(|number| format!("--line {number}.\n")).collect()
}

#[test]
fn a_click_places_the_cursor_on_what_is_drawn_there() {
    let saved = edited("click.lua", "--日本\tx\x07y\r\nf(1 2)\r\n--end", |terminal| {
        terminal.wait("the mouse", |screen| screen.mouse_protocol_mode() != vt100::MouseProtocolMode::None);
        // An escape, a tab, half a wide character, text after a template, and past two ends.
        for (row, column) in [(0, 14), (0, 7), (0, 5), (1, 7), (1, 40), (15, 0)] {
            terminal.keys(&click(row, column)).keys(if row == 1 && column == 7 { "3" } else { " " });
        }
        terminal
    });
    assert_eq!(saved, "--日 本 \tx\x07 y\r\nf(1 32) \r\n--end ");
}

#[test]
fn a_drag_a_double_click_and_a_click_with_shift_select() {
    let select = |name, events: &[String]| {
        edited(name, "--one two\n--three", |terminal| terminal.keys(&events.concat()).keys("|"))
    };
    assert_eq!(
        select("drag.lua", &[mouse(LEFT_BUTTON, 0, 6), mouse(DRAG, 0, 8), mouse(DRAG, 1, 4)]),
        "--one |ree"
    );
    assert_eq!(select("drag-back.lua", &[mouse(LEFT_BUTTON, 0, 5), mouse(DRAG, 0, 2)]), "--| two\n--three");
    assert_eq!(select("shift.lua", &[click(0, 3), mouse(SHIFT, 0, 7)]), "--o|wo\n--three");
    assert_eq!(select("double.lua", &[click(0, 7), click(0, 7)]), "--one |\n--three");
}

#[test]
fn the_wheel_scrolls_without_the_cursor_and_a_key_comes_back_to_it() {
    let saved = edited("wheel.lua", &numbered_lines(), |terminal| {
        let starts_at = |number: u8| {
            move |screen: &vt100::Screen| screen.contents().trim_start().starts_with(&format!("{number} "))
        };
        terminal
            .keys(&mouse(WHEEL_DOWN, 0, 0).repeat(11))
            .keys(&mouse(WHEEL_UP, 0, 0))
            .wait("line 31", starts_at(31));
        terminal.keys("a").shows("a--line 1.").keys(&mouse(WHEEL_DOWN, 0, 0).repeat(99)).shows("line 100.");
        terminal.keys(&mouse(WHEEL_UP, 0, 0).repeat(99)).keys(&mouse(WHEEL_DOWN, 0, 0).repeat(20));
        terminal.keys(&click(0, 2)).shows("61:3").wait("no scrolling", starts_at(61)).keys("b")
    });
    assert_eq!(saved, format!("a{}", numbered_lines().replace("line 61.", "bline 61.")));
}

#[test]
fn a_drag_past_the_bottom_scrolls_and_shift_turns_the_wheel_sideways() {
    let saved = edited("edge.lua", &numbered_lines(), |terminal| {
        terminal.keys(&mouse(LEFT_BUTTON, 1, 0)).keys(&mouse(DRAG, 23, 0).repeat(10)).keys("|")
    });
    assert!(saved.starts_with("--line 1.\n|--line 30.\n"), "{saved}");
    let line = format!("--{}", "0123456789".repeat(20));
    let saved = edited("sideways.lua", &line, |terminal| {
        terminal.keys(&mouse(WHEEL_DOWN + SHIFT, 0, 0).repeat(2)).keys(&click(0, 1)).keys("|")
    });
    assert_eq!(saved.find('|'), Some(17));
}

#[test]
fn in_structure_mode_the_mouse_selects_elements() {
    let delete = |name, events: &[String]| {
        edited(name, "[10, [20, 30], 40]", |terminal| {
            terminal.keys(ESC).shows("STRUCTURE").keys(&events.concat()).keys("d")
        })
    };
    assert_eq!(delete("element.json", &[click(0, 7)]), "[10, [30], 40]");
    assert_eq!(delete("parent.json", &[click(0, 7), click(0, 7)]), "[10, 40]");
    assert_eq!(delete("shift.json", &[click(0, 1), mouse(SHIFT, 0, 8)]), "[40]");
    assert_eq!(delete("shift-back.json", &[click(0, 16), mouse(SHIFT, 0, 11)]), "[10]");
    assert_eq!(delete("run.json", &[mouse(LEFT_BUTTON, 0, 16), mouse(DRAG, 0, 11)]), "[10]");
}

#[test]
fn a_click_picks_a_node_of_the_tree_or_an_item_of_a_menu() {
    let saved = edited("pick.json", "[10, 20]", |terminal| {
        click_on(terminal, "number 20").keys("t").shows("[10, t]").ctrl('l');
        click_on(terminal, "true")
    });
    assert_eq!(saved, "[10, true]");
}

#[test]
fn the_wheel_moves_through_a_menu_and_stops_at_its_ends() {
    let wrapped = |name, notches: &[u8]| {
        let events: String = notches.iter().map(|&button| mouse(button, 0, 0)).collect();
        edited(name, "1", |terminal| {
            terminal.keys(ESC).shows("STRUCTURE").keys("w").shows("Wrap in").keys(&events).keys("\r")
        })
    };
    assert_eq!(wrapped("down.json", &[WHEEL_DOWN; 5]), "[1]");
    assert_eq!(wrapped("up.json", &[WHEEL_DOWN, WHEEL_UP, WHEEL_UP]), "{<#string#>: 1}");
}
