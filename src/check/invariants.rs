//! What must hold of a store between edits.

use either::Either::{Left, Right};

use super::{Verdict, ensure};
use crate::store::{Element, Facts, Marks, NodeKey, Ordinal, Store, TokenId};
use crate::{Document, Node, Position, Unit};

/// Checks links, balance, the index, leaks, navigation and losslessness.
pub fn store_is_sound(document: &Document) -> Verdict {
    let store = &document.store;
    store.check_runs()?;
    let (nodes, leaves) = check_tree(store)?;
    ensure(nodes == store.nodes.len(), || {
        format!("{} nodes are stored, and {nodes} are in the tree", store.nodes.len())
    })?;
    ensure(leaves == store.tokens.live(), || {
        format!("{} leaves are stored, and {leaves} are in the tree", store.tokens.live())
    })?;
    let count = |marks| {
        store
            .tokens
            .starting_at(store.token_at(Ordinal::ZERO))
            .filter(|&id| store.tokens[id].is(marks))
            .count()
    };
    let repairs =
        [count(Marks::ERROR), count(Marks::RESUMED), store.errors.len(), store.context_depths.len()];
    ensure(repairs == [document.error_count(); 4], || {
        format!("the records of repairs disagree: {repairs:?}")
    })?;
    document.root().descendants().try_for_each(check_navigation)?;
    check_lossless(document)?;
    check_positions(document)
}

/// How many slots the store has for nodes and tokens, in use or not.
pub fn slots(document: &Document) -> usize {
    document.store.nodes.capacity() + document.store.tokens.capacity()
}

/// Counts the nodes and leaves that hang from the root.
fn check_tree(store: &Store) -> Result<(usize, usize), String> {
    let root = store.root.ok_or("there is no root")?;
    let (mut pending, mut nodes, mut leaves) = (vec![Left(root)], 0, 0);
    let mut previous = TokenId::NONE;
    while let Some(element) = pending.pop() {
        match element {
            Left(node) => {
                let children: Vec<Element> =
                    std::iter::successors(Some(store.first_child(node)), |&child| store.next_sibling(child))
                        .collect();
                check_node(store, node, &children)?;
                pending.extend(children.into_iter().rev());
                nodes += 1;
            }
            Right(leaf) => {
                let is_linked = store.prev_leaf(leaf) == previous
                    && (previous == TokenId::NONE || store.next_leaf(previous) == leaf);
                ensure(is_linked && !store.tokens[leaf].is(Marks::REMOVED), || {
                    format!("leaf {leaves} is out of place")
                })?;
                (previous, leaves) = (leaf, leaves + 1);
            }
        }
    }
    Ok((nodes, leaves))
}

fn check_node(store: &Store, key: NodeKey, children: &[Element]) -> Verdict {
    let node = &store.nodes[key];
    let is_linked = children.iter().all(|&child| store.parent(child) == Some(key))
        && store.first_leaf(children[0]) == node.first
        && store.last_leaf(children[children.len() - 1]) == node.last
        && !node.facts.contains(Facts::KEPT);
    ensure(is_linked, || format!("{node:?} disagrees with its children"))?;
    if node.height == 0 {
        return Ok(());
    }
    let counts = |child: Element| match node.height {
        1 => store.facts(child).contains(Facts::STARTS_ITERATION),
        _ => child.left().is_some_and(|child| store.nodes[child].height == node.height - 1),
    };
    let width = children.iter().filter(|&&child| counts(child)).count();
    let least = if store.outer_chunk(key).is_some() {
        store.sizes.least_chunk_children()
    } else {
        usize::from(node.height.min(2))
    };
    let is_balanced = counts(children[0])
        && (node.height == 1 || width == children.len())
        && width == usize::from(node.width)
        && (least..=store.sizes.chunk_children).contains(&width);
    ensure(is_balanced, || format!("the chunk {node:?}, with {width} children, is out of balance"))
}

fn check_navigation(node: Node) -> Verdict {
    let (mut previous, range) = (None::<Node>, node.byte_range());
    for child in node.children() {
        let own = child.byte_range();
        let is_in_order = previous.map_or(range.start, |previous| previous.byte_range().end) <= own.start
            && own.start <= own.end
            && own.end <= range.end;
        ensure(is_in_order && child.parent() == Some(node) && child.prev_sibling() == previous, || {
            format!("{child:?} is out of place in {node:?}")
        })?;
        previous = Some(child);
    }
    ensure(node.last_child() == previous, || format!("{node:?} has the wrong last child"))
}

fn check_lossless(document: &Document) -> Verdict {
    let tokens = document.root().descendants().filter(|node| node.is_token());
    let mut pieces: Vec<_> = tokens.map(|token| (token.byte_range().start, token.text())).collect();
    pieces.extend(
        document.trivia(0..document.len()).map(|trivia| (trivia.byte_range.start, trivia.text.into())),
    );
    pieces.sort();
    let spelled: String = pieces.into_iter().map(|(_, text)| text).collect();
    ensure(spelled == document.text(), || "tokens and trivia do not spell the text".to_owned())
}

/// Against a count from the start, at some sixty offsets.
fn check_positions(document: &Document) -> Verdict {
    let text = document.text();
    let (mut line, mut line_start) = (1, 0);
    for (count, (offset, c)) in text.char_indices().chain([(text.len(), ' ')]).enumerate() {
        let splits_crlf = c == '\n' && text[..offset].ends_with('\r');
        if count % (text.len() / 60 + 1) == 0 && !splits_crlf {
            let before = &text[line_start..offset];
            for (unit, width) in [
                (Unit::Utf8, before.len()),
                (Unit::Utf16, before.encode_utf16().count()),
                (Unit::Char, before.chars().count()),
            ] {
                let position = Position { line, column: width + 1 };
                let agrees = document.position(offset, unit) == Some(position)
                    && document.offset(position, unit) == Some(offset);
                ensure(agrees, || format!("offset {offset} should be {position:?} in {unit:?}"))?;
            }
        }
        if matches!(c, '\n' | '\r') {
            (line, line_start) = (line + usize::from(!splits_crlf), offset + 1);
        }
    }
    Ok(())
}
