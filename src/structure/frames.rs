//! Writes a wrapper out as the text before and after an element, laid out as its neighbours are.

use super::containers::DEPTH;
use super::content::Frame;
use super::elements;
use super::habits::{BlockStart, Habits, Model};
use super::layout::{self, commonest};
use super::selection::Selection;
use super::spelling::{Part, SLOT, Speller};
use super::wrappers::{ListStyle, Setting, Wrapper};
use super::{comments, templates};
use crate::grammar::{Alternative, Expr, RuleId};

pub(super) struct Framer<'d> {
    nodes: Selection<'d>,
    speller: Speller<'d>,
    habits: Habits<'d>,
    /// One level of indentation.
    unit: String,
    has_own_lines: bool,
    spans_lines: bool,
}

/// Two literals around the element.
struct Brackets<'d> {
    opener: &'d str,
    closer: &'d str,
}

impl<'d> Framer<'d> {
    pub fn new(nodes: Selection<'d>) -> Framer<'d> {
        let document = nodes.document();
        let start = nodes.span().start;
        let may_break = layout::skips(document, "\n");
        Framer {
            nodes,
            speller: Speller::at(nodes.first()),
            habits: Habits::near(document, start),
            unit: layout::indent_unit(document, start),
            has_own_lines: may_break && comments::lines_of(nodes).is_some(),
            spans_lines: may_break && layout::spans_lines(document, nodes.span()),
        }
    }

    /// `None` if the wrapper adds nothing, or has a token that nothing can stand for.
    pub fn frame(&self, wrapper: &Wrapper) -> Option<Frame> {
        let before = self.speller.parts(&wrapper.before)?;
        let after = self.speller.parts(&wrapper.after)?;
        let literal = |part: Option<&Part>| part.and_then(|&part| self.speller.literal(part)).unwrap_or("");
        let brackets = Brackets { opener: literal(before.last()), closer: literal(after.first()) };
        let outer = Brackets { opener: literal(before.first()), closer: literal(after.last()) };
        let text = self.speller.write([before, vec![Part::Slot], after].concat())?;
        let text = self.habits.respell(&text);
        let (before, after) = text.split_once(SLOT).filter(|_| text != SLOT)?;
        let plain = Frame::new(before, after);
        let Setting { holder, list, is_body, depth, .. } = wrapper.setting;
        let is_sign = |literal: &str| !literal.is_empty() && !literal.contains(char::is_alphabetic);
        let editing = &self.speller.grammar.editing;
        Some(if editing.blocks.contains(&holder) {
            self.block(plain, wrapper, &brackets, depth > 0)
        } else if editing.is_clause(holder, wrapper.rule) && is_sign(outer.opener) && is_sign(outer.closer) {
            self.bracketed_clause(&plain, wrapper, &outer).unwrap_or(plain)
        } else if is_sign(brackets.opener) && is_sign(brackets.closer) && !is_body {
            self.bracketed(plain, holder, list, &brackets)
        } else if self.has_own_lines && list.map_or(is_body, |style| style == ListStyle::Lines) {
            self.body(plain, wrapper, &brackets)
        } else {
            plain
        })
    }

    /// The frame with a hole where the element goes.
    pub fn template(&self, wrapper: &Wrapper, frame: &Frame) -> String {
        let hole = self.speller.text(&[Expr::from(wrapper.slot)]);
        let hole =
            hole.or_else(|| templates::placeholders(self.nodes).into_iter().next()).unwrap_or_default();
        [&*frame.before, &hole, &frame.separator, &frame.after].concat()
    }

    pub fn block_start(&self, block: RuleId, opener: &str, owner: RuleId) -> BlockStart {
        self.habits.block_start(block, opener, owner)
    }

    /// The element is a statement, or several, in the body of the wrapper.
    fn body(&self, plain: Frame, wrapper: &Wrapper, brackets: &Brackets) -> Frame {
        let node = self.nodes.inner();
        let block = node
            .rule()
            .filter(|_| elements::is_block(node) && !self.nodes.is_run() && brackets.closer.is_empty());
        let opener = node.first_child().map_or("", |opener| opener.kind());
        match block.map(|block| self.block_start(block, opener, wrapper.rule)) {
            Some(BlockStart::SameLine) => plain,
            Some(BlockStart::OwnLine(margin)) => {
                Frame { before: format!("{}\n{margin}", plain.before.trim_end()), ..plain }
            }
            None => self.spread(plain, &self.habits.models(wrapper.setting.holder, brackets.opener), ""),
        }
    }

    /// The element goes into a block, which may be the body of something else.
    fn block(&self, mut plain: Frame, wrapper: &Wrapper, brackets: &Brackets, is_inner: bool) -> Frame {
        let Some(head) = plain.before.trim_end().len().checked_sub(brackets.opener.len()) else {
            return plain;
        };
        if !self.has_own_lines && !self.spans_lines {
            return padded(&plain, layout::space(self.nodes.document()));
        }
        let holder = wrapper.setting.holder;
        let mut margin = String::new();
        if is_inner && let BlockStart::OwnLine(own) = self.block_start(holder, brackets.opener, wrapper.rule)
        {
            plain.before = format!("{}\n{own}{}", plain.before[..head].trim_end(), &plain.before[head..]);
            margin = own;
        }
        self.spread(plain, &self.habits.models(holder, brackets.opener), &margin)
    }

    /// The element goes between brackets, on its own lines if their like near by have it so.
    fn bracketed(&self, plain: Frame, holder: RuleId, list: Option<ListStyle>, brackets: &Brackets) -> Frame {
        let models = self.habits.models(holder, brackets.opener);
        // The brackets of a value, such as an array, and not those of a call or an index.
        let starts_holder = |one: &Alternative| match one.items.first() {
            Some(&Expr::Token(id)) => self.speller.grammar.token(id).name == brackets.opener,
            _ => false,
        };
        let is_value = list == Some(ListStyle::Commas)
            && brackets.opener != "("
            && self.speller.grammar.written(holder).iter().any(starts_holder);
        let are_spread =
            |models: &[Model]| !models.is_empty() && models.iter().all(|model| model.is_spread());
        let is_spread = match (self.spans_lines, models.is_empty()) {
            _ if list.is_none() => false,
            (true, true) => is_value,
            (true, false) => {
                let long = models.iter().filter(|model| model.spans_lines());
                commonest(long.map(|model| model.is_spread())).unwrap_or(false)
            }
            (false, true) => is_value && are_spread(&self.models_of_container()),
            (false, false) => {
                (is_value || self.has_own_lines && list == Some(ListStyle::Lines)) && are_spread(&models)
            }
        };
        if is_spread {
            return self.spread(plain, &models, "");
        }
        let inline = models.iter().filter(|model| !model.is_spread());
        match commonest(inline.map(|model| model.padding())) {
            Some(padding) => padded(&plain, &padding),
            None if list == Some(ListStyle::Lines) => padded(&plain, ""),
            None => plain,
        }
    }

    /// The element ends a clause between the wrapper's brackets, as the value in `{"a": 1}` does. It is
    /// the whole clause that gets lines of its own.
    fn bracketed_clause(&self, plain: &Frame, wrapper: &Wrapper, brackets: &Brackets) -> Option<Frame> {
        let head = plain.before.strip_prefix(brackets.opener)?.trim_start();
        let tail = plain.after.strip_suffix(brackets.closer)?.trim_end();
        let outer = Frame::new(brackets.opener, brackets.closer);
        let outer = self.bracketed(outer, wrapper.rule, Some(ListStyle::Commas), brackets);
        Some(outer.around(&Frame::new(head, tail)))
    }

    /// The brackets that the element is in, and their like. They stand in where the wrapper has no like.
    fn models_of_container(&self) -> Vec<Model<'d>> {
        let container = self.nodes.first().ancestors().take(DEPTH).find(|&node| elements::is_bracketed(node));
        let models =
            container.and_then(|node| Some(self.habits.models(node.rule()?, node.first_child()?.kind())));
        models.unwrap_or_default()
    }

    /// The element gets lines of its own, one level in from `margin`.
    fn spread(&self, plain: Frame, models: &[Model], margin: &str) -> Frame {
        let separators = models.iter().filter(|model| model.is_spread()).map(|model| model.last_separator());
        let after = plain.after.trim_start();
        Frame {
            before: format!("{}\n{margin}{}", plain.before.trim_end(), self.unit),
            separator: commonest(separators).filter(|_| !after.is_empty()).unwrap_or_default(),
            after: if after.is_empty() { String::new() } else { format!("\n{margin}{after}") },
        }
    }
}

fn padded(plain: &Frame, padding: &str) -> Frame {
    Frame::new(
        &format!("{}{padding}", plain.before.trim_end()),
        &format!("{padding}{}", plain.after.trim_start()),
    )
}
