//! Draws a frame. Its cost depends on the size of the terminal, not on that of the text.

mod bars;
mod code;
mod popups;
mod rows;
mod theme;
mod tree;

use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::widgets::{Block, Borders};

use crate::commands::edit::state::app::App;
use crate::commands::edit::state::dialog::Dialog;
use crate::report::terminal;

/// From this width on, the tree is shown by default.
const WIDE: u16 = 80;
const WIDEST_TREE: u16 = 48;

pub fn everything(frame: &mut Frame, app: &mut App) {
    let mut area = frame.area();
    let mut take_bottom = |wanted: u16| {
        // The text keeps at least one row.
        let height = wanted.min(area.height.saturating_sub(1));
        area.height -= height;
        Rect { y: area.bottom(), height, ..area }
    };
    let width = frame.area().width;
    let height = frame.area().height;
    let hints = take_bottom((height > 5).into());
    let input = take_bottom(matches!(app.dialog, Some(Dialog::Prompt(_))).into());
    let message_lines = bars::message(app, width);
    let message = take_bottom((message_lines.len() as u16).max((input.height == 0).into()));
    let status = take_bottom(1);
    let reparse = take_bottom(app.shows_reparse.into());

    app.view.has_tree = app.shows_tree.unwrap_or(width >= WIDE);
    let tree_width = if app.view.has_tree { (width / 3).min(WIDEST_TREE) } else { 0 };
    let code = Rect { width: width - tree_width, ..area };
    let cursor = code::draw(frame.buffer_mut(), code, app);
    app.view.tree = Rect::default();
    if app.view.has_tree {
        let pane = Rect { x: code.right(), width: tree_width, ..area };
        let border = Block::new().borders(Borders::LEFT).border_style(theme::FAINT);
        app.view.tree = border.inner(pane);
        app.view.nodes = tree::draw(frame.buffer_mut(), app.view.tree, app);
        frame.render_widget(border, pane);
    }
    frame.render_widget(bars::reparse(app), reparse);
    frame.render_widget(bars::status(app, width), status);
    frame.render_widget(ratatui::text::Text::from(message_lines), message);
    frame.render_widget(bars::hints(app, width), hints);

    let cursor = match &mut app.dialog {
        None => cursor,
        Some(Dialog::Prompt(prompt)) => bars::prompt(frame.buffer_mut(), input, prompt),
        Some(Dialog::Question(_)) => None,
        Some(Dialog::Menu(menu)) => {
            popups::menu(frame.buffer_mut(), area, cursor, menu, &mut app.view);
            cursor.filter(|_| menu.is_completion)
        }
        Some(Dialog::Help { scroll }) => popups::help(frame.buffer_mut(), area, app.mode, scroll),
    };
    if let Some(position) = cursor {
        frame.set_cursor_position(position);
    }
    if !terminal::allows_colour() {
        theme::remove_colours(frame.buffer_mut());
    }
}
