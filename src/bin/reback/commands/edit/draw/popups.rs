//! What is drawn over the text: menus and the help.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, Clear, Widget};

use super::theme::{self, safe};
use crate::commands::edit::input::bindings::{self, Binding};
use crate::commands::edit::state::app::Mode;
use crate::commands::edit::state::dialog::Menu;
use crate::commands::edit::state::view::View;

const MENU_WIDTH: u16 = 72;
const MENU_ROWS: usize = 12;
const HELP_COLUMN: u16 = 39;

/// Draws a menu below `near` or above it, so that what the menu is about stays visible.
pub fn menu(buffer: &mut Buffer, area: Rect, near: Option<Position>, menu: &Menu, view: &mut View) {
    let items = menu.shown();
    let wanted = items.len().clamp(1, MENU_ROWS) as u16 + 2;
    let row = near.unwrap_or_default().y;
    let above = row - area.y;
    let below = area.bottom().saturating_sub(row + 1);
    let (y, height) = match () {
        () if above.max(below) < 3 => (area.y, wanted),
        () if below >= wanted.min(above) => (row + 1, wanted.min(below)),
        () => (row - wanted.min(above), wanted.min(above)),
    };
    let popup =
        Rect { x: area.x + area.width.saturating_sub(MENU_WIDTH).min(4), y, width: MENU_WIDTH, height };
    let title = match menu.is_completion {
        true => format!(" {} ({}) ", menu.title, items.len()),
        false => format!(" {} ({}): {} ", menu.title, items.len(), menu.filter),
    };
    let inside = open(buffer, popup.intersection(area), &title);
    if items.is_empty() {
        Line::styled(" Nothing matches", theme::FAINT).render(inside, buffer);
    }
    let name_width = items.iter().map(|(_, item)| item.name.chars().count()).max().unwrap_or(0);
    let first = (menu.chosen + 1).saturating_sub(inside.height.into());
    for ((index, (_, item)), row) in items.iter().enumerate().skip(first).zip(inside.rows()) {
        let name = safe(&format!(" {:name_width$}  ", item.name), theme::PLAIN);
        let line = Line::from_iter([name, safe(&item.preview, theme::FAINT)]);
        line.style(if index == menu.chosen { theme::SELECTED } else { theme::PLAIN }).render(row, buffer);
    }
    view.menu = Rect { height: inside.height.min(items.len().min(MENU_ROWS) as u16), ..inside };
    view.hidden_items = first;
}

pub fn help(buffer: &mut Buffer, area: Rect, mode: Mode, scroll: &mut usize) -> Option<Position> {
    let columns = usize::from(area.width.saturating_sub(2) / HELP_COLUMN).max(1);
    let typing = ("Typing: arrows move, Ctrl by words, and Shift selects", bindings::TYPING);
    let structure = ("Structure: each key acts on the selected element", bindings::STRUCTURE);
    let (own, other) = if mode == Mode::Typing { (typing, structure) } else { (structure, typing) };
    let mut rows: Vec<Vec<Line>> = Vec::new();
    for (title, bindings) in [own, ("In both modes", bindings::ANYWHERE), other] {
        rows.push(vec![Line::styled(format!(" {title}"), theme::STRONG.underlined())]);
        let height = bindings.len().div_ceil(columns);
        rows.extend(
            (0..height).map(|row| bindings.iter().skip(row).step_by(height).map(explained).collect()),
        );
    }
    let last = rows.len().saturating_sub(area.height.saturating_sub(2).into());
    *scroll = last.min(*scroll);
    let inside = open(buffer, area, if *scroll < last { " Help (more below) " } else { " Help " });
    for (cells, row) in rows.into_iter().skip(*scroll).zip(inside.rows()) {
        for (cell, x) in cells.into_iter().zip((row.x..).step_by(usize::from(inside.width) / columns + 1)) {
            cell.render(Rect { x, ..row }.intersection(row), buffer);
        }
    }
    None
}

/// A line of the help: the binding's first key, any others that fit, and what they do.
fn explained(binding: &Binding) -> Line<'static> {
    const KEYS_WIDTH: usize = 12;
    let keys = binding.keys;
    let mut ends = keys.match_indices(' ').map(|(end, _)| end).chain([keys.len()]);
    let keys = &keys[..ends.rfind(|&end| end <= KEYS_WIDTH).unwrap_or(keys.len())];
    Line::from_iter([Span::styled(format!(" {keys:KEYS_WIDTH$} "), theme::STRONG), Span::raw(binding.help)])
}

/// Draws an empty box, and gives its inside.
fn open(buffer: &mut Buffer, area: Rect, title: &str) -> Rect {
    let border = Block::bordered().title(safe(title, theme::STRONG));
    let inside = border.inner(area);
    Clear.render(area, buffer);
    border.render(area, buffer);
    inside
}
