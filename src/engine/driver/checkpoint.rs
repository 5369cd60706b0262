//! A resume point at which no choice is open, so that everything before it is decided.
//!
//! A reparse has one after each repair, and a ReBack returns to it if it can. A first parse takes one
//! whenever its trail has grown long, and builds the tree up to there.

use std::ops::Range;

use super::backing_up::MOST_TOKENS;
use crate::engine::machine::{Frame, Machine, ResumePoint};
use crate::store::Ordinal;

pub struct Checkpoint {
    point: ResumePoint,
    /// The calls that were under way, as they were then. To copy them takes time by their depth, so only a
    /// checkpoint that is to be built keeps them. Without them, the frames still tell of the paths that were
    /// taken back, which sets some facts needlessly.
    calls: Vec<Frame>,
    /// The steps that the attempt had taken when it last went on from here.
    steps: u64,
    escalation: Escalation,
}

/// Keeps repeated ReBacks to one place from adding up to quadratic time, as they would in a long row of
/// errors.
#[derive(Default)]
pub struct Escalation {
    re_backs: u32,
}

impl Checkpoint {
    pub fn new(machine: &Machine) -> Checkpoint {
        debug_assert!(machine.choices.is_empty(), "an open choice could go back past the checkpoint");
        let (point, steps) = (machine.resume_point(), machine.budget.spent());
        Checkpoint { point, calls: Vec::new(), steps, escalation: Escalation::default() }
    }

    pub fn keeping_calls(machine: &Machine) -> Checkpoint {
        Checkpoint { calls: machine.stack.calls_under_way(machine.state.frame), ..Checkpoint::new(machine) }
    }

    pub fn at(&self) -> Ordinal {
        self.point.state.at
    }

    /// Whether no repair can back up past it, now that the parser has got to `reached`.
    pub fn is_final(&self, reached: Ordinal, after_repair: Ordinal) -> bool {
        self.at() == after_repair || self.at() + MOST_TOKENS <= reached
    }

    /// Makes the path end here, and gives the calls that were under way.
    pub fn go_back_to_build(self, machine: &mut Machine) -> Vec<Frame> {
        debug_assert!(!self.calls.is_empty(), "only a checkpoint that keeps the calls can be built");
        machine.resume(self.point, Ordinal::ZERO);
        self.calls
    }

    /// Goes back to here for a ReBack that asks to `redo` some tokens. Gives the tokens to exclude from Skip.
    pub fn go_back_to_redo(&mut self, machine: &mut Machine, redo: &Range<Ordinal>) -> Range<Ordinal> {
        let steps_since = machine.budget.spent() - self.steps;
        self.steps = machine.budget.spent();
        machine.strays.doubt_up_to(machine.failures.furthest().back(1));
        machine.resume(self.point, Ordinal::ZERO);
        machine.commit();
        self.escalation.widen(redo, steps_since)
    }
}

impl Escalation {
    /// The tokens to exclude from Skip, for a ReBack that throws `steps` away.
    ///
    /// From the third ReBack on, the range grows by a token on each side for each wasted step. The next try
    /// then takes at least as many more steps to get past it, so the waste stays in proportion to the last
    /// try.
    pub fn widen(&mut self, redo: &Range<Ordinal>, steps: u64) -> Range<Ordinal> {
        self.re_backs += 1;
        let margin = if self.re_backs < 3 { 0 } else { steps as u32 };
        redo.start.back(margin)..redo.end + margin
    }
}

#[cfg(test)]
mod tests {
    use super::{Escalation, Ordinal};

    #[test]
    fn the_third_re_back_excludes_as_many_tokens_as_it_wasted_steps() {
        let mut escalation = Escalation::default();
        let redo = Ordinal(50)..Ordinal(52);
        let excluded = [(); 3].map(|()| escalation.widen(&redo, 70));
        assert_eq!(excluded, [redo.clone(), redo, Ordinal(0)..Ordinal(122)]);
    }
}
