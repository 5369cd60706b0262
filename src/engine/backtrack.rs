//! Open choices: making them, closing them, and going back to them.

use super::callers::OtherCallers;
use super::log::{Note, StepKind};
use super::memo::Known;
use super::parser::{Flow, Parser, State};
use super::trail::{Event, EventId, FrameId};
use crate::language::{Candidate, Pc};
use crate::store::TokenId;

/// How many of the paths that got furthest a repair may start from.
pub(super) const ARRIVALS: usize = 12;

#[derive(Default)]
pub(super) struct Choices {
    stack: Vec<Choice>,
    /// The innermost choice whose alternative has not ended.
    unfinished: Option<u32>,
    /// The alternatives that have ended on this path, in order. Those before `expired` are closed.
    /// Closing waits for a failure, so that matching a token costs nothing.
    endings: Vec<Ending>,
    expired: usize,
    /// An alternative that had ended before the run began may have left a choice. No cut of this
    /// run is sure to close it, since it may belong to an earlier sibling of the rule with the cut.
    pub has_earlier: bool,
    /// The lowest level of the spine that may hold a choice from before the run began.
    pub open_level: u32,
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
    /// fresh parse makes that call first, and so it reaches an error by other paths.
    pub foreknown: Option<u32>,
}

#[derive(Clone, Copy)]
struct Choice {
    retry: Retry,
    state: State,
    fork: EventId,
    /// How many frames and endings there were when it was made.
    frames: u32,
    endings: u32,
    outer: Option<u32>,
    is_closed: bool,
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

#[derive(Clone, Copy)]
struct Ending {
    of: Ended,
    at: u32,
}

#[derive(Clone, Copy)]
enum Ended {
    Choice(u32),
    /// Whatever choices the spine held, up to this level.
    Level(u32),
    /// Whatever alternatives had ended before the run began.
    Earlier,
}

impl Choices {
    pub fn close_all(&mut self) {
        self.stack.clear();
        self.endings.clear();
        self.arrivals.clear();
        self.callers.clear();
        (self.unfinished, self.earliest_retried, self.redone, self.foreknown) = (None, None, None, None);
        (self.expired, self.has_earlier, self.open_level, self.furthest) = (0, false, u32::MAX, 0);
    }

    /// Every choice has been tried, so no ending has one left to close.
    pub fn forget_endings(&mut self) {
        self.endings.clear();
        (self.expired, self.unfinished) = (0, None);
    }

    /// The run begins at `at`, and does not know which choices from before there are open.
    pub fn assume_open_before(&mut self, at: u32) {
        (self.has_earlier, self.open_level) = (true, 1);
        self.endings.push(Ending { of: Ended::Earlier, at });
    }

    pub fn end_recovered(&mut self, level: u32, at: u32) {
        if level >= self.open_level {
            self.endings.push(Ending { of: Ended::Level(level), at });
        }
    }

    /// Closes the choices that a path which matched up to `reached` is `lookahead` tokens beyond.
    #[inline]
    pub fn expire(&mut self, reached: u32, lookahead: u32) {
        while let Some(ending) =
            self.endings.get(self.expired).filter(|ending| ending.at + lookahead <= reached)
        {
            match ending.of {
                Ended::Choice(index) => self.stack[index as usize].is_closed = true,
                Ended::Level(level) => self.open_level = self.open_level.max(level + 1),
                Ended::Earlier => self.has_earlier = false,
            }
            self.expired += 1;
        }
        while self.stack.pop_if(|choice| choice.is_closed).is_some() {}
    }

    pub fn has_unfinished(&self) -> bool {
        self.unfinished.is_some()
    }

    /// Where the last alternative ended whose choice may be open.
    pub fn last_ending(&self) -> Option<u32> {
        self.endings[self.expired..].last().map(|ending| ending.at)
    }

    /// Whether a choice whose alternative has not ended was made since `birth`.
    pub fn has_unfinished_since(&self, birth: u32) -> bool {
        self.unfinished.is_some_and(|index| self.stack[index as usize].frames > birth)
    }

    fn forget_endings_since(&mut self, choice: &Choice) {
        self.endings.truncate(choice.endings as usize);
        self.expired = self.expired.min(self.endings.len());
        self.unfinished = choice.outer;
    }
}

impl Parser<'_> {
    /// Takes the first of several alternatives that fit the next token.
    pub fn choose(&mut self, first: Candidate) {
        if self.is_settled() {
            self.run.memo.clear();
            self.run.choices.foreknown = None;
        }
        let fork = self.run.trail.push(Event::Fork { error: 0 });
        self.take_alternative(first, fork);
    }

    fn take_alternative(&mut self, candidate: Candidate, fork: EventId) {
        let (alternative, next) = self.program.candidate(candidate);
        if let Some(next) = next {
            self.run.choices.unfinished = Some(self.push_choice(Retry::Alternative(next), fork));
        }
        self.run.state.pc = alternative;
    }

    /// Stands for the choices inside something that is about to be skipped up to `end`.
    pub fn push_ended_choice(&mut self, retry: Retry, end: u32) {
        let fork = self.run.trail.push(Event::Fork { error: 0 });
        let index = self.push_choice(retry, fork);
        self.run.choices.endings.push(Ending { of: Ended::Choice(index), at: end });
    }

    fn push_choice(&mut self, retry: Retry, fork: EventId) -> u32 {
        let (state, frames, choices) = (self.run.state, self.run.frames.len() as u32, &mut self.run.choices);
        let (endings, outer) = (choices.endings.len() as u32, choices.unfinished);
        choices.stack.push(Choice { retry, state, fork, frames, endings, outer, is_closed: false });
        choices.stack.len() as u32 - 1
    }

    /// Whether nothing can take the parser back before the current token.
    pub fn is_settled(&mut self) -> bool {
        let (choices, at) = (&mut self.run.choices, self.run.state.at);
        choices.expire(at, self.program.lookahead);
        choices.stack.is_empty() && at > choices.furthest
    }

    #[inline]
    pub fn leave(&mut self, decision: Pc) {
        let (choices, state) = (&mut self.run.choices, &mut self.run.state);
        if let Some(index) = choices.unfinished
            && let choice = &choices.stack[index as usize]
            && (choice.state.frame, choice.state.pc) == (state.frame, decision)
        {
            choices.unfinished = choice.outer;
            choices.endings.push(Ending { of: Ended::Choice(index), at: state.at });
        }
        state.pc = self.program[state.pc].next;
    }

    #[inline]
    pub fn cut(&mut self, up: u8) {
        let owner = self.outer_frame(up);
        let (born, level) = (self.birth(owner), self.frame(owner).level);
        self.run.strays.doubt_up_to(self.run.state.at);
        let choices = &mut self.run.choices;
        while let Some(choice) = choices.stack.pop_if(|choice| choice.frames > born) {
            choices.forget_endings_since(&choice);
        }
        if level > 0 {
            choices.open_level = choices.open_level.max(level + 1);
        }
        if !choices.stack.is_empty() {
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
        let choices = &self.run.choices;
        choices.endings.len() > choices.expired
            && choices.endings.last().is_some_and(|ending| {
                ending.at + self.program.lookahead > self.run.state.at
                    && match ending.of {
                        Ended::Choice(index) => choices.stack[index as usize].frames > self.birth(frame),
                        Ended::Level(_) | Ended::Earlier => self.frame(frame).level > 0,
                    }
            })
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
            let Some(choice) = self.run.choices.stack.pop() else { return self.handle_error() };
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
        let choices = &mut self.run.choices;
        choices.expire(far, self.program.lookahead);
        if at > choices.furthest {
            (choices.furthest, choices.earliest_retried) = (at, None);
            choices.arrivals.clear();
            choices.callers.clear();
        }
        if at == choices.furthest && choices.arrivals.len() < ARRIVALS && !choices.arrivals.contains(&arrival)
        {
            choices.arrivals.push(arrival);
            choices.furthest_token = token;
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
        let choices = &mut self.run.choices;
        choices.forget_endings_since(&choice);
        choices.earliest_retried =
            Some(choices.earliest_retried.map_or(choice.fork, |fork| fork.min(choice.fork)));
        if let Retry::OldNode { end } | Retry::OldChunk { end } = choice.retry {
            let nearby = choices.redone.filter(|&(_, greatest)| greatest >= choice.state.at);
            choices.redone =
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
