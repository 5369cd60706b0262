//! The words and signs of the `.rbg` notation.

use crate::grammar::fault::{Fault, Span};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Lexeme<'s> {
    Name(&'s str),
    Number(&'s str),
    Quoted(String),
    Regex(&'s str),
    Sign(char),
    Arrow,
    End,
}

/// The last lexeme is always [`Lexeme::End`].
pub(super) fn split(source: &str) -> Result<Vec<(Lexeme<'_>, Span)>, Fault> {
    let mut lexemes = Vec::new();
    let mut at = 0;
    while let Some(first) = source[at..].chars().next() {
        let rest = &source[at..];
        let length_of = |belongs: fn(char) -> bool| rest.find(|c| !belongs(c)).unwrap_or(rest.len());
        let (lexeme, length) = match first {
            _ if first.is_whitespace() || first == '\u{feff}' => (None, first.len_utf8()),
            '#' if rest.starts_with("#!") && matches!(&source[..at], "" | "\u{feff}") => {
                (None, length_of(|c| !is_line_end(c)))
            }
            '-' if rest.starts_with("->") => (Some(Lexeme::Arrow), 2),
            '/' if rest.starts_with("//") => (None, length_of(|c| !is_line_end(c))),
            '/' => {
                let length = regex_length(rest).ok_or_else(|| unclosed(at, "regular expression"))?;
                (Some(Lexeme::Regex(&rest[1..length - 1])), length)
            }
            '"' => {
                let (text, length) = quoted(rest, at)?;
                (Some(Lexeme::Quoted(text)), length)
            }
            '0'..='9' => {
                let length = length_of(|c| c.is_ascii_digit());
                (Some(Lexeme::Number(&rest[..length])), length)
            }
            _ if is_name_part(first) => {
                let length = length_of(is_name_part);
                (Some(Lexeme::Name(&rest[..length])), length)
            }
            '=' | ';' | '|' | '(' | ')' | '?' | '*' | '+' | '~' | ':' | ',' | '@' | '!' | '.' | '{' | '}' => {
                (Some(Lexeme::Sign(first)), 1)
            }
            _ => return Err(stray(first, at)),
        };
        lexemes.extend(lexeme.map(|lexeme| (lexeme, at..at + length)));
        at += length;
    }
    let end = lexemes.last().map_or(0, |(_, span)| span.end);
    lexemes.push((Lexeme::End, end..end));
    Ok(lexemes)
}

fn is_name_part(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

fn is_line_end(c: char) -> bool {
    c == '\n' || c == '\r'
}

/// A `/` inside a class, as in `/[*/]/`, does not end the expression.
fn regex_length(text: &str) -> Option<usize> {
    let mut chars = text.char_indices().skip(1).take_while(|&(_, c)| !is_line_end(c));
    let mut in_class = false;
    loop {
        match chars.next()? {
            (_, '\\') => drop(chars.next()),
            (_, '[') => in_class = true,
            (_, ']') => in_class = false,
            (at, '/') if !in_class => return Some(at + 1),
            _ => {}
        }
    }
}

fn quoted(text: &str, offset: usize) -> Result<(String, usize), Fault> {
    let mut chars = text.char_indices().skip(1).take_while(|&(_, c)| !is_line_end(c));
    let mut next = || chars.next().ok_or_else(|| unclosed(offset, "quoted text"));
    let mut value = String::new();
    loop {
        value.push(match next()? {
            (at, '"') => return Ok((value, at + 1)),
            (at, '\\') => match next()?.1 {
                'n' => '\n',
                'r' => '\r',
                't' => '\t',
                same @ ('"' | '\\') => same,
                other => {
                    let span = offset + at..offset + at + 1 + other.len_utf8();
                    return Err(Fault::new(&span, r#"unknown escape; use \n, \r, \t, \" or \\"#));
                }
            },
            (_, plain) => plain,
        });
    }
}

fn unclosed(at: usize, what: &str) -> Fault {
    Fault::new(&(at..at + 1), format!("this {what} is not closed on its line"))
}

fn stray(sign: char, at: usize) -> Fault {
    let hint = match sign {
        '\'' => "; literals take double quotes",
        '#' => "; comments start with `//`",
        _ => "",
    };
    let shown = crate::quote::code(sign.encode_utf8(&mut [0; 4]));
    Fault::new(&(at..at + sign.len_utf8()), format!("unexpected {shown}{hint}"))
}
