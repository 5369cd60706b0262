//! A first parse pauses to build what it has, so that its trail stays short.
//!
//! No repair can go back past a pause, so the parser first makes sure of the tokens that follow.

use super::hindsight::HINDSIGHT;
use super::parser::{Flow, Frame, Parser, Run, State, Stop};
use super::trail::{Event, FrameId};

#[derive(Default)]
pub(super) struct Pause {
    /// The length of trail at which the next is due.
    pub due: usize,

    /// Where it will be, with the calls under way there, innermost first.
    planned: Option<(State, Vec<Frame>)>,
}

impl Parser<'_> {
    /// After a token, when a pause is due.
    #[cold]
    pub fn pause(&mut self) -> Flow {
        if self.run.pause.planned.is_none() && self.is_settled() {
            self.run.pause.planned = Some((self.run.state, self.run.calls_under_way()));
        }
        let Run { pause, trail, state, floor, .. } = &mut *self.run;
        match pause.planned {
            Some((planned, _)) if planned.at == state.at && state.at == *floor => {}
            Some((planned, _)) if planned.at + HINDSIGHT <= state.at => {
                trail.push_detour(Event::Jump { to: planned.arrival, far: 0 });
            }
            _ => return Ok(()),
        }
        Err(Stop::Pause)
    }

    pub fn pause_after_repair(&mut self) -> Flow {
        self.run.pause.planned = None;
        if self.damage.is_none() && self.run.trail.events.len() >= self.run.pause.due {
            self.pause()
        } else {
            Ok(())
        }
    }
}

impl Run {
    /// After a pause, drops the trail that was built and the frames that have returned.
    pub fn compact(&mut self, trail_events: usize) {
        let (state, calls) = self.pause.planned.take().expect("a pause is planned first");
        self.frames.clear();
        self.frames.extend(calls.into_iter().rev().zip(0u32..).map(|(frame, id)| Frame {
            parent: FrameId(id.wrapping_sub(1)),
            solution: None,
            ..frame
        }));
        self.trail.clear();
        let frame = FrameId(self.frames.len() as u32 - 1);
        self.state =
            State { frame, arrival: self.trail.push(Event::Start { frame, next: state.pc }), ..state };
        self.commit();
        self.pause.due = trail_events.max(2 * self.frames.len());
    }

    fn calls_under_way(&self) -> Vec<Frame> {
        let frame = |id: FrameId| self.frames.get(id.0 as usize).copied();
        std::iter::successors(frame(self.state.frame), |inner| frame(inner.parent)).collect()
    }
}
