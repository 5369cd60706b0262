//! Notations in, one grammar model out. Knows nothing of how a grammar is run.

mod bnf;
mod faults;
mod fixed_point;
mod holes;
mod incomplete;
mod left_recursion;
mod rbg;
mod read;
mod sets;
mod tokens;
mod views;

use std::ops::Range;

pub(crate) use self::bnf::{bnf_terminal, is_bnf};
pub(crate) use self::faults::RuleFacts;
pub(crate) use self::fixed_point::fixed_point;
pub(crate) use self::holes::{HOLE_END, HOLE_START};
pub(crate) use self::left_recursion::LeftRecursion;
pub(crate) use self::tokens::{Mode, ModeId, Pattern, TokenDef, TokenDefId, TokenRole, Until};
pub(crate) use self::views::{Selected, Selector, Step, Views};
use crate::error::Error;

/// A range of bytes in the source of a grammar.
pub(crate) type Span = Range<usize>;

/// What is wrong with a grammar, and where.
#[derive(Debug)]
pub(crate) struct Fault {
    pub span: Span,
    pub message: String,
    /// The limit that the grammar passes, if that is all that is wrong.
    pub limit: Option<usize>,
}

impl Fault {
    pub fn new(span: &Span, message: impl Into<String>) -> Fault {
        Fault { span: span.clone(), message: message.into(), limit: None }
    }

    pub fn over(limit: usize, span: &Span, message: impl Into<String>) -> Fault {
        Fault { limit: Some(limit), ..Fault::new(span, message) }
    }

    /// The public error for this fault in the grammar `source`.
    pub fn into_error(self, source: &str) -> Error {
        Error::in_grammar(source, self.span, self.message, self.limit)
    }
}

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

/// What a name in a grammar stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Declared {
    Token(TokenDefId),
    Rule(RuleId),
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

/// An index into [`Grammar::rules`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct RuleId(pub usize);

/// An index into [`Grammar::fields`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct FieldId(pub usize);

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
    fn new(name: &str, lookahead: Lookahead) -> Grammar {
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

fn sole_or(parts: Vec<Expr>, combine: fn(Vec<Expr>) -> Expr) -> Expr {
    <[Expr; 1]>::try_from(parts).map_or_else(combine, |[sole]| sole)
}
