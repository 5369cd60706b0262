//! The parser's loop, which runs one operation of the program in each step.

use either::Either::Right;

use super::parser::{Failed, Flow, Parser, Stop};
use crate::engine::machine::{Event, Location, State};
use crate::engine::reuse::ReBack;
use crate::engine::reuse::done::Meeting;
use crate::ids::{Kind, RoutineId};
use crate::language::{Action, Pc, Prediction};

impl Parser<'_> {
    /// Parses on from the machine's state.
    pub fn descend(&mut self) -> Stop {
        loop {
            if let Err(stop) = self.step() {
                self.update_trace();
                return stop;
            }
        }
    }

    #[inline(always)]
    fn step(&mut self) -> Flow {
        self.machine.budget.spend(1);
        let pc = self.machine.state.pc;
        let op = self.cx.program[pc];
        match op.action {
            Action::Token(kind) if self.cx.kinds.fits(self.peek(), kind) => return self.match_token(pc),
            Action::Accept if self.peek() == Kind::END => {
                self.machine.shift(&self.cx, pc);
                return Err(Stop::Done(Meeting::AtEnd));
            }
            Action::Token(_) | Action::Accept => return self.fail(),
            Action::Decide { row } => match self.cx.program.predict(row, self.peek()) {
                Prediction::Only(alternative) => self.machine.state.pc = alternative,
                Prediction::Several(first) => self.choose(first),
                Prediction::None => return self.fail(),
            },
            Action::Call(routine) => return self.call(routine),
            Action::Return => return self.finish_call(),
            Action::Iterate { again } => return self.iterate(again),
            Action::Grow => return self.grow(),
            Action::Leave(decision) => {
                let state = &mut self.machine.state;
                self.machine.choices.end_alternative(Location { frame: state.frame, pc: decision }, state.at);
                state.pc = op.next;
            }
            Action::Cut { up, .. } => {
                self.machine.cut(&mut self.cx, up);
                self.machine.state.pc = op.next;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn match_token(&mut self, pc: Pc) -> Flow {
        let State { token, at, .. } = self.machine.state;
        self.machine.shift(&self.cx, pc);
        if at >= self.stand_in.at {
            return Err(Stop::PassedStandIn);
        }
        if self.old_tree.as_ref().is_some_and(|old_tree| at >= old_tree.damage.end()) {
            return self.stop_if_in_old_place(Right(token), pc, at);
        }
        if self.machine.trail.len() >= self.long_trail { Err(Stop::LongTrail) } else { Ok(()) }
    }

    /// The memo is asked before the old tree, because a fresh parse would get its answer from the memo too.
    #[inline(always)]
    fn call(&mut self, routine: RoutineId) -> Flow {
        self.machine.budget.check(self.cx.limits)?;
        let State { pc, at, .. } = self.machine.state;
        if self.machine.is_on_explored_ground()
            && let Some(explored) = self.machine.memo.explored(routine, at)
        {
            if explored.is_partial {
                self.machine.memo.shared.least_tokens = None;
                return Err(Stop::ReBack(ReBack { earlier_start: None, redo: at..at }));
            }
            return self.recall(explored).or_else(|failed| self.backtrack(failed));
        }
        if self.old_tree.is_some() && self.skip(routine)? {
            return Ok(());
        }
        self.machine.enter(self.cx.program, pc, routine);
        Ok(())
    }

    #[inline(always)]
    fn finish_call(&mut self) -> Flow {
        let State { frame: id, at, pc, .. } = self.machine.state;
        let frame = &self.machine.stack[id];
        let (is_recovered, is_redone) = (frame.level.is_some(), frame.is_redone);
        if self.machine.strays.contains(frame.strays, || self.peek()) {
            return self.fail();
        }
        if self.machine.is_on_explored_ground()
            && let Some(furthest) = self.machine.memo.dead_return(id, at)
        {
            // The failure was the caller's, so it must not count as one inside this call.
            self.machine.state.frame = self.machine.stack.caller(&mut self.cx, id);
            return self.backtrack(Failed { furthest });
        }
        if is_recovered {
            self.exit_recovered_call()?;
        } else {
            self.machine.exit(&mut self.cx);
        }
        // The call has returned all the same, so that the memo gets this solution as in a fresh parse.
        if is_redone && let Some(furthest) = self.machine.memo.failed_end(id, at) {
            return self.backtrack(Failed { furthest });
        }
        // To fail at this return, and not many callers further out, keeps `list = n | n "," list` linear.
        if self.cx.program.has_choices() && !self.cx.program.may_return(pc, self.peek()) {
            return self.fail();
        }
        Ok(())
    }

    #[inline(always)]
    fn iterate(&mut self, again: Pc) -> Flow {
        self.machine.budget.check(self.cx.limits)?;
        let State { at, pc, .. } = self.machine.state;
        if self.machine.is_on_explored_ground()
            && let Some(failed) = self.dead_end(again)
        {
            return self.backtrack(failed);
        }
        if at >= self.fast_path_from && self.cx.program.first.contains(pc.index(), self.peek()) {
            return Err(Stop::ForFastPath);
        }
        self.machine.iterate(again);
        if self.old_tree.is_some() {
            self.stop_if_at_old_boundary()?;
            if self.skip_chunk(again) {
                return Ok(());
            }
        }
        self.machine.state.pc = self.cx.program[pc].next;
        Ok(())
    }

    fn grow(&mut self) -> Flow {
        let State { frame, at, pc, .. } = self.machine.state;
        if self.machine.is_on_explored_ground()
            && let Some(failed) = self.dead_end(pc)
        {
            return self.backtrack(failed);
        }
        self.machine.trail.push(Event::Grow { frame, at, pc });
        self.machine.state.pc = self.cx.program[pc].next;
        Ok(())
    }

    fn fail(&mut self) -> Flow {
        self.backtrack(Failed { furthest: self.machine.state.at })
    }
}
