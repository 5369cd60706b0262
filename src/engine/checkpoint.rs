//! The state after the last repair of a reparse, to which a ReBack can return.
//!
//! No choice is open there. To begin the whole run again would repeat all its repairs.

use super::parser::{Parser, State};
use super::trail::{Event, EventId};
use crate::store::TokenId;

#[derive(Clone, Copy)]
pub(super) struct Checkpoint {
    state: State,
    tail: Option<TokenId>,
    reused_until: Option<u32>,
    event: EventId,
    revisited: usize,
    /// The steps of the run when it last went on from here, and how often it has come back.
    steps: u64,
    returns: usize,
}

impl Parser<'_> {
    pub fn set_checkpoint(&mut self) {
        let run = &mut *self.run;
        run.checkpoint = Some(Checkpoint {
            state: run.state,
            tail: run.tail,
            reused_until: run.reused_until,
            event: run.trail.last(),
            revisited: run.trail.revisited.len(),
            steps: run.steps,
            returns: 0,
        });
    }

    /// Does what a ReBack asks, unless that takes a new run.
    #[cold]
    pub fn return_to_checkpoint(&mut self, resume_at: u32, (from, to): (u32, u32)) -> bool {
        let run = &mut *self.run;
        let (Some(checkpoint), Some(damage)) = (run.checkpoint, self.damage.as_deref_mut()) else {
            return false;
        };
        if resume_at < run.spine.start.at || from < checkpoint.state.at {
            return false;
        }
        damage.distrust_more(from..to, checkpoint.returns, run.steps - checkpoint.steps);
        run.checkpoint = Some(Checkpoint { steps: run.steps, returns: checkpoint.returns + 1, ..checkpoint });
        run.strays.doubt_up_to(run.failures.furthest.saturating_sub(1));
        run.trail.revisited.truncate(checkpoint.revisited);
        run.trail.push_detour(Event::Jump { to: checkpoint.event, far: 0 });
        (run.state, run.tail, run.reused_until) =
            (checkpoint.state, checkpoint.tail, checkpoint.reused_until);
        self.run.commit();
        self.log_descent();
        true
    }
}
