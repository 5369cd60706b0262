//! Follow-the-cursor mode.

use reback::{Document, NodeId, check};

use crate::support::open;

/// The text with each missing element in `‹›` and each error node in `«»`.
fn marked(document: &Document) -> String {
    let mut marks = Vec::new();
    for node in document.root().descendants() {
        let range = node.byte_range();
        if node.is_missing() {
            marks.push((range.start, format!("‹{}›", node.kind())));
        } else if node.is_error() {
            marks.extend([(range.start, "«".to_owned()), (range.end, "»".to_owned())]);
        }
    }
    let mut text = document.text();
    marks.iter().rev().for_each(|(at, mark)| text.insert_str(*at, mark));
    text
}

/// Follows the cursor at `|`.
fn at_cursor(language: &str, text: &str) -> Document {
    let mut document = open(language, &text.replacen('|', "", 1));
    document.follow_cursor(text.find('|').unwrap()).unwrap();
    document
}

/// `⌫` erases, and `←` and `→` move. Returns the work.
fn press(document: &mut Document, keys: &str) -> u64 {
    let press = |key: char| {
        let at = document.cursor().unwrap();
        match key {
            '⌫' => document.edit(at - 1..at, ""),
            '←' => document.follow_cursor(at - 1),
            '→' => document.follow_cursor(at + 1),
            _ => document.edit(at..at, &key.to_string()),
        }
    };
    keys.chars().map(press).map(|change| change.unwrap().work().total()).sum()
}

#[track_caller]
fn assert_settles(document: &mut Document) {
    document.settle().unwrap();
    assert_eq!(document.cursor(), None);
    check::equals_fresh_parse(document, &document.text()).unwrap();
}

#[track_caller]
fn assert_typed(language: &str, text: &str, keys: &str, expected: &str) {
    let mut document = at_cursor(language, text);
    press(&mut document, keys);
    assert_eq!(marked(&document), expected);
    assert_settles(&mut document);
}

#[test]
fn what_is_typed_is_wedged_in_before_what_follows() {
    assert_typed("c", "void f() { | g(); }", "if (a) {", "void f() { if (a) {‹}› g(); }");
    assert_typed("c", "void f() { | g(); }", "if (a)", "void f() { if (a)‹statement› g(); }");
    assert_typed("lua", "| g()", "x =", "x =‹expression_list› g()");
    assert_typed("json", "[| 2]", "{\"k\": [", "[{\"k\": [‹]›‹}›‹,› 2]");
    assert_typed(
        "pascal",
        "program p; begin | g end.",
        "repeat f",
        "program p; begin repeat f‹until›‹expression›‹;› g end.",
    );
}

#[test]
fn what_follows_keeps_its_construct_when_its_start_is_lost() {
    assert_typed("c", "void f() { if (a) { g();| h(); } }", " }", "void f() { if (a) { g(); } ‹{›h(); } }");
    assert_typed(
        "c",
        "void f() { if (a) { g();| h(); } }",
        "} else {",
        "void f() { if (a) { g();} else { h(); } }",
    );
    assert_typed("c", "void f() {| g(); }", "⌫", "void f()  ‹{›g(); }");
}

#[test]
fn moving_the_cursor_takes_more_text_in() {
    assert_typed("lua", "| g() h()", "do→→→→", "do g()‹end› h()");
    assert_typed("lua", "| g() h()", "do→→→→→→→→", "do g() h()‹end›");
    assert_typed("lua", "| g() h()", "do→→→→←←←←←", "do g()‹end› h()");
}

#[test]
fn a_displaced_token_is_probed_again() {
    assert_typed("json", "[1|]", "]", "[1]«]»");
    assert_typed("json", "[1|]", "]⌫", "[1]");
    assert_typed("lua", "f(a|) g()", ") h(b", "f(a) h(b) g()");
}

#[test]
fn what_was_typed_into_the_start_of_a_word_and_erased_leaves_no_error() {
    assert_typed("c", "void f() { |g(); }", "if (a) {⌫⌫⌫⌫⌫⌫⌫⌫", "void f() { g(); }");
}

#[test]
fn a_token_that_would_displace_the_rest_is_set_aside() {
    assert_typed("json", "[1|, 2, 3, 4]", "]", "[1«]», 2, 3, 4]");
}

#[test]
fn an_unclosed_comment_or_string_ends_at_the_cursor() {
    assert_typed("c", "| int a; /* b */", "/* x", "«/* x »int a; /* b */");
    assert_typed("c", "| int a; /* b */", "/* x */", "/* x */ int a; /* b */");
    assert_typed("c", "| int a; /* b */", "/* x\ny", "«/* x\ny »int a; /* b */");
    assert_typed("lua", "f(|) g() h()", "[[x", "f(«[[x») g() h()");
}

/// Types into the middle of `count` functions of five lines, and returns the work.
fn work_of_typing_in_c(count: usize) -> u64 {
    let function = |n| {
        format!("int f{n}(int a) {{\n  int b = a * 2; /* twice */\n  puts(\"b\");\n  return a + b;\n}}\n")
    };
    let mut text: String = (0..count).map(function).collect();
    let at = text.find(&format!("f{}(", count / 2)).unwrap();
    text.insert(at + text[at..].find("\n  puts").unwrap(), '|');
    let mut document = at_cursor("c", &text);
    let functions = |document: &Document| -> Vec<(NodeId, NodeId)> {
        document.root().children().map(|one| (one.id(), one.last_child().unwrap().id())).collect()
    };
    let (before, mut work) = (functions(&document), 0);
    assert_eq!(before.len(), count);
    for key in "\n  if (a > 1) {\n    /* both */\n    if (b) { puts(\"{ /* \\\" }\"); }\n  }".chars() {
        let cursor = document.cursor().unwrap();
        let change = document.edit(cursor..cursor, &key.to_string()).unwrap();
        work += change.work().total();
        assert!(functions(&document) == before, "{key:?} at {cursor} changed a function");
        let own = document.node(before[count / 2].0).unwrap().byte_range();
        assert!(change.changed_ranges().iter().all(|range| own.start < range.start && range.end < own.end));
    }
    assert_settles(&mut document);
    assert!(document.diagnostics().len() == 0 && functions(&document) == before);
    work
}

#[test]
fn typing_in_ten_thousand_lines_of_c_keeps_every_function_and_costs_as_in_a_hundred() {
    let (small, large) = (work_of_typing_in_c(20), work_of_typing_in_c(2000));
    println!("{small} in 100 lines, {large} in 10,000");
    assert!(large <= 2 * small, "{small} against {large}");
}

/// Each line of each sample is typed again, at its own start.
#[test]
fn typing_a_line_of_a_sample_keeps_the_items_after_it() {
    // A JSON text has one item.
    for (name, sample) in check::SAMPLES.into_iter().filter(|&(name, _)| name != "json") {
        let (mut keys, mut kept) = (0, 0);
        for (at, _) in sample.match_indices('\n') {
            let mut document = open(name, sample);
            let later = document.root().children().filter(|item| item.byte_range().start > at).nth(1);
            let Some(later) = later.map(|item| item.id()) else { break };
            document.follow_cursor(at).unwrap();
            for key in sample[at..].chars().take(1 + sample[at + 1..].lines().next().unwrap().chars().count())
            {
                press(&mut document, &key.to_string());
                keys += 1;
                kept +=
                    usize::from(document.node(later).and_then(|item| item.parent()) == Some(document.root()));
            }
            assert_settles(&mut document);
        }
        println!("{name}: {kept} of {keys}");
        assert!(keys > 0 && kept * 100 >= keys * 99, "{name}: {kept} of {keys}");
    }
}

#[test]
fn a_cursor_out_of_bounds_is_refused() {
    let mut document = open("json", "\"é\"");
    assert!(document.follow_cursor(2).is_err() && document.follow_cursor(5).is_err());
    assert_eq!(document.cursor(), None);
}
