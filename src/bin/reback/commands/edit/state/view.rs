//! What the last frame showed, and where, so that the mouse can point at it.

use std::ops::Range;

use ratatui::layout::{Position, Rect};

pub struct View {
    /// The first line, from 1.
    pub top: usize,
    /// The first column, from 0.
    pub left: usize,
    pub height: usize,
    pub has_tree: bool,
    /// Whether drawing scrolls to the cursor. The mouse turns this off, and any key turns it on again.
    pub tracks_cursor: bool,
    /// The cells of the text, without the line numbers.
    pub code: Rect,
    pub rows: Vec<ShownRow>,
    pub tree: Rect,
    /// The node in each row of the tree. `None` is a row of siblings that are left out.
    pub nodes: Vec<Option<Range<usize>>>,
    /// The cells of the open menu's items.
    pub menu: Rect,
    /// How many of those items are scrolled out above them.
    pub hidden_items: usize,
}

/// The visible part of a line.
pub struct ShownRow {
    /// The offset that each cell stands for, from the left.
    pub cells: Vec<usize>,
    /// The offset for any cell to the right of those.
    pub end: usize,
    /// Whether the line goes on past the edge.
    pub is_cut: bool,
}

impl View {
    pub fn new() -> View {
        View {
            top: 1,
            left: 0,
            height: 0,
            has_tree: false,
            tracks_cursor: true,
            code: Rect::default(),
            rows: Vec::new(),
            tree: Rect::default(),
            nodes: Vec::new(),
            menu: Rect::default(),
            hidden_items: 0,
        }
    }

    /// The row of the text that is nearest to `point`.
    pub fn row_near(&self, point: Position) -> Option<&ShownRow> {
        self.rows.get(usize::from(point.y.saturating_sub(self.code.y))).or(self.rows.last())
    }

    /// The offset in the text that is nearest to `point`. Below the last row, that is the row's end.
    pub fn offset_near(&self, point: Position) -> Option<usize> {
        let row = self.row_near(point)?;
        let is_below_text =
            self.code.contains(point) && usize::from(point.y - self.code.y) >= self.rows.len();
        let cell = row.cells.get(usize::from(point.x.saturating_sub(self.code.x))).filter(|_| !is_below_text);
        Some(cell.copied().unwrap_or(row.end))
    }

    /// The range of the node that the tree shows at `point`.
    pub fn node_at(&self, point: Position) -> Option<Range<usize>> {
        self.nodes.get(row_in(self.tree, point)?)?.clone()
    }

    /// The index of the menu's item at `point`, among those that pass its filter.
    pub fn item_at(&self, point: Position) -> Option<usize> {
        Some(self.hidden_items + row_in(self.menu, point)?)
    }
}

fn row_in(area: Rect, point: Position) -> Option<usize> {
    area.contains(point).then(|| usize::from(point.y - area.y))
}
