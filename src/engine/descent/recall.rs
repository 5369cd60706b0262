//! Takes the answers of the memo: the solutions that a call at the same token had, or that a boundary is a
//! dead end.

use super::parser::{Failed, Parser};
use super::tracer::Note;
use crate::engine::machine::{Explored, Frame, Location, Memo, Retry, SolutionId, State};
use crate::engine::report::StepKind;
use crate::language::{Action, Pc};
use crate::store::{Ordinal, TokenId};

impl Parser<'_> {
    /// Takes the first solution of a call that was explored before, or fails as that call did.
    #[inline(never)]
    pub(super) fn recall(&mut self, call: Explored) -> Result<(), Failed> {
        let machine = &mut *self.machine;
        let trail = &machine.trail;
        let ends = trail.solutions_from(call.first_solution).map(|id| trail.solution(id).end);
        let reach = || ends.fold(call.furthest_failure, Ordinal::max);
        machine.skipped.note_recall(machine.state.at, reach, machine.failures.furthest());
        if let Some(first) = call.first_solution {
            self.take_solution(call, first);
            return Ok(());
        }
        // Only a call without solutions is made again for its arrivals. What followed a solution has closed
        // choices inside the call, and they would be open the second time.
        machine.failures.note_other_caller(machine.resume_point(), call.furthest_failure);
        self.cx.work.recalls += 1;
        self.trace(|cx, machine| {
            Note::new(StepKind::Recall).of_operation(cx, machine.state.pc).because("failed")
        });
        Err(Failed { furthest: call.furthest_failure.max(self.machine.state.at) })
    }

    /// The paths after the solution `tried` have failed at `furthest`. Takes the next solution, if there is
    /// one.
    pub(super) fn recall_next(
        &mut self,
        call: Explored,
        tried: SolutionId,
        furthest: Ordinal,
    ) -> Result<(), Failed> {
        let solution = self.machine.trail.solution(tried);
        if Memo::may_hide_solutions(self.cx.program, call, solution, furthest) {
            // Which choices inside the call are still open depends on the caller, so only a real call can
            // tell.
            self.redo_call(solution.end, furthest);
            let machine = &mut *self.machine;
            for earlier in machine.trail.solutions_from(call.first_solution).take_while(|&id| id != tried) {
                let end = machine.trail.solution(earlier).end;
                machine.memo.add_failed_end(machine.state.frame, end, end);
            }
            return Ok(());
        }
        let next =
            solution.link.ok_or(Failed { furthest: call.furthest_failure.max(self.machine.state.at) })?;
        self.take_solution(call, next);
        Ok(())
    }

    /// Makes the current call for real. The paths after its solution up to `end` have failed at `furthest`.
    pub(super) fn redo_call(&mut self, end: Ordinal, furthest: Ordinal) {
        let (program, machine) = (self.cx.program, &mut *self.machine);
        let call = machine.state.pc;
        let Action::Call(routine) = program[call].action else { unreachable!("only a call is taken whole") };
        machine.enter(program, call, routine);
        machine.stack[machine.state.frame].is_redone = true;
        machine.memo.add_failed_end(machine.state.frame, end, furthest);
    }

    /// The parser is at the boundary `pc` of a list or a left recursion. Gives the failure of all paths from
    /// here, if that is known.
    #[inline]
    pub(super) fn dead_end(&mut self, pc: Pc) -> Option<Failed> {
        let machine = &mut *self.machine;
        let (boundary, at) = (Location { frame: machine.state.frame, pc }, machine.state.at);
        if let Some(furthest) = machine.memo.dead_end(boundary, at) {
            return Some(Failed { furthest });
        }
        let shared = machine.memo.shared.find(self.cx.program, &machine.stack, boundary, at)?;

        // Leave the machine as those paths would. They would return through the calls that are newer than the
        // other loop, and be known to fail on returning from the first call that is around both.
        if shared.has_cut {
            let up = self.cx.program.routine_at(pc).cut_reach;
            machine.cut(&mut self.cx, up);
        }
        let Frame { furthest_failure, tried_until, .. } = machine.stack[shared.frame];
        let own = &mut machine.stack[boundary.frame];
        own.note_failure(furthest_failure);
        own.tried_until = own.tried_until.max(tried_until);
        let mut frame = boundary.frame;
        while frame > shared.frame && machine.stack[frame].level.is_none() {
            machine.budget.spend(1);
            machine.stack[frame].has_returned = true;
            machine.stack[frame].is_partial = true;
            frame = machine.stack.caller(&mut self.cx, frame);
        }
        machine.state.frame = machine.stack.caller(&mut self.cx, frame);
        Some(Failed { furthest: shared.furthest })
    }

    fn take_solution(&mut self, call: Explored, id: SolutionId) {
        self.cx.work.recalls += 1;
        let solution = self.machine.trail.solution(id);
        // `has_open_choice` may be set needlessly, and whether it is depends on earlier edits. The paths to
        // an error must not depend on those, so near an error the choice point is always left.
        let may_reach_error = solution.furthest_failure.max(solution.end) >= self.machine.failures.furthest();
        self.machine.choices.expire(solution.furthest_failure, self.cx.program.lookahead);
        if solution.has_open_choice || may_reach_error {
            self.open_choice_for_inner_choices(Retry::Recalled { call, solution: id }, solution.end);
        }
        let machine = &mut *self.machine;
        let State { frame, pc, at: start, arrival, .. } = machine.state;
        machine.stack[frame].note_failure(solution.furthest_failure);
        let event = machine.trail.recall(frame, pc, id);
        machine.state = State {
            pc: self.cx.program[pc].next,
            frame,
            token: solution.next_token,
            at: solution.end,
            arrival: if solution.end > start { event } else { arrival },
            last_leaf: TokenId::NONE,
        };
        self.trace(|cx, _| Note::new(StepKind::Recall).of_operation(cx, pc).over(start..solution.end));
    }
}
