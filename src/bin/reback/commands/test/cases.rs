//! Reads a case file, which is in tree-sitter's corpus format.

use reback::Language;

use super::written::{Fault, Written};
use crate::files::encoding::BYTE_ORDER_MARK;
use crate::files::lines::{self, Line};
use crate::files::source::Source;
use crate::report::failure::Failure;

const ATTRIBUTES: &str = ":skip, :error, :fail-fast, :cst, :language(NAME) and :platform(NAME)";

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

/// What is the same throughout a file.
#[derive(Clone, Copy)]
struct Layout<'t> {
    /// What follows the signs of the first ruler, and so of every ruler.
    suffix: &'t str,
    line_ending: &'static str,
}

/// A line that starts with three or more `=` or `-`.
#[derive(Clone, Copy)]
struct Ruler<'t> {
    length: usize,
    /// What follows those, without white space at its end.
    suffix: &'t str,
    is_padded: bool,
}

impl CaseFile {
    pub fn read(source: &Source) -> Result<CaseFile, Failure> {
        let lines: Vec<Line> = lines::split(&source.text).collect();
        let Some((first, ruler)) =
            lines.iter().enumerate().find_map(|(index, line)| Some((index, Ruler::of(line, '=')?)))
        else {
            if lines::split(source.unmarked()).all(|line| is_blank_or_comment(&line)) {
                return Ok(CaseFile { cases: Vec::new(), line_ending: "\n", has_fields: false });
            }
            return Err(Failure::bad_input(format_args!(
                "{} has no cases; each starts with a line of ===",
                source.name
            )));
        };
        let line_ending = ["\r\n", "\r"].into_iter().find(|&ending| ending == lines[first].ending);
        let layout = Layout { suffix: ruler.suffix, line_ending: line_ending.unwrap_or("\n") };
        let cases = layout.cases(&lines[first..]).map_err(|Fault { line, cause }| {
            Failure::bad_input(format_args!("{}:{line}: {cause}", source.name))
        })?;
        let has_fields = cases.iter().any(
            |case| matches!(&case.expectation, Some(Expectation::Tree(written)) if written.has_fields()),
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
            let no_header = || Fault::new(opening.number, "a header is a name between two lines of ===");
            let header = self.header(rest).ok_or_else(no_header)?;
            rest = &rest[header.len() + 2..];
            let body;
            (body, rest) = rest.split_at(self.length_of_body(rest));
            cases.push(self.case(opening, header, body)?);
        }
        Ok(cases)
    }

    /// If `lines` start with a header, the lines between its two rulers.
    fn header<'l, 't>(self, lines: &'l [Line<'t>]) -> Option<&'l [Line<'t>]> {
        let (opening, rest) = lines.split_first()?;
        self.ruler(opening, '=')?;
        let header = &rest[..rest.iter().position(|line| self.ruler(line, '=').is_some())?];
        let mut after_name = header.iter().map(|line| line.text.trim()).skip_while(|text| !text.is_empty());
        let is_header = after_name.all(|text| text.is_empty() || text.starts_with(':'))
            && header.iter().all(|line| self.ruler(line, '-').is_none());
        is_header.then_some(header)
    }

    /// How many of `lines` come before the next header. Two rulers with no name between them may well be
    /// part of an input, so they count as a header only after a divider and its tree.
    fn length_of_body(self, lines: &[Line]) -> usize {
        let mut last_divider = None;
        for (index, line) in lines.iter().enumerate() {
            if self.ruler(line, '-').is_some() {
                last_divider = Some(index);
            } else if let Some(header) = self.header(&lines[index..]) {
                let has_name = header.first().is_some_and(|name| !name.text.trim().is_empty());
                if has_name || last_divider.is_some_and(|divider| may_be_tree(&lines[divider + 1..index])) {
                    return index;
                }
            }
        }
        lines.len()
    }

    fn case(self, opening: &Line, header: &[Line], body: &[Line]) -> Result<Case, Fault> {
        let line = opening.number + 1;
        let mut case = Case { line, input_line: line + header.len() + 1, ..Case::default() };
        let [mut is_skipped, mut is_error, mut is_concrete] = [false; 3];
        for line in header {
            let text = line.text.trim();
            match text.strip_suffix(')').and_then(|call| call.split_once('(')).unwrap_or((text, "")) {
                (":skip", "") => is_skipped = true,
                (":error", "") => is_error = true,
                (":cst", "") => is_concrete = true,
                (":fail-fast", "") => case.fails_fast = true,
                (":language", name) => case.languages.push(name.trim().to_owned()),
                (":platform", name) => case.platforms.push(name.trim().to_owned()),
                // The first line may be a name that starts with a colon.
                _ if text.starts_with(':') && line.number > case.line => {
                    return Err(Fault::new(
                        line.number,
                        format!("`{text}` is no attribute; they are {ATTRIBUTES}"),
                    ));
                }
                _ => case.name = format!("{} {text}", case.name).trim().to_owned(),
            }
        }
        let divider = self.divider(body).ok_or_else(|| {
            Fault::new(
                case.line,
                format!("no line of ---{} follows the input of `{}`", self.suffix, case.name),
            )
        })?;
        case.input = self.input(&body[..divider]);
        let tree = &body[divider + 1..];
        case.expectation = match () {
            () if is_skipped => None,
            () if is_error => Some(Expectation::Error),
            () if is_concrete => Some(Expectation::Tree(Written::concrete(&body[divider], tree))),
            () => Some(Expectation::Tree(Written::s_expression(&body[divider], tree)?)),
        };
        Ok(case)
    }

    /// The index of the line that ends the input: the last of the longest lines of dashes.
    fn divider(self, body: &[Line]) -> Option<usize> {
        let rulers =
            body.iter().enumerate().filter_map(|(index, line)| Some((index, self.ruler(line, '-')?)));
        // For tree-sitter, dashes with a space after them are part of the input. They count here only if
        // no exact divider follows, so that a stray space does not spoil a case.
        let last_exact =
            rulers.clone().filter(|(_, ruler)| !ruler.is_padded).map(|(index, _)| index).next_back();
        let candidates =
            rulers.filter(|&(index, ruler)| !ruler.is_padded || last_exact.is_none_or(|exact| exact < index));
        candidates.max_by_key(|(_, ruler)| ruler.length).map(|(index, _)| index)
    }

    /// The file's own line ending is read as LF, so that a case means the same on every system.
    fn input(self, lines: &[Line]) -> String {
        let Some((last, others)) = lines.split_last() else { return String::new() };
        let pieces = others
            .iter()
            .flat_map(|line| [line.text, if line.ending == self.line_ending { "\n" } else { line.ending }]);
        pieces.chain([last.text]).collect()
    }

    /// `line` as a ruler, if it has the suffix of this file's rulers.
    fn ruler<'t>(self, line: &Line<'t>, sign: char) -> Option<Ruler<'t>> {
        Ruler::of(line, sign).filter(|ruler| ruler.suffix == self.suffix)
    }
}

impl<'t> Ruler<'t> {
    fn of(line: &Line<'t>, sign: char) -> Option<Ruler<'t>> {
        let text = if line.number == 1 { line.text.trim_start_matches(BYTE_ORDER_MARK) } else { line.text };
        let rest = text.trim_start_matches(sign);
        let length = text.len() - rest.len();
        (length >= 3).then(|| Ruler { length, suffix: rest.trim_end(), is_padded: rest.trim_end() != rest })
    }
}

/// Whether `lines` are empty, or start as an S-expression or a concrete tree does.
fn may_be_tree(lines: &[Line]) -> bool {
    let first = lines.iter().find(|line| !is_blank_or_comment(line));
    first.is_none_or(|line| line.text.trim_start().starts_with(|c: char| c == '(' || c.is_ascii_digit()))
}

fn is_blank_or_comment(line: &Line) -> bool {
    line.text.trim_start().chars().next().is_none_or(|first| first == ';')
}
