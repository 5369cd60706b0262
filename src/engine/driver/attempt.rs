//! One go of the parser, from its start to where it meets the old tree, with the repairs on the way.

use super::checkpoint::{Checkpoint, Escalation};
use super::recovery::{Goal, Halt, Recovery};
use crate::engine::descent::{Note, Parser, Stop};
use crate::engine::machine::{Frame, Machine};
use crate::engine::repair::Repairer;
use crate::engine::report::StepKind;
use crate::engine::reuse::done::Meeting;
use crate::engine::reuse::{ReBack, Start};
use crate::store::{Expected, TokenId};

pub struct Attempt {
    pub start: Start,
    /// The token at `start`.
    pub first_token: TokenId,
    pub recovery: Recovery,
    /// Where a ReBack goes back to, if that is far enough.
    checkpoint: Option<Checkpoint>,
    /// How far a first parse is about to build.
    build_until: Option<Checkpoint>,
}

/// Why [`Attempt::run`] returned.
pub enum Outcome {
    Done(Meeting),
    /// A first parse has gone back to a checkpoint, and its trail up to there is to be built. These are the
    /// calls under way, with which it then goes on.
    BuildSoFar(Vec<Frame>),
    /// The fast path may parse what the next operation begins.
    ForFastPath,
    /// It takes another attempt.
    ReBack(ReBack),
    /// The token that a question is about fits.
    Fits,
    /// It does not, and these would.
    Expected(Expected),
    /// No join leads from the barrier back into the old tree.
    Unjoined,
    OutOfSteps,
}

impl Attempt {
    /// Begins the first attempt of a parse.
    pub fn first(parser: &mut Parser, start: Start, goal: Goal) -> Attempt {
        parser.machine.memo.shared.least_tokens = Some(parser.cx.store.sizes.shared_dead_end_tokens);
        Attempt::begin(parser, start, goal)
    }

    fn begin(parser: &mut Parser, start: Start, goal: Goal) -> Attempt {
        let first_token = parser.begin(start);
        Attempt {
            start,
            first_token,
            recovery: Recovery::begin(parser, start, goal),
            checkpoint: None,
            build_until: None,
        }
    }

    /// Makes attempts until one ends with something other than a ReBack, and gives that one.
    pub fn until_no_re_back(
        parser: &mut Parser,
        repairer: &mut Repairer,
        mut start: Start,
        goal: Goal,
    ) -> (Attempt, Outcome) {
        let mut escalation = Escalation::default();
        let mut attempt = Attempt::first(parser, start, goal);
        loop {
            let outcome = attempt.run(parser, repairer);
            let steps = parser.machine.budget.spent();
            parser.cx.work.steps += steps;
            let (Outcome::ReBack(re_back), Some(old_tree)) = (&outcome, &mut parser.old_tree) else {
                return (attempt, outcome);
            };
            old_tree.damage.exclude(escalation.widen(&re_back.redo, steps));
            if let Some(earlier) = re_back.earlier_start {
                start = Start::at_or_before(parser.cx.store, parser.cx.program, earlier);
            }
            attempt = Attempt::begin(parser, start, goal);
        }
    }

    /// Lets no ReBack go back past the present moment, at which no choice may be open.
    pub fn set_checkpoint(&mut self, machine: &Machine) {
        self.checkpoint = Some(Checkpoint::new(machine));
        self.build_until = None;
    }

    pub fn run(&mut self, parser: &mut Parser, repairer: &mut Repairer) -> Outcome {
        let outcome = loop {
            let handled = match parser.descend() {
                Stop::Stuck => self.recover(parser, repairer),
                Stop::ReBack(re_back) => self.re_back(parser, re_back),
                Stop::LongTrail => self.shorten_trail(parser),
                Stop::ForFastPath => Err(Outcome::ForFastPath),
                Stop::Done(meeting) => Err(Outcome::Done(meeting)),
                Stop::PassedStandIn => Err(Outcome::Fits),
                Stop::OutOfSteps => Err(Outcome::OutOfSteps),
            };
            if let Err(outcome) = handled {
                break outcome;
            }
        };
        parser.update_trace();
        outcome
    }

    /// The parser has no choice left. Unless it may have missed some path, this is a syntax error.
    fn recover(&mut self, parser: &mut Parser, repairer: &mut Repairer) -> Result<(), Outcome> {
        if let Some(old_tree) = &mut parser.old_tree
            && let Some(re_back) = ReBack::before_repair(&mut parser.cx, parser.machine, old_tree)
        {
            return self.re_back(parser, re_back);
        }
        if parser.try_other_caller() {
            return Ok(());
        }
        match self.recovery.repair(parser, repairer) {
            Ok(()) if parser.machine.state.token == TokenId::NONE => Err(Outcome::Done(Meeting::AtEnd)),
            Ok(()) => {
                self.set_checkpoint(parser.machine);
                if parser.machine.trail.len() >= parser.long_trail {
                    self.shorten_trail(parser)
                } else {
                    Ok(())
                }
            }
            Err(Halt::ReBack(re_back)) => self.re_back(parser, re_back),
            Err(Halt::Expected(expected)) => Err(Outcome::Expected(expected)),
            Err(Halt::Unjoined) => Err(Outcome::Unjoined),
            Err(Halt::OutOfSteps) => Err(Outcome::OutOfSteps),
        }
    }

    /// ReBack. If all that must be redone comes after the last repair, the parser goes back only as far as
    /// that. To begin again would repeat every repair of the attempt.
    fn re_back(&mut self, parser: &mut Parser, re_back: ReBack) -> Result<(), Outcome> {
        parser.cx.work.re_backs += 1;
        self.build_until = None;
        let from = re_back.earlier_start.unwrap_or(self.start.at);
        parser.trace(|cx, _| Note::new(StepKind::ReBack).of_token(cx, from).over(from..re_back.redo.end + 1));
        match &mut self.checkpoint {
            Some(checkpoint) if re_back.earlier_start.is_none() && checkpoint.at() <= re_back.redo.start => {
                let excluded = checkpoint.go_back_to_redo(parser.machine, &re_back.redo);
                if let Some(old_tree) = &mut parser.old_tree {
                    old_tree.damage.exclude(excluded);
                }
                parser.update_trace();
                Ok(())
            }
            _ => Err(Outcome::ReBack(re_back)),
        }
    }

    /// A first parse builds its tree bit by bit, since the trail of a whole text would be many times its
    /// size. This is called after each token for as long as the trail is long.
    fn shorten_trail(&mut self, parser: &mut Parser) -> Result<(), Outcome> {
        let machine = &mut *parser.machine;
        if self.build_until.is_none() {
            if !machine.is_committed(parser.cx.program) {
                return Ok(());
            }
            self.build_until = Some(Checkpoint::keeping_calls(machine));
        }
        let (reached, after_repair) = (machine.state.at, self.recovery.after_repair());
        match self.build_until.take_if(|checkpoint| checkpoint.is_final(reached, after_repair)) {
            Some(checkpoint) => Err(Outcome::BuildSoFar(checkpoint.go_back_to_build(machine))),
            None => Ok(()),
        }
    }
}
