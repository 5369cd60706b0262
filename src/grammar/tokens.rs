//! The tokens of a grammar, and the modes that they are lexed in.

use regex_syntax::hir::{Hir, HirKind};

use super::fault::{Fault, Span};
use super::model::Grammar;
use super::symbols::{Declared, TokenDefId};
use crate::limits;

#[derive(Clone, Debug)]
pub(crate) struct TokenDef {
    pub name: String,
    pub span: Span,
    pub role: TokenRole,
    pub patterns: Vec<Pattern>,
    /// A soft token also matches where a rule asks for this one.
    pub stands_for: Option<TokenDefId>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum TokenRole {
    /// Quoted in a rule, and named by its own text.
    Literal,
    Named,
    Trivia,
    /// Stands in a text where this is yet to be written.
    Hole(Declared),
}

#[derive(Clone, Debug)]
pub(crate) struct Pattern {
    pub span: Span,
    pub regex: String,
    /// Given as quoted text, so it wins a tie against a regular expression.
    pub is_quoted: bool,
    /// `regex` is what stands between the slashes of `span`.
    pub is_as_written: bool,
    pub until: Option<Until>,
    /// What must come next, without being part of the token.
    pub before: Option<Box<Pattern>>,
}

/// How a delimited token ends.
#[derive(Clone, Debug)]
pub(crate) struct Until {
    /// `$1` stands for the opener's first group.
    pub closer: String,
    /// Each copy of the opener inside needs a closer of its own.
    pub nests: bool,
    /// Without a closer on the line, the line's end ends it.
    pub keeps_to_line: bool,
    pub ignores_ascii_case: bool,
}

/// An index into [`Grammar::modes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ModeId(pub usize);

#[derive(Clone, Debug)]
pub(crate) struct Mode {
    pub name: String,
    /// The tokens that it lexes, in the order of the grammar, each with the mode that comes next.
    pub tokens: Vec<(TokenDefId, ModeId)>,
}

impl ModeId {
    pub const MAIN: ModeId = ModeId(0);
}

impl Grammar {
    pub fn token(&self, id: TokenDefId) -> &TokenDef {
        &self.tokens[id.0]
    }

    pub fn token_ids(&self) -> impl Iterator<Item = TokenDefId> + use<> {
        (0..self.tokens.len()).map(TokenDefId)
    }

    pub fn is_literal(&self, id: TokenDefId) -> bool {
        self.token(id).role == TokenRole::Literal
    }

    /// For each token: itself, and the soft tokens that stand for it.
    pub fn stand_ins(&self) -> Vec<Vec<TokenDefId>> {
        let mut stand_ins: Vec<_> = self.token_ids().map(|id| vec![id]).collect();
        for soft in self.token_ids() {
            self.token(soft).stands_for.inspect(|target| stand_ins[target.0].push(soft));
        }
        stand_ins
    }

    pub(super) fn add_token(&mut self, token: TokenDef) -> TokenDefId {
        self.tokens.push(token);
        TokenDefId(self.tokens.len() - 1)
    }
}

impl TokenDef {
    pub(super) fn new(name: &str, span: &Span, role: TokenRole) -> TokenDef {
        TokenDef { name: name.to_owned(), span: span.clone(), role, patterns: Vec::new(), stands_for: None }
    }

    /// Its text, if it can have no other.
    pub fn only_text(&self) -> Option<String> {
        let [pattern @ Pattern { until: None, .. }] = &self.patterns[..] else { return None };
        match pattern.parse(&self.name).ok()?.into_kind() {
            HirKind::Literal(text) => String::from_utf8(text.0.into()).ok(),
            _ => None,
        }
    }

    pub(super) fn literal(text: &str, span: &Span) -> TokenDef {
        TokenDef {
            patterns: vec![Pattern::quoted(text, span)],
            ..TokenDef::new(text, span, TokenRole::Literal)
        }
    }
}

impl Until {
    /// The plain text of the closer, each piece with the group that follows it.
    /// `$` is plain unless a digit follows.
    pub fn pieces(&self) -> impl Iterator<Item = (&str, Option<usize>)> {
        let mut rest = Some(&*self.closer);
        std::iter::from_fn(move || {
            let text = rest.take()?;
            let Some(at) =
                text.as_bytes().windows(2).position(|pair| pair[0] == b'$' && pair[1].is_ascii_digit())
            else {
                return Some((text, None));
            };
            rest = Some(&text[at + 2..]);
            Some((&text[..at], Some(usize::from(text.as_bytes()[at + 1] - b'0'))))
        })
    }
}

impl Pattern {
    pub(super) fn quoted(text: &str, span: &Span) -> Pattern {
        Pattern { is_quoted: true, ..Pattern::regex(&regex_syntax::escape(text), span) }
    }

    pub(super) fn regex(regex: &str, span: &Span) -> Pattern {
        Pattern {
            span: span.clone(),
            regex: regex.to_owned(),
            is_quoted: false,
            is_as_written: false,
            until: None,
            before: None,
        }
    }

    /// `subject` is what a fault calls its owner.
    pub fn parse(&self, subject: &str) -> Result<Hir, Fault> {
        let mut parser = regex_syntax::ParserBuilder::new().nest_limit(limits::REGEX_DEPTH).build();
        let expression = parser.parse(&self.regex).map_err(|error| {
            let (cause, span) = match &error {
                regex_syntax::Error::Parse(error) => (error.kind().to_string(), Some(error.span())),
                regex_syntax::Error::Translate(error) => (error.kind().to_string(), Some(error.span())),
                other => (other.to_string(), None),
            };
            let body = self.span.start + 1;
            let span = span.filter(|_| self.is_as_written);
            let span =
                span.map_or(self.span.clone(), |span| body + span.start.offset..body + span.end.offset);
            let hint =
                if cause.contains("look-around") { "; a token can look ahead with `before`" } else { "" };
            Fault::new(&span, format!("{subject} has a faulty regular expression: {cause}{hint}"))
        })?;
        if has_lazy_repetition(&expression) {
            let cause = "a lazy repetition, but the longest match always wins; use `until`";
            return Err(Fault::new(&self.span, format!("{subject} has {cause}")));
        }
        Ok(expression)
    }

    /// Quoted text in ASCII is matched only by ASCII: the Kelvin sign is no `k`.
    pub(super) fn ignore_case(&mut self) {
        if self.is_quoted {
            self.regex.insert_str(0, if self.regex.is_ascii() { "(?i-u)" } else { "(?i)" });
        }
        self.until.iter_mut().for_each(|until| until.ignores_ascii_case = true);
        self.before.iter_mut().for_each(|context| context.ignore_case());
    }
}

/// The parser of regular expressions bounds the depth.
fn has_lazy_repetition(expression: &Hir) -> bool {
    matches!(expression.kind(), HirKind::Repetition(repetition) if !repetition.greedy)
        || expression.kind().subs().iter().any(has_lazy_repetition)
}
