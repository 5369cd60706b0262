//! The interface of a document: edits, navigation and positions.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use reback::{Document, Language, Limits, Node, Position, Unit, check};

use crate::support::{find, json, lua, messages, parse, sexp};

#[test]
fn a_bad_edit_changes_nothing() {
    let mut document = json(r#"["é"]"#);
    let backwards = std::ops::Range { start: 2, end: 1 };
    for (range, cause) in [
        (3..4, "splits a character"),
        (2..3, "splits"),
        (0..7, "out of bounds"),
        (usize::MAX..usize::MAX, "out of bounds"),
        (backwards, "ends before"),
    ] {
        assert!(document.edit(range.clone(), "x").unwrap_err().message().contains(cause));
        assert!(document.edit_all([(0..0, " "), (range, "x")]).is_err());
    }
    assert_eq!(
        document.edit_all([(0..2, ""), (1..1, "x")]).unwrap_err().message(),
        "the ranges 0..2 and 1..1 overlap"
    );
    assert_eq!(document.text(), r#"["é"]"#);
}

#[test]
fn a_transaction_counts_in_the_old_text_and_keeps_the_order_of_insertions() {
    let mut document = json("[1, 2]");
    document.edit_all([(4..5, "22"), (1..1, "3, "), (1..1, "4, "), (1..2, "11")]).unwrap();
    assert_eq!(document.text(), "[3, 4, 11, 22]");
    assert!(document.edit_all([]).unwrap().changed_ranges().is_empty());
}

#[test]
fn navigation_by_field_sibling_and_parent() {
    let document = lua("for i = 1, n do t.x = -i end");
    let statement = document.root().first_child().unwrap();
    let limit = statement.child_by_field_name("limit").unwrap();
    assert_eq!(
        (limit.text(), limit.prev_sibling().unwrap().kind(), limit.next_sibling().unwrap().kind()),
        ("n".into(), ",", "do")
    );
    assert_eq!(statement.child_by_field_name("step"), None);
    let table = find(&document, "name", "t");
    assert_eq!(table.field_name(), Some("table"));
    assert_eq!(
        table.ancestors().map(Node::kind).collect::<Vec<_>>(),
        ["field_expression", "variable_list", "assignment", "block", "numeric_for", "chunk"]
    );
}

#[test]
fn a_label_reaches_through_repetitions_and_hidden_rules() {
    let document =
        parse(r#"s = item:_x* "."; _x = "a" | inner:"b" "c";"#, &format!("{}bc.", "a".repeat(100)));
    assert_eq!(document.root().children_by_field_name("item").count(), 101);
    assert_eq!(document.root().child_by_field_name("inner").unwrap().text(), "b");
}

#[test]
fn navigation_by_offset() {
    let document = json(" [10, [20] ] ");
    let at = |range| document.root().descendant_for_byte_range(range).map(|node| node.text().into_owned());
    assert_eq!(
        [at(2..2), at(3..4), at(4..4), at(7..10)],
        ["10", "10", ",", "[20]"].map(|text| Some(text.to_owned()))
    );
    assert_eq!(
        [at(10..11), at(13..13), at(0..14)],
        [Some("[10, [20] ]".to_owned()), Some(document.text()), None]
    );
    assert_eq!(find(&document, "array", "[20]").descendant_for_byte_range(2..3), None);
}

#[test]
fn positions_in_each_unit_and_with_each_line_end() {
    let document = lua("a = 1\r\nb = 2\rc = '😀é' d = 3\n");
    let d = find(&document, "name", "d").byte_range().start;
    for (unit, column) in [(Unit::Utf8, 14), (Unit::Utf16, 11), (Unit::Char, 10)] {
        assert_eq!(document.position(d, unit), Some(Position { line: 3, column }));
        assert_eq!(document.offset(Position { line: 3, column }, unit), Some(d));
    }
    let offset = |line, column| document.offset(Position { line, column }, Unit::Utf16);
    assert_eq!(
        [offset(1, 99), offset(3, 7), offset(4, 1), offset(5, 1), offset(0, 1)],
        [Some(5), Some(18), Some(document.len()), None, None]
    );
    assert_eq!([document.position(19, Unit::Utf8), document.position(99, Unit::Utf8)], [None; 2]);
}

#[test]
fn a_missing_element_stands_beside_the_text_of_its_node() {
    let document = json("{\"a\": 1,  : 2  ");
    assert_eq!(
        messages(&document),
        [(10..10, "expected a string".to_owned()), (13..13, "expected `}`".to_owned())]
    );
    assert_eq!(find(&document, "pair", ": 2").first_child().map(Node::is_missing), Some(true));
}

#[test]
fn a_fix_has_no_space_where_the_grammar_skips_none() {
    let mut document = parse(r#"s = "(" "a" ")";"#, "()");
    let fix = document.diagnostics().next().unwrap().fix().unwrap();
    document.edit(fix.byte_range, &fix.text).unwrap();
    assert_eq!((document.text(), messages(&document)), ("(a)".to_owned(), vec![]));
}

#[test]
fn parsing_from_any_rule() {
    let lua = Language::bundled("lua").unwrap();
    let tree = |rule, text| sexp(&Document::new(&lua.starting_at(rule).unwrap(), text).unwrap());
    assert_eq!(tree("attribute", "<close>"), "(attribute < close >)");
    assert_eq!(tree("_expression", "1 + 2"), "(expression (binary_expression 1 + 2))");
    assert_eq!(tree("call", "f{}"), "(call f (arguments (table { })))");
    assert_eq!(lua.starting_at("nope").unwrap_err().message(), "the grammar has no rule `nope`");
}

#[test]
fn messages_and_sexps_hold_no_control_characters() {
    let document = json("[\u{1b}\u{202e}]");
    assert!(messages(&document)[0].1.ends_with(r"found `\u{1b}\u{202e}`"));
    assert_eq!(sexp(&document), r#"(document (array [ (ERROR "\u{1b}\u{202e}") ]))"#);
}

#[test]
fn documents_and_languages_cross_threads() {
    let (language, mut document) = (Language::bundled("json").unwrap(), json("[]"));
    std::thread::scope(|scope| {
        scope.spawn(|| Document::new(&language, "1").unwrap());
        scope.spawn(|| document.edit(1..1, "1").unwrap());
    });
    assert_eq!(
        std::thread::scope(|scope| scope.spawn(|| sexp(&document)).join().unwrap()),
        "(document (array [ 1 ]))"
    );
}

fn limits(adjust: impl FnOnce(&mut Limits)) -> Limits {
    let mut limits = Limits::default();
    adjust(&mut limits);
    limits
}

#[test]
fn a_text_over_its_limit_is_refused_and_nothing_changes() {
    let short = Language::bundled("json").unwrap().with_limits(limits(|limits| limits.text_bytes = 5));
    assert_eq!(Document::new(&short, "[1, 2]").unwrap_err().limit(), Some(5));
    let mut document = Document::new(&short, "[1,2]").unwrap();
    assert_eq!(document.edit(1..1, "3").unwrap_err().limit(), Some(5));
    check::equals_fresh_parse(&document, "[1,2]").unwrap();
}

#[test]
fn the_limits_of_a_grammar_can_be_lowered_and_raised() {
    let limit = |source: &str, limits| Language::from_source_within(source, limits).err().map(|e| e.limit());
    let long = format!("a = \"x\"; //{}", "-".repeat(1 << 20));
    assert_eq!(limit(&long, Limits::default()), Some(Some(1 << 20)));
    assert_eq!(limit(&long, limits(|limits| limits.grammar_bytes = 2 << 20)), None);
    let wide = "token t = /[ab]*a[ab]{10}/; a = t;";
    assert_eq!(limit(wide, Limits::default()), None);
    assert_eq!(limit(wide, limits(|limits| limits.automaton_bytes = 5000)), Some(Some(5000)));
}

#[test]
fn every_edit_fails_until_the_text_is_within_the_limit_of_steps() {
    let few = limits(|limits| (limits.steps, limits.steps_per_token) = (200, 0));
    let mut document = Document::new(&Language::bundled("json").unwrap().with_limits(few), "[1]").unwrap();
    assert_eq!(document.edit(1..1, &"1,".repeat(500)).unwrap_err().limit(), Some(200));
    assert_eq!(document.edit(1..2, "2").unwrap_err().limit(), Some(200), "no kind has changed");
    assert_eq!(document.settle().unwrap_err().limit(), Some(200));
    document.edit(3..1001, "").unwrap();
    check::equals_fresh_parse(&document, "[2,1]").unwrap();
}

#[test]
fn a_parse_is_cancelled_from_another_thread_and_the_document_recovers() {
    let flag = Arc::new(AtomicBool::new(false));
    let patient = limits(|limits| (limits.steps, limits.cancel) = (1 << 26, Some(flag.clone())));
    let sums = Language::from_source_within("E -> E + E | n", patient).unwrap();
    let mut document = Document::new(&sums, "n").unwrap();
    let runaway = " + n".repeat(3000) + " n";
    let error = std::thread::scope(|scope| {
        let parse = scope.spawn(|| document.edit(1..1, &runaway).unwrap_err());
        flag.store(true, Ordering::Relaxed);
        parse.join().unwrap()
    });
    assert!(error.is_cancelled() && error.limit().is_none(), "{error}");
    assert_eq!(document.text(), format!("n{runaway}"));
    assert!(Document::new(&sums, &document.text()).unwrap_err().is_cancelled());

    let (len, valid) = (document.len(), format!("n{}", " + n".repeat(3000)));
    assert!(document.edit(len - 2..len, "").unwrap_err().is_cancelled());
    flag.store(false, Ordering::Relaxed);
    for recover in [Document::settle, |document: &mut Document| document.edit(0..1, "n")] {
        let mut document = document.clone();
        recover(&mut document).unwrap();
        check::equals_fresh_parse(&document, &valid).unwrap();
    }
}
