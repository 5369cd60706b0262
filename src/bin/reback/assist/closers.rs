//! Closers that repeat the name of their opener, as `\end{itemize}` repeats that of `\begin{itemize}`.
//!
//! No grammar can require the two names to be equal, so such a construct is known by its shape: it has a
//! child labelled `name` with a literal after it, and it ends with an `end_name` and that same literal.

use std::iter::successors;

use reback::TemplatePart::{self, Literal, Placeholder};
use reback::{Node, Template};

use super::spacing::is_word;

const OPENING_NAME: &str = "name";
const CLOSING_NAME: &str = "end_name";
/// How many children of a construct, from either end, may belong to its opener or its closer.
const REACH: usize = 8;

/// The name in an opener or a closer.
struct Name<'d> {
    /// It may have several tokens, as in `\begin{my list}`.
    text: String,
    /// The literal that follows it.
    terminator: &'d str,
}

/// The parts of `template`. If they close a construct that has a name, they are one literal with that name.
pub fn with_name(template: Template) -> Vec<TemplatePart> {
    named_closer(&template).map_or(template.parts, |closer| vec![Literal(closer)])
}

/// If `hole` stands for the name in a closer, the name that its opener has.
pub fn name_for(hole: Node) -> Option<String> {
    let construct = hole.parent().filter(|_| hole.field_name() == Some(CLOSING_NAME))?;
    let is_written = construct.child_by_field_name(OPENING_NAME).is_some_and(|name| !name.is_hole());
    Some(opening_name(construct).filter(|_| is_written)?.text)
}

/// If `construct` is closed with another name than it was opened with, the closer that it should have.
pub fn in_place_of_wrong_name(construct: Node) -> Option<String> {
    let opening = opening_name(construct)?;
    let backwards = successors(construct.last_child(), |child| child.prev_sibling()).take(REACH);
    let mut backwards = backwards.take_while(|child| child.is_token());
    backwards.next().filter(|last| last.kind() == opening.terminator)?;
    let closing = backwards.find(|child| child.field_name() == Some(CLOSING_NAME))?;
    if name_from(closing)?.text == opening.text {
        return None;
    }
    // The closer has as many literals before its name as the opener has.
    let count = construct.children().take_while(|child| child.field_name().is_none()).count();
    let mut words: Vec<&str> = backwards.take(count).map(Node::kind).collect();
    words.reverse();
    words.extend([&*opening.text, opening.terminator]);
    Some(joined(words))
}

fn named_closer(template: &Template) -> Option<String> {
    let name = opening_name(template.node.parent()?)?;
    match (&template.parts[..], template.node.next_sibling()) {
        ([start @ .., Placeholder(_), Literal(last)], None)
            if !start.is_empty() && last == name.terminator =>
        {
            let mut words = Vec::new();
            for part in start {
                let Literal(word) = part else { return None };
                words.push(word.as_str());
            }
            Some(joined(words.into_iter().chain([&*name.text, name.terminator])))
        }
        // The closer is half typed, so its name is missing by itself.
        ([Placeholder(_)], Some(last)) if template.node.field_name() == Some(CLOSING_NAME) => {
            (last.kind() == name.terminator).then_some(name.text)
        }
        _ => None,
    }
}

fn opening_name(construct: Node<'_>) -> Option<Name<'_>> {
    name_from(construct.children().take(REACH).find(|child| child.field_name() == Some(OPENING_NAME))?)
}

fn name_from(first: Node<'_>) -> Option<Name<'_>> {
    let tokens = successors(Some(first), |node| node.next_sibling()).take(REACH);
    let words: Vec<Node> = tokens.take_while(|node| node.is_token() && node.is_named()).collect();
    let terminator = words.last()?.next_sibling().filter(|next| !next.is_named())?.kind();
    let texts: Vec<_> = words.into_iter().map(Node::text).collect();
    Some(Name { text: joined(texts.iter().map(|text| &**text)), terminator })
}

/// With a space only where two words would run together.
fn joined<'w>(words: impl IntoIterator<Item = &'w str>) -> String {
    words.into_iter().fold(String::new(), |text, word| {
        let gap = if text.ends_with(is_word) && word.starts_with(is_word) { " " } else { "" };
        text + gap + word
    })
}
