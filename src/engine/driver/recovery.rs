//! Handles a syntax error: has a repair chosen for it, and makes the parser follow that.

use super::backing_up::{self, EarlierPoint};
use super::script::{self, Chosen};
use crate::engine::descent::{Parser, StandIn};
use crate::engine::machine::{
    Context, Depth, Event, EventId, FrameId, Level, Location, Machine, ResumePoint, State,
};
use crate::engine::repair::{Barrier, EarlierStart, Failure, Origin, Repair, Repairer, Stack};
use crate::engine::reuse::{self, OldPlace, ReBack, Start};
use crate::language::Storage;
use crate::store::{Expected, Ordinal, TokenId};

/// How far an attempt is to go, unless it meets the old tree before.
#[derive(Clone, Copy)]
pub enum Goal {
    End,
    /// To the cursor, where it is joined to the old tree.
    Barrier(Barrier),
    /// To this token, in order to learn whether it fits.
    Question(StandIn),
}

/// Why the parser cannot go on after an error.
pub enum Halt {
    ReBack(ReBack),
    /// The error is at the token that the question is about, where these would fit.
    Expected(Expected),
    Unjoined,
    OutOfSteps,
}

/// What an attempt keeps from one error to the next.
pub struct Recovery {
    /// It becomes [`Goal::End`] once a barrier has been joined.
    goal: Goal,
    after_repair: Ordinal,
    has_read_barrier: bool,
    repairs: u32,
}

/// The parser, as a search for a repair sees it.
struct ParserStack<'p, 'a> {
    cx: &'p mut Context<'a>,
    machine: &'p mut Machine,
    after_repair: Ordinal,
    /// The depth of the outermost node from which any trial has returned.
    outermost_left: Depth,
    /// The earlier point, once the search has asked for it.
    earlier: Option<Option<EarlierPoint>>,
    /// What the search has been charged to the budget so far.
    charged: u64,
}

impl Recovery {
    pub fn begin(parser: &mut Parser, start: Start, goal: Goal) -> Recovery {
        parser.stand_in = match goal {
            Goal::End => StandIn::NONE,
            Goal::Barrier(barrier) => StandIn::fitting_nowhere(barrier.at),
            Goal::Question(stand_in) => stand_in,
        };
        Recovery { goal, after_repair: start.after_repair, has_read_barrier: false, repairs: 0 }
    }

    /// The token after the last repair, not counting those inside skipped nodes.
    pub fn after_repair(&self) -> Ordinal {
        self.after_repair
    }

    /// Whether some repair depends on where the barrier is.
    pub fn has_read_barrier(&self) -> bool {
        self.has_read_barrier
    }

    /// Repairs the machine's furthest failure, and leaves the parser ready to go on after it.
    pub fn repair(&mut self, parser: &mut Parser, repairer: &mut Repairer) -> Result<(), Halt> {
        let chosen = self.choose(parser, repairer)?;
        // Each repair passes a token. The limit of steps would end a cycle too, but only after minutes.
        self.repairs += 1;
        assert!(self.repairs <= parser.cx.store.token_count() + 1, "repairs make no progress");
        script::follow(parser, chosen);
        self.after_repair = parser.machine.state.at;
        Ok(())
    }

    fn choose(&mut self, parser: &mut Parser, repairer: &mut Repairer) -> Result<Chosen, Halt> {
        let Parser { cx, machine, stand_in, .. } = parser;
        let (at, token) = (machine.failures.furthest(), machine.failures.token());
        let is_at_stand_in = at == stand_in.at;
        let arrivals: Vec<Location> =
            machine.failures.arrivals().iter().map(|&event| after(cx, machine, event)).collect();
        if !is_at_stand_in {
            for arrival in &arrivals {
                machine.strays.learn(&mut machine.stack, arrival.frame, at, cx.store.tokens[token].kind);
            }
        }
        let barrier = if let Goal::Barrier(barrier) = self.goal { Some(barrier) } else { None };
        let fuel = machine.budget.remaining();
        let failure =
            Failure { at, token, arrivals: &arrivals, barrier: barrier.map(|barrier| barrier.at), fuel };

        let (store, program, kinds) = (cx.store, cx.program, cx.kinds);
        let after_repair = self.after_repair;
        let mut stack = ParserStack {
            cx,
            machine,
            after_repair,
            outermost_left: Depth(i32::MAX),
            earlier: None,
            charged: 0,
        };
        let mut search = repairer.search(store, program, kinds, &mut stack, &failure);
        let mut found = if is_at_stand_in { Ok(None) } else { search.choose() };
        if let (Ok(None), Some(barrier)) = (&found, barrier) {
            self.goal = Goal::End;
            *stand_in = StandIn::NONE;
            found = Ok(search.join(barrier));
        }
        let (steps, is_interrupted) = (search.steps(), search.is_interrupted());
        let expected = search.into_expected();
        stack.cx.work.repair_steps += steps;
        if is_interrupted {
            return Err(Halt::OutOfSteps);
        }

        let repair = match found.map_err(Halt::ReBack)? {
            Some(repair) => repair,
            None if barrier.is_some() => return Err(Halt::Unjoined),
            None if is_at_stand_in => return Err(Halt::Expected(expected)),
            None => return Err(Halt::OutOfSteps),
        };
        self.has_read_barrier |= repair.lookahead as usize >= failure.room();
        let chosen = stack.place(repair, &failure, expected, is_at_stand_in);
        // A question about a token that an earlier error drops gets the answer of that error.
        if chosen.at + chosen.repair.dropped >= stand_in.at {
            Err(Halt::Expected(chosen.expected))
        } else {
            Ok(chosen)
        }
    }
}

impl ParserStack<'_, '_> {
    /// Finds where on the trail `repair` starts.
    fn place(self, repair: Repair, failure: &Failure, expected: Expected, is_at_barrier: bool) -> Chosen {
        let (from, at) = match repair.origin {
            Origin::Arrival(index) => {
                let (event, Location { frame, pc }) =
                    (self.machine.failures.arrivals()[index], failure.arrivals[index]);
                let state = State {
                    pc,
                    frame,
                    token: failure.token,
                    at: failure.at,
                    arrival: event,
                    last_leaf: TokenId::NONE,
                };
                (
                    EarlierPoint { point: ResumePoint { state, event }, recalls: Default::default() },
                    failure.at,
                )
            }
            Origin::Earlier { matched } => {
                let from =
                    self.earlier.flatten().expect("the search has asked for the point that it starts from");
                let at = from.point.state.at + matched;
                (from, at)
            }
        };
        Chosen {
            repair,
            from,
            at,
            error: failure.at,
            expected,
            outermost_left: self.outermost_left,
            is_at_barrier,
        }
    }
}

impl Stack for ParserStack<'_, '_> {
    fn continuation(&mut self, id: FrameId) -> Location {
        let call = self.machine.stack.call_of(self.cx, id);
        let frame = &self.machine.stack[id];
        if frame.storage != Storage::Elided {
            self.outermost_left = self.outermost_left.min(frame.depth);
        }
        Location { frame: call.frame, pc: self.cx.program[call.pc].next }
    }

    fn earlier_start(&mut self) -> Result<Option<EarlierStart>, ReBack> {
        if self.earlier.is_none() {
            let mut earlier = backing_up::earlier_point(self.cx, self.machine, self.after_repair)?;
            if let Some(EarlierPoint { point, recalls }) = &mut earlier {
                let Machine { trail, stack, .. } = &mut *self.machine;
                let first_copy = stack.next_id();
                point.state.frame = recalls.copy_frames(trail, stack, point.state.frame);
                self.cx.work.tree_steps += u64::from(stack.next_id().0 - first_copy.0);
            }
            self.earlier = Some(earlier);
        }
        let state = self.earlier.iter().flatten().next().map(|earlier| earlier.point.state);
        Ok(state.map(|state| EarlierStart { location: state.location(), token: state.token, at: state.at }))
    }

    fn may_go_on(&mut self, steps: u64) -> bool {
        self.machine.budget.charge_for_repair(steps - std::mem::replace(&mut self.charged, steps));
        self.machine.budget.check(self.cx.limits).is_ok()
    }

    fn old_place(&mut self, token: TokenId) -> OldPlace {
        reuse::old_place(self.cx, &mut self.machine.stack, token)
    }

    fn level(&self, frame: FrameId) -> Option<Level> {
        self.machine.stack[frame].level
    }
}

/// The operation that was to run after `arrival`.
fn after(cx: &Context, machine: &Machine, arrival: EventId) -> Location {
    match machine.trail.get(arrival) {
        Event::Start { frame, next } => Location { frame, pc: next },
        Event::Token { frame, pc } | Event::Recall { frame, pc, .. } => {
            Location { frame, pc: cx.program[pc].next }
        }
        other => unreachable!("a ReBack redoes the old nodes that end at an error, but found {other:?}"),
    }
}
