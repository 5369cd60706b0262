//! Drafts that put a text around an element.

use super::content::{Carried, Content};
use super::draft::Draft;
use super::placing;
use super::selection::Selection;
use super::{layout, refusal, templates};
use crate::grammar::{HOLE_END, HOLE_START};
use crate::{Error, quote};

/// The longest pair of brackets, such as `begin end`.
const LONGEST_PAIR: usize = 32;

/// What goes before an element, and what after.
type Wrapper = (String, String);

/// `text` is the name of a rule, a template, or a pair of brackets.
pub(super) fn wrap<'d>(nodes: Selection<'d>, text: &str) -> Result<Vec<Draft<'d>>, Error> {
    let named = templates::alternatives(nodes).into_iter().filter(|one| one.name == text).map(|one| one.text);
    let mut wrappers: Vec<Wrapper> =
        named.chain([text.to_owned()]).flat_map(|one| at_holes(nodes, &one)).collect();
    if wrappers.is_empty() && text.len() <= LONGEST_PAIR {
        wrappers = as_pair(nodes, text);
    }
    if wrappers.is_empty() {
        return refusal(format!(
            "{} has no hole, and names nothing that could stand here",
            quote::code(text)
        ));
    }
    let carried = Carried::of(nodes, false, false);
    let contents = wrappers.iter().flat_map(|(before, after)| {
        carried.iter().map(|&one| Content::Wrapped(before.clone(), one, after.clone()))
    });
    Ok(contents.flat_map(|content| placing::replace(nodes, &content)).collect())
}

fn at_holes(nodes: Selection, template: &str) -> Vec<Wrapper> {
    let starts = template.match_indices(HOLE_START).map(|(start, _)| start);
    let holes =
        starts.filter_map(|start| Some(start..start + template[start..].find(HOLE_END)? + HOLE_END.len()));
    let mut holes: Vec<_> = holes.filter(|hole| hole.len() < template.len()).collect();
    // A call that stands as a statement goes into the body of an `if`, not into its condition.
    let own = templates::placeholders(nodes);
    holes.sort_by_key(|hole| own.iter().take_while(|own| **own != template[hole.clone()]).count());
    holes
        .into_iter()
        .map(|hole| (template[..hole.start].to_owned(), template[hole.end..].to_owned()))
        .collect()
}

/// The last gap first. Words around an element that has its lines to itself get lines of their own.
fn as_pair(nodes: Selection, pair: &str) -> Vec<Wrapper> {
    let (document, pair) = (nodes.document(), pair.trim());
    let is_spread = placing::lines_of(nodes).is_some() && layout::skips(document, "\n");
    let at_space = |(at, _)| match (pair[..at].trim_end(), pair[at..].trim_start()) {
        (before, after) if is_spread && before.ends_with(char::is_alphabetic) => (
            format!("{before}\n{}", layout::indent_unit(document, nodes.byte_range().start)),
            format!("\n{after}"),
        ),
        (before, after) => (format!("{before} "), format!(" {after}")),
    };
    let is_in_word = |at: usize| {
        pair[..at].ends_with(char::is_alphanumeric) && pair[at..].starts_with(char::is_alphanumeric)
    };
    let gaps = (1..pair.len()).rev().filter(|&at| pair.is_char_boundary(at) && !is_in_word(at));
    pair.rmatch_indices(' ')
        .map(at_space)
        .chain(gaps.map(|at| (pair[..at].to_owned(), pair[at..].to_owned())))
        .collect()
}
