//! Makes choices, and goes back to them.

use super::callers::OtherCallers;
use super::log::{Note, StepKind};
use super::memo::Known;
use super::parser::{Flow, Parser, Run, State};
use super::trail::{Event, EventId, FrameId};
use crate::language::{Candidate, Pc};
use crate::store::TokenId;

/// How many of the paths that got furthest a repair may start from.
pub(super) const ARRIVALS: usize = 12;

#[derive(Default)]
pub(super) struct Failures {
    /// The position of the furthest failure since the last repair, and the ways it was reached.
    pub furthest: u32,
    pub furthest_token: TokenId,
    pub arrivals: Vec<EventId>,
    pub callers: OtherCallers,
    /// The earliest choice that was retried since `furthest` was reached.
    pub earliest_retried: Option<EventId>,
    /// The least and the greatest end of the skipped nodes nearby that are being parsed for real.
    pub redone: Option<(u32, u32)>,
    /// The least, once the memo has answered a call inside them with what later paths had found. A
    /// fresh parse makes that call first, and so it reaches an error by other paths. With it is
    /// how far such calls got: an error beyond that is not in them.
    pub foreknown: Option<(u32, u32)>,
}

#[derive(Clone, Copy)]
pub(super) struct Choice {
    retry: Retry,
    state: State,
    fork: EventId,
}

#[derive(Clone, Copy)]
pub(super) enum Retry {
    Alternative(Candidate),
    /// Parse for real the old node that was skipped up to here, to reach the choices inside it.
    OldNode {
        end: u32,
    },
    OldChunk {
        end: u32,
    },
    /// What was skipped up to here holds an error. That cannot be parsed for real now, because a
    /// repair is made only where the parse got furthest.
    OldRepair {
        end: u32,
    },
    /// Go on from this solution of a remembered call.
    Remembered {
        known: Known,
        solution: u32,
    },
}

impl Failures {
    pub fn clear(&mut self) {
        self.arrivals.clear();
        self.callers.clear();
        (self.earliest_retried, self.redone, self.foreknown, self.furthest) = (None, None, None, 0);
    }
}

impl Parser<'_> {
    /// Takes the first of several alternatives that fit the next token.
    pub fn choose(&mut self, first: Candidate) {
        if self.is_settled() {
            self.run.memo.clear();
            self.run.failures.foreknown = None;
        }
        let fork = self.run.trail.push(Event::Fork { error: 0 });
        self.take_alternative(first, fork);
    }

    fn take_alternative(&mut self, candidate: Candidate, fork: EventId) {
        let (alternative, next) = self.program.candidate(candidate);
        if let Some(next) = next {
            let Run { state, frames, choices, .. } = &mut *self.run;
            let choice = Choice { retry: Retry::Alternative(next), state: *state, fork };
            choices.open(choice, (state.frame, state.pc), frames.len() as u32);
        }
        self.run.state.pc = alternative;
    }

    /// Stands for the choices inside something that is about to be skipped up to `end`.
    pub fn push_ended_choice(&mut self, retry: Retry, end: u32) {
        let fork = self.run.trail.push(Event::Fork { error: 0 });
        let Run { state, frames, choices, .. } = &mut *self.run;
        choices.open_ended(
            Choice { retry, state: *state, fork },
            (state.frame, state.pc),
            frames.len() as u32,
            end,
        );
    }

    /// Whether nothing can take the parser back before the current token.
    pub fn is_settled(&mut self) -> bool {
        let (choices, at) = (&mut self.run.choices, self.run.state.at);
        choices.expire(at, self.program.lookahead);
        choices.is_empty() && at > self.run.failures.furthest
    }

    #[inline]
    pub fn leave(&mut self, decision: Pc) {
        let (choices, state) = (&mut self.run.choices, &mut self.run.state);
        choices.leave((state.frame, decision), state.at);
        state.pc = self.program[state.pc].next;
    }

    #[inline]
    pub fn cut(&mut self, up: u8) {
        let owner = self.outer_frame(up);
        let (born, level) = (self.birth(owner), self.frame(owner).level);
        self.run.strays.note_cut(self.run.state.at, self.frame(owner).depth);
        let choices = &mut self.run.choices;
        choices.cut(born);
        if level > 0 {
            choices.open_level = choices.open_level.max(level + 1);
        }
        if !choices.is_empty() {
            self.run.trail.push(Event::Cut { born });
        }
        self.run.state.pc = self.program[self.run.state.pc].next;
    }

    #[inline]
    pub fn outer_frame(&mut self, up: u8) -> FrameId {
        (0..up).fold(self.run.state.frame, |frame, _| self.caller(frame))
    }

    /// Whether a choice inside the frame may still be open.
    #[inline(always)]
    pub fn is_undecided(&self, frame: FrameId) -> bool {
        let birth = || (self.frame(frame).level == 0).then_some(frame.0);
        self.run.choices.is_undecided(birth, self.run.state.at, self.program.lookahead)
    }

    pub fn fail(&mut self) -> Flow {
        self.fail_as_far_as(self.run.state.at)
    }

    /// Fails here, in place of paths that are known to fail no further on than `far`.
    #[inline(never)]
    pub fn fail_as_far_as(&mut self, mut far: u32) -> Flow {
        loop {
            self.check_budget()?;
            self.note_failure(far);
            let Some(choice) = self.run.choices.pop() else { return self.handle_error() };
            if let Retry::OldRepair { end } = choice.retry {
                return self.begin_again(self.run.spine.start.at, (end, end));
            }
            let resumed = if choice.state.at == self.run.state.at {
                self.shallow_back(choice, far)
            } else {
                self.deep_back(choice, far)
            };
            match resumed {
                Ok(()) => return Ok(()),
                Err(further) => far = further,
            }
        }
    }

    fn note_failure(&mut self, far: u32) {
        let State { frame, at, arrival, token, .. } = self.run.state;
        self.log(|parser| Note::new(StepKind::Fail).of(parser.token_subject(at)).over(at..at + 1));
        self.raise_far(frame, far);
        self.run.choices.expire(far, self.program.lookahead);
        let failures = &mut self.run.failures;
        if at > failures.furthest {
            (failures.furthest, failures.earliest_retried) = (at, None);
            failures.foreknown.take_if(|&mut (_, reach)| reach < at);
            failures.arrivals.clear();
            failures.callers.clear();
        }
        if at == failures.furthest
            && failures.arrivals.len() < ARRIVALS
            && !failures.arrivals.contains(&arrival)
        {
            failures.arrivals.push(arrival);
            failures.furthest_token = token;
        }
    }

    /// ShallowBack: tries the next alternative at the token that failed.
    fn shallow_back(&mut self, choice: Choice, far: u32) -> Result<(), u32> {
        self.work.shallow_backs += 1;
        self.run.state = State { token: self.run.state.token, at: self.run.state.at, ..choice.state };
        self.log(|_| Note::new(StepKind::ShallowBack));
        self.retry(choice, far)
    }

    /// DeepBack: goes back to an earlier token, which may be inside nodes that were complete.
    fn deep_back(&mut self, choice: Choice, far: u32) -> Result<(), u32> {
        self.work.deep_backs += 1;
        (self.run.state, self.run.tail) = (choice.state, None);
        self.log(|_| Note::new(StepKind::DeepBack));
        self.retry(choice, far)
    }

    /// Fails again, with how far, if the choice turns out to have nothing left.
    fn retry(&mut self, choice: Choice, far: u32) -> Result<(), u32> {
        #[cfg(feature = "check")]
        super::probe::Probe::tell(|probe| {
            *probe.retries.entry(self.program.routine_at(choice.state.pc).rule).or_default() += 1;
        });
        let failures = &mut self.run.failures;
        failures.earliest_retried =
            Some(failures.earliest_retried.map_or(choice.fork, |fork| fork.min(choice.fork)));
        if let Retry::OldNode { end } | Retry::OldChunk { end } = choice.retry {
            let nearby = failures.redone.filter(|&(_, greatest)| greatest >= choice.state.at);
            failures.redone =
                Some(nearby.map_or((end, end), |(least, greatest)| (least.min(end), greatest.max(end))));
        }
        let abandoned = self.abandon(choice.fork, far);
        self.run.trail.push_detour(Event::Jump { to: choice.fork, far: abandoned.far });
        match choice.retry {
            Retry::Alternative(candidate) => self.take_alternative(candidate, choice.fork),
            Retry::OldChunk { .. } | Retry::OldRepair { .. } => {
                self.run.state.pc = self.program[choice.state.pc].next
            }
            Retry::OldNode { end } => self.redo_call(end, abandoned.far_after_skip),
            Retry::Remembered { known, solution } => {
                return self.next_solution(known, solution, abandoned.far_after_skip);
            }
        }
        Ok(())
    }
}
