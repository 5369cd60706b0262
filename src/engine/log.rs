//! The steps of a parse, for a trace.
//!
//! Descent is read off the trail afterwards, so the inner loop pays nothing for this.

use std::ops::Range;

use super::parser::Parser;
use super::trail::{Event, FrameId};
use crate::language::{Action, Pc};
use crate::limits;
use crate::store::{Kind, RoutineId};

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
    /// Skip, over a call that a failed path of this parse has made.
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
pub(crate) struct Log {
    pub entries: Vec<Entry>,
    pub is_cut_short: bool,
    /// How many events of the trail are in `entries`, and the position after them.
    read: usize,
    at: u32,
}

pub(crate) struct Entry {
    pub kind: StepKind,
    pub subject: Subject,
    pub bytes: Range<u32>,
    /// As that of a frame.
    pub depth: i32,
    pub reason: Option<&'static str>,
}

#[derive(Clone, Copy)]
pub(crate) enum Subject {
    Routine(RoutineId),
    Token(Kind),
}

/// An entry that is yet to be written. Positions are ordinals.
pub(super) struct Note {
    kind: StepKind,
    subject: Option<Subject>,
    tokens: Option<Range<u32>>,
    frame: Option<FrameId>,
    reason: Option<&'static str>,
}

impl Note {
    /// Of the current routine, at the current token.
    pub fn new(kind: StepKind) -> Note {
        Note { kind, subject: None, tokens: None, frame: None, reason: None }
    }

    pub fn of(self, subject: Subject) -> Note {
        Note { subject: Some(subject), ..self }
    }

    pub fn over(self, tokens: Range<u32>) -> Note {
        Note { tokens: Some(tokens), ..self }
    }

    pub fn within(self, frame: FrameId) -> Note {
        Note { frame: Some(frame), ..self }
    }

    pub fn because(self, reason: &'static str) -> Note {
        Note { reason: Some(reason), ..self }
    }
}

impl Log {
    pub(super) fn begin(&mut self, at: u32) {
        (self.read, self.at) = (0, at);
    }
}

impl Parser<'_> {
    /// Whenever the position jumps, this must come after the jump and before the next event.
    #[inline(always)]
    pub fn log(&mut self, note: impl FnOnce(&Self) -> Note) {
        if self.log.as_ref().is_some_and(|log| !log.is_cut_short) {
            self.log_descent();
            self.write(note(self));
        }
    }

    /// Writes what the trail has gained, and takes up the current position.
    #[cold]
    pub fn log_descent(&mut self) {
        while let Some(log) = self.log.as_deref_mut().filter(|log| !log.is_cut_short) {
            let Some(&event) = self.run.trail.events.get(log.read) else { return log.at = self.run.state.at };
            let at = log.at;
            (log.read, log.at) = (log.read + 1, at + u32::from(matches!(event, Event::Token { .. })));
            let (kind, frame, subject, tokens) = match event {
                Event::Token { frame, .. } => (StepKind::Match, frame, self.token_subject(at), at..at + 1),
                Event::Open { frame, pc } => {
                    (StepKind::Call, self.frame(frame).parent, self.subject_of(pc), at..at)
                }
                Event::Close { frame, .. } => {
                    let frame = self.frame(frame);
                    (StepKind::Return, frame.parent, self.subject_of(frame.call), at..at)
                }
                _ => continue,
            };
            self.write(Note::new(kind).of(subject).over(tokens).within(frame));
        }
    }

    /// What the operation `pc` calls or matches.
    pub fn subject_of(&self, pc: Pc) -> Subject {
        match self.program[pc].action {
            Action::Call(routine) => Subject::Routine(routine),
            _ => Subject::Token(self.program.missing_kind(pc)),
        }
    }

    pub fn token_subject(&self, at: u32) -> Subject {
        Subject::Token(self.store.tokens[self.store.token_at(at)].kind)
    }

    #[cold]
    fn write(&mut self, Note { kind, subject, tokens, frame, reason }: Note) {
        let (store, state) = (self.store, self.run.state);
        let span = |at: u32| store.span(store.token_at(at.min(store.token_count() - 1)));
        let tokens = tokens.unwrap_or(state.at..state.at);
        let start = span(tokens.start).start;
        let entry = Entry {
            kind,
            subject: subject.unwrap_or_else(|| Subject::Routine(self.program.notes(state.pc).routine)),
            bytes: start..if tokens.is_empty() { start } else { span(tokens.end - 1).end },
            depth: self.frame(frame.unwrap_or(state.frame)).depth,
            reason,
        };
        if let Some(log) = self.log.as_deref_mut() {
            log.is_cut_short = log.entries.len() == limits::TRACE_STEPS;
            log.entries.extend((!log.is_cut_short).then_some(entry));
        }
    }
}
