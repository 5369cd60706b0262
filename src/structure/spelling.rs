//! Spells a part of a rule as text, with a hole for all that is left to choose.

use super::forms::unlabelled;
use super::layout;
use crate::grammar::{Declared, Expr, Grammar, TokenDefId, TokenRole};
use crate::{Document, Node};

/// How many rules deep a template is spelled out, and how many parts it may have.
pub(super) const DEPTH: usize = 8;
pub(super) const PARTS: usize = 64;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Part {
    Token(TokenDefId),
    /// This and `Outdent` stand around statements and their like, which get lines of their own.
    Indent,
    Outdent,
    /// Where a wrapped element goes. It is written as [`SLOT`].
    Slot,
}

/// It is spaced as a hole is, and no hole has an empty name.
pub(super) const SLOT: &str = "<##>";

pub(super) struct Speller<'d> {
    document: &'d Document,
    pub grammar: &'d Grammar,
    /// One level of indentation, if templates are to take several lines.
    indent: Option<String>,
}

impl<'d> Speller<'d> {
    pub fn at(node: Node<'d>) -> Speller<'d> {
        Speller::new(node.document(), node.byte_range().start)
    }

    pub fn new(document: &'d Document, start: usize) -> Speller<'d> {
        let is_spread = layout::starts_line(document, start) && layout::skips(document, "\n");
        Speller {
            document,
            grammar: document.language().grammar(),
            indent: is_spread.then(|| layout::indent_unit(document, start)),
        }
    }

    pub fn hole(&self, filler: Declared) -> Option<TokenDefId> {
        self.grammar.holes().find(|&(_, own)| own == filler).map(|(hole, _)| hole)
    }

    /// The text of `part`, if it is a literal.
    pub fn literal(&self, part: Part) -> Option<&'d str> {
        let Part::Token(id) = part else { return None };
        self.grammar.is_literal(id).then(|| &*self.grammar.token(id).name)
    }

    /// `None` if it is empty, too long, or has a token that nothing can stand for.
    pub fn text(&self, items: &[Expr]) -> Option<String> {
        self.write(self.parts(items)?)
    }

    pub fn parts(&self, items: &[Expr]) -> Option<Vec<Part>> {
        let mut parts = Vec::new();
        self.sequence(items, DEPTH, &mut parts).map(|()| parts)
    }

    pub fn write(&self, parts: Vec<Part>) -> Option<String> {
        let mut text = String::new();
        let mut depth = 0;
        let mut last = None::<String>;
        for part in parts {
            match (part, &self.indent) {
                (Part::Token(_) | Part::Slot, _) => {
                    let word = if let Part::Token(id) = part { self.word(id)? } else { SLOT.to_owned() };
                    // The `$` that ends `$x$` is as tight as the one that starts it.
                    let closes =
                        word.len() == 1 && !word.contains(char::is_alphanumeric) && text.starts_with(&word);
                    let is_first = |last: &str| text.trim_start_matches(last).is_empty();
                    let is_spaced =
                        !closes && last.is_some_and(|last| is_spaced(&last, &word, is_first(&last)));
                    text.extend([if is_spaced { layout::space(self.document) } else { "" }, &word]);
                    last = Some(word);
                }
                (_, Some(unit)) => {
                    depth = if part == Part::Indent { depth + 1 } else { depth - 1 };
                    text.extend(["\n", &unit.repeat(depth)]);
                    last = None;
                }
                (_, None) => {}
            }
        }
        (!text.is_empty()).then_some(text)
    }

    /// Between two literals with nothing else required between them, the first option is shown. So is
    /// a labelled option after a keyword, as the body of a loop in Pascal is.
    fn sequence(&self, items: &[Expr], depth: usize, parts: &mut Vec<Part>) -> Option<()> {
        let is_literal = |part: Option<&Part>| part.and_then(|&part| self.literal(part)).is_some();
        let mut option = None;
        let mut barred: &[TokenDefId] = &[];
        for item in items {
            if let Some(body) = self.once(item, depth) {
                let is_labelled = matches!(item, Expr::Field(..)) || matches!(body, Expr::Field(..));
                let last = parts.last().and_then(|&part| self.literal(part));
                if is_labelled
                    && matches!(unlabelled(item), Expr::Optional(_))
                    && last.is_some_and(|text| text.starts_with(char::is_alphabetic))
                {
                    self.spell(body, depth, parts)?;
                    continue;
                }
                let is_after_literal = parts.last().is_some_and(|&part| self.ends_in_literal(part));
                option = option.or(is_after_literal.then_some((item, body)));
                continue;
            }
            let at = parts.len();
            let is_token = matches!(item, Expr::Token(_));
            self.spell(item, depth, parts)?;
            // No text can have a token that the guard before it bars.
            if let Some(&Part::Token(id)) = parts.get(at)
                && std::mem::take(&mut barred).contains(&id)
            {
                return None;
            }
            if let Expr::Guard(tokens) = item {
                barred = tokens;
            }
            if let Some((item, body)) =
                option.take_if(|_| parts.len() > at).filter(|_| is_token && is_literal(parts.get(at)))
            {
                let is_block = self.is_block(item, depth);
                let mut inner = Vec::new();
                self.spell(body, depth, &mut inner)?;
                let indent = is_block.then_some(Part::Indent);
                let outdent = is_block.then_some(Part::Outdent);
                parts.splice(at..at, indent.into_iter().chain(inner).chain(outdent));
            }
        }
        (parts.len() <= PARTS).then_some(())
    }

    /// Whether `part` is a literal, or a hole for something that always ends in one, as a declaration in C
    /// does.
    fn ends_in_literal(&self, part: Part) -> bool {
        let Part::Token(id) = part else { return false };
        let is_literal = |item: &Expr| matches!(*item, Expr::Token(id) if self.grammar.is_literal(id));
        match self.grammar.filler(id) {
            Some(Declared::Rule(rule)) => {
                self.grammar.written(rule).iter().all(|one| one.items.last().is_some_and(is_literal))
            }
            _ => self.grammar.is_literal(id),
        }
    }

    fn spell(&self, expr: &Expr, depth: usize, parts: &mut Vec<Part>) -> Option<()> {
        match unlabelled(expr) {
            Expr::Token(id) => parts.push(Part::Token(*id)),
            Expr::Rule(id) => match self.hole(Declared::Rule(*id)) {
                Some(hole) => parts.push(Part::Token(hole)),
                None => self.sequence(&self.grammar.written(*id)[0].items, depth.checked_sub(1)?, parts)?,
            },
            Expr::Sequence(items) => self.sequence(items, depth, parts)?,
            Expr::Choice(options) => {
                let plainness = |one: &&Expr| match *unlabelled(one) {
                    Expr::Token(id) if self.grammar.token(id).stands_for.is_some() => 4,
                    Expr::Token(id) if self.grammar.is_literal(id) => 3,
                    Expr::Token(id) if self.is_highlighted(id) => 1,
                    Expr::Token(_) => 0,
                    _ => 2,
                };
                self.spell(options.iter().min_by_key(plainness)?, depth, parts)?
            }
            Expr::Repeat { body, at_least_once: true, .. } => self.spell(body, depth, parts)?,
            _ => {}
        }
        Some(())
    }

    /// If `expr` may be left out, the first thing that it can hold.
    pub fn once<'e>(&self, expr: &'e Expr, depth: usize) -> Option<&'e Expr>
    where
        'd: 'e,
    {
        match unlabelled(expr) {
            Expr::Optional(body) | Expr::Repeat { body, at_least_once: false, .. } => Some(body),
            Expr::Rule(id) => match self.grammar.written(*id) {
                [only] if depth > 0 && only.items.iter().all(|item| self.once(item, depth - 1).is_some()) => {
                    self.once(only.items.first()?, depth - 1)
                }
                _ => None,
            },
            _ => None,
        }
    }

    /// A token that has a colour of its own is a special one, as LaTeX's `#1` is beside a word.
    fn is_highlighted(&self, id: TokenDefId) -> bool {
        let mut selectors = self.grammar.views.highlights.iter().map(|one| &one.selector[..]);
        selectors.any(|steps| matches!(steps, [only] if only.kind == Some(Declared::Token(id))))
    }

    /// Whether it is a repetition with no commas.
    fn is_block(&self, expr: &Expr, depth: usize) -> bool {
        match unlabelled(expr) {
            Expr::Repeat { body, .. } => body
                .parts()
                .iter()
                .all(|part| !matches!(*part, Expr::Token(id) if self.grammar.token(id).name == ",")),
            Expr::Rule(id) if depth > 0 => {
                self.grammar.written(*id)[0].items.iter().any(|item| self.is_block(item, depth - 1))
            }
            _ => false,
        }
    }

    /// A token that has one spelling is written out, and any other is a hole.
    fn word(&self, id: TokenDefId) -> Option<String> {
        let token = self.grammar.token(id);
        if token.role != TokenRole::Named {
            return Some(token.name.clone());
        }
        let hole = self.hole(Declared::Token(token.stands_for.unwrap_or(id)));
        token.only_text().or_else(|| hole.map(|hole| self.grammar.token(hole).name.clone()))
    }
}

/// Whether most languages put a space between two words. `is_first` tells a prefix operator from an infix
/// one.
fn is_spaced(last: &str, next: &str, is_first: bool) -> bool {
    let is_hole = |word: &str| word.starts_with(crate::grammar::HOLE_START);
    let is_word = |word: &str| word.contains(char::is_alphabetic);
    match (last, next) {
        (_, "," | ";" | ")" | "]" | "]]" | "}" | "." | ":" | "->" | "++" | "--")
        | ("(" | "[" | "[[" | "{" | "." | "->", _) => false,
        (_, "(" | "[" | "::") if is_hole(last) => false,
        _ if last.starts_with('\\') => is_word(next) && last.ends_with(char::is_alphabetic),
        (_, "{") if is_hole(last) && is_first => false,
        _ => !is_first || is_hole(last) || is_word(last),
    }
}
