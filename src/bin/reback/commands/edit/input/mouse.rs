//! Finds what the mouse points at in the last frame.

use std::time::Instant;

use crossterm::event::{KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

use crate::commands::edit::state::app::{App, Click};
use crate::commands::edit::state::dialog::Dialog;

/// How far one notch of the wheel scrolls.
const WHEEL_LINES: isize = 3;
const WHEEL_COLUMNS: isize = 8;

pub fn handle(app: &mut App, mouse: MouseEvent, time: Instant) {
    let point = Position { x: mouse.column, y: mouse.row };
    let has_shift = mouse.modifiers.contains(KeyModifiers::SHIFT);
    match mouse.kind {
        MouseEventKind::Down(MouseButton::Left) => press(app, point, has_shift, time),
        MouseEventKind::Drag(MouseButton::Left) if app.dialog.is_none() => drag(app, point),
        MouseEventKind::ScrollUp if !has_shift => turn_wheel(app, -1),
        MouseEventKind::ScrollDown if !has_shift => turn_wheel(app, 1),
        MouseEventKind::ScrollUp | MouseEventKind::ScrollLeft => turn_wheel_sideways(app, -1),
        MouseEventKind::ScrollDown | MouseEventKind::ScrollRight => turn_wheel_sideways(app, 1),
        _ => {}
    }
}

fn press(app: &mut App, point: Position, extends: bool, time: Instant) {
    let view = &app.view;
    let is_on_text = point.x < view.code.right() && point.y < view.code.bottom();
    match app.dialog.take() {
        // A click beside a menu closes it.
        Some(Dialog::Menu(mut menu)) => {
            app.last_click = None;
            if let Some(index) = view.item_at(point) {
                menu.chosen = index;
                app.view.tracks_cursor = true;
                menu.choose(app);
            }
        }
        Some(other) => app.dialog = Some(other),
        None if is_on_text => {
            let Some(offset) = view.offset_near(point) else { return };
            app.notice = None;
            // Scrolling to keep a margin around the cursor would move the text under the pointer.
            app.view.tracks_cursor = false;
            app.click(Click { offset, time }, extends);
        }
        None => {
            app.last_click = None;
            if let Some(node) = view.node_at(point) {
                app.notice = None;
                app.view.tracks_cursor = true;
                app.jump(node);
            }
        }
    }
}

/// At an edge of the text, each move of the mouse scrolls a little further.
fn drag(app: &mut App, point: Position) {
    let (Some(offset), Some(_)) = (app.view.offset_near(point), app.last_click) else { return };
    let area = app.view.code;
    let is_cut = app.view.row_near(point).is_some_and(|row| row.is_cut);
    let came_from_below = app.last_click.is_some_and(|click| app.view.rows[0].end < click.offset);
    app.drag(offset);
    if point.y >= area.bottom() {
        app.scroll(1);
    } else if point.y == area.y && came_from_below {
        app.scroll(-1);
    }
    if point.x + 1 >= area.right() && is_cut {
        app.scroll_sideways(1);
    } else if point.x < area.x {
        app.scroll_sideways(-1);
    }
}

/// `notches` is negative for up.
fn turn_wheel(app: &mut App, notches: isize) {
    match &mut app.dialog {
        Some(Dialog::Menu(menu)) => {
            menu.chosen =
                menu.chosen.saturating_add_signed(notches).min(menu.shown().len().saturating_sub(1));
        }
        Some(Dialog::Help { scroll }) => *scroll = scroll.saturating_add_signed(notches * WHEEL_LINES),
        _ => {
            app.view.tracks_cursor = false;
            app.scroll(notches * WHEEL_LINES);
        }
    }
}

fn turn_wheel_sideways(app: &mut App, notches: isize) {
    app.view.tracks_cursor = false;
    app.scroll_sideways(notches * WHEEL_COLUMNS);
}
