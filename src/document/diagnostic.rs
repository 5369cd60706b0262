//! Puts a repair into words. Nothing is stored but the repair, so no edit leaves a stale offset.

use std::fmt;
use std::ops::Range;

use either::Either::Right;

use super::{Document, Node};
use crate::ids::Kind;
use crate::language::Pc;
use crate::store::{Offset, SyntaxError, TokenId};

/// A message lists at most this many things that were expected.
const LISTED: usize = 5;
/// How many children of a node to look through for the opener of a bracket.
const OPENER_SEARCH: usize = 32;

/// A syntax error, or a hole.
///
/// ```
/// let mut document = reback::Document::new(&reback::Language::bundled("json")?, "[1, 2")?;
/// let error = document.diagnostics().next().unwrap();
/// assert_eq!((error.byte_range(), &*error.message()), (5..5, "expected `]`"));
/// assert_eq!(error.opener().unwrap().byte_range(), 0..1);
///
/// let fix = error.fix().unwrap();
/// document.edit(fix.byte_range, &fix.text)?;
/// assert_eq!(document.text(), "[1, 2]");
/// # Ok::<(), reback::Error>(())
/// ```
#[derive(Clone, Copy)]
pub struct Diagnostic<'d> {
    pub(super) document: &'d Document,
    pub(super) token: TokenId,
    /// A hole has none.
    pub(super) fault: Option<&'d SyntaxError>,
}

impl Document {
    /// The syntax errors and the holes, in the order of the text.
    pub fn diagnostics(&self) -> impl ExactSizeIterator<Item = Diagnostic<'_>> + DoubleEndedIterator {
        (0..self.store.problem_count()).map(|number| Diagnostic::new(self, number))
    }

    /// Those that overlap or touch `range`. Finding them takes logarithmic time.
    pub fn diagnostics_in(
        &self,
        range: Range<usize>,
    ) -> impl ExactSizeIterator<Item = Diagnostic<'_>> + DoubleEndedIterator {
        let count = self.store.problem_count();
        let range_of = |number| Diagnostic::new(self, number).byte_range();
        // That is right but for the neighbours: an error may start before the token, or stand in its trivia.
        let near = |offset: usize| {
            let before = self
                .store
                .problems_before(self.store.token_ending_after(Offset::new(offset.min(self.len()))));
            before.saturating_sub(2)..count
        };
        let first = near(range.start).find(|&number| range_of(number).end >= range.start).unwrap_or(count);
        let end = near(range.end).find(|&number| range_of(number).start > range.end).unwrap_or(count);
        (first..end.max(first)).map(|number| Diagnostic::new(self, number))
    }

    /// The first hole or error that starts after `offset`.
    pub fn diagnostic_after(&self, offset: usize) -> Option<Diagnostic<'_>> {
        self.diagnostics_in(offset..usize::MAX).find(|one| one.byte_range().start > offset)
    }

    /// The last hole or error that starts before `offset`.
    pub fn diagnostic_before(&self, offset: usize) -> Option<Diagnostic<'_>> {
        self.diagnostics_in(0..offset).rfind(|one| one.byte_range().start < offset)
    }
}

impl<'d> Diagnostic<'d> {
    fn new(document: &'d Document, number: u32) -> Diagnostic<'d> {
        let (token, is_hole) = document.store.problem_at(number).expect("the index counts the problems");
        Diagnostic { document, token, fault: (!is_hole).then(|| &document.store.errors[&token]) }
    }

    /// Whether it is for a hole, which fits the grammar but is yet to be filled.
    pub fn is_hole(&self) -> bool {
        self.fault.is_none()
    }

    /// The hole, the tokens that could not be placed, or the empty range where something is missing.
    pub fn byte_range(&self) -> Range<usize> {
        let store = &self.document.store;
        let range = match self.dropped() {
            0 => store.span(self.missing().next().unwrap_or(self.token)),
            _ => store.span(self.token).start..store.span(store.tokens[self.resumed()].prev).end,
        };
        range.start.index()..range.end.index()
    }

    /// One line, such as ``expected an expression or `)`, found `;` ``. It holds no control characters.
    pub fn message(&self) -> String {
        let (language, kinds) = (&self.document.language, self.document.language.kinds());
        let Some(fault) = self.fault else {
            let filler = kinds.filler(self.document.store.tokens[self.token].kind);
            return format!("a hole is to be filled with {}", kinds.describe(filler));
        };
        if fault.is_given_up {
            return "the text was not parsed, because parsing passed its limit or was cancelled".to_owned();
        }
        let missing = self.missing().next().map(|phantom| {
            match language.queries().is_operator(self.document.operation_of(phantom)) {
                true => "an operator".to_owned(),
                false => kinds.describe(self.spoken_kind(phantom)),
            }
        });
        if let (0, Some(missing)) = (fault.dropped, &missing) {
            return format!("expected {missing}");
        }
        let places: Vec<Pc> = fault.expected.places.iter().copied().map(Pc).collect();
        let mut names = Vec::new();
        for name in language
            .queries()
            .wanted(&places, self.expected_kinds())
            .into_iter()
            .map(|kind| kinds.describe(kind))
        {
            names.extend((!names.contains(&name) && names.len() <= LISTED).then_some(name));
        }
        match (&names[..], missing, self.found()) {
            ([], _, found) => format!("unexpected {found}"),
            ([only], _, found) => format!("expected {only}, found {found}"),
            ([others @ .., last], _, found) if names.len() <= LISTED => {
                format!("expected {} or {last}, found {found}", others.join(", "))
            }
            (_, Some(missing), found) => format!("expected {missing}, found {found}"),
            (_, None, found) => format!("unexpected {found}"),
        }
    }

    /// The kinds of the tokens that could have come here. The end of the text is `$`.
    pub fn expected(&self) -> impl Iterator<Item = &'d str> + use<'d> {
        let kinds = self.document.language.kinds();
        let tokens = self.expected_kinds();
        let (end, tokens) = tokens.split_at(tokens.starts_with(&[Kind::END]).into());
        tokens.iter().chain(end).copied().map(|kind| kinds.name(kind))
    }

    /// If what is missing is a closing bracket, the bracket that it would close. If it is a word
    /// such as `end`, the word that starts the construct.
    pub fn opener(&self) -> Option<Node<'d>> {
        let (phantom, kinds) = (self.missing().next()?, self.document.language.kinds());
        let (kind, missing) = (self.spoken_kind(phantom), Node::new(self.document, Right(phantom)));
        let closer = Some(kinds.name(kind)).filter(|_| kinds.is_literal(kind))?;
        let before = missing.parent()?.children().take(OPENER_SEARCH).take_while(|&child| child != missing);
        let mut tokens = before.filter(|child| child.is_token());
        if kinds.is_keyword(kind) {
            return tokens.next().filter(|first| !first.is_named() || first.prev_sibling().is_none());
        }
        let mirror = |c| {
            ["()", "[]", "{}", "<>"]
                .iter()
                .find(|pair| pair.ends_with(c))
                .map_or(c, |pair| pair.as_bytes()[0].into())
        };
        let mirrors: [String; 2] =
            [closer.chars().map(mirror).collect(), closer.chars().rev().map(mirror).collect()];
        // A sign that is its own mirror closes only what it opened, as `$` does and `,` does not.
        let may_open = |token: &Node| mirrors[0] != closer || token.prev_sibling().is_none();
        tokens.filter(|token| mirrors.iter().any(|opener| token.text() == *opener)).filter(may_open).last()
    }

    pub(super) fn dropped(&self) -> u32 {
        self.fault.map_or(0, |fault| fault.dropped)
    }

    fn expected_kinds(&self) -> &'d [Kind] {
        self.fault.map_or(&[], |fault| &fault.expected.tokens)
    }

    /// The first token after the repair.
    pub(super) fn resumed(&self) -> TokenId {
        let store = &self.document.store;
        if self.dropped() == 0 {
            self.token
        } else {
            store.token_at(store.ordinal(self.token) + self.dropped())
        }
    }

    /// The elements that the repair invented.
    pub(super) fn missing(&self) -> impl Iterator<Item = TokenId> + use<'d> {
        self.document.store.missing_before(if self.is_hole() { TokenId::NONE } else { self.resumed() })
    }

    fn spoken_kind(&self, phantom: TokenId) -> Kind {
        self.document.language.queries().spoken_kind(self.document.operation_of(phantom))
    }

    fn found(&self) -> String {
        let (language, store) = (&self.document.language, &self.document.store);
        let (kinds, token, text) = (language.kinds(), &store.tokens[self.token], store.text(self.token));
        let found = kinds.describe_found(token.kind, text);
        let is_expected_literal = |&kind: &Kind| kinds.is_literal(kind) && kinds.name(kind) == text;
        if token.kind != Kind::INVALID || !self.expected_kinds().iter().any(is_expected_literal) {
            return found;
        }
        format!(
            "{found}, which mode `{}` does not have",
            language.grammar().modes[usize::from(token.mode().0)].name
        )
    }
}

impl PartialEq for Diagnostic<'_> {
    fn eq(&self, other: &Self) -> bool {
        (self.token, self.is_hole()) == (other.token, other.is_hole())
            && std::ptr::eq(self.document, other.document)
    }
}

impl Eq for Diagnostic<'_> {}

impl fmt::Debug for Diagnostic<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}: {}", self.byte_range(), self.message())
    }
}
