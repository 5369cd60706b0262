//! Splits a text into lines, which end at LF, CR or CRLF.

#[derive(Clone, Copy)]
pub struct Line<'t> {
    /// Counts from 1.
    pub number: usize,
    pub start: usize,
    pub text: &'t str,
    /// The line end itself, which only the last line can lack.
    pub ending: &'t str,
}

impl Line<'_> {
    /// Where the next line starts.
    pub fn end(&self) -> usize {
        self.start + self.text.len() + self.ending.len()
    }
}

pub fn split(text: &str) -> impl Iterator<Item = Line<'_>> {
    let mut number = 0;
    let mut start = 0;
    std::iter::from_fn(move || {
        let rest = Some(&text[start..]).filter(|rest| !rest.is_empty())?;
        let (text, rest) = rest.split_at(rest.find(['\n', '\r']).unwrap_or(rest.len()));
        let ending = ["\r\n", "\n", "\r"].into_iter().find(|ending| rest.starts_with(ending));
        number += 1;
        let line = Line { number, start, text, ending: ending.unwrap_or_default() };
        start = line.end();
        Some(line)
    })
}

/// The number of the line that holds `offset`.
pub fn number_at(text: &str, offset: usize) -> usize {
    1 + split(text).take_while(|line| !line.ending.is_empty() && line.end() <= offset).count()
}
