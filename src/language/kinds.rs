//! Numbers the tokens and rules of a grammar in one series, and names them.

use crate::grammar::{Fault, Grammar, RuleId, TokenDefId, TokenRole};
use crate::store::Kind;
use crate::{limits, quote};

/// The kinds that every grammar has come first; see [`Kind`].
const FIRST_DECLARED: usize = 2;

pub(crate) struct Kinds {
    names: Vec<(String, Class)>,
    tokens: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Class {
    /// A literal such as `,`, which has no letters or digits.
    Punctuation,
    Keyword,
    Named,
}

impl Kinds {
    pub(super) fn new(grammar: &Grammar) -> Result<Kinds, Fault> {
        if let Some(token) = grammar.tokens.get(limits::TOKEN_KINDS) {
            return Err(Fault::new(
                &token.span,
                format!("the grammar has over {} tokens", limits::TOKEN_KINDS),
            ));
        }
        if grammar.rules.len() > limits::OPERATIONS {
            return Err(super::compile::too_large(grammar));
        }
        let mut names = vec![("$".to_owned(), Class::Named), ("INVALID".to_owned(), Class::Named)];
        names.extend(grammar.tokens.iter().map(|token| {
            let class = match token.role {
                TokenRole::Literal if token.name.contains(char::is_alphanumeric) => Class::Keyword,
                TokenRole::Literal => Class::Punctuation,
                TokenRole::Named | TokenRole::Trivia => Class::Named,
            };
            (token.name.clone(), class)
        }));
        let tokens = names.len();
        names.extend(grammar.rules.iter().map(|rule| {
            let name = if rule.is_hidden && rule.name.len() > 1 { &rule.name[1..] } else { &rule.name };
            (name.to_owned(), Class::Named)
        }));
        Ok(Kinds { names, tokens })
    }

    /// The kinds below this number are those of tokens.
    pub fn tokens(&self) -> usize {
        self.tokens
    }

    pub fn of_token(&self, token: TokenDefId) -> Kind {
        Kind((FIRST_DECLARED + token.0) as u16)
    }

    pub fn of_rule(&self, rule: RuleId) -> Kind {
        Kind((self.tokens + rule.0) as u16)
    }

    pub fn name(&self, kind: Kind) -> &str {
        &self.names[kind.index()].0
    }

    pub fn is_literal(&self, kind: Kind) -> bool {
        matches!(self.class(kind), Class::Punctuation | Class::Keyword)
    }

    fn class(&self, kind: Kind) -> Class {
        self.names[kind.index()].1
    }

    pub fn is_punctuation(&self, kind: Kind) -> bool {
        self.class(kind) == Class::Punctuation
    }

    /// The kind as a message speaks of it.
    pub fn describe(&self, kind: Kind) -> String {
        match self.class(kind) {
            _ if kind == Kind::END => "the end of the text".to_owned(),
            Class::Punctuation | Class::Keyword => quote::code(self.name(kind)),
            _ => quote::printable(&self.name(kind).replace('_', " ")),
        }
    }
}
