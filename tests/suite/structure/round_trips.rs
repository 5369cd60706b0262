//! An edit and its opposite give back the same bytes, at every element of the bundled samples.

use std::ops::Range;

use reback::Action::{self, *};
use reback::{Editor, Node, Outcome, check};

use super::editor;

/// Makes `edit` at each named node, and checks that `opposite` takes it back. Counts the edits made.
fn count_round_trips(
    edits: impl Fn(&mut Editor, Node) -> Vec<Edit>,
    opposite: impl Fn(&Editor, Node, Outcome) -> (Range<usize>, Action<'static>),
) -> usize {
    let mut count = 0;
    let mut faults = String::new();
    for (name, sample) in check::SAMPLES {
        let original = editor(name, sample);
        let nodes = original.document().root().descendants().skip(1);
        let mut editor = original.clone();
        for node in nodes.filter(|node| node.is_named() && !node.text().trim().is_empty()) {
            for edit in edits(&mut editor, node) {
                let action = edit.wrapper.as_deref().map_or(edit.action, Wrap);
                let Ok(outcome) = editor.restructure(node.byte_range(), action.clone()) else { continue };
                let between = editor.document().text();
                let added = edit.wrapper.as_deref().map_or(0, brackets);
                let has_brackets = action != Duplicate && brackets(&between) > brackets(sample) + added;
                // So does a space that keeps two tokens apart, as in a copy of the `T_` of `T_{n}`.
                let has_space = match action {
                    SwapNext => between.len() != sample.len(),
                    _ => name == "latex" && !sample[node.byte_range().end..].starts_with(char::is_whitespace),
                };
                if has_brackets || has_space {
                    editor = original.clone();
                    continue;
                }
                count += 1;
                let (range, back) = opposite(&editor, node, outcome);
                let refusal = editor.restructure(range, back).err();
                let after = editor.document().text();
                if after != sample {
                    let line = after.lines().zip(sample.lines()).find(|(after, before)| after != before);
                    faults += &format!("{name}: {action:?} on {:?}: {refusal:?}, {line:?}\n", node.text());
                }
                editor = original.clone();
            }
        }
    }
    assert!(faults.is_empty(), "{faults}");
    count
}

/// An action, or a text to wrap in.
struct Edit {
    action: Action<'static>,
    wrapper: Option<String>,
}

fn only(action: Action<'static>) -> Vec<Edit> {
    vec![Edit { action, wrapper: None }]
}

/// Those that an edit adds for the sake of precedence or of an `else` stay when it is taken back.
fn brackets(text: &str) -> usize {
    ["(", "{", "begin"].iter().map(|opener| text.matches(opener).count()).sum()
}

#[test]
fn swapping_twice_changes_nothing() {
    // A title and the text after it are siblings too, but to swap them makes another tree.
    let of_like = |editor: &mut Editor, node: Node| {
        let own = editor.document().select(node.byte_range());
        let is_title = own
            .next()
            .is_some_and(|next| own.first().field_name().is_some() && next.first().field_name().is_none());
        if is_title { Vec::new() } else { only(SwapNext) }
    };
    let count = count_round_trips(of_like, |_, _, outcome| (outcome.selection, SwapPrevious));
    assert!(count > 300, "{count}");
}

#[test]
fn deleting_a_copy_changes_nothing() {
    let count = count_round_trips(|_, _| only(Duplicate), |_, _, outcome| (outcome.selection, Delete));
    assert!(count > 500, "{count}");
}

#[test]
fn raising_what_was_wrapped_changes_nothing() {
    let likeliest = |editor: &mut Editor, node: Node| {
        // A block in place of a body is a part of its statement, so `Unwrap` and not `Raise` takes it off.
        let is_block = |name: &str| matches!(name, "block" | "compound" | "compound_statement");
        let offers =
            editor.wrappers(node.byte_range()).into_iter().filter(|one| !is_block(&one.name)).take(1);
        offers.map(|offer| Edit { action: Raise, wrapper: Some(offer.text) }).collect()
    };
    let count = count_round_trips(likeliest, |editor, node, _| {
        // The tokens have kept their ids.
        let tokens = node.descendants().filter(|token| token.is_token() && !token.text().trim().is_empty());
        let ranges: Vec<_> =
            tokens.map(|token| editor.document().node(token.id()).unwrap().byte_range()).collect();
        (ranges[0].start..ranges[ranges.len() - 1].end, Raise)
    });
    assert!(count > 500, "{count}");
}
