//! Declares names, and looks them up.

use super::Reader;
use super::lexemes::Lexeme;
use crate::grammar::fault::{Fault, Span};
use crate::grammar::model::Rule;
use crate::grammar::symbols::{Declared, RuleId, TokenDefId};
use crate::grammar::tokens::{TokenDef, TokenRole};

impl<'s> Reader<'s> {
    /// A first pass, so that a name may be used above its definition.
    pub(super) fn declare_names(&mut self) -> Result<(), Fault> {
        for at in 0..self.lexemes.len() - 1 {
            let (Lexeme::Name(name), span) = self.lexemes[at].clone() else { continue };
            let before = |count| at.checked_sub(count).map(|at: usize| &self.lexemes[at].0);
            let keyword = match before(1) {
                Some(&Lexeme::Name(word)) => word,
                _ => "",
            };
            let is_second_word = matches!(before(2), None | Some(Lexeme::Sign(';' | '}')));
            let declared = match (keyword, &self.lexemes[at + 1].0) {
                ("token", Lexeme::Sign('=')) => self.declare_token(name, &span, TokenRole::Named),
                ("skip", Lexeme::Sign('=')) => self.declare_token(name, &span, TokenRole::Trivia),
                ("part" | "highlight" | "symbol", _) if is_second_word => continue,
                ("mode", Lexeme::Sign('{')) => {
                    self.lexicon.declare_mode(name, &span)?;
                    continue;
                }
                ("unstructured", _) if is_second_word => self.declare_rule(name, &span),
                (_, Lexeme::Sign('=')) => self.declare_rule(name, &span),
                _ => continue,
            };
            if self.names.insert(name, declared).is_some() {
                let is_reserved = name == self.grammar.token(TokenDefId::INVALID).name;
                let cause = if is_reserved { "reserved for text that is no token" } else { "defined twice" };
                return Err(Fault::new(&span, format!("`{name}` is {cause}")));
            }
        }
        Ok(())
    }

    fn declare_token(&mut self, name: &str, span: &Span, role: TokenRole) -> Declared {
        Declared::Token(self.grammar.add_token(TokenDef::new(name, span, role)))
    }

    fn declare_rule(&mut self, name: &str, span: &Span) -> Declared {
        self.grammar.rules.push(Rule::new(name, span, name.starts_with('_')));
        Declared::Rule(RuleId(self.grammar.rules.len() - 1))
    }

    pub(super) fn look_up(&self, name: &str, span: &Span) -> Result<Declared, Fault> {
        self.names.get(name).copied().ok_or_else(|| {
            let cause = if self.parts.has(name) {
                "a part, for use in the pattern of a token"
            } else {
                "not defined"
            };
            Fault::new(span, format!("`{name}` is {cause}"))
        })
    }

    pub(super) fn rule_name(&mut self) -> Result<RuleId, Fault> {
        let (span, name) = (self.span(), self.name("the name of a rule")?);
        match self.look_up(name, &span)? {
            Declared::Rule(rule) => Ok(rule),
            Declared::Token(_) => Err(Fault::new(&span, format!("`{name}` is a token, not a rule"))),
        }
    }

    /// A token or trivia by its name, or a literal, which its first mention declares.
    pub(super) fn token_name(&mut self) -> Result<TokenDefId, Fault> {
        let span = self.span();
        if let Lexeme::Quoted(text) = self.peek(0).clone() {
            self.at += 1;
            let literal = self.literals.entry(text);
            return Ok(
                *literal.or_insert_with_key(|text| self.grammar.add_token(TokenDef::literal(text, &span)))
            );
        }
        let name = self.name("a token")?;
        match self.look_up(name, &span)? {
            Declared::Token(token) => Ok(token),
            Declared::Rule(_) => Err(Fault::new(&span, format!("`{name}` is a rule, not a token"))),
        }
    }

    /// A token that the parser sees.
    pub(super) fn terminal(&mut self) -> Result<TokenDefId, Fault> {
        let (span, id) = (self.span(), self.token_name()?);
        match self.grammar.token(id) {
            TokenDef { role: TokenRole::Trivia, name, .. } => {
                Err(Fault::new(&span, format!("`{name}` is skipped, so no rule can match it")))
            }
            _ => Ok(id),
        }
    }
}
