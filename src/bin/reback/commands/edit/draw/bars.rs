//! The rows under the text: the last reparse, the status, messages, prompts and hints.

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;

use super::theme::{self, safe};
use crate::commands::edit::state::app::{App, Mode};
use crate::commands::edit::state::dialog::{Dialog, Prompt};
use crate::commands::edit::text::{glyphs, templates};

const MOST_MESSAGE_ROWS: usize = 4;

pub fn reparse(app: &App) -> Line<'static> {
    let Some(change) = &app.last_change else {
        return Line::styled("Reparse: make an edit to see what it takes", theme::FAINT);
    };
    let work = change.work();
    let changed = change.changed_ranges().iter().map(|range| range.len()).sum::<usize>();
    Line::from_iter([
        Span::styled(format!("Changed {changed} of {} bytes", app.text().end()), theme::REPARSED),
        Span::raw(format!(
            ": lexed {}, steps {}, reused {}, nodes +{} -{}",
            work.tokens_lexed,
            work.steps + work.repair_steps,
            work.skips,
            change.made().len(),
            change.removed().len()
        )),
    ])
}

pub fn status(app: &App, width: u16) -> Line<'static> {
    let document = app.editor.document();
    let text = app.text();
    let mode = match app.mode {
        Mode::Typing => Span::styled(" TYPING ", theme::TYPING),
        Mode::Structure => Span::styled(" STRUCTURE ", theme::STRUCTURE),
    };
    let gap = app.open_gap();
    let at_cursor =
        document.diagnostics_in(app.gap()).filter(|one| templates::is_unfinished(one, &gap)).count();
    let problems = match document.diagnostics().len() - at_cursor {
        0 => String::new(),
        1 => "1 problem  ".to_owned(),
        count => format!("{count} problems  "),
    };
    let line_end = app.file.line_end.replace('\r', "CR").replace('\n', "LF");
    let form = format!("{} {} {line_end}  ", document.language().name(), app.file.form.encoding());
    let mut place = text.position(app.cursor);
    if place.line == 1 {
        place.column -= text.position(text.start()).column - 1;
    }
    let right =
        format!(" {problems}{}{}:{} ", if width >= 60 { &form } else { "" }, place.line, place.column);
    let modified = if app.is_modified() { " [+]" } else { "" };
    let room = usize::from(width).saturating_sub(mode.width() + glyphs::width(&right) + 1);
    let name = glyphs::tail(&format!("{}{modified}", app.file.name()), room);
    let padding = " ".repeat(room.saturating_sub(glyphs::width(&name)));
    Line::from_iter([mode, safe(&format!(" {name}{padding}{right}"), theme::BAR)])
}

pub fn message(app: &App, width: u16) -> Vec<Line<'static>> {
    let (text, style) = match (&app.dialog, &app.notice) {
        (Some(Dialog::Question(question)), _) => (question.text.clone(), theme::STRONG),
        (_, Some(notice)) if notice.is_complaint => (notice.text.clone(), theme::COMPLAINT),
        (_, Some(notice)) => (notice.text.clone(), theme::PLAIN),
        (Some(_), None) => return Vec::new(),
        // A problem gets one row only, or the text would jump about as the cursor passes errors.
        (None, None) => {
            return Vec::from_iter(problem_here(app).map(|(text, style)| safe(&text, style).into()));
        }
    };
    let mut rows = vec![String::new()];
    for word in text.split_inclusive(' ') {
        let used = |rows: &[String]| rows.last().map_or(0, |row| glyphs::width(row));
        if used(&rows) > 0 && used(&rows) + glyphs::width(word.trim_end()) > width.into() {
            rows.push(String::new());
        }
        if let Some(row) = rows.last_mut() {
            row.push_str(word);
        }
    }
    let shown = |row: &String| Line::styled(glyphs::tail(row.trim_end(), width.into()), style);
    rows.iter().take(MOST_MESSAGE_ROWS).map(shown).collect()
}

/// The problem at the cursor, or else the next on its line, or else the last before it there.
fn problem_here(app: &App) -> Option<(String, Style)> {
    let text = app.text();
    let document = app.editor.document();
    let at_cursor = if app.is_following() { app.gap() } else { app.cursor..app.cursor };
    let problem = (document.diagnostics_in(at_cursor).next())
        .or_else(|| document.diagnostics_in(app.cursor..text.line_end(app.cursor)).next())
        .or_else(|| document.diagnostics_in(text.line_start(app.cursor)..app.cursor).next_back())?;
    let opener = problem.opener().map_or(String::new(), |opener| {
        format!(", for the `{}` in line {}", opener.text(), text.position(opener.byte_range().start).line)
    });
    let is_calm = problem.is_hole() || templates::is_unfinished(&problem, &app.open_gap());
    Some((problem.message() + &opener, if is_calm { theme::FAINT } else { theme::COMPLAINT }))
}

/// Returns where on the screen the cursor is.
pub fn prompt(buffer: &mut Buffer, area: Rect, prompt: &Prompt) -> Option<Position> {
    let label = Span::styled(format!("{}: ", prompt.label), theme::STRONG);
    let input = glyphs::tail(&prompt.input, usize::from(area.width).saturating_sub(label.width() + 1));
    let line = Line::from_iter([
        label,
        Span::styled(input, if prompt.is_untouched { theme::SELECTED } else { theme::PLAIN }),
    ]);
    let end = Position { x: area.x + line.width() as u16, y: area.y };
    line.render(area, buffer);
    area.contains(end).then_some(end)
}

/// The bottom row: as many whole hints as fit. The first word of each hint is its key.
pub fn hints(app: &App, width: u16) -> Line<'static> {
    let hints = match (&app.dialog, app.mode) {
        (Some(Dialog::Prompt(_)), _) => "Enter accept|Esc cancel|^U clear",
        (Some(Dialog::Question(_)), _) => "Esc cancel",
        (Some(Dialog::Menu(menu)), _) if menu.is_completion => {
            "Enter choose|↑↓ move|Type to narrow the list|Esc close"
        }
        (Some(Dialog::Menu(_)), _) => "Enter choose|↑↓ move|letters filter|Esc cancel",
        (Some(Dialog::Help { .. }), _) => "↑↓ scroll|Space next page|Esc close",
        (None, Mode::Structure) => {
            "? help|i typing|←→↑↓ select|^S save|^Q quit|d cut|<> swap|w wrap|u undo|o new|e replace"
        }
        (None, Mode::Typing) if app.has_hole_selected() => {
            "F1 help|Type to fill the hole|Enter menu|Tab next hole|Esc structure"
        }
        (None, Mode::Typing) => {
            "F1 help|^S save|^Q quit|Esc structure|^Z undo|^L complete|^F find|^E take template|F4 replace|^N next error"
        }
    };
    let mut line = Line::default();
    for (key, meaning) in hints.split('|').filter_map(|hint| hint.split_once(' ')) {
        let hint = [Span::styled(key, theme::STRONG), Span::styled(format!(" {meaning}  "), theme::FAINT)];
        if line.width() + hint[0].width() + hint[1].width() <= usize::from(width) + 2 {
            line.extend(hint);
        }
    }
    line
}
