//! What is unfinished at the cursor, as opposed to wrong.

use std::ops::Range;

use reback::{Diagnostic, Node, TemplatePart};

use super::app::App;
use super::text::Text;
use crate::words::{MOST_PARTS, is_word, needs_space};

impl App {
    /// The white space around the cursor, or around the rest of the token that it is in.
    pub fn gap(&self) -> Range<usize> {
        let text = self.text();
        let around =
            text.token_at(self.cursor).map(Node::byte_range).filter(|token| token.start < self.cursor);
        let end = around.map_or(self.cursor, |token| token.end);
        text.skip_back(self.cursor, char::is_whitespace)..text.skip(end, char::is_whitespace)
    }

    /// The gap, while problems there say only that the text before it is unfinished.
    pub fn open_gap(&self) -> Option<Range<usize>> {
        self.is_following().then(|| self.gap())
    }

    /// Types the next literal of the template at the cursor.
    pub fn take_template(&mut self) {
        let Some((_, part)) = parts_in(self.text(), self.gap().start..self.cursor).next() else {
            return self.inform("Nothing is missing at the cursor");
        };
        let TemplatePart::Literal(literal) = &part else {
            return self.inform("What comes next is yours to write");
        };
        let space = |is_needed| if is_needed { " " } else { "" };
        let before = space(needs_space(&self.text().before(self.cursor, 4), &part));
        let after =
            space(literal.ends_with(is_word) && self.text().after(self.cursor, 4).starts_with(is_word));
        self.replace(self.cursor..self.cursor, &format!("{before}{literal}{after}"));
        self.align_closer();
    }
}

/// The parts of the templates in `range`, each after its offset.
pub fn parts_in(text: Text, range: Range<usize>) -> impl Iterator<Item = (usize, TemplatePart)> {
    let parts = text.0.templates(range).flat_map(|template| {
        let offset = template.node.byte_range().start;
        template.parts.into_iter().map(move |part| (offset, part))
    });
    parts.take(MOST_PARTS)
}

pub fn is_unfinished(problem: &Diagnostic, open_gap: &Option<Range<usize>>) -> bool {
    let range = problem.byte_range();
    !problem.is_hole()
        && open_gap.as_ref().is_some_and(|gap| range.start <= gap.end && gap.start <= range.end)
}
