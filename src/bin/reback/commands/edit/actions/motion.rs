//! Moves the cursor through the text.

use crate::assist::spacing::is_word;
use crate::commands::edit::state::app::App;
use crate::commands::edit::text::lines::Text;

#[derive(Clone, Copy, PartialEq)]
pub enum Motion {
    Left,
    Right,
    Up,
    Down,
    WordLeft,
    WordRight,
    LineStart,
    LineEnd,
    PageUp,
    PageDown,
    Start,
    End,
}

impl App {
    pub fn go(&mut self, motion: Motion, selects: bool) {
        let selection = self.selection();
        let goal = self.goal_column.unwrap_or_else(|| self.text().column(self.cursor));
        let target = match motion {
            Motion::Left if !selects && !selection.is_empty() => selection.start,
            Motion::Right if !selects && !selection.is_empty() => selection.end,
            _ => self.target(motion, goal),
        };
        let anchor = self.anchor;
        self.place_cursor(target);
        if selects {
            self.anchor = anchor;
        }
        if let Some(lines) = self.lines_crossed(motion) {
            self.goal_column = Some(goal);
            if matches!(motion, Motion::PageUp | Motion::PageDown) {
                self.view.top = self.view.top.saturating_add_signed(lines).max(1);
            }
        }
        match motion {
            Motion::PageUp | Motion::PageDown | Motion::Start | Motion::End => self.settle(),
            _ if self.is_following() => self.follow(self.cursor),
            _ => {}
        }
        self.editor.end_step();
    }

    pub fn target(&self, motion: Motion, goal_column: usize) -> usize {
        let text = self.text();
        let cursor = self.cursor;
        match motion {
            Motion::Left => text.previous(cursor),
            Motion::Right => text.next(cursor),
            Motion::WordLeft => word_left(text, cursor),
            Motion::WordRight => word_right(text, cursor),
            Motion::LineStart => match text.indentation(cursor) {
                indentation if indentation.end == cursor => indentation.start,
                indentation => indentation.end,
            },
            Motion::LineEnd => text.line_end(cursor),
            Motion::Start => text.start(),
            Motion::End => text.end(),
            Motion::Up | Motion::Down | Motion::PageUp | Motion::PageDown => {
                let lines = self.lines_crossed(motion).unwrap_or(0);
                let line = text.position(cursor).line.saturating_add_signed(lines);
                let beyond = if lines < 0 { text.start() } else { text.end() };
                text.start_of_line(line).map_or(beyond, |start| text.at_column(start, goal_column).0)
            }
        }
    }

    fn lines_crossed(&self, motion: Motion) -> Option<isize> {
        let page = self.view.height.saturating_sub(1).max(1) as isize;
        match motion {
            Motion::Up => Some(-1),
            Motion::Down => Some(1),
            Motion::PageUp => Some(-page),
            Motion::PageDown => Some(page),
            _ => None,
        }
    }
}

/// Moves over white space, and then over a word or one other character.
fn word_left(text: Text, cursor: usize) -> usize {
    let end = text.skip_back(cursor, char::is_whitespace);
    text.skip_back(end, is_word).min(text.previous(end))
}

fn word_right(text: Text, cursor: usize) -> usize {
    let start = text.skip(cursor, char::is_whitespace);
    text.skip(start, is_word).max(text.next(start))
}
