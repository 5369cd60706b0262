//! What surrounds structural edits: ids, reports, holes, selections, history and work.

use reback::Action::{self, *};
use reback::{Document, Editor, NodeId, Selection, check};

use crate::structure::editor;
use crate::support::{find, json, lua, messages, open};

fn ids(document: &Document, kind: &str, text: &str) -> Vec<NodeId> {
    find(document, kind, text).descendants().map(|node| node.id()).collect()
}

#[test]
fn moved_nodes_keep_their_ids_and_a_copy_gets_its_own() {
    let mut editor = editor("lua", "if a then end\nf(x, {1})\n");
    let both = |editor: &Editor| {
        [("if_statement", "if a then end"), ("call", "f(x, {1})")]
            .map(|(kind, text)| ids(editor.document(), kind, text))
    };
    let before = both(&editor);
    let change = editor.restructure(0..13, SwapNext).unwrap().change;
    assert_eq!((both(&editor), change.made(), change.removed()), (before.clone(), &[][..], &[][..]));

    let change = editor.restructure(0..9, Duplicate).unwrap().change;
    assert_eq!((both(&editor), change.made().len()), (before.clone(), before[1].len()));
    editor.edit(0..20, "").unwrap();
    assert!(before[1].iter().all(|&id| editor.document().node(id).is_none()));
    assert_eq!(ids(editor.document(), "if_statement", "if a then end"), before[0]);
}

#[test]
fn an_edit_reports_the_least_text_that_it_changed() {
    let mut editor = editor("json", "[1, [2, 3]]");
    let edits = editor.preview(4..10, Unwrap).unwrap();
    assert_eq!(editor.restructure(4..10, Unwrap).unwrap().text_edits, edits);
    let edits: Vec<_> = edits.iter().map(|edit| (edit.byte_range.clone(), &*edit.text)).collect();
    assert_eq!(edits, [(4..5, ""), (9..10, "")]);
}

#[test]
fn a_hole_is_a_token_that_any_parse_reads_and_reports() {
    let document = lua("x = <#expression#> * <#name#>");
    assert_eq!(
        messages(&document),
        [
            (4..18, "a hole is to be filled with an expression".into()),
            (21..29, "a hole is to be filled with a name".into())
        ]
    );
    let hole = find(&document, "HOLE", "<#expression#>");
    assert!(
        hole.is_hole()
            && hole.field_name() == Some("left")
            && document.diagnostics().all(|one| one.is_hole())
    );
    assert_eq!(
        messages(&json("{<#value#>: 1}")),
        [(1..10, "expected a string or `}`, found `<#value#>`".into())]
    );
}

#[test]
fn text_that_only_looks_like_a_hole_is_lexed_by_the_grammar() {
    assert_eq!(lua("x = a <#t and '<#name#>' -- <#name#>").diagnostics().len(), 0);
    assert_eq!(open("latex", "<#other#>").diagnostics().len(), 0);
}

#[test]
fn a_hole_lists_its_alternatives_and_expands() {
    let mut editor = editor("json", "[<#value#>]");
    let listed: Vec<_> =
        editor.alternatives(1..10).into_iter().map(|one| format!("{}: {}", one.name, one.text)).collect();
    let expected =
        ["object: {<#string#>: <#value#>}", "array: [<#value#>]", "string: <#string#>", "number: <#number#>"];
    assert_eq!((&listed[..4], listed.len()), (&expected.map(String::from)[..], 7));
    assert_eq!(
        editor.wrappers(1..10).into_iter().map(|one| one.name).collect::<Vec<_>>(),
        ["object", "array"]
    );

    let mut editor = crate::structure::editor("lua", "do\n  <#statement#>\nend");
    let alternative = editor.alternatives(5..18).into_iter().find(|one| one.name == "if_statement").unwrap();
    editor.restructure(5..18, Replace(&alternative.text)).unwrap();
    assert_eq!(editor.document().text(), "do\n  if <#expression#> then\n    <#statement#>\n  end\nend");
}

#[test]
fn every_required_child_in_the_samples_can_be_deleted_and_put_back() {
    for (name, sample) in check::SAMPLES {
        let (document, mut editor) = (open(name, sample), editor(name, sample));
        let nodes = document
            .root()
            .descendants()
            .skip(1)
            .filter(|node| node.is_named() && !node.text().trim().is_empty());
        let (mut count, mut deleted) = (0, 0);
        for node in nodes {
            count += 1;
            let Ok(outcome) = editor.restructure(node.byte_range(), Delete) else { continue };
            deleted += 1;
            let reopened = open(name, &editor.document().text());
            assert!(reopened.diagnostics().all(|one| one.is_hole()), "{name}: {node:?}");
            if reopened.diagnostics().len() > 0 && node.is_token() {
                editor.restructure(outcome.selection, Replace(&node.text())).unwrap();
            }
            while editor.undo().unwrap().is_some() {}
        }
        println!("{name}: {deleted} of {count}");
        assert!(deleted * 100 >= count * 90, "{name}: {deleted} of {count}");
    }
}

#[test]
fn selections_pass_over_punctuation_and_over_nodes_of_one_range() {
    let document = lua("if a then f(1, nil, {}) g() end");
    let text = |selection: Option<Selection>| {
        selection.map(|one| document.slice(one.byte_range()).unwrap().into_owned()).unwrap_or_default()
    };
    let nil = document.select(18..18);
    assert_eq!(
        [Some(nil), nil.next(), nil.previous(), nil.extend_next(), nil.parent()].map(text),
        ["nil", "{}", "1", "nil, {}", "(1, nil, {})"]
    );
    assert_eq!([nil.first_child(), nil.next().unwrap().next()].map(text), ["", ""]);
    assert_eq!(
        [document.select(5..6), document.select(13..17)].map(Some).map(text),
        [document.text(), "(1, nil, {})".into()]
    );

    let outwards: Vec<_> = std::iter::successors(Some(nil), |one| one.expand()).collect();
    let texts: Vec<_> = outwards.iter().map(|&one| text(Some(one))).collect();
    assert_eq!(texts[1..5], ["1, nil, {}", "(1, nil, {})", "f(1, nil, {})", "f(1, nil, {}) g()"]);
    assert!(outwards.array_windows().all(|[inner, outer]| outer.shrink(16) == Some(*inner)));
    assert_eq!([outwards[4].first_child(), outwards[4].last_child()].map(text), ["f(1, nil, {})", "g()"]);
}

#[test]
fn problems_are_found_from_any_offset() {
    let document = json("[<#value#>, 1 2, @, <#value#>]");
    let starts: Vec<_> = document.diagnostics().map(|one| one.byte_range().start).collect();
    assert_eq!(starts, [1, 13, 17, 20]);
    for offset in 0..=document.len() {
        let found = [document.diagnostic_after(offset), document.diagnostic_before(offset)]
            .map(|one| one.map(|one| one.byte_range().start));
        assert_eq!(
            found,
            [
                starts.iter().find(|&&at| at > offset).copied(),
                starts.iter().rfind(|&&at| at < offset).copied()
            ]
        );
        let touching = document
            .diagnostics()
            .filter(|one| one.byte_range().start <= offset + 2 && offset <= one.byte_range().end);
        assert_eq!(document.diagnostics_in(offset..offset + 2).len(), touching.count());
    }
}

#[test]
fn undo_takes_back_a_word_a_run_of_erasing_a_paste_or_a_structural_edit() {
    let mut editor = editor("lua", "");
    "local ab = 12"
        .chars()
        .enumerate()
        .for_each(|(at, key)| _ = editor.edit(at..at, &key.to_string()).unwrap());
    (11..13).rev().for_each(|at| _ = editor.edit(at..at + 1, "").unwrap());
    editor.edit(11..11, "f(x)").unwrap();
    editor.restructure(13..14, Duplicate).unwrap();
    let (last, mut texts) = (editor.revision(), Vec::new());
    while editor.undo().unwrap().is_some() {
        texts.push(editor.document().text());
    }
    assert_eq!(
        texts,
        ["local ab = f(x)", "local ab = ", "local ab = 12", "local ab = ", "local ab ", "local ", ""]
    );
    assert_eq!(editor.revision(), 0);
    while editor.redo().unwrap().is_some() {}
    assert_eq!((editor.document().text(), editor.revision()), ("local ab = f(x, x)".into(), last));

    assert_eq!(editor.undo().unwrap().unwrap().selection, 13..14);
    editor.edit(0..0, " ").unwrap();
    assert!(editor.redo().unwrap().is_none() && editor.revision() > last);
    editor.clear_history();
    assert!(editor.undo().unwrap().is_none());
}

#[test]
fn a_structural_edit_in_a_million_elements_takes_logarithmic_work() {
    let actions: [Action; 11] = [
        Replace("true"),
        InsertBefore("8"),
        InsertAfter("8"),
        Delete,
        Duplicate,
        SwapNext,
        MoveBefore(2..5),
        Wrap("[]"),
        Unwrap,
        Slurp,
        Barf,
    ];
    let [small, large] = [1000, 1_000_000].map(|count| {
        let mut editor = editor("json", &format!("[[{}7]]", "[7],".repeat(count)));
        let middle = 2 + 2 * count..5 + 2 * count;
        let mut work =
            |range, action: &Action| editor.restructure(range, action.clone()).unwrap().change.work().total();
        let mut works = vec![work(middle.clone(), &Split), work(1..2 + 2 * count, &Join)];
        for action in &actions {
            works.push(editor.restructure(middle.clone(), action.clone()).unwrap().change.work().total());
            editor.undo().unwrap();
        }
        works
    });
    println!("{small:?}\n{large:?}");
    assert!(
        small.iter().zip(&large).all(|(small, large)| *large <= 3 * small),
        "{small:?} against {large:?}"
    );
}
