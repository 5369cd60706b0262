//! The grammar as the comparison engines see it, and the names in their messages.

use crate::grammar::{Fault, RuleId};
use crate::ids::Kind;
use crate::lab::plain::{Plain, Symbol, Terminal};
use crate::lab::subject::Subject;
use crate::{Error, Language, quote};

pub(super) struct Model {
    pub language: Language,
    pub plain: Plain,
}

impl Model {
    /// A hole or an unclosed token. No table has an entry for it.
    const FOREIGN: Terminal = Terminal(usize::MAX);

    pub fn new(language: &Language) -> Result<Model, Error> {
        if language.start_rule().0 != Plain::START.0 {
            return Err(Error::plain("the comparison engines start only at the first rule".to_owned()));
        }
        Ok(Model { language: language.clone(), plain: Plain::new(&Subject::of(language)?.grammar) })
    }

    pub fn terminal(&self, kind: Kind) -> Terminal {
        match self.language.kinds().token(kind).map(|token| Terminal(token.0)) {
            _ if kind == Kind::END => self.plain.end(),
            Some(terminal) if terminal < self.plain.end() => terminal,
            _ => Model::FOREIGN,
        }
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        if symbol == Symbol::Terminal(Model::FOREIGN) { "INVALID" } else { self.plain.name(symbol) }
    }

    /// The kind of the node that users see for `symbol`, if they see one.
    pub fn node_kind(&self, symbol: Symbol, is_root: bool) -> Option<&str> {
        let Symbol::Nonterminal(nonterminal) = symbol else { return None };
        let (rule, kinds) = (self.language.grammar().rules.get(nonterminal.0)?, self.language.kinds());
        (is_root || !rule.is_hidden).then(|| kinds.name(kinds.of_rule(RuleId(nonterminal.0))))
    }

    pub fn describe(&self, terminal: Terminal) -> String {
        match terminal == self.plain.end() {
            true => "the end of the text".to_owned(),
            false => quote::code(self.name(Symbol::Terminal(terminal))),
        }
    }

    pub fn production(&self, index: usize) -> String {
        let production = &self.plain.productions[index];
        let right: Vec<String> =
            production.right.iter().map(|&one| quote::shortened(self.name(one))).collect();
        let left = quote::shortened(self.name(Symbol::Nonterminal(production.left)));
        format!("{left} -> {}", if right.is_empty() { "ε".to_owned() } else { right.join(" ") })
    }

    /// An error with the place of `production`.
    pub fn conflict(&self, production: usize, message: String) -> Error {
        Fault::new(&self.plain.productions[production].span, message).into_error(self.language.source())
    }
}
