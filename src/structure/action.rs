//! The structural edits, and the drafts that each is tried as.

use std::ops::Range;

use super::containers;
use super::content::Content;
use super::draft::{Draft, Piece};
use super::placing::{self, Side};
use super::selection::Selection;
use super::{halves, lists, refusal, removal, templates, wrapping};
use crate::Error;

/// A structural edit of an element or a run of siblings, for [`Editor::restructure`](crate::Editor::restructure).
///
/// An empty text stands for a hole. A range is that of another element.
///
/// ```
/// use reback::{Action, Document, Editor, Language};
///
/// let mut editor = Editor::new(Document::new(&Language::bundled("json")?, "[1, 2, 3]")?);
/// let wrapped = editor.restructure(1..2, Action::Wrap("[]"))?;
/// editor.restructure(wrapped.selection, Action::Slurp)?;
/// assert_eq!(editor.document().text(), "[[1, 2], 3]");
/// # Ok::<(), reback::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Action<'t> {
    /// Puts a text in its place, in parentheses if it needs them.
    Replace(&'t str),
    /// Adds a text to its list, before it.
    InsertBefore(&'t str),
    /// Adds a text to its list, after it.
    InsertAfter(&'t str),
    /// Adds a text at the end of the list that it holds, which may be empty.
    InsertInside(&'t str),
    /// Takes it out. If the grammar requires something there, that becomes a hole.
    Delete,
    /// Adds a copy after it.
    Duplicate,
    /// Exchanges it with the next sibling.
    SwapNext,
    /// Exchanges it with the previous sibling.
    SwapPrevious,
    /// Exchanges it with another element.
    SwapWith(Range<usize>),
    /// Deletes it, and adds it before another element.
    MoveBefore(Range<usize>),
    /// Deletes it, and adds it after another element.
    MoveAfter(Range<usize>),
    /// Deletes it, and adds it at the end of the list that another element holds.
    MoveInside(Range<usize>),
    /// Deletes it, and puts it in place of another element, such as a hole.
    MoveOver(Range<usize>),
    /// Puts it in place of the nearest node around it where it fits.
    Raise,
    /// Puts a text around it. It goes into a hole of its own kind, or else the first where it fits.
    /// A text without holes is the name of a rule, or brackets such as `[]`.
    Wrap(&'t str),
    /// Puts what it holds in its place.
    Unwrap,
    /// Makes two of its container, and it is the first element of the second.
    Split,
    /// Makes one of it and the next sibling, if they differ only in the elements of a list.
    Join,
    /// Moves the next sibling into it.
    Slurp,
    /// Moves its last element out, after it.
    Barf,
    /// Moves the previous sibling into it.
    SlurpBackward,
    /// Moves its first element out, before it.
    BarfBackward,
}

type Drafts<'d> = Result<Vec<Draft<'d>>, Error>;

impl Action<'_> {
    /// In the order in which they are to be tried.
    pub(super) fn drafts<'d>(&self, target: Selection<'d>) -> Drafts<'d> {
        let other = |range: &Range<usize>| apart(target, target.document().element_at(range.clone())?);
        match self {
            Action::Replace(text) => Ok(with_text(text, target, |content| placing::replace(target, content))),
            Action::InsertBefore(text) => insert(target, Side::Before, text),
            Action::InsertAfter(text) => insert(target, Side::After, text),
            Action::InsertInside(text) => insert_inside(target, text),
            Action::Delete => Ok(removal::delete(target, true)),
            Action::Duplicate => {
                let (run, _) = listed(target)?;
                Ok(carry(run, true, |content, _| placing::beside(target, Side::After, content)))
            }
            Action::SwapNext => swap_sibling(target, Side::After),
            Action::SwapPrevious => swap_sibling(target, Side::Before),
            Action::SwapWith(range) => Ok(swap(target, other(range)?)),
            Action::MoveBefore(range) => {
                other(range).map(|to| shift(target, |one| placing::beside(to, Side::Before, one)))
            }
            Action::MoveAfter(range) => {
                other(range).map(|to| shift(target, |one| placing::beside(to, Side::After, one)))
            }
            Action::MoveInside(range) => {
                let body = containers::body(other(range)?, Side::After)?;
                Ok(shift(target, |one| body.add(Side::After, one)))
            }
            Action::MoveOver(range) => other(range).map(|to| shift(target, |one| placing::replace(to, one))),
            Action::Raise => raise(target),
            Action::Wrap(text) => wrapping::wrap(target, text),
            Action::Unwrap => containers::unwrap(target),
            Action::Split => halves::split(target),
            Action::Join => halves::join(target),
            Action::Slurp => slurp(target, Side::After),
            Action::SlurpBackward => slurp(target, Side::Before),
            Action::Barf => barf(target, Side::After),
            Action::BarfBackward => barf(target, Side::Before),
        }
    }
}

/// For an empty text, with each placeholder for the likes of `like`.
fn with_text<'d>(
    text: &str,
    like: Selection,
    place: impl Fn(&Content<'d>) -> Vec<Draft<'d>>,
) -> Vec<Draft<'d>> {
    let texts = if text.is_empty() { templates::placeholders(like) } else { vec![text.to_owned()] };
    texts.into_iter().flat_map(|text| place(&Content::Text(text))).collect()
}

fn insert<'d>(target: Selection<'d>, side: Side, text: &str) -> Drafts<'d> {
    let like = if text.is_empty() { listed(target)?.0 } else { target };
    Ok(with_text(text, containers::end_of(like, side), |content| placing::beside(target, side, content)))
}

fn insert_inside<'d>(container: Selection<'d>, text: &str) -> Drafts<'d> {
    let body = containers::body(container, Side::After)?;
    let texts = match body.elements() {
        _ if !text.is_empty() => vec![text.to_owned()],
        Some(run) => templates::placeholders(containers::end_of(run, Side::After)),
        None => templates::options(body.holder()),
    };
    Ok(texts.into_iter().flat_map(|text| body.add(Side::After, &Content::Text(text))).collect())
}

/// With the comments of `nodes` if the new place has room for them, and else without.
fn carry<'d>(
    nodes: Selection<'d>,
    is_copy: bool,
    place: impl Fn(&Content<'d>, bool) -> Vec<Draft<'d>>,
) -> Vec<Draft<'d>> {
    let ways = placing::lines_of(nodes).map(|_| true).into_iter().chain([false]);
    let drafts = |has_comments| -> Vec<_> {
        Content::of(nodes, is_copy, has_comments)
            .iter()
            .flat_map(|content| place(content, has_comments))
            .collect()
    };
    ways.flat_map(drafts).collect()
}

fn shift<'d>(nodes: Selection<'d>, place: impl Fn(&Content<'d>) -> Vec<Draft<'d>>) -> Vec<Draft<'d>> {
    carry(nodes, false, |content, has_comments| both(&place(content), &removal::delete(nodes, has_comments)))
}

fn swap<'d>(one: Selection<'d>, other: Selection<'d>) -> Vec<Draft<'d>> {
    let lines = placing::lines_of(one).zip(placing::lines_of(other));
    let [there, back] = [(one, other), (other, one)].map(|(nodes, place)| -> Vec<_> {
        let contents = Content::of(nodes, false, lines.is_some());
        contents.iter().flat_map(|content| placing::replace(place, content)).collect()
    });
    let mut uncommented = Draft::default();
    for (element, lines) in lines.into_iter().flat_map(|(first, second)| [(one, first), (other, second)]) {
        let comments = [lines.start..element.byte_range().start, lines.trailing];
        uncommented.splices.extend(comments.map(|range| (range, Vec::new())));
    }
    both(&both(&there, &back), &[uncommented])
}

/// With the sibling on one side. Operands are exchanged across their operator.
fn swap_sibling<'d>(target: Selection<'d>, side: Side) -> Drafts<'d> {
    let near = sibling(target, side)?;
    let Some((run, separators)) = lists::listed(target) else {
        let far = sibling(near, side).ok().filter(|_| !near.first().is_named());
        return Ok(far.into_iter().chain([near]).flat_map(|other| swap(target, other)).collect());
    };
    // Where an item is several elements, as in `(key ":" value)*`, so is its neighbour.
    let extend = if side == Side::Before { Selection::extend_previous } else { Selection::extend_next };
    let mut runs = std::iter::successors(Some(near), |&one| extend(one)).take(lists::AROUND_LIST);
    let is_item =
        |&one: &Selection| lists::listed(one).is_some_and(|(_, found)| found.list == separators.list);
    let is_whole = |&one: &Selection| is_item(&one) && one.first().field_name() == run.first().field_name();
    match runs.clone().find(is_whole).or_else(|| runs.find(is_item)) {
        Some(other) => Ok(swap(target, other)),
        None => refusal(format!("{} is not in the same list as {}", near.describe(), target.describe())),
    }
}

fn raise<'d>(nodes: Selection<'d>) -> Drafts<'d> {
    let mut places: Vec<_> =
        std::iter::successors(nodes.parent(), |one| one.parent()).take(RAISED_LEVELS).collect();
    if places.is_empty() {
        return refusal(format!("nothing is around {}", nodes.describe()));
    }
    // A list without brackets, as Lua's block is, is not what a reader sees around an element.
    places.sort_by_key(|place| place.levels().iter().any(|level| level.is_run()));
    let (own, lines) = (nodes.byte_range(), placing::lines_of(nodes));
    let lift = |place: Selection<'d>| {
        let outer = place.byte_range();
        let inside = |range: Range<usize>| {
            range.start.clamp(outer.start, outer.end)..range.end.clamp(outer.start, outer.end)
        };
        let owned = lines.clone().map(|lines| [lines.start..own.start, lines.trailing].map(inside));
        placing::lift(nodes, place, owned.unwrap_or_default())
    };
    Ok(places.into_iter().flat_map(lift).collect())
}

/// A JSON value passes its pair on the way to the object, and an argument its list on the way to the call.
const RAISED_LEVELS: usize = 3;

fn slurp(container: Selection<'_>, side: Side) -> Drafts<'_> {
    let body = containers::body(container, side)?;
    let outer = containers::nearest_listed(container).unwrap_or(container);
    let nodes = sibling(outer, side)?;
    let place =
        |content: &_, has_comments| both(&body.add(side, content), &removal::remove(nodes, has_comments));
    Ok(selecting(container, carry(nodes, false, place)))
}

fn barf(container: Selection<'_>, side: Side) -> Drafts<'_> {
    let (outer, _) = listed(containers::nearest_listed(container).unwrap_or(container))?;
    let Some(run) = containers::body(container, side)?.elements() else {
        return refusal(format!("{} holds no element", container.describe()));
    };
    let nodes = containers::end_of(run, side);
    let place = |content: &_, has_comments| {
        both(&placing::beside(outer, side, content), &removal::remove(nodes, has_comments))
    };
    Ok(selecting(container, carry(nodes, false, place)))
}

/// Each of `main` with each of `others`. The first tells what is selected afterwards.
fn both<'d>(main: &[Draft<'d>], others: &[Draft<'d>]) -> Vec<Draft<'d>> {
    let mut others = others.to_vec();
    for piece in others.iter_mut().flat_map(|draft| &mut draft.splices).flat_map(|(_, pieces)| pieces) {
        if let Piece::Start(slot) = piece {
            slot.is_selected = false;
        }
    }
    main.iter().flat_map(|one| others.iter().map(|other| one.clone().and(other))).collect()
}

fn selecting<'d>(selected: Selection, drafts: Vec<Draft<'d>>) -> Vec<Draft<'d>> {
    drafts.into_iter().map(|draft| Draft { selected: Some(selected.byte_range()), ..draft }).collect()
}

fn listed(target: Selection<'_>) -> Result<(Selection<'_>, crate::language::Separators), Error> {
    lists::listed(target).map_or_else(|| refusal(format!("{} is not in a list", target.describe())), Ok)
}

fn sibling(target: Selection<'_>, side: Side) -> Result<Selection<'_>, Error> {
    let (sibling, word) = match side {
        Side::Before => (target.previous(), "before"),
        Side::After => (target.next(), "after"),
    };
    sibling.map_or_else(|| refusal(format!("there is no element {word} {}", target.describe())), Ok)
}

fn apart<'d>(one: Selection, other: Selection<'d>) -> Result<Selection<'d>, Error> {
    let (own, its) = (one.byte_range(), other.byte_range());
    if own.start < its.end && its.start < own.end {
        refusal(format!("{} and {} overlap", one.describe(), other.describe()))
    } else {
        Ok(other)
    }
}
