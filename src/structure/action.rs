//! The structural edits, and the drafts that each is tried as.

use std::ops::Range;

use super::containers::container;
use super::content::{Comments, Content};
use super::draft::Draft;
use super::elements::Side;
use super::rehearsal::{Attempt, Attempted, Misfit};
use super::selection::Selection;
use super::{
    containers, fences, groups, halves, lists, moving, placing, raising, removal, swapping, templates,
    wrapping,
};
use crate::quote;

/// A structural edit of an element or a run of siblings, for
/// [`Editor::restructure`](crate::Editor::restructure).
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
    /// Puts it in place of the nearest construct around it, such as a call or an `if`.
    Raise,
    /// Puts a text around it: one from [`Editor::wrappers`](crate::Editor::wrappers), the name of a
    /// rule, or brackets such as `[]`. In any other text, it goes into a hole of its own kind, or else
    /// the first where it fits.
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

impl Action<'_> {
    pub(super) fn attempt<'d>(&self, selected: Selection<'d>) -> Attempted<'d> {
        let document = selected.document();
        let whole = groups::whole(selected);
        let other = |range: &Range<usize>| {
            let other = document.element_at(range.clone())?;
            moving::check_apart(whole, other).map(|()| other)
        };
        if let Action::Replace(text)
        | Action::InsertBefore(text)
        | Action::InsertAfter(text)
        | Action::InsertInside(text)
        | Action::Wrap(text) = self
        {
            fences::check_text(document, selected.span().start, text)?;
        }
        match self {
            Action::Replace(text) => replace(selected, text),
            Action::InsertBefore(text) => insert(selected, Side::Before, text),
            Action::InsertAfter(text) => insert(selected, Side::After, text),
            Action::InsertInside(text) => insert_inside(container(selected), text),
            Action::Delete => delete(whole),
            Action::Duplicate => moving::duplicate(whole),
            Action::SwapNext => swapping::swap_sibling(whole, Side::After),
            Action::SwapPrevious => swapping::swap_sibling(whole, Side::Before),
            Action::SwapWith(range) => swapping::swap(whole, groups::whole(other(range)?)),
            Action::MoveBefore(range) => moving::move_beside(whole, Side::Before, other(range)?),
            Action::MoveAfter(range) => moving::move_beside(whole, Side::After, other(range)?),
            Action::MoveInside(range) => moving::move_inside(whole, container(other(range)?)),
            Action::MoveOver(range) => moving::move_over(whole, other(range)?),
            Action::Raise => raising::raise(whole),
            Action::Wrap(text) => wrapping::wrap(whole, text),
            Action::Unwrap => raising::unwrap(container(selected)),
            Action::Split => Ok(Attempt {
                drafts: halves::split(whole)?,
                misfit: Misfit::Reason(format!("what holds {} cannot be split before it", whole.describe())),
            }),
            Action::Join => Ok(Attempt {
                drafts: halves::join(container(selected))?,
                misfit: Misfit::Reason(format!("{} cannot be joined with the next", selected.describe())),
            }),
            Action::Slurp => moving::slurp(container(selected), Side::After),
            Action::SlurpBackward => moving::slurp(container(selected), Side::Before),
            Action::Barf => moving::barf(container(selected), Side::After),
            Action::BarfBackward => moving::barf(container(selected), Side::Before),
        }
    }
}

fn replace<'d>(target: Selection<'d>, text: &str) -> Attempted<'d> {
    fences::check_balanced(target.document(), target.span())?;
    let texts = if text.is_empty() { templates::placeholders(target) } else { vec![text.to_owned()] };
    let drafts = with_texts(texts, |content| placing::replace(target, content));
    Ok(Attempt { drafts, misfit: misfit_of(text, "in place of", target) })
}

fn delete(target: Selection<'_>) -> Attempted<'_> {
    fences::check_balanced(target.document(), target.span())?;
    let misfit = format!("{} cannot be left out, and no hole can stand for it", target.describe());
    Ok(Attempt { drafts: removal::delete(target, Comments::All), misfit: Misfit::Reason(misfit) })
}

fn insert<'d>(target: Selection<'d>, side: Side, text: &str) -> Attempted<'d> {
    let mut texts = match text {
        "" => templates::placeholders(lists::end_of(moving::in_list(groups::with_tail(target))?, side)),
        _ => vec![text.trim().to_owned()],
    };
    // Next to `f();`, a new statement gets a `;` too.
    let unit =
        groups::with_tail(target).levels().into_iter().find(|&level| groups::sole_head(level).is_some());
    if let Some(tail) = unit.map(|unit| unit.last().text()) {
        let ended = texts.iter().filter(|text| !text.ends_with(&*tail)).map(|text| format!("{text}{tail}"));
        texts = ended.chain(texts.iter().cloned()).collect();
    }
    let drafts = with_texts(texts, |content| placing::beside(target, side, content));
    Ok(Attempt { drafts, misfit: misfit_of(text, side.word(), target) })
}

fn insert_inside<'d>(container: Selection<'d>, text: &str) -> Attempted<'d> {
    let body = containers::body(container, Side::After)?;
    let texts = match body.end(Side::After) {
        _ if !text.is_empty() => vec![text.to_owned()],
        Some(last) => templates::placeholders(last),
        None => templates::options(body.holder()),
    };
    let drafts = with_texts(texts, |content| body.add(Side::After, content));
    Ok(Attempt { drafts, misfit: misfit_of(text, "inside", container) })
}

fn with_texts<'d>(texts: Vec<String>, place: impl Fn(&Content<'d>) -> Vec<Draft<'d>>) -> Vec<Draft<'d>> {
    texts.into_iter().flat_map(|text| place(&Content::Text(text))).collect()
}

fn misfit_of(text: &str, preposition: &str, target: Selection) -> Misfit {
    let words: Vec<&str> = text.split_whitespace().collect();
    let text = if text.is_empty() { "a hole".to_owned() } else { quote::code(&words.join(" ")) };
    Misfit::OfText(format!("{text} {preposition} {}", target.describe()))
}
