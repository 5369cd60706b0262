//! Remembers what the failed paths found, so that backtracking takes polynomial time.
//!
//! Without it, `E -> T + E | T` with `T -> ( E ) | n` parses each `T` twice, and `n` inside 16 pairs of
//! parentheses takes three million steps. The memo holds two things:
//!
//! - For each call that was given up, by routine and token: all its solutions, in order. The first alone
//!   would not do, since what follows may need a later one.
//! - The *dead ends*: states from which every path has failed. When an ambiguous list reaches the same
//!   boundary by a second way, the parser fails there at once.
//!
//! The memo learns only when the parser backtracks, so a parse that never does pays nothing. It is emptied
//! whenever no choice is open, and so it never carries anything from one edit to the next.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::call_stack::CallStack;
use super::failures::Failures;
use super::frame::{Frame, FrameId, Location, SolutionId};
use super::shared_dead_ends::{SharedDeadEnd, SharedDeadEnds};
use super::trail::{Event, EventId, Solution, Trail};
use crate::ids::RoutineId;
use crate::language::{Action, Pc, Program};
use crate::store::Ordinal;

/// A table with more room than this is freed rather than cleared, since clearing takes time by its room.
const KEPT_CAPACITY: usize = 256;

/// The values of `dead_ends` and `failed_ends` say how far the failed paths got.
#[derive(Default)]
pub struct Memo {
    calls: FxHashMap<(RoutineId, Ordinal), Explored>,
    /// The state in which a call has just returned has [`Pc::NONE`].
    dead_ends: FxHashMap<(Location, Ordinal), Ordinal>,
    /// For a call that is being redone: the ends that it had when it was skipped or recalled.
    failed_ends: FxHashMap<(FrameId, Ordinal), Ordinal>,
    pub shared: SharedDeadEnds,
}

/// A call that was explored and given up.
#[derive(Clone, Copy)]
pub struct Explored {
    pub first_solution: Option<SolutionId>,
    pub furthest_failure: Ordinal,
    /// As [`Frame::may_hide_solutions`]. If so, only the first solution can be relied on.
    pub may_hide_solutions: bool,
    /// As [`Frame::is_partial`]. If so, nothing else here can be relied on.
    pub is_partial: bool,
}

/// What is known of the paths from a choice, once all of them have failed.
pub struct Abandoned {
    /// How far they got.
    pub furthest: Ordinal,
    /// If they began by taking something whole: how far they got, not counting the failures inside that.
    pub furthest_after_skip: Ordinal,
    /// How many events were read to learn this.
    pub steps: u64,
}

impl Memo {
    pub(super) fn clear(&mut self, next_frame: FrameId) {
        fn clear<K: Hash + Eq, V>(table: &mut FxHashMap<K, V>) {
            if table.capacity() > KEPT_CAPACITY { *table = FxHashMap::default() } else { table.clear() }
        }
        clear(&mut self.calls);
        clear(&mut self.dead_ends);
        clear(&mut self.failed_ends);
        self.shared.clear(next_frame);
    }

    #[inline]
    pub fn explored(&self, routine: RoutineId, at: Ordinal) -> Option<Explored> {
        self.calls.get(&(routine, at)).copied()
    }

    /// If all paths from this boundary of a list or a left recursion have failed, how far they got.
    #[inline]
    pub fn dead_end(&self, boundary: Location, at: Ordinal) -> Option<Ordinal> {
        self.dead_ends.get(&(boundary, at)).copied()
    }

    /// If all paths on which `frame` returns at `at` have failed, how far they got.
    #[inline]
    pub fn dead_return(&self, frame: FrameId, at: Ordinal) -> Option<Ordinal> {
        self.dead_end(Location { frame, pc: Pc::NONE }, at)
    }

    /// Notes that `frame` redoes a call, and that the paths after its solution up to `end` have failed.
    pub fn add_failed_end(&mut self, frame: FrameId, end: Ordinal, furthest: Ordinal) {
        self.failed_ends.insert((frame, end), furthest);
    }

    pub fn failed_end(&self, frame: FrameId, end: Ordinal) -> Option<Ordinal> {
        self.failed_ends.get(&(frame, end)).copied()
    }

    /// Walks back from the end of the path, which has failed at `furthest`, to the choice at `fork`. Every
    /// call that was entered on the way is now fully explored, and every state on the way is a dead end.
    pub fn learn(
        &mut self,
        program: &Program,
        trail: &mut Trail,
        stack: &mut CallStack,
        failures: &Failures,
        fork: EventId,
        furthest: Ordinal,
    ) -> Abandoned {
        let mut abandoned = Abandoned { furthest, furthest_after_skip: furthest, steps: 0 };
        let mut outermost_cut = FrameId::UNKNOWN;
        let mut id = trail.last();
        while id > fork {
            abandoned.steps += 1;
            let mut previous = id.previous();
            match trail.get(id) {
                Event::Jump { to, furthest } => {
                    previous = to;
                    abandoned.furthest = abandoned.furthest.max(furthest);
                }
                Event::Cut { scope } => outermost_cut = outermost_cut.min(scope),
                Event::Iterate { frame, at, again: pc, .. } | Event::Grow { frame, at, pc } => {
                    let (boundary, furthest) = (Location { frame, pc }, abandoned.furthest);
                    self.dead_ends.insert((boundary, at), furthest);
                    if self.shared.is_worth_it(at, furthest) && failures.last_kept() < Some(id) {
                        let dead_end = SharedDeadEnd { frame, furthest, has_cut: outermost_cut <= frame };
                        self.shared.add(program, stack, boundary, at, dead_end);
                    }
                }
                Event::Exit { frame, at, token, has_open_choice, .. } => {
                    self.dead_ends.insert((Location { frame, pc: Pc::NONE }, at), abandoned.furthest);
                    let was_cut = outermost_cut < frame;
                    let frame = &mut stack[frame];
                    frame.may_hide_solutions |= was_cut || may_have_expired(program, at, abandoned.furthest);
                    frame.last_solution = Some(trail.add_solution(Solution {
                        // The walk has yet to reach the `Enter`.
                        enter: id,
                        exit: id,
                        end: at,
                        next_token: token,
                        furthest_failure: frame.furthest_failure,
                        has_open_choice,
                        link: frame.last_solution,
                    }));
                }
                Event::Enter { frame, .. } => self.learn_call(program, trail, stack, frame, id),
                Event::Recall { solution, .. } => {
                    abandoned.furthest_after_skip = abandoned.furthest;
                    abandoned.furthest = abandoned.furthest.max(trail.solution(solution).furthest_failure);
                }
                Event::Skip { .. } => abandoned.furthest_after_skip = abandoned.furthest,
                _ => {}
            }
            id = previous;
        }
        debug_assert_eq!(id, fork, "an open choice lies on the current path");
        abandoned
    }

    fn learn_call(
        &mut self,
        program: &Program,
        trail: &mut Trail,
        stack: &mut CallStack,
        id: FrameId,
        enter: EventId,
    ) {
        let Frame {
            caller,
            call,
            start,
            furthest_failure,
            may_hide_solutions,
            is_partial,
            last_solution,
            ..
        } = stack[id];
        stack[caller].note_failure(furthest_failure);
        // The solutions are linked from the last to the first, and are wanted the other way round.
        let mut first_solution = None;
        let mut earlier = last_solution;
        while let Some(id) = earlier {
            let solution = trail.solution_mut(id);
            solution.enter = enter;
            earlier = std::mem::replace(&mut solution.link, first_solution);
            first_solution = Some(id);
        }
        // A cut that closes choices of the caller must be passed anew by each caller.
        if let Action::Call(routine) = program[call].action
            && program[routine].cut_reach == 0
        {
            let explored = Explored { first_solution, furthest_failure, may_hide_solutions, is_partial };
            self.calls.insert((routine, start), explored);
        }
    }

    /// Whether a call may have solutions after this one that nobody has seen, now that the paths after this
    /// one have failed at `furthest`.
    pub fn may_hide_solutions(
        program: &Program,
        call: Explored,
        solution: Solution,
        furthest: Ordinal,
    ) -> bool {
        call.may_hide_solutions || may_have_expired(program, solution.end, furthest)
    }
}

/// Whether going on from `end` as far as `furthest` can close a choice that was open at `end`.
fn may_have_expired(program: &Program, end: Ordinal, furthest: Ordinal) -> bool {
    furthest > end && program.lookahead != Program::UNBOUNDED
}

#[cfg(test)]
mod tests {
    use crate::{Document, Language};

    #[test]
    fn a_call_that_two_alternatives_share_is_parsed_once() {
        let language = Language::from_source("E -> T + E | T\nT -> ( E ) | n").unwrap();
        let work = |depth: usize| {
            let text = format!("{}n{}", "( ".repeat(depth), " )".repeat(depth));
            Document::new(&language, &text).unwrap().opening_work()
        };
        assert_eq!(work(16).recalls, 17);
        assert_eq!(work(16).skips, 0, "a first parse has no old tree");
        assert!(work(32).steps < 3 * work(16).steps);
    }
}
