//! Makes the moves of Skip and ReParseDone, where `reuse` allows them.

use either::Either::Left;

use super::parser::{Flow, Parser, Stop};
use super::tracer::Note;
use crate::engine::machine::{Event, Retry, State};
use crate::engine::report::StepKind;
use crate::engine::reuse::done::{self, Match};
use crate::engine::reuse::skip::{self, Skippable};
use crate::ids::RoutineId;
use crate::language::{Pc, Storage};
use crate::store::{Element, Facts, NodeKey, Ordinal};

impl Parser<'_> {
    /// Skip: takes an old node in place of the current call. Returns whether there was one to take.
    #[inline(never)]
    pub(super) fn skip(&mut self, routine: RoutineId) -> Result<bool, Stop> {
        let State { pc: call, token, at: start, .. } = self.machine.state;
        let callee = &self.cx.program[routine];
        // A step of a left recursion is called after its operand, so its node never starts at this token.
        if callee.storage != Storage::Node || callee.wraps_operand {
            return Ok(false);
        }
        if start >= self.fast_path_from {
            return Err(Stop::ForFastPath);
        }
        let Some(old) = skip::old_node(&mut self.cx, token, routine).and_then(|node| self.check_skip(node))
        else {
            return Ok(false);
        };
        let has_open_choice = self.cx.store.nodes[old.node].facts.contains(Facts::HAS_OPEN_CHOICE);
        let may_backtrack = has_open_choice || callee.cut_reach > 0;
        self.pass(old, may_backtrack.then_some(Retry::SkippedNode { end: old.end }));
        self.machine.state.pc = self.cx.program[call].next;
        self.stop_if_in_old_place(Left(old.node), call, start)?;
        Ok(true)
    }

    /// Skip: takes the largest old chunk of iterations that starts here. Returns whether there was one to
    /// take.
    #[inline(never)]
    pub(super) fn skip_chunk(&mut self, again: Pc) -> bool {
        let (store, routine) = (self.cx.store, self.cx.program.notes(again).routine);
        let largest = skip::old_chunk(&mut self.cx, self.machine.state.token, routine);
        let first_part =
            |&chunk: &NodeKey| store.nodes[chunk].first_child.filter(|_| store.nodes[chunk].height > 1);
        let Some(old) = std::iter::successors(largest, first_part).find_map(|chunk| self.check_skip(chunk))
        else {
            return false;
        };
        self.pass(old, Some(Retry::SkippedChunk { end: old.end }));
        self.machine.state.pc = again;
        true
    }

    /// The operation `pc` has just matched `element`, which begins at `start`.
    #[inline(never)]
    pub(super) fn stop_if_in_old_place(&mut self, element: Element, pc: Pc, start: Ordinal) -> Flow {
        let Some(old_tree) = &mut self.old_tree else { return Ok(()) };
        let found = done::after_element(&mut self.cx, self.machine, old_tree, element, pc, start);
        found.map_or(Ok(()), |found| self.re_parse_done(found))
    }

    #[inline(never)]
    pub(super) fn stop_if_at_old_boundary(&mut self) -> Flow {
        let Some(old_tree) = &mut self.old_tree else { return Ok(()) };
        let found = done::between_iterations(&mut self.cx, self.machine, old_tree);
        found.map_or(Ok(()), |found| self.re_parse_done(found))
    }

    /// Returns from a recovered call, and stops if its node ends where it did before.
    #[inline(never)]
    pub(super) fn exit_recovered_call(&mut self) -> Flow {
        let found =
            self.old_tree.as_ref().and_then(|old_tree| done::at_return(&self.cx, self.machine, old_tree));
        let flow = found.map_or(Ok(()), |found| self.re_parse_done(found));
        let machine = &mut *self.machine;
        if let Some(level) = machine.stack[machine.state.frame].level {
            machine.choices.end_recovered(level, machine.state.at);
        }
        machine.exit(&mut self.cx);
        flow
    }

    /// ReParseDone: stops in a state that the old parse had too, unless there is a reason to go on.
    fn re_parse_done(&mut self, found: Match) -> Flow {
        let Some(old_tree) = &mut self.old_tree else { return Ok(()) };
        if let Err(refusal) = done::check(&mut self.cx, self.machine, old_tree, found) {
            self.trace(|cx, _| {
                Note::new(StepKind::NotDone).of_node(cx, found.innermost.node).because(refusal.name())
            });
            return Ok(());
        }
        #[cfg(feature = "check")]
        if crate::engine::report::Probe::overrules_stop(self.machine.state.at) {
            return Ok(());
        }
        self.cx.work.re_parse_dones += 1;
        self.trace(|cx, _| Note::new(StepKind::ReParseDone).of_node(cx, found.innermost.node));
        Err(Stop::Done(found.meeting))
    }

    fn check_skip(&mut self, node: NodeKey) -> Option<Skippable> {
        let checked = skip::check(&mut self.cx, self.machine, self.old_tree.as_mut()?, node);
        if let Err(refusal) = checked {
            self.trace(|cx, _| Note::new(StepKind::NoSkip).of_node(cx, node).because(refusal.name()));
        }
        checked.ok()
    }

    /// Moves past an old node or chunk. `retry` stands in for the choices that may be open inside it.
    fn pass(&mut self, Skippable { node, next_token, end, has_error }: Skippable, retry: Option<Retry>) {
        self.cx.work.skips += 1;
        if has_error {
            // The repair inside it would have closed every choice.
            self.machine.commit();
        }
        if let Some(retry) = retry.filter(|_| self.cx.program.has_choices()) {
            self.open_choice_for_inner_choices(
                if has_error { Retry::SkippedError { end } } else { retry },
                end,
            );
        }
        let machine = &mut *self.machine;
        let start = machine.state.at;
        machine.skipped.note_skip(end);
        machine.state = State {
            token: next_token,
            at: end,
            arrival: machine.trail.push(Event::Skip { pc: machine.state.pc, node, end }),
            last_leaf: self.cx.store.nodes[node].last,
            ..machine.state
        };
        self.trace(|cx, _| Note::new(StepKind::Skip).of_node(cx, node).over(start..end));
    }
}
