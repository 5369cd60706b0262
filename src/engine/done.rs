//! ReParseDone: stops a run where the rest of the old tree is what it would go on to build.

use either::Either::{Left, Right};

use super::log::{Note, StepKind, Subject};
use super::parser::{Done, Flow, Frame, Parser, State, Stop};
use super::refusal::Refusal;
use super::trail::FrameId;
use crate::language::{Pc, Storage};
use crate::store::{Element, Facts, Looker, Marks, NodeKey, Site};

impl Parser<'_> {
    /// The operation `pc` has matched `element`, from `start`. Was it in the same place before?
    #[inline(never)]
    pub fn done_after_element(&mut self, element: Element, pc: Pc, start: u32) -> Flow {
        if !self.is_past_damage(start) {
            return Ok(());
        }
        let holder = self.frame_at_site(self.store.site(element), self.run.state.frame, pc);
        let done =
            holder.zip(self.store.parent(element)).and_then(|(frame, parent)| self.done_in(frame, parent));
        done.map_or(Ok(()), |done| Err(Stop::Done(done)))
    }

    /// If the operation `pc` of `frame` is at `site`, the frame whose node holds that site.
    pub fn frame_at_site(&mut self, mut site: Site, mut frame: FrameId, mut pc: Pc) -> Option<FrameId> {
        while self.program[site].pc == pc {
            site = self.program[site].elided_call;
            if site == Site::NONE {
                return Some(frame);
            }
            (frame, pc) = self.call_of(frame);
        }
        None
    }

    /// Is `frame` the old `node`?
    fn done_in(&mut self, frame: FrameId, node: NodeKey) -> Option<Done> {
        if self.frame(frame).level > 0 {
            let is_same = self.is_recovered(frame, Storage::Node) && self.level_of(frame).node == node;
            return (is_same && self.re_parse_done(frame, true)).then_some(Done::InNode);
        }
        // The later steps of a left recursion are around the edit, but were not yet begun at it.
        let (old, Frame { parent: goal, call, .. }) = (&self.store.nodes[node], *self.frame(frame));
        let is_same_step = old.facts.contains(Facts::WRAPS)
            && self.program[old.site].pc == call
            && self.frame(goal).level > 0
            && self.level_of(goal).child.is_some_and(|child| child.first == old.first)
            && self.run.failures.furthest <= self.run.state.at
            && self.run.spine.levels_with_nodes().iter().all(|level| level.node != node);
        (is_same_step && self.re_parse_done(goal, true)).then_some(Done::InWrapper(node))
    }

    /// Did an iteration of this list start at the current token before?
    #[inline(never)]
    pub fn done_between_iterations(&mut self) -> Flow {
        let (store, State { frame, token, at, .. }) = (self.store, self.run.state);
        if !self.is_recovered(frame, Storage::List)
            || !self.is_past_damage(at)
            || store.tokens[token].is(Marks::GAP)
        {
            return Ok(());
        }
        let (list, mut element) = (self.level_of(frame).node, Right(token));
        while let Some(parent) = store.parent(element) {
            self.work.tree_steps += 1;
            if store.nodes[parent].routine == store.nodes[list].routine {
                self.work.tree_steps += u64::from(store.nodes[list].height);
                let facts = store.facts(element);
                let is_done = store.list_root(parent) == list
                    && facts.contains(Facts::STARTS_ITERATION)
                    && self.re_parse_done(frame, facts.contains(Facts::SHADOWED_ITERATION));
                return if is_done { Err(Stop::Done(Done::InList(parent))) } else { Ok(()) };
            }
            if store.nodes[parent].first != token {
                break;
            }
            element = Left(parent);
        }
        Ok(())
    }

    /// Is the recovered node that is about to close ending where it did before?
    pub fn is_done_after_node(&mut self) -> bool {
        let State { frame, at, .. } = self.run.state;
        self.is_recovered(frame, Storage::Node)
            && self.run.tail == Some(self.store.nodes[self.level_of(frame).node].last)
            && self.is_past_damage(at - 1)
            && self.re_parse_done(frame, true)
    }

    /// ReParseDone. The parser is in the state that the old parse had at this token, in the
    /// recovered `frame`, so it would do again what that did. Choices made before here matter
    /// only if an error ahead goes back to them.
    fn re_parse_done(&mut self, frame: FrameId, may_have_looked_on: bool) -> bool {
        let obstacle = self.obstacle_to_stopping(frame, may_have_looked_on);
        #[cfg(feature = "check")]
        let obstacle = obstacle.or_else(|| super::probe::Probe::objects_to_done(self.run.state.at));
        self.work.re_parse_dones += u64::from(obstacle.is_none());
        self.log(|parser| {
            let note = obstacle.map_or(Note::new(StepKind::ReParseDone), |why| {
                Note::new(StepKind::NotDone).because(why.name())
            });
            note.of(Subject::Routine(parser.store.nodes[parser.level_of(frame).node].routine))
        });
        obstacle.is_none()
    }

    /// A token has one record for the decisions before this state and for those after it. So that
    /// counts only if the former `may_have_looked_on`.
    fn obstacle_to_stopping(&mut self, frame: FrameId, may_have_looked_on: bool) -> Option<Refusal> {
        let (store, State { token, at, .. }) = (self.store, self.run.state);
        let furthest = self.run.failures.furthest;
        // Otherwise the facts of the nodes around this one would be out of date.
        if self.frame(frame).has_returned
            || furthest > at && furthest > store.ordinal_after(store.nodes[self.level_of(frame).node].last)
        {
            return Some(Refusal::Bound);
        } else if store.tokens[token].is(Marks::REPAIR) {
            return Some(Refusal::BesideRepair);
        }
        let error = self.next_old_error()?;
        self.work.position_steps += store.index_height();
        let old_frontier = self.damage.as_ref().map_or(0, |damage| damage.old_frontier);
        let here = if may_have_looked_on { store.tokens.ahead(token, Looker::Parser) } else { 0 };
        let seen = store.furthest_seen_before(Looker::Parser, token).max(at + here);
        if furthest.max(old_frontier).max(seen) >= error {
            return Some(Refusal::ErrorFollows);
        }
        self.may_hold_choice_at(error).then_some(Refusal::ChoiceOpenAtError)
    }

    fn is_past_damage(&self, at: u32) -> bool {
        self.damage.as_ref().is_some_and(|damage| at >= damage.end)
    }

    fn is_recovered(&self, frame: FrameId, storage: Storage) -> bool {
        let frame = self.frame(frame);
        frame.level > 0 && frame.storage == storage
    }
}
