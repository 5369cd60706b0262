//! The pane of the tree: the path to the cursor, and a few neighbours at each level.

use std::collections::VecDeque;
use std::iter::successors;
use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::{Line, Span};
use ratatui::widgets::Widget;
use reback::Node;

use super::theme::{self, safe};
use crate::commands::edit::state::app::App;
use crate::commands::edit::text::lines::Text;

/// The ancestors that are shown before any neighbours are.
const MOST_LEVELS: usize = 8;

struct Entry<'d> {
    /// 1 for the focus and its siblings, 0 for its children, 2 for its parent, and so on.
    height: usize,
    /// `None` stands for siblings that are left out.
    node: Option<Node<'d>>,
}

/// Returns the range of the node in each row.
pub fn draw(buffer: &mut Buffer, area: Rect, app: &App) -> Vec<Option<Range<usize>>> {
    let focus = app.element().first();
    let selected = app.element().byte_range();
    let room = usize::from(area.height);
    let levels = MOST_LEVELS.min(room / 4);
    // The widest neighbourhood that fits.
    let mut sizes = (0..=room / 2).rev().map(|near| neighbourhood(focus, levels, near));
    let entries = sizes.find(|entries| entries.len() <= room).unwrap_or_else(|| neighbourhood(focus, 0, 0));
    let top = entries.iter().map(|entry| entry.height).max().unwrap_or(0);
    for (&Entry { height, node }, row) in entries.iter().zip(area.rows()) {
        let mut line = Line::from(" ".repeat(1 + top - height));
        let Some(node) = node else {
            (line + Span::styled("…", theme::FAINT)).render(row, buffer);
            continue;
        };
        let range = node.byte_range();
        let is_chosen =
            node == focus || height == 1 && selected.start <= range.start && range.end <= selected.end;
        line.extend(label(app.text(), node, area.width.into()));
        line.style(if is_chosen { theme::SELECTED } else { theme::PLAIN }).render(row, buffer);
    }
    entries.iter().map(|entry| entry.node.map(Node::byte_range)).collect()
}

/// The entries around `focus`: `near` siblings on each side of it, and fewer at each level above.
fn neighbourhood(focus: Node, levels: usize, near: usize) -> VecDeque<Entry> {
    let mut entries = VecDeque::from([Entry { height: 1, node: Some(focus) }]);
    entries.extend(some(focus.first_child(), Node::next_sibling, near, 0));
    let mut node = focus;
    for height in 1..=levels {
        let Some(parent) = node.parent() else { break };
        let count = near.div_ceil(height) - usize::from(near > 0 && height > near);
        entries.extend(some(node.next_sibling(), Node::next_sibling, count, height));
        some(node.prev_sibling(), Node::prev_sibling, count, height)
            .for_each(|entry| entries.push_front(entry));
        entries.push_front(Entry { height: height + 1, node: Some(parent) });
        node = parent;
    }
    entries
}

/// Up to `count` nodes, then one entry for any more.
fn some<'d>(
    first: Option<Node<'d>>,
    next: fn(Node<'d>) -> Option<Node<'d>>,
    count: usize,
    height: usize,
) -> impl Iterator<Item = Entry<'d>> {
    let nodes = successors(first, move |&node| next(node)).take(count + 1).enumerate();
    nodes.map(move |(index, node)| Entry {
        height,
        node: (index < count || next(node).is_none()).then_some(node),
    })
}

fn label(text: Text, node: Node, width: usize) -> Vec<Span<'static>> {
    let style: Style = match () {
        () if node.is_error() => theme::COMPLAINT,
        () if node.is_missing() => theme::TEMPLATE,
        () if node.is_hole() => theme::HOLE,
        () => theme::PLAIN,
    };
    let mut spans = Vec::new();
    spans.extend(node.field_name().map(|field| safe(&format!("{field}: "), theme::FAINT)));
    spans.extend(node.is_missing().then(|| Span::styled("missing ", style)));
    if !node.is_named() {
        spans.push(safe(&format!("`{}`", node.kind()), style));
        return spans;
    }
    let range = node.byte_range();
    let start = range.start.max(text.start());
    let preview = text.after(start, range.end.saturating_sub(start).min(4 * width));
    let preview = preview.split_whitespace().fold(String::new(), |shown, word| shown + " " + word);
    spans.extend([safe(node.kind(), style), safe(&preview, theme::FAINT)]);
    spans
}
