//! When no choice is left: goes back to a path that got furthest, and repairs the text there.

use bumpalo::Bump;
use bumpalo::collections::Vec;

use super::choice::{Chosen, Failure, Origin};
use super::join::Join;
use super::log::{Note, StepKind};
use super::parser::{Done, Flow, Parser, Stop};
use super::trail::{Event, EventId, Repair};
use super::trial::{Step, Thread, Trials};
use crate::language::{Action, Program};
use crate::store::{Expected, Fault, Kind, TokenId};

impl Parser<'_> {
    #[cold]
    pub fn handle_error(&mut self) -> Flow {
        self.re_back()?;
        if self.probe_next_caller() {
            return Ok(());
        }
        let mut bump = std::mem::take(&mut self.run.bump);
        bump.reset();
        let flow = self.repair(&bump);
        self.run.bump = bump;
        flow
    }

    fn repair(&mut self, bump: &Bump) -> Flow {
        let (at, token) = (self.run.failures.furthest, self.run.failures.furthest_token);
        let arrivals = Vec::from_iter_in(
            self.run.failures.arrivals.iter().map(|&arrival| self.thread_after(arrival)),
            bump,
        );
        if at != self.run.asked_at {
            arrivals
                .iter()
                .for_each(|arrival| self.note_stray(arrival.frame, at, self.store.tokens[token].kind));
        }
        let fuel = self.run.budget.limit.saturating_sub(self.run.steps);
        let mut trials = Trials::new(self, bump);
        let expected = trials.expected(&arrivals);
        let (asked_at, fence) = (trials.parser.run.asked_at, trials.parser.run.fence);
        let room = fence.map_or(usize::MAX, |fence| (fence.at - at) as usize);
        let failure = Failure { at, token, arrivals: &arrivals, expected: &expected.tokens, room, fuel };
        let chosen = match (if at == asked_at { None } else { failure.choose(&mut trials)? }, fence) {
            (Some(chosen), _) => chosen,
            (None, Some(fence)) => {
                (trials.parser.run.asked_at, trials.parser.run.fence) = (u32::MAX, None);
                let typed = (fence.after_cursor - at) as usize;
                Join::new(&mut trials, fence).choose(&arrivals, typed, fuel).ok_or(Stop::Unjoined)?
            }
            (None, None) if at == asked_at => return trials.parser.answer(expected),
            (None, None) => return Err(Stop::OutOfSteps),
        };
        let (Chosen { earlier, dropped, thread, looked, .. }, outermost_left) =
            (chosen, trials.outermost_left);
        drop(trials);
        // Each passes a token. The limit of steps would end a cycle too, but only after minutes.
        self.run.repairs += 1;
        assert!(self.run.repairs <= self.store.token_count() + 1, "repairs make no progress");
        let (error, at) = (at, earlier.map_or(at, |origin| origin.place.at + origin.passed as u32));
        if at + dropped as u32 >= self.run.asked_at {
            return self.answer(expected);
        }
        self.run.has_met_fence |= looked >= room;

        if let Some(fork) = self.run.failures.earliest_retried {
            self.run.trail.events[fork.0 as usize] = Event::Fork { error };
        }
        self.run.commit();
        let steps = std::iter::successors(thread.script, |link| link.before).map(|link| link.value);
        let mut script = Vec::from_iter_in(steps, bump);
        script.reverse();
        let script = if let Some(Origin { place, frame, .. }) = earlier {
            self.go_back_to(place);
            self.run.state.frame = frame;
            self.log(|parser| Note::new(StepKind::Repair).of(parser.token_subject(place.at)));
            self.follow_up_to(at, &script, error)
        } else {
            self.run.trail.push_detour(Event::Jump { to: thread.arrival, far: 0 });
            let frame = self.thread_after(thread.arrival).frame;
            (self.run.state.frame, self.run.state.at, self.run.state.token) = (frame, at, token);
            self.log(|parser| Note::new(StepKind::Repair).of(parser.token_subject(at)));
            &script
        };
        // The text before a fence may lack nothing.
        if at == asked_at && dropped == 0 && script.iter().all(|step| matches!(step, Step::Run(_))) {
            script.iter().for_each(|&step| self.follow(step));
        } else {
            self.work.repairs += 1;
            let (before, after) = script.split_at(self.place_for_error_node(script));
            before.iter().for_each(|&step| self.follow(step));
            self.drop_tokens(dropped);
            after.iter().for_each(|&step| self.follow(step));

            let left =
                self.frame(self.run.state.frame).depth.saturating_sub(outermost_left).saturating_add(1);
            let expected = if at < error { self.invented_by(script) } else { expected };
            let fault = Fault { expected, dropped: dropped as u32, is_given_up: false };
            let escape = left.clamp(0, u8::MAX.into()) as u8;
            self.run.trail.repairs.push(Repair { fault, looked: looked as u32 + error - at, escape });
        }
        self.run.floor = self.run.state.at;
        if self.damage.is_some() {
            self.set_checkpoint();
        }
        self.run.budget.hasten_check();
        if self.run.state.token == TokenId::NONE {
            Err(Stop::Done(Done::AtEnd))
        } else {
            self.pause_after_repair()
        }
    }

    /// Matches the tokens before `at` as a trial did, and gives the rest of its script. No node so
    /// made is sure to be the first solution of its rule, so each counts as having looked at `error`.
    fn follow_up_to<'s>(&mut self, at: u32, script: &'s [Step], error: u32) -> &'s [Step] {
        let mut steps = script.iter();
        loop {
            self.run.trail.push_detour(Event::Jump { to: self.run.trail.last(), far: error });
            match steps.as_slice() {
                [step, ..] if self.run.state.at < at => self.follow(*step),
                rest => return rest,
            }
            steps.next();
        }
    }

    /// Before the error the token itself fitted, so it must not be named as expected.
    fn invented_by(&self, script: &[Step]) -> Expected {
        let invented =
            || script.iter().filter_map(|step| if let Step::Invent(pc) = *step { Some(pc) } else { None });
        Expected {
            tokens: invented().map(|pc| self.program.missing_kind(pc)).collect(),
            places: invented().map(|pc| pc.0).collect(),
        }
    }

    fn answer(&mut self, expected: Expected) -> Flow {
        self.run.answer = expected;
        Err(Stop::Answered)
    }

    /// Puts every token under one error node, for a text that cannot be parsed within the limit.
    pub fn give_up(&mut self) {
        let dropped = self.store.token_count() - 1;
        self.drop_tokens(dropped as usize);
        let fault = Fault { expected: Expected::default(), dropped, is_given_up: true };
        self.run.trail.repairs.push(Repair { fault, looked: dropped, escape: 0 });
        self.shift(Program::ACCEPT);
    }

    fn thread_after<'b>(&self, arrival: EventId) -> Thread<'b> {
        let (frame, pc) = match self.run.trail.get(arrival) {
            Event::Start { frame, next } => (frame, next),
            Event::Token { frame, pc } | Event::Splice { frame, pc, .. } => (frame, self.program[pc].next),
            other => unreachable!("ReBack redoes old nodes that reach an error, but found {other:?}"),
        };
        Thread { arrival, pc, frame, calls: None, script: None }
    }

    /// Before the first leaf, and outside the nodes that start with it.
    fn place_for_error_node(&self, script: &[Step]) -> usize {
        let action = |step: &Step| match *step {
            Step::Run(pc) => self.program[pc].action,
            Step::Invent(_) => Action::Token(Kind::NOTHING),
        };
        let leaf = script
            .iter()
            .position(|step| matches!(action(step), Action::Token(_) | Action::Accept))
            .unwrap_or(0);
        let opens = |step: &&Step| match action(step) {
            Action::Call(routine) => !self.program[routine].wraps_operand,
            other => matches!(other, Action::Iterate { .. }),
        };
        leaf - script[..leaf].iter().rev().take_while(opens).count()
    }

    fn drop_tokens(&mut self, count: usize) {
        let (start, run) = (self.run.state.at, &mut *self.run);
        run.trail.push(Event::Repair { index: run.trail.repairs.len() as u32 });
        for _ in 0..count {
            (run.state.token, run.state.at) = (self.store.tokens[run.state.token].next, run.state.at + 1);
        }
        if count > 0 {
            self.log(|parser| {
                Note::new(StepKind::Drop).of(parser.token_subject(start)).over(start..parser.run.state.at)
            });
        }
    }

    fn follow(&mut self, step: Step) {
        self.run.steps += 1;
        match step {
            Step::Invent(pc) => {
                self.run.trail.push(Event::Missing { pc });
                self.log(|parser| Note::new(StepKind::Invent).of(parser.subject_of(pc)));
            }
            Step::Run(pc) => match self.program[pc].action {
                Action::Call(routine) => self.open(pc, routine),
                Action::Return => self.close(),
                Action::Iterate { again } => self.mark_iteration(again),
                _ => self.shift(pc),
            },
        }
    }
}
