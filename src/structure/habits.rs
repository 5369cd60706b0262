//! How the text near a place lays out its brackets and blocks, so that new ones can look the same.

use std::cell::OnceCell;

use super::elements::{self, is_punctuation};
use super::layout::{self, commonest};
use super::lists::{self, PLAIN};
use super::selection::Selection;
use crate::grammar::RuleId;
use crate::{Document, Node};

/// How many tokens are read on each side of the place.
const WINDOW: usize = 2000;

pub(super) struct Habits<'d> {
    document: &'d Document,
    offset: usize,
    /// The literals in the window, the nearest before the place first.
    literals: OnceCell<Vec<Node<'d>>>,
    /// The first of those for each keyword.
    keywords: OnceCell<Vec<Node<'d>>>,
}

/// Brackets in the text, with something in them.
#[derive(Clone, Copy)]
pub(super) struct Model<'d> {
    opener: Node<'d>,
    holder: Node<'d>,
}

/// Where a block starts that is the body of a statement.
#[derive(Clone, PartialEq)]
pub(super) enum BlockStart {
    SameLine,
    /// The block has so much more indentation than the statement.
    OwnLine(String),
}

impl<'d> Habits<'d> {
    pub fn near(document: &'d Document, offset: usize) -> Habits<'d> {
        Habits { document, offset, literals: OnceCell::new(), keywords: OnceCell::new() }
    }

    /// The nodes of `holder` that have the literal `opener`, and more than a closer after it.
    pub fn models(&self, holder: RuleId, opener: &str) -> Vec<Model<'d>> {
        let openers = self.literals().iter().filter(|token| token.kind() == opener);
        let model = |&opener: &Node<'d>| {
            opener.next_sibling()?.next_sibling()?;
            opener
                .parent()
                .filter(|parent| parent.rule() == Some(holder))
                .map(|holder| Model { opener, holder })
        };
        openers.filter_map(model).collect()
    }

    /// Where blocks start, judged by the bodies of statements made by `owner`, or else by all bodies inside
    /// other blocks.
    pub fn block_start(&self, block: RuleId, opener: &str, owner: RuleId) -> BlockStart {
        let models = self.models(block, opener);
        let bodies = models.iter().filter(|model| lists::listed(Selection::of(model.holder)).is_none());
        let bodies: Vec<(Node, Node)> =
            bodies.filter_map(|model| Some((model.holder, model.holder.parent()?))).collect();
        let start_of = |&(body, statement): &(Node, Node)| {
            let [inner, outer] =
                [body, statement].map(|node| layout::indent_at(self.document, node.byte_range().start));
            match layout::starts_line(self.document, body.byte_range().start) {
                true => BlockStart::OwnLine(inner.strip_prefix(&outer).unwrap_or_default().to_owned()),
                false => BlockStart::SameLine,
            }
        };
        let alike = bodies.iter().filter(|(_, statement)| statement.rule() == Some(owner));
        let nested =
            bodies.iter().filter(|(_, statement)| statement.parent().is_some_and(elements::is_block));
        let default = match opener.contains(char::is_alphabetic) {
            true => BlockStart::OwnLine(String::new()),
            false => BlockStart::SameLine,
        };
        commonest(alike.map(start_of)).or_else(|| commonest(nested.map(start_of))).unwrap_or(default)
    }

    /// `template`, with each keyword in the case that the text gives it.
    pub fn respell(&self, template: &str) -> String {
        let keywords = self.keywords.get_or_init(|| {
            let mut keywords = Vec::<Node>::new();
            for &token in self.literals().iter().filter(|token| token.kind().contains(char::is_alphabetic)) {
                if keywords.iter().all(|other| other.kind() != token.kind()) {
                    keywords.push(token);
                }
            }
            keywords.retain(|token| token.text().eq_ignore_ascii_case(token.kind()));
            keywords
        });
        let is_upper =
            |token: &Node| token.text() != token.kind() && token.text() == token.kind().to_uppercase();
        let is_in_word = |c: char| c.is_alphanumeric() || matches!(c, '_' | '#');
        let spell = |piece: &str| {
            let word = piece.trim_end_matches(|c| !is_in_word(c));
            let spelled = match keywords.iter().find(|token| token.kind() == word) {
                Some(token) => token.text().into_owned(),
                None if !word.contains('#') && keywords.first().is_some_and(is_upper) => {
                    word.to_ascii_uppercase()
                }
                None => word.to_owned(),
            };
            spelled + &piece[word.len()..]
        };
        template.split_inclusive(|c| !is_in_word(c)).map(spell).collect()
    }

    fn literals(&self) -> &[Node<'d>] {
        self.literals.get_or_init(|| {
            let before = self.document.tokens_in(0..self.offset).rev().take(WINDOW);
            let after = self.document.tokens_in(self.offset..self.document.len()).take(WINDOW);
            before.chain(after).filter(|token| !token.is_named()).collect()
        })
    }
}

impl Model<'_> {
    /// The white space after the opener.
    pub fn padding(self) -> String {
        layout::space_after(self.opener.document(), self.opener.byte_range().end)
    }

    /// Whether its contents start on a line of their own.
    pub fn is_spread(self) -> bool {
        let document = self.opener.document();
        let gap = document.gap_at(self.opener.byte_range().end);
        layout::spans_lines(document, gap) || layout::has_line_end(&self.padding())
    }

    pub fn spans_lines(self) -> bool {
        layout::spans_lines(
            self.opener.document(),
            self.opener.byte_range().start..self.holder.byte_range().end,
        )
    }

    /// The separator after its last element, or nothing.
    pub fn last_separator(self) -> String {
        let last = self.holder.last_child().and_then(Node::prev_sibling);
        let separator = last.filter(|&last| is_punctuation(last) && PLAIN.contains(&last.kind()));
        separator.map_or("", Node::kind).to_owned()
    }
}
