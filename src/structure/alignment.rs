//! Keeps trailing comments in one column, in a text that has that habit.
//!
//! ```text
//! int n = 0;     /* items */           int n = 0;  /* items */
//! int sum = 100; /* total */   gives   int s = 10; /* total */
//! ```
//!
//! A *stack* is consecutive lines that each end with a comment after code. It is *tight* if its comments
//! start in one column, one space after the longest line. That is the only alignment that follows from
//! the code, so it is the only one that the opposite edit can restore. A column that a person chose is
//! left alone.

use std::ops::Range;

use super::draft::{Intent, Padding, Passage, Plan};
use super::layout;
use crate::{Document, Position, Unit};

/// How many lines on each side of an edit are read to learn the habit.
const WINDOW: usize = 400;
/// A taller stack is left alone, so that a small edit stays small.
const TALLEST: usize = 128;

/// A line with a comment after its code.
struct Row {
    /// The spaces before the comment.
    blanks: Range<usize>,
    /// The column after the code.
    code_end: usize,
}

struct Stack {
    rows: Vec<Row>,
    /// The line after its last.
    end: usize,
}

/// The changes to `plan` that make the stacks which it touches tight again. `new` has had its edits.
pub(super) fn paddings([old, new]: [&Document; 2], plan: &Plan, intent: &Intent) -> Vec<Padding> {
    let edited: Vec<Range<usize>> = plan.edits.iter().map(|edit| edit.byte_range.clone()).collect();
    let Some(mut loose) = stacks_at(new, &written(plan)) else { return Vec::new() };
    loose.retain(|stack| !stack.is_tight());
    let were_tight = || stacks_at(old, &edited).is_some_and(|stacks| stacks.iter().all(Stack::is_tight));
    // A hole is about to be filled, so its width says nothing about the column.
    if loose.is_empty()
        || loose.iter().any(|stack| stack.has_hole(new))
        || !were_tight()
        || !is_habit(old, edited[0].start)
    {
        return Vec::new();
    }
    let padding = |row: &Row, column: usize| {
        let later = intent.spans.partition_point(|span| span.new_start <= row.blanks.start);
        let span = &intent.spans[later.checked_sub(1)?];
        let start = row.blanks.start - span.new_start + span.old.start;
        let blanks = Some(start..start + row.blanks.len()).filter(|blanks| blanks.end <= span.old.end)?;
        Some(Padding { blanks, is_copy: span.passage == Passage::Copied, width: column - row.code_end })
    };
    let of_stack = |stack: &Stack| -> Option<Vec<Padding>> {
        let column = stack.tight_column();
        let astray = stack.rows.iter().filter(|row| row.column() != column);
        astray.map(|row| padding(row, column)).collect()
    };
    loose.iter().filter_map(of_stack).flatten().collect()
}

impl Row {
    fn at(document: &Document, line: usize) -> Option<Row> {
        let end = document.offset(Position { line, column: usize::MAX }, Unit::Utf8)?;
        let last = end.checked_sub(1)?;
        let gap = Some(document.gap_at(last)).filter(|gap| gap.contains(&last))?;
        let comment = document.trivia(gap.start..end).find(|trivia| !trivia.text.trim().is_empty())?;
        let blanks = gap.start..comment.byte_range.start;
        let code_end =
            document.position(gap.start, Unit::Char).filter(|at| at.line == line && at.column > 1)?;
        let is_padded = !blanks.is_empty() && document.slice(blanks.clone()).ok()?.bytes().all(|c| c == b' ');
        (is_padded && layout::is_comment(&comment)).then_some(Row { blanks, code_end: code_end.column })
    }

    /// The column of its comment.
    fn column(&self) -> usize {
        self.code_end + self.blanks.len()
    }
}

impl Stack {
    /// The stack that starts at `line`. It has no rows if that line has no trailing comment.
    fn from(document: &Document, line: usize) -> Stack {
        let rows: Vec<Row> = (line..=line + TALLEST).map_while(|line| Row::at(document, line)).collect();
        Stack { end: line + rows.len(), rows }
    }

    fn tight_column(&self) -> usize {
        self.rows.iter().map(|row| row.code_end + 1).max().unwrap_or(0)
    }

    fn is_tight(&self) -> bool {
        let column = self.tight_column();
        self.rows.iter().all(|row| row.column() == column)
    }

    fn has_hole(&self, document: &Document) -> bool {
        self.rows.iter().any(|row| {
            let code = layout::line_start(document, row.blanks.start)..row.blanks.start;
            document.diagnostics_in(code).any(|diagnostic| diagnostic.is_hole())
        })
    }

    /// Whether its last comment goes on in the next line, which would then have to move too.
    fn runs_on(&self, document: &Document) -> bool {
        let next = document.offset(Position { line: self.end, column: usize::MAX }, Unit::Utf8);
        let depth = next.map_or(0, |end| layout::indent_at(document, end).len());
        let is_trivia =
            |end: usize| end.checked_sub(1).is_some_and(|last| document.gap_at(last).contains(&last));
        next.is_some_and(is_trivia) && self.rows.last().is_some_and(|last| depth + 1 >= last.column())
    }
}

/// The stacks that `ranges` touch or adjoin. `None` if one of them cannot be aligned.
fn stacks_at(document: &Document, ranges: &[Range<usize>]) -> Option<Vec<Stack>> {
    let mut stacks = Vec::new();
    let mut line = 1;
    for range in ranges {
        let first = line_of(document, range.start).saturating_sub(1).max(line);
        let above = (line..first).rev().take(TALLEST).take_while(|&line| Row::at(document, line).is_some());
        line = above.last().filter(|_| Row::at(document, first).is_some()).unwrap_or(first);
        let last = line_of(document, range.end) + 1;
        while line <= last {
            let stack = Stack::from(document, line);
            if stack.rows.len() > TALLEST || stack.runs_on(document) {
                return None;
            }
            line = stack.end + 1;
            stacks.extend(Some(stack).filter(|stack| !stack.rows.is_empty()));
        }
    }
    Some(stacks)
}

/// Whether most stacks near `offset` are tight. One whose lines are equally long tells nothing.
fn is_habit(document: &Document, offset: usize) -> bool {
    let middle = line_of(document, offset);
    let mut line = middle.saturating_sub(WINDOW).max(1);
    let mut votes = 0;
    while line <= middle + WINDOW {
        let stack = Stack::from(document, line);
        if stack.rows.iter().any(|row| row.code_end != stack.rows[0].code_end) {
            votes += if stack.is_tight() { 1 } else { -1 };
        }
        line = stack.end + 1;
    }
    votes > 0
}

/// Where the text of each edit is afterwards.
fn written(plan: &Plan) -> Vec<Range<usize>> {
    let mut growth = 0_isize;
    let ranges = plan.edits.iter().map(|edit| {
        let start = edit.byte_range.start.saturating_add_signed(growth);
        growth += edit.text.len() as isize - edit.byte_range.len() as isize;
        start..start + edit.text.len()
    });
    ranges.collect()
}

fn line_of(document: &Document, offset: usize) -> usize {
    document.position(offset, Unit::Utf8).map_or(1, |position| position.line)
}
