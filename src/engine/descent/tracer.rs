//! Writes the trace of an attempt.
//!
//! Calls, matches, returns and recovered calls are read off the machine afterwards, so the parser's loop pays
//! nothing for them. Only the rarer steps are noted as they happen.

use std::ops::Range;

use crate::engine::machine::{Context, Event, EventId, FrameId, Machine};
use crate::engine::report::{StepKind, Subject, Trace, TraceStep};
use crate::ids::Site;
use crate::language::{Action, Pc};
use crate::store::{NodeKey, Ordinal};

pub struct Tracer<'a> {
    trace: &'a mut Trace,
    /// The first event of the trail that is not in the trace, and the current token at that event.
    unread: EventId,
    at: Ordinal,
    /// How many recovered calls are in the trace.
    recovered: usize,
}

/// A step that is yet to be written. Unless it says otherwise, it is about the current routine and token.
pub struct Note {
    kind: StepKind,
    subject: Option<Subject>,
    tokens: Option<Range<Ordinal>>,
    reason: Option<&'static str>,
}

impl Note {
    pub fn new(kind: StepKind) -> Note {
        Note { kind, subject: None, tokens: None, reason: None }
    }

    /// About what the operation `pc` calls or matches.
    pub fn of_operation(self, cx: &Context, pc: Pc) -> Note {
        self.of(match cx.program[pc].action {
            Action::Call(routine) => Subject::Routine(routine),
            _ => Subject::Token(cx.program.missing_kind(pc)),
        })
    }

    pub fn of_node(self, cx: &Context, node: NodeKey) -> Note {
        self.of(Subject::Routine(cx.store.nodes[node].routine))
    }

    pub fn of_token(self, cx: &Context, at: Ordinal) -> Note {
        self.of(Subject::Token(cx.store.tokens[cx.store.token_at(at)].kind))
    }

    /// About the token at `at`, and over its bytes.
    pub fn at_token(self, cx: &Context, at: Ordinal) -> Note {
        self.of_token(cx, at).over(at..at + 1)
    }

    pub fn over(self, tokens: Range<Ordinal>) -> Note {
        Note { tokens: Some(tokens), ..self }
    }

    pub fn because(self, reason: &'static str) -> Note {
        Note { reason: Some(reason), ..self }
    }

    fn of(self, subject: Subject) -> Note {
        Note { subject: Some(subject), ..self }
    }
}

impl<'a> Tracer<'a> {
    pub fn new(trace: &'a mut Trace) -> Tracer<'a> {
        Tracer { trace, unread: EventId::default(), at: Ordinal::ZERO, recovered: 0 }
    }

    pub fn begin(&mut self, at: Ordinal) {
        self.unread = EventId::default();
        self.at = at;
        self.recovered = 0;
    }

    #[cold]
    pub fn note(&mut self, cx: &Context, machine: &Machine, note: Note) {
        self.catch_up(cx, machine);
        self.write(cx, machine, note, machine.state.frame);
    }

    /// Writes what the trail has gained, and takes up the parser's current token.
    #[cold]
    pub fn catch_up(&mut self, cx: &Context, machine: &Machine) {
        let end = machine.trail.last().next();
        for &event in machine.trail.events(self.unread..end) {
            self.write_event(cx, machine, event);
        }
        self.unread = end;
        self.write_recovered(cx, machine, machine.stack.recovered_calls().len());
        self.at = machine.state.at;
    }

    fn write_event(&mut self, cx: &Context, machine: &Machine, event: Event) {
        let caller = |frame: FrameId| machine.stack[frame].known_caller().unwrap_or(frame);
        let (note, frame) = match event {
            Event::Start { .. } => return self.write_recovered(cx, machine, 1),
            Event::Token { frame, .. } => {
                self.at += 1;
                (Note::new(StepKind::Match).at_token(cx, self.at - 1), frame)
            }
            Event::Enter { frame, pc } => (Note::new(StepKind::Call).of_operation(cx, pc), caller(frame)),
            Event::Exit { frame, .. } => {
                if let Some(level) = machine.stack[caller(frame)].level {
                    self.write_recovered(cx, machine, level.index() + 1);
                }
                (Note::new(StepKind::Return).of_operation(cx, machine.stack[frame].call), caller(frame))
            }
            _ => return,
        };
        self.write(cx, machine, note, frame);
    }

    /// Makes sure that the `count` innermost recovered calls are in the trace.
    fn write_recovered(&mut self, cx: &Context, machine: &Machine, count: usize) {
        while self.recovered < count {
            let call = machine.stack.recovered_calls()[self.recovered];
            self.recovered += 1;
            // At the start of the text there is only the root, which is not recovered from a token.
            if call.site != Site::NONE {
                let routine = cx.program.notes(cx.program[call.site].pc).routine;
                self.write(
                    cx,
                    machine,
                    Note::new(StepKind::Recover).of(Subject::Routine(routine)),
                    call.frame,
                );
            }
        }
    }

    /// `frame` gives the step its depth.
    fn write(&mut self, cx: &Context, machine: &Machine, note: Note, frame: FrameId) {
        if self.trace.is_cut_short {
            return;
        }
        let span =
            |at: Ordinal| cx.store.span(cx.store.token_at(at.min(Ordinal(cx.store.token_count() - 1))));
        let tokens = note.tokens.unwrap_or(self.at..self.at);
        let start = span(tokens.start).start;
        let end = if tokens.is_empty() { start } else { span(tokens.end - 1).end };
        self.trace.push(TraceStep {
            kind: note.kind,
            subject: note
                .subject
                .unwrap_or_else(|| Subject::Routine(cx.program.notes(machine.state.pc).routine)),
            bytes: start..end,
            depth: machine.stack[frame].depth.0,
            reason: note.reason,
        });
    }
}
