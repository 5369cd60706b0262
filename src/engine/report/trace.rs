//! The steps of a parse, as a trace shows them.

use std::ops::Range;

use crate::ids::{Kind, RoutineId};
use crate::limits;
use crate::store::Offset;

/// What the parser does in one step of a trace.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum StepKind {
    /// It descends into a rule.
    Call,
    /// It takes a token.
    Match,
    /// It finishes a rule.
    Return,
    /// The path at hand cannot go on at this token.
    Fail,
    /// ShallowBack: it tries another alternative at the same token.
    ShallowBack,
    /// DeepBack: it tries another alternative at an earlier token.
    DeepBack,
    /// Recover: it restores a call from the old tree.
    Recover,
    /// Skip: it takes an old node or a stretch of an old list whole.
    Skip,
    /// It does not skip an old node, for a reason.
    NoSkip,
    /// The memo answers a call that a failed path of this parse has made.
    Recall,
    /// ReBack: it begins again, with more to redo.
    ReBack,
    /// No choice is left, and it repairs the text from here.
    Repair,
    /// A repair puts tokens under an error node.
    Drop,
    /// A repair adds a missing element.
    Invent,
    /// ReParseDone: the rest of the old tree holds.
    ReParseDone,
    /// It meets the old tree but goes on, for a reason.
    NotDone,
}

impl StepKind {
    /// As the command prints it, such as `deep_back`.
    pub fn name(self) -> &'static str {
        match self {
            StepKind::Call => "call",
            StepKind::Match => "match",
            StepKind::Return => "return",
            StepKind::Fail => "fail",
            StepKind::ShallowBack => "shallow_back",
            StepKind::DeepBack => "deep_back",
            StepKind::Recover => "recover",
            StepKind::Skip => "skip",
            StepKind::NoSkip => "no_skip",
            StepKind::Recall => "recall",
            StepKind::ReBack => "re_back",
            StepKind::Repair => "repair",
            StepKind::Drop => "drop",
            StepKind::Invent => "invent",
            StepKind::ReParseDone => "re_parse_done",
            StepKind::NotDone => "not_done",
        }
    }
}

#[derive(Default)]
pub struct Trace {
    pub steps: Vec<TraceStep>,
    /// Whether steps were left out, because there were too many.
    pub is_cut_short: bool,
}

pub struct TraceStep {
    pub kind: StepKind,
    pub subject: Subject,
    pub bytes: Range<Offset>,
    /// How many nodes are under way. Only the differences between steps have a meaning.
    pub depth: i32,
    pub reason: Option<&'static str>,
}

/// The rule or the token that a step is about.
#[derive(Clone, Copy)]
pub enum Subject {
    Routine(RoutineId),
    Token(Kind),
}

impl Trace {
    pub fn push(&mut self, step: TraceStep) {
        if self.steps.len() < limits::TRACE_STEPS {
            self.steps.push(step);
        } else {
            self.is_cut_short = true;
        }
    }
}
