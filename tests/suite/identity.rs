//! Which nodes keep their ids, and what a change reports.

use reback::{Document, NodeId};

use crate::support::{edit, find, json, lua, parse};

fn ids(document: &Document) -> Vec<NodeId> {
    document.root().descendants().map(|node| node.id()).collect()
}

fn texts(document: &Document, ids: &[NodeId]) -> Vec<String> {
    let mut texts: Vec<String> =
        ids.iter().map(|&id| document.node(id).unwrap().text().into_owned()).collect();
    texts.sort();
    texts
}

#[test]
fn replacing_a_value_replaces_only_that_token() {
    let mut document = json(r#"{"a": [1, {"b": 2}], "c": 3}"#);
    let two = find(&document, "number", "2").id();
    let change = edit(&mut document, 16..17, "null");
    assert_eq!((change.removed(), texts(&document, change.made())), (&[two][..], vec!["null".to_owned()]));
    assert_eq!(change.changed_ranges(), std::slice::from_ref(&(15..20)));
    assert_eq!(document.node(two), None);
}

#[test]
fn a_removed_id_never_names_another_node() {
    let mut document = json("[[1]]");
    let gone = [find(&document, "array", "[1]").id(), find(&document, "number", "1").id()];
    // More rounds than a token's slot has generations.
    for _ in 0..70_000 {
        document.edit(1..4, "").unwrap();
        document.edit(1..1, "[1]").unwrap();
        assert_eq!(gone.map(|id| document.node(id)), [None; 2]);
    }
}

#[test]
fn a_lookalike_put_in_front_does_not_take_the_id() {
    let mut document = json(r#"[{"b": 2}]"#);
    let object = find(&document, "object", r#"{"b": 2}"#).id();
    assert_eq!(edit(&mut document, 1..1, r#"{"a": 1}, "#).removed(), []);
    assert_eq!(document.node(object).unwrap().text(), r#"{"b": 2}"#);
}

#[test]
fn an_opener_typed_in_an_array_makes_the_inner_array_the_new_one() {
    let mut document = json("[1, 2, 3]");
    let outer = document.root().first_child().unwrap().id();
    edit(&mut document, 4..4, "[");
    assert_eq!(document.root().first_child().unwrap().id(), outer);
}

#[test]
fn typing_a_statement_keeps_every_other_node() {
    let mut document = lua("local a = f(1) + 2\n\nif a then\n  g(a.b)\nend\nwhile a do end\nreturn a");
    let before = ids(&document);
    for (key, offset) in "do local b = 1 end ".split_inclusive(|_| true).zip(19..) {
        edit(&mut document, offset..offset, key);
    }
    assert!(before.iter().all(|&id| document.node(id).is_some()));
}

#[test]
fn nodes_that_are_parsed_again_keep_their_ids() {
    let mut document = lua("t[f(1)].x = a + b * c do end");
    let before = ids(&document);
    let change = edit(&mut document, 5..5, ", 2");
    assert_eq!(
        (texts(&document, change.made()), change.removed()),
        (vec![",".to_owned(), "2".to_owned()], &[][..])
    );
    assert!(before.iter().all(|&id| document.node(id).is_some()));
}

#[test]
fn an_empty_node_beside_an_edit_keeps_its_id() {
    let mut document = lua("do end x = 1");
    let block = find(&document, "block", "").id();
    edit(&mut document, 7..7, "local ");
    assert_eq!(find(&document, "block", "").id(), block);
}

#[test]
fn a_transaction_keeps_what_its_edits_one_by_one_would_not() {
    let text = "a = 1\nb = 2\nc = 3 -- ]]";
    let (mut together, mut in_turn) = (lua(text), lua(text));
    let last = [&together, &in_turn].map(|document| find(document, "assignment", "c = 3").id());
    together.edit_all([(11..11, "]]"), (6..6, "--[[")]).unwrap();
    in_turn.edit(6..6, "--[[").unwrap();
    in_turn.edit(15..15, "]]").unwrap();
    assert_eq!(together.text(), in_turn.text());
    assert_eq!((together.node(last[0]).is_some(), in_turn.node(last[1]).is_some()), (true, false));
}

#[test]
fn the_root_of_a_left_recursion_becomes_an_operand() {
    let mut document = parse("E -> E + n | n", "n");
    let first = document.root().id();
    edit(&mut document, 1..1, " + n");
    assert_eq!(document.root().first_child().unwrap().id(), first);
}
