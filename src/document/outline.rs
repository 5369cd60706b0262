//! Highlights, folds and symbols, as the grammar declares them.

use std::iter::successors;
use std::ops::Range;

use super::survey::{Sight, Survey};
use super::{Document, Node};
use crate::grammar::FieldId;
use crate::store::Unit;

/// A token or a piece of trivia, with the class that colours it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Highlight<'d> {
    /// The name in a `highlight` declaration, or by default `keyword` or `punctuation` for a literal.
    pub class: &'d str,
    /// Its bytes.
    pub byte_range: Range<usize>,
}

/// A node or a piece of trivia that an editor may fold away. It spans more than one line.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Fold<'d> {
    /// The kind of the node or the trivia.
    pub kind: &'d str,
    /// Its bytes.
    pub byte_range: Range<usize>,
}

/// An entry in the outline of a document.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Symbol<'d> {
    /// The name in a `symbol` declaration, such as `function`.
    pub class: &'d str,
    /// All of it. The symbols within this node are its members.
    pub node: Node<'d>,
    /// The part that names it.
    pub name: Node<'d>,
}

impl Document {
    /// The highlights that overlap `range`, whole and in order. No two overlap.
    ///
    /// Like [`Document::folds`] and [`Document::symbols`], it costs the tokens in the range plus
    /// the depth of the tree there, however long the text is.
    ///
    /// ```
    /// let document = reback::Document::new(&reback::Language::bundled("json")?, r#"{"a": 1}"#)?;
    /// let classes: Vec<_> = document.highlights(1..7).map(|one| one.class).collect();
    /// assert_eq!(classes, ["property", "punctuation", "number"]);
    /// # Ok::<(), reback::Error>(())
    /// ```
    pub fn highlights(&self, range: Range<usize>) -> impl Iterator<Item = Highlight<'_>> {
        let highlights = &self.language.selectors().highlights;
        let kinds = self.language.kinds();
        let leaves =
            Survey::new(self, highlights, range).filter(|sight| sight.node.is_none_or(Node::is_token));
        leaves.filter_map(|Sight { kind, byte_range, own, inherited, .. }| {
            let class = match own.or(inherited) {
                Some(selected) => &selected.class,
                None if kinds.is_keyword(kind) => "keyword",
                None => kinds.is_punctuation(kind).then_some("punctuation")?,
            };
            Some(Highlight { class, byte_range })
        })
    }

    /// The folds that overlap `range`, in the order in which they start; an outer one comes first.
    pub fn folds(&self, range: Range<usize>) -> impl Iterator<Item = Fold<'_>> {
        let folds = &self.language.selectors().folds;
        let line = |offset| self.position(offset, Unit::Utf8).map(|position| position.line);
        Survey::new(self, folds, if folds.is_empty() { 0..0 } else { range })
            .filter(move |Sight { own, byte_range, .. }| {
                own.is_some() && line(byte_range.start) != line(byte_range.end)
            })
            .map(|sight| Fold { kind: self.language.kinds().name(sight.kind), byte_range: sight.byte_range })
    }

    /// The symbols that overlap `range`, in the order in which they start; an outer one comes
    /// first. A node that lacks its name is no symbol.
    pub fn symbols(&self, range: Range<usize>) -> impl Iterator<Item = Symbol<'_>> {
        let symbols = &self.language.selectors().symbols;
        Survey::new(self, symbols, if symbols.is_empty() { 0..0 } else { range }).filter_map(|sight| {
            let (node, selected) = sight.node.zip(sight.own)?;
            let name = name_of(node, &selected.name_path).filter(|name| !name.byte_range().is_empty())?;
            Some(Symbol { class: &selected.class, node, name })
        })
    }

    /// The elements that a query for `range` passes.
    #[cfg(feature = "check")]
    pub(crate) fn survey_steps(&self, range: Range<usize>) -> u64 {
        let mut survey = Survey::new(self, &self.language.selectors().highlights, range);
        survey.by_ref().for_each(drop);
        survey.steps
    }
}

fn name_of<'d>(symbol: Node<'d>, path: &[FieldId]) -> Option<Node<'d>> {
    let child = |node: Node<'d>, field: &FieldId| node.child_by_field_name(node.name_of(*field));
    let found = if symbol.is_token() { Some(symbol) } else { path.iter().try_fold(symbol, child) };
    successors(found, |&node| child(node, path.last()?)).last()
}
