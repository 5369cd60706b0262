//! Reads the declarations for diagnostics: `message` and `match`.

use regex_automata::nfa::thompson::pikevm::PikeVM;
use regex_automata::nfa::thompson::{Compiler, Config};

use super::Reader;
use super::lexemes::Lexeme;
use crate::grammar::views::{NameMatch, TokenMessage};
use crate::grammar::{Declared, Fault, RuleId, TokenDefId};
use crate::{limits, quote};

impl Reader<'_> {
    /// After `message`.
    pub(super) fn token_message(&mut self) -> Result<(), Fault> {
        if self.grammar.views.messages.of_tokens.len() == limits::MESSAGES {
            let message = format!("the grammar has over {} `message` declarations", limits::MESSAGES);
            return Err(Fault::over(limits::MESSAGES, &self.span(), message));
        }
        let tokens = self.list(',', Self::named_terminal)?;
        let condition = self.eat(&Lexeme::Name("when")).then(|| self.condition()).transpose()?;
        self.keyword("as", "`as`, and the message")?;
        let span = self.span();
        let text = quote::printable(&self.quoted("a quoted message")?);
        if text.trim().is_empty() {
            return Err(Fault::new(&span, "the message is empty"));
        }
        self.grammar.views.messages.of_tokens.push(TokenMessage { tokens, condition, text });
        self.expect(';')
    }

    /// After `match`.
    pub(super) fn name_match(&mut self) -> Result<(), Fault> {
        let opening = self.known_field()?;
        self.keyword("with", "`with`, and the field that repeats the name")?;
        let closing = self.known_field()?;
        self.keyword("in", "`in`, and the rules that have these fields")?;
        let rules = self.list(',', Self::rule_with_node)?;
        self.grammar.views.messages.matches.push(NameMatch { rules, opening, closing });
        self.expect(';')
    }

    fn condition(&mut self) -> Result<PikeVM, Fault> {
        let &Lexeme::Regex(regex) = self.peek(0) else { return Err(self.expected("a /regular expression/")) };
        let span = self.span();
        let expression = self.parts.expand(regex, &span)?.parse("the message")?;
        self.at += 1;
        let config = Config::new().nfa_size_limit(Some(limits::CONDITION_BYTES));
        let nfa = Compiler::new().configure(config).build_from_hir(&expression);
        nfa.and_then(PikeVM::new_from_nfa).map_err(|error| {
            let message = format!("the condition of the message cannot be compiled: {error}");
            Fault { limit: error.size_limit(), ..Fault::new(&span, message) }
        })
    }

    /// A literal is refused, since it is never malformed, and its first mention would declare it.
    fn named_terminal(&mut self) -> Result<TokenDefId, Fault> {
        match self.peek(0) {
            Lexeme::Name(_) => self.terminal(),
            _ => Err(self.expected("the name of a token")),
        }
    }

    fn rule_with_node(&mut self) -> Result<RuleId, Fault> {
        let span = self.span();
        match self.visible_kind()? {
            Declared::Rule(rule) => Ok(rule),
            Declared::Token(_) => Err(Fault::new(&span, "a token has no fields to match")),
        }
    }

    fn keyword(&mut self, word: &str, wanted: &str) -> Result<(), Fault> {
        if self.eat(&Lexeme::Name(word)) { Ok(()) } else { Err(self.expected(wanted)) }
    }
}
