//! Lays out the visible part of a line, with its templates.

use std::ops::Range;

use reback::TemplatePart;

use crate::assist::spacing::{self, is_word, needs_space};
use crate::assist::templates::{Missing, missing_in};
use crate::commands::edit::state::app::App;
use crate::commands::edit::state::view::ShownRow;
use crate::commands::edit::text::glyphs;

/// No cell shows more bytes than this, unless marks are piled on its character.
const BYTES_PER_CELL: usize = 32;

pub struct Row {
    /// The bytes that are visible.
    pub range: Range<usize>,
    pub pieces: Vec<Piece>,
    pub cursor_x: Option<usize>,
    pub is_cut: bool,
}

pub struct Piece {
    pub x: usize,
    pub width: usize,
    /// Where it is in the text. A template has the offset of the text after it.
    pub offset: usize,
    pub shown: String,
    pub origin: Origin,
}

#[derive(Clone, Copy)]
pub enum Origin {
    Text,
    Escape,
    /// The template at the cursor.
    Unfinished,
    Missing,
}

/// A template, which is drawn at `offset` but is not in the text.
struct Ghost {
    offset: usize,
    shown: String,
    origin: Origin,
}

/// Fills a row from the left, and drops what is outside `columns`.
struct Setter {
    row: Row,
    columns: Range<usize>,
    column: usize,
}

pub fn lay_out(app: &App, line_start: usize, columns: Range<usize>) -> Row {
    let text = app.text();
    let (start, column) = text.at_column(line_start, columns.start);
    let line = text.line_after(start, BYTES_PER_CELL * (columns.len() + 1));
    let mut visible = Vec::new();
    let mut end = start + line.len();
    for glyph in glyphs::of(&line, column) {
        if glyph.column >= columns.end {
            end = start + glyph.offset;
            break;
        }
        visible.push(glyph);
    }
    let row = Row { range: start..end, pieces: Vec::new(), cursor_x: None, is_cut: end < start + line.len() };
    let mut setter = Setter { row, columns, column };
    let mut ghosts = ghosts(app, start..end).into_iter().peekable();
    for glyph in visible.iter().map(Some).chain([None]) {
        let offset = glyph.map_or(end, |glyph| start + glyph.offset);
        if setter.row.cursor_x.is_none() && (start..=offset).contains(&app.cursor) {
            setter.row.cursor_x = setter.x(1);
        }
        while let Some(Ghost { shown, origin, .. }) = ghosts.next_if(|ghost| ghost.offset <= offset) {
            glyphs::of(&shown, 0).for_each(|glyph| setter.put(&glyph, offset, origin));
        }
        if let Some(glyph) = glyph {
            setter.put(glyph, offset, if glyph.is_escape { Origin::Escape } else { Origin::Text });
        }
    }
    setter.row
}

impl Row {
    pub fn as_shown(&self) -> ShownRow {
        let mut cells = Vec::new();
        for piece in &self.pieces {
            cells.resize(piece.x + piece.width, piece.offset);
        }
        ShownRow { cells, end: self.range.end, is_cut: self.is_cut }
    }
}

impl Setter {
    fn x(&self, width: usize) -> Option<usize> {
        self.column.checked_sub(self.columns.start).filter(|_| self.column + width <= self.columns.end)
    }

    fn put(&mut self, glyph: &glyphs::Glyph, offset: usize, origin: Origin) {
        if let Some(x) = self.x(glyph.width) {
            self.row.pieces.push(Piece {
                x,
                width: glyph.width,
                offset,
                shown: glyph.shown.to_string(),
                origin,
            });
        }
        self.column += glyph.width;
    }
}

/// The templates in `range` as text, in order. Those that the cursor has left behind in white space
/// move up to it.
fn ghosts(app: &App, range: Range<usize>) -> Vec<Ghost> {
    let text = app.text();
    let gap = app.open_gap();
    let is_in_gap = |offset: usize| gap.as_ref().is_some_and(|gap| (gap.start..=gap.end).contains(&offset));
    let stays = |missing: &Missing| !is_in_gap(missing.offset) || missing.offset > app.cursor;
    let mut parts: Vec<_> = missing_in(text.0, range.clone()).filter(stays).collect();
    if let Some(gap) = gap.as_ref().filter(|_| (range.start..=range.end).contains(&app.cursor)) {
        parts.extend(
            missing_in(text.0, gap.start..app.cursor)
                .map(|missing| Missing { offset: app.cursor, ..missing }),
        );
        parts.sort_by_key(|missing| missing.offset);
    }
    let ghost = |together: &[Missing]| {
        let offset = together[0].offset;
        let before = text.before(offset, spacing::CONTEXT);
        let mut shown = before.to_string();
        for missing in together {
            add_part(&mut shown, &missing.part, is_in_gap(offset) && offset == app.cursor);
        }
        if text.after(offset, 4).starts_with(is_word) {
            shown.push(' ');
        }
        let origin = if is_in_gap(offset) { Origin::Unfinished } else { Origin::Missing };
        Ghost { offset, shown: shown.split_off(before.len()), origin }
    };
    parts.chunk_by(|one, next| one.offset == next.offset).map(ghost).collect()
}

/// Appends `part`. Away from the cursor a literal is put in `‹›` too, or it would be taken for real text.
fn add_part(shown: &mut String, part: &TemplatePart, is_at_cursor: bool) {
    if needs_space(shown, part) {
        shown.push(' ');
    }
    match part {
        TemplatePart::Literal(literal) if is_at_cursor => shown.push_str(literal),
        TemplatePart::Literal(word) | TemplatePart::Placeholder(word) => shown.extend(["‹", word, "›"]),
        _ => {}
    }
}
