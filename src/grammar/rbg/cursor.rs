//! The verbs through which the reader takes every lexeme.

use super::Reader;
use super::lexemes::Lexeme;
use crate::grammar::fault::{Fault, Span};

impl<'s> Reader<'s> {
    pub(super) fn list<T>(
        &mut self,
        separator: char,
        mut element: impl FnMut(&mut Self) -> Result<T, Fault>,
    ) -> Result<Vec<T>, Fault> {
        let mut elements = vec![element(self)?];
        while self.eat(&Lexeme::Sign(separator)) {
            elements.push(element(self)?);
        }
        Ok(elements)
    }

    pub(super) fn name(&mut self, what: &str) -> Result<&'s str, Fault> {
        let &Lexeme::Name(name) = self.peek(0) else { return Err(self.expected(what)) };
        self.at += 1;
        Ok(name)
    }

    pub(super) fn quoted(&mut self, what: &str) -> Result<String, Fault> {
        let Lexeme::Quoted(text) = self.peek(0).clone() else { return Err(self.expected(what)) };
        self.at += 1;
        Ok(text)
    }

    pub(super) fn number(&mut self, what: &str, least: u32, most: u32) -> Result<u32, Fault> {
        let value = match self.peek(0) {
            Lexeme::Number(digits) => digits.parse().ok().filter(|n| (least..=most).contains(n)),
            _ => None,
        };
        let message = || format!("{what} must be a number from {least} to {most}");
        let value = value.ok_or_else(|| Fault::new(&self.span(), message()))?;
        self.at += 1;
        Ok(value)
    }

    pub(super) fn expect(&mut self, sign: char) -> Result<(), Fault> {
        if self.eat(&Lexeme::Sign(sign)) { Ok(()) } else { Err(self.expected(&format!("`{sign}`"))) }
    }

    pub(super) fn expected(&self, what: &str) -> Fault {
        Fault::new(&self.span(), format!("expected {what}"))
    }

    pub(super) fn eat(&mut self, lexeme: &Lexeme) -> bool {
        let found = self.peek(0) == lexeme;
        self.at += usize::from(found);
        found
    }

    pub(super) fn peek(&self, ahead: usize) -> &Lexeme<'s> {
        &self.lexemes[(self.at + ahead).min(self.lexemes.len() - 1)].0
    }

    /// From `start` to the end of the last lexeme that was taken.
    pub(super) fn since(&self, start: usize) -> Span {
        start..self.lexemes[self.at - 1].1.end.max(start)
    }

    pub(super) fn span(&self) -> Span {
        self.lexemes[self.at].1.clone()
    }
}
