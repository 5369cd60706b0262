//! Reads a case file, which is in tree-sitter's corpus format.

use reback::Language;

use super::tree::Written;
use crate::files::encoding::BYTE_ORDER_MARK;
use crate::files::lines::{self, Line};
use crate::files::source::Source;
use crate::report::failure::Failure;

const ATTRIBUTES: &str = ":skip, :error, :fail-fast, :language(NAME) and :platform(NAME)";

pub struct CaseFile {
    pub cases: Vec<Case>,
    pub line_ending: &'static str,
    /// Whether any of its trees names a field.
    pub has_fields: bool,
}

#[derive(Default)]
pub struct Case {
    pub name: String,
    /// The line of its name.
    pub line: usize,
    pub input: String,
    pub input_line: usize,
    /// `None` if it is marked `:skip`.
    pub expectation: Option<Expectation>,
    pub fails_fast: bool,
    languages: Vec<String>,
    platforms: Vec<String>,
}

pub enum Expectation {
    Tree(Written),
    /// The case is marked `:error`, so any syntax error passes it.
    Error,
}

/// The number of a line, and what is wrong there.
pub type Fault = (usize, String);

/// What is the same throughout a file.
#[derive(Clone, Copy)]
struct Layout<'t> {
    /// What follows the signs of the first ruler, and so of every ruler.
    suffix: &'t str,
    line_ending: &'static str,
}

impl CaseFile {
    pub fn read(source: &Source) -> Result<CaseFile, Failure> {
        let lines: Vec<Line> = lines::split(&source.text).collect();
        let first = lines.iter().enumerate().find_map(|(index, line)| Some((index, ruler(line, '=')?.1)));
        let (first, suffix) = first.ok_or_else(|| {
            Failure::bad_input(format_args!("{} has no cases; each starts with a line of ===", source.name))
        })?;
        let line_ending = ["\r\n", "\r"].into_iter().find(|&ending| ending == lines[first].ending);
        let layout = Layout { suffix, line_ending: line_ending.unwrap_or("\n") };
        let cases = layout
            .cases(&lines[first..])
            .map_err(|(line, cause)| Failure::bad_input(format_args!("{}:{line}: {cause}", source.name)))?;
        let has_fields = cases.iter().any(
            |case| matches!(&case.expectation, Some(Expectation::Tree(written)) if written.tree.has_fields()),
        );
        Ok(CaseFile { cases, line_ending: layout.line_ending, has_fields })
    }
}

/// Whether the first thing in `text` is the ruler of a header.
pub fn opens_with_header(text: &str) -> bool {
    text.trim_start_matches(BYTE_ORDER_MARK).trim_start().starts_with("===")
}

impl Case {
    pub fn is_for(&self, language: &Language) -> bool {
        let allows = |names: &[String], own: &str| names.is_empty() || names.iter().any(|name| name == own);
        allows(&self.languages, language.name()) && allows(&self.platforms, std::env::consts::OS)
    }
}

impl Layout<'_> {
    fn cases(self, mut rest: &[Line]) -> Result<Vec<Case>, Fault> {
        let mut cases = Vec::new();
        while let Some(opening) = rest.first() {
            let header = self
                .header(rest)
                .ok_or_else(|| (opening.number, "a header is a name between two lines of ===".to_owned()))?;
            rest = &rest[header.len() + 2..];
            let length = (0..rest.len()).find(|&index| self.header(&rest[index..]).is_some());
            let body;
            (body, rest) = rest.split_at(length.unwrap_or(rest.len()));
            cases.push(self.case(header, body)?);
        }
        Ok(cases)
    }

    /// If `lines` start with a header, what is between its rulers. A line of `===` in an input
    /// starts none, unless a name and a second such line follow it at once.
    fn header<'l, 't>(self, lines: &'l [Line<'t>]) -> Option<&'l [Line<'t>]> {
        let (opening, rest) = lines.split_first()?;
        self.signs(opening, '=')?;
        let header = &rest[..rest.iter().position(|line| self.signs(line, '=').is_some())?];
        let mut after_name = header.iter().map(|line| line.text.trim()).skip_while(|text| !text.is_empty());
        let is_header = !header.first()?.text.trim().is_empty()
            && after_name.all(|text| text.is_empty() || text.starts_with(':'))
            && header.iter().all(|line| self.signs(line, '-').is_none());
        is_header.then_some(header)
    }

    fn case(self, header: &[Line], body: &[Line]) -> Result<Case, Fault> {
        let name = header[0].text.trim().to_owned();
        let line = header[0].number;
        let mut case = Case { name, line, input_line: line + header.len() + 1, ..Case::default() };
        let mut is_skipped = false;
        let mut is_error = false;
        for line in &header[1..] {
            let text = line.text.trim();
            match text.strip_suffix(')').and_then(|call| call.split_once('(')).unwrap_or((text, "")) {
                (":skip", "") => is_skipped = true,
                (":error", "") => is_error = true,
                (":fail-fast", "") => case.fails_fast = true,
                (":language", name) => case.languages.push(name.trim().to_owned()),
                (":platform", name) => case.platforms.push(name.trim().to_owned()),
                _ if text.starts_with(':') => {
                    return Err((line.number, format!("`{text}` is no attribute; they are {ATTRIBUTES}")));
                }
                _ => case.name = format!("{} {text}", case.name).trim_end().to_owned(),
            }
        }
        // Of dividers that are equally long, this gives the last.
        let dividers = (0..body.len()).filter_map(|index| Some((self.signs(&body[index], '-')?, index)));
        let (_, divider) = dividers.max().ok_or_else(|| {
            (case.line, format!("no line of ---{} follows the input of `{}`", self.suffix, case.name))
        })?;
        case.input = self.input(&body[..divider]);
        case.expectation = match () {
            () if is_skipped => None,
            () if is_error => Some(Expectation::Error),
            () => Some(Expectation::Tree(Written::read(&body[divider], &body[divider + 1..])?)),
        };
        Ok(case)
    }

    /// The file's own line ending is read as LF, so that a case means the same on every system.
    fn input(self, lines: &[Line]) -> String {
        let Some((last, others)) = lines.split_last() else { return String::new() };
        let pieces = others
            .iter()
            .flat_map(|line| [line.text, if line.ending == self.line_ending { "\n" } else { line.ending }]);
        pieces.chain([last.text]).collect()
    }

    /// The length of `line` as a ruler of this file.
    fn signs(self, line: &Line, sign: char) -> Option<usize> {
        ruler(line, sign).filter(|&(_, suffix)| suffix == self.suffix).map(|(count, _)| count)
    }
}

/// The number of signs that start `line`, if three or more, and what follows them.
fn ruler<'t>(line: &Line<'t>, sign: char) -> Option<(usize, &'t str)> {
    let text = if line.number == 1 { line.text.trim_start_matches(BYTE_ORDER_MARK) } else { line.text };
    let suffix = text.trim_start_matches(sign);
    Some((text.len() - suffix.len(), suffix.trim_end())).filter(|&(count, _)| count >= 3)
}
