//! Notations in, one grammar model out. Knows nothing of how a grammar is run.

mod bnf;
mod faults;
mod left_recursion;
mod lexemes;
mod rbg;

use std::ops::Range;

pub(crate) use left_recursion::LeftRecursion;

/// A range of bytes in the source of a grammar.
pub(crate) type Span = Range<usize>;

/// What is wrong with a grammar, and where.
#[derive(Debug)]
pub(crate) struct Fault {
    pub span: Span,
    pub message: String,
}

impl Fault {
    pub fn new(span: &Span, message: impl Into<String>) -> Fault {
        Fault { span: span.clone(), message: message.into() }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Grammar {
    pub name: String,
    pub extensions: Vec<String>,
    /// The language forbids every other encoding of its files.
    pub requires_utf8: bool,
    pub lookahead: Lookahead,
    pub tokens: Vec<TokenDef>,
    /// Never empty. The first is the start rule.
    pub rules: Vec<Rule>,
    pub fields: Vec<String>,
}

/// How many tokens past the end of an alternative its choice stays open.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Lookahead {
    Tokens(u32),
    Unbounded,
}

#[derive(Clone, Debug)]
pub(crate) struct TokenDef {
    pub name: String,
    pub span: Span,
    pub role: TokenRole,
    pub patterns: Vec<Pattern>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum TokenRole {
    /// Quoted in a rule, and named by its own text.
    Literal,
    Named,
    Trivia,
}

#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    pub span: Span,
    pub regex: String,
    /// Given as quoted text, so it wins a tie against a regular expression.
    pub is_quoted: bool,
    /// The text that ends a delimited token; `$1` stands for the opener's first group.
    pub closer: Option<String>,
}

#[derive(Clone, Debug)]
pub(crate) struct Rule {
    pub name: String,
    pub span: Span,
    pub is_hidden: bool,
    pub alternatives: Vec<Alternative>,
}

#[derive(Clone, Debug)]
pub(crate) struct Alternative {
    pub precedence: Option<Precedence>,
    pub items: Vec<Expr>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Precedence {
    pub level: u32,
    pub groups_left: bool,
}

/// An index into [`Grammar::rules`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct RuleId(pub usize);

/// An index into [`Grammar::tokens`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TokenDefId(pub usize);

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
    Repeat { body: Box<Expr>, at_least_once: bool, span: Span },
    Field(FieldId, Box<Expr>),
    Cut,
}

impl Grammar {
    /// Reads either notation. Only faults of notation are found here; see [`Grammar::check`].
    pub fn read(source: &str) -> Result<Grammar, Fault> {
        if bnf::is_bnf(source) { bnf::read(source) } else { rbg::read(source) }
    }

    pub fn rule(&self, id: RuleId) -> &Rule {
        &self.rules[id.0]
    }

    pub fn rule_ids(&self) -> impl Iterator<Item = RuleId> + use<> {
        (0..self.rules.len()).map(RuleId)
    }
}

impl TokenDef {
    fn literal(text: &str, span: &Span) -> TokenDef {
        let patterns = vec![Pattern::quoted(text, span)];
        TokenDef { name: text.to_owned(), span: span.clone(), role: TokenRole::Literal, patterns }
    }
}

impl Pattern {
    fn quoted(text: &str, span: &Span) -> Pattern {
        Pattern { is_quoted: true, ..Pattern::regex(&regex_syntax::escape(text), span) }
    }

    fn regex(regex: &str, span: &Span) -> Pattern {
        Pattern { span: span.clone(), regex: regex.to_owned(), is_quoted: false, closer: None }
    }
}

impl Precedence {
    /// The lowest level of operator that the last operand may hold.
    pub fn operand_power(self) -> u32 {
        self.level + u32::from(self.groups_left)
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
            Expr::Token(_) | Expr::Rule(_) | Expr::Cut => &[],
            Expr::Sequence(parts) | Expr::Choice(parts) => parts,
            Expr::Optional(body) | Expr::Repeat { body, .. } | Expr::Field(_, body) => {
                std::slice::from_ref(body)
            }
        }
    }

    /// Visits this expression and all inside it. The readers bound the depth.
    pub fn visit<'e>(&'e self, visitor: &mut impl FnMut(&'e Expr)) {
        visitor(self);
        self.parts().iter().for_each(|part| part.visit(visitor));
    }
}

impl Rule {
    pub fn visit<'e>(&'e self, mut visitor: impl FnMut(&'e Expr)) {
        let items = self.alternatives.iter().flat_map(|alternative| &alternative.items);
        items.for_each(|item| item.visit(&mut visitor));
    }
}
