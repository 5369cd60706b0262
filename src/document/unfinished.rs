//! What a text still lacks, and what may come next in it.

use std::ops::Range;

use either::Either::Right;

use super::{Document, Node};
use crate::engine::{self, Work};
use crate::error::Error;
use crate::ids::Kind;
use crate::language::Pc;
use crate::store::{Expected, Ordinal, TokenId};

/// A soft template: what an editor may draw in place of a missing element. It is not in the text,
/// and forbids nothing.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Template<'d> {
    /// The missing element. Its parent is the unfinished construct, and its range is where to draw.
    pub node: Node<'d>,
    /// The least that would do there.
    pub parts: Vec<TemplatePart>,
}

/// A token or a rule of a [`Template`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TemplatePart {
    /// Text to be typed as it is, such as `then`.
    Literal(String),
    /// What messages call the thing to be written, without an article: `expression`.
    Placeholder(String),
}

/// What may come next at some offset.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Next<'d> {
    /// The texts of the literals that may, in the order of the grammar.
    pub literals: Vec<&'d str>,
    /// The kinds of the other tokens that may.
    pub tokens: Vec<&'d str>,
    /// The kinds of the nodes that may start with one of those, or wrap what came before.
    pub rules: Vec<&'d str>,
    /// Whether the text may end there.
    pub may_end: bool,
    /// The work that it took to tell.
    pub work: Work,
}

impl Document {
    /// The templates for the missing elements in `range`, both its ends included, in order.
    ///
    /// ```
    /// use reback::TemplatePart::{Literal, Placeholder};
    ///
    /// let document = reback::Document::new(&reback::Language::bundled("lua")?, "while")?;
    /// let parts: Vec<_> = document.templates(0..5).flat_map(|template| template.parts).collect();
    /// assert_eq!(parts, [Placeholder("expression".into()), Literal("do".into()), Literal("end".into())]);
    /// # Ok::<(), reback::Error>(())
    /// ```
    pub fn templates(&self, range: Range<usize>) -> impl Iterator<Item = Template<'_>> {
        let (kinds, Range { start, end }) = (self.language.kinds(), range);
        // What a repair invents may stand after the trivia that follow what it dropped.
        let missing = self.missing_in(self.gap_at(start).start.min(start)..end);
        let missing = missing.map(|phantom| (phantom, Node::new(self, Right(phantom))));
        missing.filter(move |(_, node)| (start..=end).contains(&node.byte_range().start)).map(
            |(phantom, node)| {
                let part = |kind| match kinds.is_literal(kind) {
                    true => TemplatePart::Literal(kinds.name(kind).to_owned()),
                    false => TemplatePart::Placeholder(kinds.label(kind)),
                };
                let parts = match self.operation_of(phantom) {
                    pc if self.language.queries().is_operator(pc) => {
                        vec![TemplatePart::Placeholder("operator".to_owned())]
                    }
                    pc => self.language.queries().template(pc).into_iter().map(part).collect(),
                };
                Template { node, parts }
            },
        )
    }

    /// What may follow the tokens that end at or before `offset`, whatever does follow them. To
    /// complete a word, ask at its start. Among tokens that could not be placed, the answer is the
    /// one for the first of them.
    ///
    /// ```
    /// let document = reback::Document::new(&reback::Language::bundled("json")?, "[1, 2]")?;
    /// assert_eq!(document.next_at(2)?.literals, [",", "]"]);
    /// assert_eq!(document.next_at(3)?.rules, ["object", "array"]);
    /// # Ok::<(), reback::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the offset is out of bounds or splits a character, or if parsing passes its
    /// [limit](Error::limit) or is [cancelled](Error::is_cancelled).
    pub fn next_at(&self, offset: usize) -> Result<Next<'_>, Error> {
        let (kinds, (expected, places, mut work)) = (self.language.kinds(), self.expected_at(offset)?);
        let may_end = expected.tokens.contains(&Kind::END);
        let mut all = expected.tokens.to_vec();
        for kind in self.language.queries().soft_literals(&places, &expected.tokens) {
            let is_sure = !places.iter().any(|&place| self.language.program().may_bar(place, kind));
            if is_sure || engine::fits_at(&self.store, &self.language, self.asked(offset)?, kind, &mut work)?
            {
                all.push(kind);
            }
        }
        all.retain(|&kind| kind != Kind::END);
        all.sort_unstable();
        all.dedup();
        let (literals, tokens): (Vec<_>, Vec<_>) = all.iter().partition(|&&kind| kinds.is_literal(kind));
        let [literals, tokens, rules] = [literals, tokens, self.language.queries().startable(&places, &all)]
            .map(|some| some.into_iter().map(|kind| kinds.name(kind)).collect());
        Ok(Next { literals, tokens, rules, may_end, work })
    }

    /// The tokens that may come at `offset`, and the operations that would take them.
    pub(crate) fn expected_at(&self, offset: usize) -> Result<(Expected, Vec<Pc>, Work), Error> {
        let mut work = Work::default();
        let expected = engine::expected_at(&self.store, &self.language, self.asked(offset)?, &mut work)?;
        let places = expected.places.iter().copied().map(Pc).collect();
        Ok((expected, places, work))
    }

    /// The ordinal of the token that a question at `offset` is about.
    fn asked(&self, offset: usize) -> Result<Ordinal, Error> {
        let offset = self.checked_range(offset..offset)?.start;
        Ok(self.store.ordinal(self.store.token_ending_after(offset)))
    }

    /// The operation that a missing element stands for.
    pub(super) fn operation_of(&self, phantom: TokenId) -> Pc {
        self.language.program()[self.store.tokens[phantom].site].pc
    }
}
