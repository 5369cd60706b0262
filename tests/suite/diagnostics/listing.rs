//! Which diagnostics are reported, and in what order.

use reback::check::{SAMPLES, Subject};
use reback::{Diagnostic, Document, Language};

use super::only;
use crate::support::{edit, open};

const UNCLOSED: &str = "void f(int a) {\n  if (a) {\n    a++;\n}\n";

fn codes(document: &Document) -> Vec<&'static str> {
    document.diagnostics().map(|one| one.code()).collect()
}

/// The diagnostics are in order, and each query gives what a look at all of them does.
#[track_caller]
fn assert_consistent(document: &Document) {
    let all: Vec<Diagnostic> = document.diagnostics().collect();
    assert!(all.is_sorted_by_key(|one| one.byte_range().start), "{all:?}");
    let ends = all.iter().flat_map(|one| [one.byte_range().start, one.byte_range().end]);
    for at in ends.flat_map(|at| [at.saturating_sub(1), at, at + 1]).chain([0, document.len()]) {
        for range in [at..at, 0..at, at..at + 40] {
            let touches = |one: &&Diagnostic| {
                one.byte_range().start <= range.end && range.start <= one.byte_range().end
            };
            let wanted: Vec<_> = all.iter().filter(touches).copied().collect();
            assert_eq!(document.diagnostics_in(range.clone()).collect::<Vec<_>>(), wanted, "in {range:?}");
        }
        assert_eq!(
            document.diagnostic_after(at),
            all.iter().copied().find(|one| one.byte_range().start > at)
        );
        assert_eq!(
            document.diagnostic_before(at),
            all.iter().copied().rfind(|one| one.byte_range().start < at)
        );
    }
}

#[test]
fn a_lost_closer_comes_before_the_later_mistakes_and_hides_none() {
    let document = open("c", &format!("{UNCLOSED}void g(void) {{\n  a = 1 + ;\n  h(<#expression#>);\n}}\n"));
    assert_eq!(codes(&document), ["unclosed", "missing", "hole"]);
    assert_consistent(&document);
}

#[test]
fn among_many_problems_only_the_opener_and_the_fix_go_back_past_another() {
    // Near the end of the text, one repair would serve for the last error and for the closer.
    let faulty = "void g(void) {\n  a = 1 + ;\n}\n".repeat(40);
    let document = open("c", &format!("{UNCLOSED}{faulty}{}", "void h(void) {\n  a = 1;\n}\n".repeat(40)));
    let last = document.diagnostics().next_back().unwrap();
    assert_eq!((document.diagnostics().len(), last.byte_range().start), (41, document.len() - 1));
    assert_eq!(last.opener().unwrap().byte_range().start, UNCLOSED.rfind('{').unwrap());
    assert_eq!(last.fix().unwrap().byte_range.start, UNCLOSED.len() - "\n}\n".len());
    assert_consistent(&document);
}

#[test]
fn a_lost_quote_is_one_error_though_it_turns_its_line_inside_out() {
    for (language, text) in [
        ("lua", "f(\"a, \"b c\", \"d\")\ng()"),
        ("lua", "if a then b = \"c end\ng()"),
        ("pascal", "begin\n  WriteLn('a: , x:1, ' (', y, ')');\nend."),
    ] {
        assert_eq!(only(&open(language, text)).message(), "unclosed string");
    }
    assert_eq!(codes(&open("json", "[1 2, \"a\n]")), ["missing", "malformed-token"]);
}

#[test]
fn many_lost_closers_stay_in_order() {
    let document = open("lua", &"f(function()\n  do\n    g()\n  h()\nend)\n".repeat(40));
    assert_eq!(document.diagnostics().len(), 40);
    assert!(document.diagnostics().all(|one| one.opener().unwrap().text() == "do"));
    assert_consistent(&document);
}

#[test]
fn whatever_line_is_removed_the_queries_agree_with_the_list() {
    for (language, text) in SAMPLES {
        let mut document = open(language, text);
        let mut start = 0;
        for line in text.split_inclusive('\n') {
            edit(&mut document, start..start + line.len(), "");
            assert_consistent(&document);
            edit(&mut document, start..start, line);
            start += line.len();
        }
    }
}

/// The checker's lists have tiny chunks. After this edit one of them begins at a missing `;`, as none does in a
/// fresh parse.
#[test]
fn no_diagnostic_depends_on_where_a_chunk_begins() {
    let pl0 = Language::bundled("pl0").unwrap();
    let mut subject = Subject::open(&pl0, "BEGIN;f s o s S\nEND=p", true).unwrap().unwrap();
    assert_eq!(subject.edit(&[(14..14, "t o\n begin\n ")]), Ok(true));
}
