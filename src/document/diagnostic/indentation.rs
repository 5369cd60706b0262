//! Tells by indentation which construct has lost its closer, and where.
//!
//! ```text
//! 1  void f(int a) {
//! 2    if (a) {
//! 3      a++;
//! 4  }
//! 5  void g(void) {}
//! ```
//!
//! The parser gives the `}` of line 4 to the `{` of line 2, takes `g` into `f`, and misses a closer only at
//! the end. In general, the construct that lost its closer takes that of its parent, the parent takes the
//! next one, and so on out to the construct that is left open.
//!
//! So a *guess* is a construct inside the open one, and a line before which it should have ended. A guess
//! would hand each taken closer back to the parent, and would move the lines after it out by one level. It
//! scores for each closer that then lines up with its opener, and for each line that is then on the side
//! where its indentation puts it. The best guess wins, so one odd line, such as a label at the margin, does
//! not decide.

use either::Either::Right;

use super::constructs::{self, Construct, SEPARATORS};
use super::lines::{self, Column, LineStart};
use crate::document::Document;
use crate::ids::Kind;
use crate::quote;
use crate::store::{Marks, TokenId};

/// What it costs to end a construct before an item that is indented as part of it.
const INDENTED_ITEM: i32 = 3;
/// What it costs to end a construct after a line that is not indented. That is less, as labels and `case`
/// show.
const OUTDENTED_LINE: i32 = 1;
/// For a closer that lines up with its opener.
const ALIGNED_CLOSER: i32 = 4;
/// The search of a construct ends once it has passed this many points of evidence for its best guess.
const CERTAIN: i32 = 24;
/// How many constructs deep to look.
pub(super) const DEEPEST: usize = 64;

/// A place for a closer.
#[derive(Clone, Copy)]
pub(super) struct Guess<'d> {
    pub construct: Construct,
    pub layout: Layout<'d>,
    /// The closer goes between this token and the next.
    pub after: TokenId,
    /// What must come between the closer and that next token.
    pub separator: Option<Kind>,
    pub body: Body,
    pub score: i32,
}

/// How the first line after an opener stands.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Body {
    NoLines,
    Indented,
    NotIndented,
}

/// Where the opener of a construct stands.
#[derive(Clone, Copy)]
pub(super) struct Layout<'d> {
    pub line: LineStart<'d>,
    column: Column,
    /// The first line of the statement that it is in, if that is indented less.
    pub item: LineStart<'d>,
    /// The construct's own lines are indented more than this.
    pub margin: Column,
}

pub(super) struct Search<'d> {
    pub document: &'d Document,
    /// How many more tokens it may read.
    pub fuel: u32,
}

/// A pass over the lines of one construct.
struct Pass<'d> {
    construct: Construct,
    layout: Layout<'d>,
    /// What ending the construct here would score, compared with ending it at its opener.
    score: i32,
    body: Body,
    has_indented_item: bool,
    /// Whether the current item has had a line that is not indented.
    is_outside: bool,
    best: Option<Guess<'d>>,
}

impl<'d> Search<'d> {
    /// The best guess in `construct` and in those up to `depth` levels inside it. Its score is compared with
    /// ending `construct` where its closer is now.
    pub fn best_guess(&mut self, construct: Construct, depth: usize) -> Option<Guess<'d>> {
        self.search(construct, Layout::of(self.document, construct.opener)?, depth)
    }

    fn search(&mut self, construct: Construct, layout: Layout<'d>, depth: usize) -> Option<Guess<'d>> {
        let document = self.document;
        let store = &document.store;
        let mut pass = Pass::new(construct, layout);
        let end = store.owner(construct.closer);
        let mut token = store.tokens[construct.opener].next;
        while token != end && self.fuel > 0 && !pass.is_certain() {
            self.fuel -= 1;
            if let Some(line) = lines::starting_at(store, token) {
                pass.read_line(document, line);
            }
            token = match constructs::starting_at(document, token) {
                Some(inner) => {
                    if depth > 0 {
                        self.search_inside(&mut pass, inner, depth - 1);
                    }
                    store.token_after(inner.closer)
                }
                None => store.tokens[token].next,
            };
        }
        if token == end && ends_line(document, end) {
            pass.try_ending_before(document, end);
        }
        pass.best.map(|best| Guess { score: best.score - pass.score, ..best })
    }

    /// Tries the guesses by which `inner` has taken the closer of the construct around it.
    fn search_inside(&mut self, outer: &mut Pass<'d>, inner: Construct, depth: usize) {
        let store = &self.document.store;
        if inner.closer_kind != outer.construct.closer_kind || store.tokens[inner.closer].is(Marks::PHANTOM) {
            return;
        }
        let Some(layout) = Layout::of(self.document, inner.opener) else { return };
        let for_closer = lines::starting_at(store, inner.closer).map_or(0, |line| {
            let points = |layout: Layout| ALIGNED_CLOSER * i32::from(layout.aligns(line.indentation));
            points(outer.layout) - points(layout)
        });
        // To pass over the constructs that are in order is what keeps the search short.
        if for_closer >= 0
            && let Some(guess) = self.search(inner, layout, depth)
            && guess.score + for_closer > 0
        {
            outer.offer(Guess { score: outer.score + guess.score + for_closer, ..guess });
        }
    }
}

impl<'d> Pass<'d> {
    fn new(construct: Construct, layout: Layout<'d>) -> Self {
        Pass {
            construct,
            layout,
            score: 0,
            body: Body::NoLines,
            has_indented_item: false,
            is_outside: false,
            best: None,
        }
    }

    fn read_line(&mut self, document: &'d Document, line: LineStart) {
        let is_first = self.body == Body::NoLines;
        if is_first && line.indentation > self.layout.line.indentation {
            self.layout.margin = self.layout.line.indentation;
        }
        if line.indentation <= self.layout.margin {
            if !self.is_outside || lines::starts_item(document, line.token) {
                self.try_ending_before(document, line.token);
                // Some people do not indent a body. So until one item is indented, such a line says nothing.
                if self.has_indented_item || line.indentation < self.layout.margin {
                    self.score -= OUTDENTED_LINE;
                }
            }
            self.is_outside = true;
        } else if is_first || lines::starts_item(document, line.token) {
            self.score += INDENTED_ITEM;
            self.has_indented_item = true;
            self.is_outside = false;
        }
        if is_first {
            self.body = if self.is_outside { Body::NotIndented } else { Body::Indented };
        }
    }

    /// Offers the guess that the closer belongs before `next`, if the grammar allows it there. In a list that
    /// can have no last separator, it goes before that.
    fn try_ending_before(&mut self, document: &'d Document, next: TokenId) {
        if self.best.is_some_and(|best| best.score >= self.score) {
            return;
        }
        let store = &document.store;
        let Pass { construct, layout, score, body, .. } = *self;
        let guess = |next: TokenId| {
            let after = lines::solid_before(store, next);
            constructs::can_follow(document, Right(after), construct.closer_kind).then_some(())?;
            let separator = separator_before(document, construct, next)?;
            Some(Guess { construct, layout, after, separator, body, score })
        };
        let before = store.tokens[next].prev;
        let before_separator = || constructs::is_list_separator(document, before).then(|| guess(before))?;
        self.best = guess(next).or_else(before_separator).or(self.best);
    }

    fn offer(&mut self, guess: Guess<'d>) {
        if self.best.is_none_or(|best| guess.score > best.score) {
            self.best = Some(guess);
        }
    }

    fn is_certain(&self) -> bool {
        self.best.is_some_and(|best| best.score - self.score >= CERTAIN)
    }
}

impl<'d> Guess<'d> {
    /// The guess that `construct` ends just before the closer that it has now.
    pub fn at_closer(document: &'d Document, construct: Construct) -> Option<Guess<'d>> {
        let store = &document.store;
        let layout = Layout::of(document, construct.opener)?;
        let after = lines::solid_before(store, store.owner(construct.closer));
        let is_one_line =
            lines::around(store, after).is_some_and(|(line, _)| line.token == layout.line.token);
        let body = if is_one_line { Body::NoLines } else { Body::NotIndented };
        Some(Guess { construct, layout, after, separator: None, body, score: 0 })
    }

    /// Whether the layout speaks for the guess. In a text without indentation, every place would be as good
    /// as any.
    pub fn is_convincing(&self, document: &Document) -> bool {
        let store = &document.store;
        let is_before_blank_line = quote::line_ends(store.trivia(store.tokens[self.after].next)) > 1;
        let is_plausible = self.body == Body::Indented || self.body == Body::NoLines && is_before_blank_line;
        self.score > 0 || self.score == 0 && is_plausible
    }
}

impl<'d> Layout<'d> {
    fn of(document: &'d Document, opener: TokenId) -> Option<Layout<'d>> {
        let (line, column) = lines::around(&document.store, opener)?;
        let item = lines::of_item(document, opener).filter(|item| item.indentation < line.indentation);
        let item = item.unwrap_or(line);
        Some(Layout { line, column, item, margin: item.indentation })
    }

    /// Whether people put the closer there: under the opener, or under the start of its line or its
    /// statement.
    fn aligns(&self, closer: Column) -> bool {
        let starts_line = self.column == self.line.indentation;
        closer == self.column
            || !starts_line && [self.line.indentation, self.item.indentation].contains(&closer)
    }
}

/// Whether the line ends before `token`, or has only it left as a separator.
fn ends_line(document: &Document, token: TokenId) -> bool {
    let store = &document.store;
    let next = if constructs::is_separator(document, token) { store.tokens[token].next } else { token };
    store.tokens[next].kind == Kind::END || lines::starting_at(store, next).is_some()
}

/// What must stand between the closer of `construct` and `token`: nothing, or one separator.
/// Gives `None` if neither will do.
fn separator_before(document: &Document, construct: Construct, token: TokenId) -> Option<Option<Kind>> {
    let language = &document.language;
    let store = &document.store;
    let next = store.tokens[token].kind;
    let can_follow = |kind| constructs::can_follow(document, construct.whole_closer, kind);
    let fits = |&kind: &Kind| {
        language.kinds().is_punctuation(kind)
            && SEPARATORS.contains(&language.kinds().name(kind))
            && language.program().neighbours.allow(kind, next)
            && can_follow(kind)
    };
    // In C a name can follow the `}` of a struct. If the repair had to invent a `;` there, one is needed all
    // the same.
    let following = store.next_leaf(constructs::last_in_text(document, construct.whole_closer));
    let present = constructs::literal_kind(document, following).filter(fits);
    let is_invented = present.is_some() && store.tokens[following].is(Marks::PHANTOM);
    if !is_invented && can_follow(next) {
        return Some(None);
    }
    // Lua's `else` can follow a `;`, but only inside its own `if`.
    if language.kinds().is_keyword(next) && constructs::starts_clause(document, token, construct) {
        return None;
    }
    let tokens = (0..language.kinds().tokens() as u16).map(Kind);
    present.or_else(|| tokens.filter(fits).min_by_key(|&kind| language.kinds().name(kind))).map(Some)
}
