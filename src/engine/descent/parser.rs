//! The parser's parts, and the reasons for which it stops.

use super::tracer::{Note, Tracer};
use crate::engine::machine::{ChoicePoint, Context, Event, Machine, OutOfSteps, Retry};
use crate::engine::report::Trace;
use crate::engine::reuse::done::Meeting;
use crate::engine::reuse::{OldTree, ReBack, Start};
use crate::ids::Kind;
use crate::store::{Ordinal, TokenId};

pub struct Parser<'a> {
    pub cx: Context<'a>,
    pub machine: &'a mut Machine,
    /// A first parse has one only if the fast path has left it nodes to skip.
    pub old_tree: Option<&'a mut OldTree>,
    pub stand_in: StandIn,
    /// The parser stops after each token at which its trail has at least this many events.
    pub long_trail: usize,
    /// The parser stops before each call or iteration from this token on that Skip could take.
    pub fast_path_from: Ordinal,
    tracer: Option<Tracer<'a>>,
}

/// Makes the parser read the token at `at` as one of `kind`.
#[derive(Clone, Copy, PartialEq)]
pub struct StandIn {
    pub at: Ordinal,
    pub kind: Kind,
}

/// Why [`Parser::descend`] returned.
#[derive(Clone, Debug)]
pub enum Stop {
    Done(Meeting),
    /// Every choice has been tried. The machine's failures tell where and how.
    Stuck,
    ReBack(ReBack),
    LongTrail,
    /// The fast path may parse what the next operation begins.
    ForFastPath,
    /// The stand-in was matched.
    PassedStandIn,
    OutOfSteps,
}

/// The parser goes on unless it is stopped.
pub type Flow = Result<(), Stop>;

/// The current path has failed. It stands for paths that got as far as `furthest`, which may be beyond the
/// current token if the memo knew their end.
#[derive(Clone, Copy)]
pub struct Failed {
    pub furthest: Ordinal,
}

impl StandIn {
    pub const NONE: StandIn = StandIn::fitting_nowhere(Ordinal::MAX);

    /// No rule takes an unclosed token.
    pub const fn fitting_nowhere(at: Ordinal) -> StandIn {
        StandIn { at, kind: Kind::UNCLOSED }
    }
}

impl From<OutOfSteps> for Stop {
    fn from(_: OutOfSteps) -> Stop {
        Stop::OutOfSteps
    }
}

impl<'a> Parser<'a> {
    pub fn new(
        cx: Context<'a>,
        machine: &'a mut Machine,
        old_tree: Option<&'a mut OldTree>,
        trace: Option<&'a mut Trace>,
    ) -> Parser<'a> {
        let tracer = trace.map(Tracer::new);
        Parser {
            cx,
            machine,
            old_tree,
            stand_in: StandIn::NONE,
            long_trail: usize::MAX,
            fast_path_from: Ordinal::MAX,
            tracer,
        }
    }

    /// Begins an attempt at `start`, and gives the token there.
    pub fn begin(&mut self, start: Start) -> TokenId {
        #[cfg(feature = "check")]
        crate::engine::report::Probe::tell(|probe| probe.started_at = start.at);
        let token = self.cx.store.token_at(start.at);
        self.cx.count_lookups(4);
        self.machine.begin(&mut self.cx, token, start.at);
        if start.inherits_choices(self.cx.program) {
            self.machine.choices.inherit(start.at);
        }
        if let Some(old_tree) = &mut self.old_tree {
            old_tree.begin_attempt(start);
        }
        if let Some(tracer) = &mut self.tracer {
            tracer.begin(start.at);
        }
        token
    }

    /// The kind of the current token.
    #[inline(always)]
    pub(super) fn peek(&self) -> Kind {
        let state = &self.machine.state;
        if state.at == self.stand_in.at { self.stand_in.kind } else { self.cx.store.tokens[state.token].kind }
    }

    /// Leaves a choice point in place of the choices inside something that is about to be taken whole, and
    /// that ends at `end`.
    pub(super) fn open_choice_for_inner_choices(&mut self, retry: Retry, end: Ordinal) {
        let machine = &mut *self.machine;
        machine.trail.push(Event::Fork);
        let choice = ChoicePoint { point: machine.resume_point(), retry };
        machine.choices.open_finished(choice, machine.state.location(), machine.stack.next_id(), end);
    }

    /// Adds a step to the trace, if there is one. Whenever the current token changes other than by matching,
    /// this or [`Parser::update_trace`] must be called before the next event.
    #[inline(always)]
    pub fn trace(&mut self, note: impl FnOnce(&Context, &Machine) -> Note) {
        if let Some(tracer) = &mut self.tracer {
            tracer.note(&self.cx, self.machine, note(&self.cx, self.machine));
        }
    }

    /// Adds to the trace the calls, matches and returns since its last step.
    pub fn update_trace(&mut self) {
        if let Some(tracer) = &mut self.tracer {
            tracer.catch_up(&self.cx, self.machine);
        }
    }
}
