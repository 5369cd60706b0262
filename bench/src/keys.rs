//! The keystrokes and the faults to measure. Each sequence of keys ends in the text that it began with.

use std::ops::Range;

use reback::{Document, Node};

const NAME_PLACES: usize = 100;
const STATEMENT_PLACES: usize = 12;
const BROKEN_PLACES: usize = 7;

pub struct Key {
    pub range: Range<usize>,
    pub text: String,
}

/// Types a letter after the first character of a name or a key, and erases it.
pub fn inside_names(document: &Document) -> Vec<Key> {
    let is_name =
        |node: &Node| node.kind() == "name" || node.field_name() == Some("key") && node.kind() == "string";
    let places = spread(document.root().descendants().filter(is_name).collect(), NAME_PLACES);
    places.flat_map(|name| type_and_erase(name.byte_range().start + 1, "q")).collect()
}

/// Types a statement, a pair or an element before an existing one, and erases it.
pub fn statements(document: &Document) -> Vec<Key> {
    let places = spread(statement_places(document), STATEMENT_PLACES);
    places.flat_map(|(offset, text)| type_and_erase(offset, text)).collect()
}

/// Each with what may be typed there. The names are short, because a key inside a name needs no parsing.
pub fn statement_places(document: &Document) -> Vec<(usize, &'static str)> {
    let has_objects = document.root().descendants().any(|node| node.kind() == "object");
    let statement_before = |node: Node| {
        let text = match (document.language().name(), node.parent()?.kind()) {
            _ if !node.is_named() => return None,
            ("lua", "chunk" | "block") => "if a[i] > 0 then f(\"x\", i) end ",
            ("c", "block") => "if (a[i] > 0) { f(\"x\", i); } ",
            ("pascal", "compound_statement") => "if a[i] > 0 then begin f('x', i) end; ",
            ("json", "object") => "\"k\": [1, {\"a\": null}], ",
            ("json", "array") if !has_objects => "[1, {\"a\": null}], ",
            _ => return None,
        };
        Some((node.byte_range().start, text))
    };
    document.root().descendants().filter_map(statement_before).collect()
}

/// Copies of the text, each with a stray `)` before one token.
pub fn broken_texts(document: &Document) -> Vec<String> {
    let text = document.text();
    let tokens = document.root().descendants().filter(|node| node.is_token());
    let places = spread(tokens.map(|token| token.byte_range().start).collect(), BROKEN_PLACES);
    places.map(|at| format!("{} ) {}", &text[..at], &text[at..])).collect()
}

/// At each hundredth of the text, turns the next number into a word and back. A token that kept its
/// kind would need no parsing.
pub fn changed_tokens(document: &Document) -> Vec<Key> {
    let numbers: Vec<Node> =
        document.root().descendants().filter(|node| matches!(node.kind(), "number" | "integer")).collect();
    let next = |percent| {
        numbers.get(numbers.partition_point(|node| node.byte_range().start < percent * document.len() / 100))
    };
    (0..100)
        .filter_map(next)
        .flat_map(|node| paste_and_erase(node.byte_range().start, "null", &node.text()))
        .collect()
}

/// Puts `text` in place of `old`, which is at `offset`, and then `old` again.
pub fn paste_and_erase(offset: usize, text: &str, old: &str) -> [Key; 2] {
    [(old, text), (text, old)]
        .map(|(old, new)| Key { range: offset..offset + old.len(), text: new.to_owned() })
}

fn type_and_erase(offset: usize, text: &str) -> Vec<Key> {
    let (typing, erasing): (Vec<Key>, Vec<Key>) =
        (0..text.len()).map(|at| paste_and_erase(offset + at, &text[at..=at], "").into()).unzip();
    typing.into_iter().chain(erasing.into_iter().rev()).collect()
}

/// `count` of the items, evenly apart.
fn spread<T: Copy>(items: Vec<T>, count: usize) -> impl Iterator<Item = T> {
    (0..count).filter_map(move |index| items.get((2 * index + 1) * items.len() / (2 * count)).copied())
}
