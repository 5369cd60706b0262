//! Numbers the tokens and rules of a grammar in one series, and names them for messages.
//!
//! The series has the kinds that every grammar shares, such as [`Kind::END`]; then the grammar's own tokens;
//! then its holes, which are tokens too; and then its rules.

use rustc_hash::FxHashMap;

use crate::grammar::{Declared, Expr, Grammar, RuleId, TokenDefId, TokenRole};
use crate::ids::Kind;
use crate::{limits, quote};

/// The kind of the first token in [`Grammar::tokens`]. The kinds before it have no declaration.
const FIRST_DECLARED: usize = Kind::INVALID.0 as usize;

pub(crate) struct Kinds {
    /// One for each kind.
    names: Vec<Name>,
    /// How many of the kinds are tokens.
    tokens: usize,
    /// For each hole, the kind that may fill it.
    fillers: Vec<Kind>,
    /// For each token, the kind that it stands for if it is soft, and otherwise its own.
    targets: Vec<Kind>,
    /// For each token, itself and the soft tokens that stand for it.
    stand_ins: Vec<Vec<Kind>>,
    /// What the grammar says that messages should call a kind.
    descriptions: FxHashMap<Kind, String>,
}

struct Name {
    text: String,
    class: Class,
}

/// How a message speaks of a kind.
#[derive(Clone, Copy, PartialEq)]
enum Class {
    /// A literal such as `,`, which has no letters or digits.
    Punctuation,
    /// Any other literal.
    Keyword,
    /// A rule, or a token that is declared with a name.
    Named,
    /// A named token that no rule takes, so its name says what is wrong with it.
    Malformed,
}

impl Kinds {
    /// The grammar must have few enough rules for a [`Kind`] to number them.
    pub(super) fn new(grammar: &Grammar) -> Kinds {
        debug_assert!(grammar.rules.len() <= limits::OPERATIONS);
        let mut names = Vec::from(
            ["$", "INVALID", "byte_order_mark"]
                .map(|name| Name { text: name.to_owned(), class: Class::Named }),
        );
        let mut is_used = vec![false; grammar.tokens.len()];
        is_used[TokenDefId::INVALID.0] = true;
        for rule in &grammar.rules {
            rule.visit(|expr| {
                if let Expr::Token(token) = expr {
                    is_used[token.0] = true;
                }
            });
        }
        names.extend(grammar.tokens.iter().zip(is_used).map(|(token, is_used)| {
            let class = match token.role {
                TokenRole::Literal if token.name.contains(char::is_alphanumeric) => Class::Keyword,
                TokenRole::Literal => Class::Punctuation,
                TokenRole::Named if !is_used && token.stands_for.is_none() => Class::Malformed,
                TokenRole::Named | TokenRole::Trivia | TokenRole::Hole(_) => Class::Named,
            };
            Name { text: token.name.clone(), class }
        }));
        let tokens = names.len();
        names.extend(grammar.rules.iter().map(|rule| {
            let name = if rule.is_hidden && rule.name.len() > 1 { &rule.name[1..] } else { &rule.name };
            Name { text: name.to_owned(), class: Class::Named }
        }));
        let undeclared = || (0..FIRST_DECLARED as u16).map(Kind);
        let targets = grammar.token_ids().map(|id| kind_of(grammar.token(id).stands_for.unwrap_or(id)));
        let stand_ins = grammar.stand_ins().into_iter().map(|all| all.into_iter().map(kind_of).collect());
        let mut kinds = Kinds {
            names,
            tokens,
            fillers: Vec::new(),
            targets: undeclared().chain(targets).collect(),
            stand_ins: undeclared().map(|kind| vec![kind]).chain(stand_ins).collect(),
            descriptions: FxHashMap::default(),
        };
        kinds.fillers = grammar.holes().map(|(_, filler)| kinds.of(filler)).collect();
        for (declared, description) in &grammar.views.descriptions {
            kinds.descriptions.insert(kinds.of(*declared), quote::printable(description));
        }
        kinds
    }

    /// The kinds below this number are those of tokens.
    pub fn tokens(&self) -> usize {
        self.tokens
    }

    pub fn of_token(&self, token: TokenDefId) -> Kind {
        kind_of(token)
    }

    /// The token of the grammar that has this kind, if one has.
    pub fn token(&self, kind: Kind) -> Option<TokenDefId> {
        (FIRST_DECLARED..self.tokens)
            .contains(&kind.index())
            .then(|| TokenDefId(kind.index() - FIRST_DECLARED))
    }

    pub fn of_rule(&self, rule: RuleId) -> Kind {
        Kind((self.tokens + rule.0) as u16)
    }

    pub fn of(&self, declared: Declared) -> Kind {
        match declared {
            Declared::Token(token) => self.of_token(token),
            Declared::Rule(rule) => self.of_rule(rule),
        }
    }

    /// The kinds of tokens and rules are below this number.
    pub fn count(&self) -> usize {
        self.names.len()
    }

    /// Whether a token of kind `found` matches where a rule asks for `wanted`.
    #[inline(always)]
    pub fn fits(&self, found: Kind, wanted: Kind) -> bool {
        found == wanted || self.target(found) == wanted
    }

    /// The kind that a soft token stands for. Any other token stands for itself.
    #[inline(always)]
    pub fn target(&self, token: Kind) -> Kind {
        self.targets[token.index()]
    }

    #[inline(always)]
    pub fn is_hole(&self, token: Kind) -> bool {
        debug_assert!(token.index() < self.tokens, "{token:?} is not the kind of a token");
        token.index() >= self.tokens - self.fillers.len()
    }

    /// What may fill a hole.
    pub fn filler(&self, hole: Kind) -> Kind {
        debug_assert!(self.is_hole(hole));
        self.fillers[hole.index() + self.fillers.len() - self.tokens]
    }

    /// The tokens that fit `wanted`.
    pub fn fitting(&self, wanted: Kind) -> impl Iterator<Item = Kind> {
        self.stand_ins[wanted.index()].iter().copied()
    }

    pub fn name(&self, kind: Kind) -> &str {
        &self.names[kind.index()].text
    }

    pub fn is_literal(&self, kind: Kind) -> bool {
        matches!(self.class(kind), Class::Punctuation | Class::Keyword)
    }

    fn class(&self, kind: Kind) -> Class {
        self.names[kind.index()].class
    }

    pub fn is_keyword(&self, kind: Kind) -> bool {
        self.class(kind) == Class::Keyword
    }

    pub fn is_punctuation(&self, kind: Kind) -> bool {
        self.class(kind) == Class::Punctuation
    }

    /// A token of the text as a message speaks of it.
    pub fn describe_found(&self, kind: Kind, text: &str) -> String {
        match self.class(kind) {
            _ if kind == Kind::UNCLOSED => format!("unclosed {}", quote::code(text)),
            Class::Malformed => format!("{} {}", self.describe(kind), quote::code(text)),
            _ => quote::code(text),
        }
    }

    pub fn is_described(&self, kind: Kind) -> bool {
        self.descriptions.contains_key(&kind)
    }

    /// Whether `kind` is a token that is an error wherever it stands.
    pub fn is_malformed(&self, kind: Kind) -> bool {
        kind == Kind::UNCLOSED || self.class(kind) == Class::Malformed
    }

    /// The kind as a message speaks of it: `` `;` ``, `an expression`, `parameters`.
    pub fn describe(&self, kind: Kind) -> String {
        let name = || quote::printable(&self.name(kind).replace('_', " "));
        match (self.descriptions.get(&kind), self.class(kind)) {
            (Some(description), _) => description.clone(),
            _ if kind == Kind::END => "the end of the text".to_owned(),
            (_, Class::Punctuation | Class::Keyword) => quote::code(self.name(kind)),
            (_, Class::Malformed) => name(),
            (_, Class::Named) => with_article(name()),
        }
    }

    /// As [`Kinds::describe`], without an article.
    pub fn label(&self, kind: Kind) -> String {
        let description = self.describe(kind);
        ["a ", "an "]
            .iter()
            .find_map(|article| description.strip_prefix(article))
            .unwrap_or(&description)
            .to_owned()
    }
}

fn kind_of(token: TokenDefId) -> Kind {
    Kind((FIRST_DECLARED + token.0) as u16)
}

/// Guesses the article, which `describe` in a grammar overrides. A textbook's `E` and a plural get none.
fn with_article(name: String) -> String {
    let is_plural = name.ends_with('s') && !name.ends_with("ss");
    match name.chars().next() {
        Some('a' | 'e' | 'i' | 'o') if !is_plural => format!("an {name}"),
        Some('a'..='z') if !is_plural => format!("a {name}"),
        _ => name,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const GRAMMAR: &str = r#"
        token name = /[a-z]+/;
        token bad_number = /[0-9]+[a-z]/;
        soft "from" as name;
        imports = _item*;
        _item = "from" name ";";
    "#;

    fn kinds() -> Kinds {
        Kinds::new(&Grammar::read(GRAMMAR).unwrap())
    }

    fn named(name: &str) -> Kind {
        Kind(kinds().names.iter().position(|own| own.text == name).unwrap() as u16)
    }

    #[test]
    fn a_soft_token_fits_what_it_stands_for_but_not_the_reverse() {
        assert!(kinds().fits(named("from"), named("name")));
        assert!(!kinds().fits(named("name"), named("from")));
    }

    #[test]
    fn kinds_are_described_as_a_message_needs_them() {
        let descriptions =
            ["name", ";", "item", "imports", "bad_number"].map(|name| kinds().describe(named(name)));
        assert_eq!(descriptions, ["a name", "`;`", "an item", "imports", "bad number"]);
    }
}
