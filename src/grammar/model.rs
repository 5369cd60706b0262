//! A grammar as data: its rules, and the expressions in them.

use super::editing::Editing;
use super::fault::Span;
use super::symbols::{Declared, FieldId, RuleId, TokenDefId};
use super::tokens::{Mode, TokenDef, TokenRole};
use super::views::Views;

#[derive(Clone, Debug)]
pub(crate) struct Grammar {
    pub name: String,
    pub extensions: Vec<String>,
    /// The language forbids every other encoding of its files.
    pub requires_utf8: bool,
    pub lookahead: Lookahead,
    /// The first is [`TokenDefId::INVALID`].
    pub tokens: Vec<TokenDef>,
    /// Never empty. A text starts in the first.
    pub modes: Vec<Mode>,
    /// Never empty. The first is the start rule.
    pub rules: Vec<Rule>,
    pub fields: Vec<String>,
    /// Empty once the grammar is [complete](Grammar::complete).
    pub unstructured: Vec<Unstructured>,
    pub views: Views,
    pub editing: Editing,
}

/// A rule that takes whatever its surroundings do not. Until the grammar is completed, its body is
/// one invalid token.
#[derive(Clone, Debug)]
pub(crate) struct Unstructured {
    pub rule: RuleId,
    /// The rules that find structure within it.
    pub preferred: Vec<RuleId>,
    /// The tokens that it never takes on their own.
    pub excepted: Vec<TokenDefId>,
}

/// How many tokens past the end of an alternative its choice stays open.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Lookahead {
    Tokens(u32),
    Unbounded,
}

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub name: String,
    /// Of its name.
    pub span: Span,
    /// In the `.rbg` notation, its whole declaration but for the `;`.
    pub declaration: Span,
    pub is_hidden: bool,
    pub alternatives: Vec<Alternative>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Alternative {
    pub precedence: Option<Precedence>,
    pub items: Vec<Expr>,
    /// None if it was not written.
    pub span: Option<Span>,
    /// Where each [`Expr::Choice`] and [`Expr::Optional`] in it stands, in the order in which they end.
    pub choices: Vec<Span>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Precedence {
    pub level: u32,
    pub groups_left: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum Expr {
    Token(TokenDefId),
    Rule(RuleId),
    Sequence(Vec<Expr>),
    Choice(Vec<Expr>),
    Optional(Box<Expr>),
    Repeat {
        body: Box<Expr>,
        at_least_once: bool,
        span: Span,
    },
    Field(FieldId, Box<Expr>),
    Cut,
    /// Matches nothing, and only if the lexer gave none of these as the next token.
    Guard(Vec<TokenDefId>),
}

impl Grammar {
    /// With no rules and no modes yet.
    pub(super) fn new(name: &str, lookahead: Lookahead) -> Grammar {
        Grammar {
            name: name.to_owned(),
            extensions: Vec::new(),
            requires_utf8: false,
            lookahead,
            tokens: vec![TokenDef::new("INVALID", &(0..0), TokenRole::Named)],
            modes: Vec::new(),
            rules: Vec::new(),
            fields: Vec::new(),
            unstructured: Vec::new(),
            views: Views::default(),
            editing: Editing::default(),
        }
    }

    pub fn rule(&self, id: RuleId) -> &Rule {
        &self.rules[id.0]
    }

    pub fn rule_ids(&self) -> impl Iterator<Item = RuleId> + use<> {
        (0..self.rules.len()).map(RuleId)
    }
}

impl Precedence {
    /// The lowest level of operator that the last operand may hold.
    pub fn operand_power(self) -> u32 {
        self.level + u32::from(self.groups_left)
    }
}

impl From<Declared> for Expr {
    fn from(declared: Declared) -> Expr {
        match declared {
            Declared::Token(id) => Expr::Token(id),
            Declared::Rule(id) => Expr::Rule(id),
        }
    }
}

impl Expr {
    /// The rule that this is a call of, with its label if it has one.
    pub fn as_call(&self) -> Option<(RuleId, Option<FieldId>)> {
        match self {
            Expr::Rule(rule) => Some((*rule, None)),
            Expr::Field(field, inner) => inner.as_call().map(|(rule, label)| (rule, label.or(Some(*field)))),
            _ => None,
        }
    }

    pub fn parts(&self) -> &[Expr] {
        match self {
            Expr::Token(_) | Expr::Rule(_) | Expr::Cut | Expr::Guard(_) => &[],
            Expr::Sequence(parts) | Expr::Choice(parts) => parts,
            Expr::Optional(body) | Expr::Repeat { body, .. } | Expr::Field(_, body) => {
                std::slice::from_ref(body)
            }
        }
    }

    pub fn parts_mut(&mut self) -> &mut [Expr] {
        match self {
            Expr::Token(_) | Expr::Rule(_) | Expr::Cut | Expr::Guard(_) => &mut [],
            Expr::Sequence(parts) | Expr::Choice(parts) => parts,
            Expr::Optional(body) | Expr::Repeat { body, .. } | Expr::Field(_, body) => {
                std::slice::from_mut(body)
            }
        }
    }

    /// Visits this expression and all inside it. The readers bound the depth.
    pub fn visit<'e>(&'e self, visitor: &mut impl FnMut(&'e Expr)) {
        visitor(self);
        self.parts().iter().for_each(|part| part.visit(visitor));
    }
}

impl From<Vec<Expr>> for Alternative {
    fn from(items: Vec<Expr>) -> Alternative {
        Alternative { items, ..Alternative::default() }
    }
}

impl Rule {
    /// With no alternatives yet.
    pub fn new(name: &str, span: &Span, is_hidden: bool) -> Rule {
        let (name, span) = (name.to_owned(), span.clone());
        Rule { name, declaration: span.clone(), span, is_hidden, alternatives: Vec::new() }
    }

    pub fn visit<'e>(&'e self, mut visitor: impl FnMut(&'e Expr)) {
        let items = self.alternatives.iter().flat_map(|alternative| &alternative.items);
        items.for_each(|item| item.visit(&mut visitor));
    }
}

pub(super) fn sole_or(parts: Vec<Expr>, combine: fn(Vec<Expr>) -> Expr) -> Expr {
    <[Expr; 1]>::try_from(parts).map_or_else(combine, |[sole]| sole)
}
