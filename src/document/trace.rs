//! What the parser did, step by step.

use std::ops::Range;

use super::{Change, Document};
use crate::engine::{Report, StepKind, Subject, Trace};
use crate::error::Error;
use crate::ids::Kind;
use crate::language::{Language, Program, Storage};
use crate::store::Sizes;

/// The outcome of a parse or an edit, with its steps.
#[derive(Clone, Debug)]
#[must_use = "its result may be an error"]
#[non_exhaustive]
pub struct Traced<T> {
    /// What the call would have given without a trace.
    pub result: Result<T, Error>,
    /// In order. A parse that fails has them too.
    pub steps: Vec<Step>,
    /// Whether steps were left out, after the first million.
    pub is_cut_short: bool,
}

/// One step of the parser.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Step {
    /// What it does.
    pub kind: StepKind,
    /// The rule or the kind of token. A repetition has the name of its rule and a `*`.
    pub name: String,
    /// The tokens that it concerns, in the new text. If none, an empty range at the next token.
    pub byte_range: Range<usize>,
    /// How many nodes are under way, beyond those at the outermost step of the trace.
    pub depth: usize,
    /// For display: a word such as `damaged` that says why, where a kind of step has several causes.
    /// The words follow the engine and may change, so a program should go by [`Step::kind`].
    pub reason: Option<&'static str>,
}

/// As [`Document::new`], with the steps of the parse.
///
/// ```
/// use reback::lab::{self, StepKind};
///
/// let language = reback::Language::from_source("S -> a b | a c")?;
/// let steps = lab::trace(&language, "a c").steps;
/// assert!(steps.iter().any(|step| step.kind == StepKind::DeepBack));
/// # Ok::<(), reback::Error>(())
/// ```
pub fn trace(language: &Language, text: &str) -> Traced<Document> {
    let mut report = Report { trace: Some(Box::default()), ..Report::default() };
    let result = Document::open(language, text, Sizes::NORMAL, &mut report);
    Traced::new(result, report.trace, language)
}

/// As [`Document::edit`], with the steps of the reparse. An edit that keeps the kinds of all tokens has none.
///
/// ```
/// use reback::lab::{self, StepKind};
///
/// let mut document = reback::Document::new(&reback::Language::bundled("json")?, "[1, [2, 3], 4]")?;
/// let traced = lab::trace_edit(&mut document, 1..2, "null");
/// traced.result?;
/// assert_eq!(traced.steps.last().unwrap().kind, StepKind::ReParseDone);
/// # Ok::<(), reback::Error>(())
/// ```
pub fn trace_edit(document: &mut Document, range: Range<usize>, text: &str) -> Traced<Change> {
    let mut trace = Some(Box::default());
    let result =
        document.checked_edit(range, text).and_then(|edit| document.apply_and_trace(&[edit], &mut trace));
    Traced::new(result, trace, document.language())
}

impl<T> Traced<T> {
    fn new(result: Result<T, Error>, trace: Option<Box<Trace>>, language: &Language) -> Traced<T> {
        let Trace { steps: mut entries, is_cut_short } = *trace.unwrap_or_default();
        entries.retain(|entry| !is_machinery(language, entry.kind, entry.subject));
        let outermost = entries.iter().map(|entry| entry.depth).min().unwrap_or(0);
        let steps = entries.into_iter().map(|entry| Step {
            kind: entry.kind,
            name: name(language, entry.subject),
            byte_range: entry.bytes.start.index()..entry.bytes.end.index(),
            depth: (entry.depth - outermost) as usize,
            reason: entry.reason,
        });
        Traced { result, steps: steps.collect(), is_cut_short }
    }
}

/// A left recursion runs as several routines, of which only those that make its nodes are its calls.
fn is_machinery(language: &Language, kind: StepKind, subject: Subject) -> bool {
    let Subject::Routine(id) = subject else { return false };
    let routine = &language.program()[id];
    let is_shown = routine.kind.is_some()
        || routine.storage == Storage::List
        || language.grammar().rule(routine.rule).name.starts_with('_');
    matches!(kind, StepKind::Call | StepKind::Return | StepKind::Recover) && (id == Program::TOP || !is_shown)
}

fn name(language: &Language, subject: Subject) -> String {
    match subject {
        Subject::Token(Kind::NOTHING) => String::new(),
        Subject::Token(kind) => language.kinds().name(kind).to_owned(),
        Subject::Routine(id) => {
            let routine = &language.program()[id];
            let mark = if routine.storage == Storage::List { "*" } else { "" };
            format!("{}{mark}", language.grammar().rule(routine.rule).name)
        }
    }
}
