//! The keystrokes to measure. Each sequence ends in the text that it began with.

use std::ops::Range;

use reback::{Document, Node};

const NAME_PLACES: usize = 100;
const STATEMENT_PLACES: usize = 12;

pub struct Key {
    pub range: Range<usize>,
    pub text: &'static str,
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
    let statement_before = |node: Node| {
        let text = match node.parent()?.kind() {
            _ if !node.is_named() => return None,
            "chunk" | "block" => "if count > 10 then total = sum(total, items[count]) end\n",
            "object" => "\"added\": {\"id\": 17, \"tags\": [\"a\", true]}, ",
            "array" => "{\"id\": 17, \"tags\": [\"a\", true]}, ",
            _ => return None,
        };
        Some((node.byte_range().start, text))
    };
    let places =
        spread(document.root().descendants().filter_map(statement_before).collect(), STATEMENT_PLACES);
    places.flat_map(|(offset, text)| type_and_erase(offset, text)).collect()
}

fn type_and_erase(offset: usize, text: &'static str) -> impl Iterator<Item = Key> {
    let typing = (0..text.len()).map(move |at| Key { range: offset + at..offset + at, text: &text[at..=at] });
    typing.chain((0..text.len()).rev().map(move |at| Key { range: offset + at..offset + at + 1, text: "" }))
}

/// `count` of the items, evenly apart.
fn spread<T: Copy>(items: Vec<T>, count: usize) -> impl Iterator<Item = T> {
    (0..count).filter_map(move |index| items.get((2 * index + 1) * items.len() / (2 * count)).copied())
}
