//! Named parts of regular expressions.

use rustc_hash::FxHashMap;

use super::Reader;
use super::lexemes::Lexeme;
use crate::grammar::fault::{Fault, Span};
use crate::grammar::tokens::Pattern;
use crate::{limits, quote};

const USE: &str = "(?&";

#[derive(Default)]
pub(super) struct Parts<'s> {
    expansions: FxHashMap<&'s str, String>,
    bytes: usize,
}

impl Reader<'_> {
    /// After `part`.
    pub(super) fn part(&mut self) -> Result<(), Fault> {
        let (span, name) = (self.span(), self.name("the name of the part")?);
        self.expect('=')?;
        let &Lexeme::Regex(regex) = self.peek(0) else { return Err(self.expected("a /regular expression/")) };
        let pattern = self.parts.expand(regex, &self.span())?;
        // The parts that it uses have been checked, and a plain group of the same length stands for each.
        let own = Pattern { is_as_written: true, ..Pattern::regex(&regex.replace(USE, "(?:"), &self.span()) };
        own.parse(&format!("part `{name}`"))?;
        self.at += 1;
        match self.parts.expansions.insert(name, pattern.regex) {
            Some(_) => Err(Fault::new(&span, format!("part `{name}` is defined twice"))),
            None => Ok(()),
        }
    }
}

impl Parts<'_> {
    pub fn has(&self, name: &str) -> bool {
        self.expansions.contains_key(name)
    }

    /// `span` is that of `regex` with its slashes.
    pub fn expand(&mut self, regex: &str, span: &Span) -> Result<Pattern, Fault> {
        let (mut expanded, mut rest) = (String::new(), regex);
        while let Some(first) = rest.chars().next() {
            let Some((name, after)) = rest.strip_prefix(USE).and_then(|rest| rest.split_once(')')) else {
                let (plain, after) = rest.split_at(rest.ceil_char_boundary(1 + usize::from(first == '\\')));
                expanded.push_str(plain);
                rest = after;
                continue;
            };
            let place = span.end - 1 - rest.len()..span.end - 1 - after.len();
            let undefined = || Fault::new(&place, format!("no part {} is defined above", quote::code(name)));
            let part = self.expansions.get(name).ok_or_else(undefined)?;
            self.bytes += part.len();
            if self.bytes > limits::GRAMMAR_BYTES {
                return Err(Fault::over(
                    limits::GRAMMAR_BYTES,
                    &place,
                    format!("the parts expand to over {} bytes", limits::GRAMMAR_BYTES),
                ));
            }
            expanded.extend(["(?:", part, ")"]);
            rest = after;
        }
        Ok(Pattern { is_as_written: expanded == regex, ..Pattern::regex(&expanded, span) })
    }
}
