//! The pane of the text: scrolling, line numbers and styles.

use std::iter::successors;
use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};
use ratatui::style::Style;

use super::rows::{self, Origin, Row};
use super::theme;
use crate::commands::edit::state::app::{App, Mode};
use crate::commands::edit::text::templates;

/// Lines that stay visible above and below the cursor.
const MARGIN: usize = 2;
/// Rows share a query for their styles unless more bytes than this lie hidden between them.
const MOST_HIDDEN: usize = 1024;

/// Returns where on the screen the cursor is.
pub fn draw(buffer: &mut Buffer, area: Rect, app: &mut App) -> Option<Position> {
    if area.is_empty() {
        app.view.rows.clear();
        return None;
    }
    let cursor_line = app.text().position(app.cursor).line;
    app.view.height = area.height.into();
    if app.view.tracks_cursor {
        scroll_vertically(app, cursor_line);
    }
    let digits = (app.view.top + app.view.height).to_string().len().max(3);
    let gutter = if usize::from(area.width) >= 4 * digits { digits as u16 + 2 } else { 0 };
    let width = usize::from(area.width - gutter);
    if app.view.tracks_cursor {
        scroll_horizontally(app, width);
    }
    app.view.code = Rect { x: area.x + gutter, width: area.width - gutter, ..area };

    let text = app.text();
    let starts = successors(text.start_of_line(app.view.top), |&start| text.next_line(start));
    let columns = app.view.left..app.view.left + width;
    let rows: Vec<Row> =
        starts.take(app.view.height).map(|start| rows::lay_out(app, start, columns.clone())).collect();
    let mut places = (area.y..).zip(app.view.top..);
    let mut cursor = None;
    for near in rows.chunk_by(|one, next| next.range.start - one.range.end <= MOST_HIDDEN) {
        let span = near[0].range.start..near[near.len() - 1].range.end;
        let styles = styles(app, span.clone());
        for (row, (y, line)) in near.iter().zip(&mut places) {
            let left = area.x + gutter;
            let style_at = |offset: usize| styles[offset - span.start];
            paint(buffer, Rect { x: left, y, width: width as u16, height: 1 }, row, style_at);
            if gutter > 0 {
                let style = if line == cursor_line { theme::PLAIN } else { theme::FAINT };
                buffer.set_string(area.x, y, format!("{line:digits$}"), style);
                if has_error(app, row) {
                    buffer.set_string(left - 2, y, "!", theme::COMPLAINT);
                }
            }
            cursor = cursor.or(row.cursor_x.map(|x| Position { x: left + x as u16, y }));
        }
    }
    app.view.rows = rows.iter().map(Row::as_shown).collect();
    cursor
}

fn scroll_vertically(app: &mut App, line: usize) {
    let height = app.view.height;
    let margin = MARGIN.min((height - 1) / 2);
    let last_line = app.text().position(app.text().end()).line;
    let lowest = (line + margin + 1).saturating_sub(height);
    let highest = line.saturating_sub(margin);
    let is_far = app.view.top + height / 2 < lowest || app.view.top > highest + height / 2;
    let mut top = if is_far { line.saturating_sub(height / 2) } else { app.view.top };
    if app.mode == Mode::Structure {
        let end_line = app.text().position(app.anchor).line;
        if end_line < line + height {
            top = top.max((end_line + 1).saturating_sub(height));
        }
    }
    let last_top = (last_line + margin + 1).saturating_sub(height);
    app.view.top = top.clamp(lowest, highest).min(last_top).max(1);
}

/// Templates shift the cursor to the right, so the line is laid out to learn whether it is visible.
fn scroll_horizontally(app: &mut App, width: usize) {
    let start = app.text().line_start(app.cursor);
    let column = app.text().column(app.cursor);
    let shows_cursor = |&left: &usize| {
        left <= column
            && rows::lay_out(app, start, left..left + width).cursor_x.is_some_and(|x| x + 1 < width)
    };
    let choices = [0, app.view.left, column.saturating_sub(width / 2), column.saturating_sub(width / 8)];
    app.view.left = choices.into_iter().find(shows_cursor).unwrap_or(column);
}

/// A style for each byte of `span`, and one for its end.
fn styles(app: &App, span: Range<usize>) -> Vec<Style> {
    let document = app.editor.document();
    let gap = app.open_gap();
    let mut styles = vec![theme::PLAIN; span.len() + 1];
    let mut lay = |range: Range<usize>, layer: Style| {
        let [start, end] = [range.start, range.end].map(|at| at.clamp(span.start, span.end + 1) - span.start);
        styles[start..end].iter_mut().for_each(|style| *style = style.patch(layer));
    };
    for highlight in document.highlights(span.clone()) {
        lay(highlight.byte_range, theme::of_class(highlight.class));
    }
    if let Some(change) = app.last_change.as_ref().filter(|_| app.shows_reparse) {
        let ranges = change.changed_ranges();
        let later = &ranges[ranges.partition_point(|range| range.end < span.start)..];
        for range in later.iter().take_while(|range| range.start <= span.end) {
            // A removal leaves an empty range, which marks the next character.
            lay(range.start..range.end.max(range.start + 1), theme::REPARSED);
        }
    }
    for problem in document.diagnostics_in(span.clone()).filter(|one| !templates::is_unfinished(one, &gap)) {
        lay(problem.byte_range(), if problem.is_hole() { theme::HOLE } else { theme::ERROR });
    }
    lay(app.mark.clone().unwrap_or_default(), theme::MARKED);
    lay(app.selection(), theme::SELECTED);
    styles
}

fn paint(buffer: &mut Buffer, area: Rect, row: &Row, style_at: impl Fn(usize) -> Style) {
    for piece in &row.pieces {
        let style = match piece.origin {
            Origin::Text => style_at(piece.offset),
            Origin::Escape => style_at(piece.offset).patch(theme::ESCAPE),
            Origin::Unfinished => theme::TEMPLATE,
            Origin::Missing => theme::MISSING,
        };
        let x = area.x + piece.x as u16;
        // Half of a wide character cannot be drawn, so the last cell is left to the mark.
        let room = usize::from(area.right() - x) - usize::from(row.is_cut);
        buffer.set_stringn(x, area.y, &piece.shown, room, style);
    }
    if row.is_cut {
        buffer.set_string(area.right() - 1, area.y, "…", theme::FAINT);
    }
}

fn has_error(app: &App, row: &Row) -> bool {
    let mut problems = app.editor.document().diagnostics_in(row.range.clone());
    problems.any(|problem| !problem.is_hole() && !templates::is_unfinished(&problem, &app.open_gap()))
}
