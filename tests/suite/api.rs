//! What programs may rely on though no signature shows it.

use std::collections::HashSet;
use std::fmt::Debug;
use std::hash::Hash;
use std::ops::Range;
use std::panic::{RefUnwindSafe, UnwindSafe};

use reback::lab::{
    Analysis, AnalysisOptions, BreakPoints, Engine, Engines, FindingKind, Generated, GenerationOptions, Move,
    MoveKind, Rejection, Score, Step, StepKind, Traced, Transformation, Transformed,
};
use reback::{
    Action, Alternative, Change, Diagnostic, Document, Editor, Error, Fold, Highlight, Language, Limits,
    Next, Node, NodeId, Outcome, Position, Selection, Symbol, Template, TextEdit, Trivia, Unit, Visit, Work,
};

use crate::support::{json, lua};

fn is_shared<T: Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}

fn is_cloned<T: Clone + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}

fn is_key<T: Clone + Debug + Eq + Hash + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}

fn is_error<T: std::error::Error + Clone + Eq + Send + Sync + 'static>() {}

/// A tuple has a trait if all its members do, and a struct has those of the types in its fields.
#[test]
fn the_public_types_have_their_traits() {
    is_shared::<Engines>();
    is_cloned::<(Language, Limits, Document, Change, Diagnostic, Next, Work, Editor, Outcome)>();
    is_cloned::<(Analysis, AnalysisOptions, Generated, GenerationOptions, Transformed)>();
    is_cloned::<(Traced<Document>, Score, Move, BreakPoints)>();
    is_key::<(Node, NodeId, Visit, Position, Unit, TextEdit, Trivia, Highlight, Fold, Symbol, Template)>();
    is_key::<(Action, Selection, Alternative)>();
    is_key::<(Engine, FindingKind, MoveKind, Step, StepKind, Transformation)>();
    is_error::<Error>();
    is_error::<Rejection>();
}

/// An `impl Iterator` shows these traits of whatever is behind it.
#[test]
fn iterators_cross_threads() {
    fn crosses(_: impl Iterator + Send + Sync) {}
    let document = json("[1]");
    let root = document.root();
    crosses(Language::bundled_names());
    crosses(document.language().extensions());
    crosses(document.diagnostics());
    crosses(document.diagnostics_in(0..3));
    crosses(document.trivia(0..3));
    crosses(document.templates(0..3));
    crosses(document.highlights(0..3));
    crosses(document.folds(0..3));
    crosses(document.symbols(0..3));
    crosses(root.ancestors());
    crosses(root.children());
    crosses(root.children_by_field_name("key"));
    crosses(root.descendants());
    crosses(root.walk());
    document.diagnostics().for_each(|diagnostic| crosses(diagnostic.expected()));
}

#[test]
fn handles_are_equal_only_within_one_document() {
    let one = json("[1 2, <#value#>]");
    let other = one.clone();
    let nodes = [&one, &one, &other].into_iter().flat_map(|document| document.root().descendants());
    assert_eq!(nodes.collect::<HashSet<_>>().len(), 2 * one.root().descendants().count());
    assert!(one.diagnostics().eq(one.diagnostics_in(0..one.len())));
    assert_ne!(one.diagnostics().next(), one.diagnostics().next_back());
    assert_ne!(one.diagnostics().next(), other.diagnostics().next());
}

#[test]
fn a_copy_of_an_editor_has_a_history_of_its_own() {
    let mut editor = Editor::new(json("[1]"));
    editor.restructure(1..2, Action::Duplicate).unwrap();
    let mut copy = editor.clone();
    copy.undo().unwrap();
    editor.restructure(1..2, Action::Replace("2")).unwrap();
    assert_eq!([editor, copy].map(|one| one.into_document().text()), ["[2, 1]", "[1]"]);
}

#[test]
fn no_offset_or_range_makes_a_query_panic() {
    for text in ["", "x = 'é' -- é\nif f( then"] {
        let (document, mut editor) = (lua(text), Editor::new(lua(text)));
        let offsets = [0, 6, 13, text.len(), text.len() + 1, u32::MAX as usize, usize::MAX];
        for range in offsets.iter().flat_map(|&start| offsets.map(|end| Range { start, end })) {
            let (range, offset) = (|| range.clone(), range.start);
            document.diagnostics_in(range()).for_each(drop);
            document.trivia(range()).for_each(drop);
            document.templates(range()).for_each(drop);
            document.highlights(range()).for_each(drop);
            document.folds(range()).for_each(drop);
            document.symbols(range()).for_each(drop);
            _ = (document.diagnostic_after(offset), document.diagnostic_before(offset));
            _ = (document.root().descendant_for_byte_range(range()), document.select(range()).shrink(offset));
            _ = (document.slice(range()), document.position(offset, Unit::Char), document.next_at(offset));
            _ = (editor.preview(range(), Action::SwapWith(range())), editor.alternatives(range()));
        }
    }
}
