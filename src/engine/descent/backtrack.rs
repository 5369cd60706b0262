//! Makes choices, and goes back to them.
//!
//! Sato and Itano have two ways back. ShallowBack tries another alternative at the token that failed, and
//! DeepBack walks back through the tree to an earlier token. Here every choice leaves a resume point on one
//! stack, so the two do the same, and differ only in what they count and trace.

use super::parser::{Failed, Flow, Parser, Stop};
use super::tracer::Note;
use crate::engine::machine::{ChoicePoint, Event, Machine, ResumePoint, Retry};
use crate::engine::report::StepKind;
use crate::engine::reuse::ReBack;
use crate::language::{Action, Candidate};
use crate::store::Ordinal;

impl Parser<'_> {
    /// Takes the first of several alternatives that fit the current token.
    pub(super) fn choose(&mut self, first: Candidate) {
        let machine = &mut *self.machine;
        if machine.is_committed(self.cx.program) {
            machine.clear_memo();
            machine.skipped.forget_recalls();
        }
        machine.trail.push(Event::Fork);
        self.take_alternative(first, self.machine.resume_point());
    }

    /// Goes back to the last open choice that has something left to try.
    #[inline(never)]
    pub(super) fn backtrack(&mut self, mut failed: Failed) -> Flow {
        loop {
            self.machine.budget.check(self.cx.limits)?;
            self.note_failure(failed.furthest);
            let choice = self.machine.choices.pop().ok_or(Stop::Stuck)?;
            if let Retry::SkippedError { end } = choice.retry {
                return Err(Stop::ReBack(ReBack { earlier_start: None, redo: end..end }));
            }
            let retried = if choice.point.state.at == self.machine.state.at {
                self.shallow_back(choice, failed)
            } else {
                self.deep_back(choice, failed)
            };
            match retried {
                Ok(()) => return Ok(()),
                Err(again) => failed = again,
            }
        }
    }

    /// The parser is stuck, and the memo had failed some calls with this very failure. Makes the next of them
    /// for real, so that its paths become arrivals too. Returns whether there was one.
    pub fn try_other_caller(&mut self) -> bool {
        let Some(point) = self.machine.failures.take_other_caller() else { return false };
        let Action::Call(routine) = self.cx.program[point.state.pc].action else {
            unreachable!("the memo answers only calls")
        };
        self.machine.choices.forget_endings();
        self.machine.clear_memo();
        self.machine.resume(point, Ordinal::ZERO);
        self.trace(|_, _| Note::new(StepKind::DeepBack).because("other_caller"));
        self.machine.enter(self.cx.program, point.state.pc, routine);
        true
    }

    /// Takes an alternative of the decision at `point`, and leaves a choice point if there is another.
    fn take_alternative(&mut self, candidate: Candidate, point: ResumePoint) {
        let machine = &mut *self.machine;
        let (alternative, next) = self.cx.program.candidate(candidate);
        if let Some(next) = next {
            let choice = ChoicePoint { point, retry: Retry::Alternative(next) };
            machine.choices.open(choice, point.state.location(), machine.stack.next_id());
        }
        machine.state.pc = alternative;
    }

    fn note_failure(&mut self, furthest: Ordinal) {
        self.trace(|cx, machine| Note::new(StepKind::Fail).at_token(cx, machine.state.at));
        let machine = &mut *self.machine;
        machine.stack[machine.state.frame].note_failure(furthest);
        machine.choices.expire(furthest, self.cx.program.lookahead);
        if machine.failures.note(&machine.state) {
            machine.skipped.note_furthest_failure(machine.state.at);
        }
    }

    /// ShallowBack: tries the next alternative at the token that failed.
    fn shallow_back(&mut self, choice: ChoicePoint, failed: Failed) -> Result<(), Failed> {
        self.cx.work.shallow_backs += 1;
        self.retry(choice, failed, StepKind::ShallowBack)
    }

    /// DeepBack: goes back to an earlier token, which may be inside a node that was complete.
    fn deep_back(&mut self, choice: ChoicePoint, failed: Failed) -> Result<(), Failed> {
        self.cx.work.deep_backs += 1;
        self.retry(choice, failed, StepKind::DeepBack)
    }

    /// Fails again if the choice turns out to have nothing left.
    #[inline(always)]
    fn retry(
        &mut self,
        ChoicePoint { point, retry }: ChoicePoint,
        failed: Failed,
        kind: StepKind,
    ) -> Result<(), Failed> {
        let (program, machine) = (self.cx.program, &mut *self.machine);
        #[cfg(feature = "check")]
        crate::engine::report::Probe::tell(|probe| {
            *probe.retries.entry(program.routine_at(point.state.pc).rule).or_default() += 1;
        });
        machine.failures.note_retry(point.event);
        let Machine { memo, trail, stack, failures, .. } = machine;
        let abandoned = memo.learn(program, trail, stack, failures, point.event, failed.furthest);
        machine.budget.spend(abandoned.steps);
        machine.resume(point, abandoned.furthest);
        self.trace(|_, _| Note::new(kind));
        match retry {
            Retry::Alternative(candidate) => self.take_alternative(candidate, point),
            Retry::SkippedChunk { end } => {
                self.machine.skipped.note_redo(point.state.at, end);
                self.machine.state.pc = program[point.state.pc].next;
            }
            Retry::SkippedNode { end } => {
                self.machine.skipped.note_redo(point.state.at, end);
                self.redo_call(end, abandoned.furthest_after_skip);
            }
            Retry::Recalled { call, solution } => {
                return self.recall_next(call, solution, abandoned.furthest_after_skip);
            }
            Retry::SkippedError { .. } => unreachable!("that takes a ReBack"),
        }
        Ok(())
    }
}
