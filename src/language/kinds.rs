//! Numbers the tokens and rules of a grammar in one series, and names them.

use rustc_hash::FxHashMap;

use crate::grammar::{Declared, Expr, Grammar, RuleId, TokenDefId, TokenRole};
use crate::ids::Kind;
use crate::{limits, quote};

/// The kinds that every grammar has come first; see [`Kind`].
const FIRST_DECLARED: usize = Kind::INVALID.0 as usize;

pub(crate) struct Kinds {
    names: Vec<(String, Class)>,
    tokens: usize,
    /// The last kinds of token are holes. These are the kinds that may fill them.
    fillers: Vec<Kind>,
    /// For each token, the kind that it stands for if it is soft, and otherwise its own.
    targets: Vec<Kind>,
    /// For each token, itself and the soft tokens that stand for it.
    stand_ins: Vec<Vec<Kind>>,
    /// What the grammar says that messages should call a kind.
    descriptions: FxHashMap<Kind, String>,
}

#[derive(Clone, Copy, PartialEq)]
enum Class {
    /// A literal such as `,`, which has no letters or digits.
    Punctuation,
    Keyword,
    Named,
    /// A named token that no rule takes, so its name says what is wrong with it.
    Misfit,
}

impl Kinds {
    /// The grammar must have few enough rules for a [`Kind`] to number them.
    pub(super) fn new(grammar: &Grammar) -> Kinds {
        debug_assert!(grammar.rules.len() <= limits::OPERATIONS);
        let mut names =
            Vec::from(["$", "INVALID", "byte_order_mark"].map(|name| (name.to_owned(), Class::Named)));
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
                TokenRole::Named if !is_used && token.stands_for.is_none() => Class::Misfit,
                TokenRole::Named | TokenRole::Trivia | TokenRole::Hole(_) => Class::Named,
            };
            (token.name.clone(), class)
        }));
        let tokens = names.len();
        names.extend(grammar.rules.iter().map(|rule| {
            let name = if rule.is_hidden && rule.name.len() > 1 { &rule.name[1..] } else { &rule.name };
            (name.to_owned(), Class::Named)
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

    /// What a soft token stands for. Any other stands for itself.
    #[inline(always)]
    pub fn target(&self, token: Kind) -> Kind {
        self.targets[token.index()]
    }

    /// `token` must be the kind of a token.
    #[inline(always)]
    pub fn is_hole(&self, token: Kind) -> bool {
        token.index() >= self.tokens - self.fillers.len()
    }

    /// What may fill a hole.
    pub fn filler(&self, hole: Kind) -> Kind {
        self.fillers[hole.index() + self.fillers.len() - self.tokens]
    }

    /// The tokens that fit `wanted`.
    pub fn fitting(&self, wanted: Kind) -> impl Iterator<Item = Kind> {
        self.stand_ins[wanted.index()].iter().copied()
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
            Class::Misfit => format!("{} {}", self.describe(kind), quote::code(text)),
            _ => quote::code(text),
        }
    }

    pub fn is_described(&self, kind: Kind) -> bool {
        self.descriptions.contains_key(&kind)
    }

    /// Whether it is a token that is an error wherever it stands.
    pub fn is_malformed(&self, kind: Kind) -> bool {
        kind == Kind::UNCLOSED || self.class(kind) == Class::Misfit
    }

    /// The kind as a message speaks of it: `` `;` ``, `an expression`, `parameters`.
    pub fn describe(&self, kind: Kind) -> String {
        let name = || quote::printable(&self.name(kind).replace('_', " "));
        match (self.descriptions.get(&kind), self.class(kind)) {
            (Some(description), _) => description.clone(),
            _ if kind == Kind::END => "the end of the text".to_owned(),
            (_, Class::Punctuation | Class::Keyword) => quote::code(self.name(kind)),
            (_, Class::Misfit) => name(),
            (_, Class::Named) => with_article(name()),
        }
    }

    /// The same, without an article.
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

/// A guess, which `describe` in a grammar overrides. A textbook's `E` and a plural get none.
fn with_article(name: String) -> String {
    let is_plural = name.ends_with('s') && !name.ends_with("ss");
    match name.chars().next() {
        Some('a' | 'e' | 'i' | 'o') if !is_plural => format!("an {name}"),
        Some('a'..='z') if !is_plural => format!("a {name}"),
        _ => name,
    }
}
