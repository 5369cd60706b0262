//! Skip: takes a node whole where parsing it again could give nothing else.

use either::Either::Left;

use super::backtrack::Retry;
use super::log::{Note, StepKind, Subject};
use super::parser::{Flow, Parser};
use super::refusal::Refusal;
use super::resume::SHORT_LOOKAHEAD;
use super::trail::{Event, Reused};
use crate::language::{Pc, Storage};
use crate::store::{Facts, Looker, Marks, NodeKey, RoutineId, TokenId};

/// An old node that may be skipped.
struct Reusable {
    node: NodeKey,
    end: u32,
    next_token: TokenId,
    has_error: bool,
}

impl Parser<'_> {
    /// Skip, in place of the call at hand. `None` if there is nothing to skip.
    ///
    /// What this run knows comes before the old tree, as it does in a fresh parse.
    #[inline(never)]
    pub fn skip(&mut self, routine: RoutineId) -> Option<Flow> {
        let at = self.run.state.at;
        if at <= self.run.failures.furthest
            && let Some(known) = self.run.memo.known(routine, at)
        {
            return Some(self.replay(known));
        }
        let callee = &self.program[routine];
        if self.damage.is_none() || callee.storage != Storage::Node || callee.wraps_operand {
            return None;
        }
        let node = self.old_node_above(self.store.tokens[self.run.state.token].parent, routine)?;
        let reusable = self.reusable(node)?;
        let is_undecided = self.store.nodes[node].facts.contains(Facts::UNDECIDED) || callee.cut_reach > 0;
        let call = self.run.state.pc;
        self.reuse(&reusable, is_undecided.then_some(Retry::OldNode { end: reusable.end }));
        self.run.state.pc = self.program[call].next;
        Some(self.done_after_element(Left(node), call, at))
    }

    /// Skip, over the longest stretch of iterations that starts here.
    #[inline(never)]
    pub fn skip_chunk(&mut self, again: Pc) -> bool {
        let (store, token) = (self.store, self.run.state.token);
        let routine = self.program.notes(again).routine;
        let Some(mut chunk) = self.old_node_above(store.tokens[token].parent, routine) else { return false };
        while let Some(outer) = store.outer_chunk(chunk).filter(|&outer| store.nodes[outer].first == token) {
            self.work.tree_steps += 1;
            chunk = outer;
        }
        loop {
            match (self.reusable(chunk), store.nodes[chunk].first_child) {
                (Some(reusable), _) => {
                    self.reuse(&reusable, Some(Retry::OldChunk { end: reusable.end }));
                    self.run.state.pc = again;
                    return true;
                }
                (None, Some(inner)) if store.nodes[chunk].height > 1 => chunk = inner,
                _ => return false,
            }
        }
    }

    /// The innermost node of `routine` that starts at the current token.
    fn old_node_above(&mut self, mut above: Option<NodeKey>, routine: RoutineId) -> Option<NodeKey> {
        loop {
            self.work.tree_steps += 1;
            let node = &self.store.nodes[above?];
            if node.first != self.run.state.token {
                return None;
            } else if node.routine == routine {
                return above;
            }
            above = node.parent;
        }
    }

    fn reusable(&mut self, key: NodeKey) -> Option<Reusable> {
        let subject = Subject::Routine(self.store.nodes[key].routine);
        let checked = self.check(key);
        checked
            .map_err(|refusal| self.log(|_| Note::new(StepKind::NoSkip).of(subject).because(refusal.name())))
            .ok()
    }

    fn check(&mut self, key: NodeKey) -> Result<Reusable, Refusal> {
        let (store, state) = (self.store, self.run.state);
        let node = &store.nodes[key];
        let refuse_if = |condition: bool, refusal| if condition { Err(refusal) } else { Ok(()) };
        refuse_if(node.facts.contains(Facts::BOUND), Refusal::Bound)?;

        refuse_if(store.tokens[node.last].is(Marks::REMOVED), Refusal::Damaged)?;
        let damage = self.damage.as_ref().map_or(0, |damage| damage.next_after(state.at));
        refuse_if(damage <= state.at, Refusal::Damaged)?;
        let end = store.ordinal_after(node.last);
        self.work.position_steps += store.index_height();
        refuse_if(damage <= end, Refusal::Damaged)?;
        let next_token = store.token_after(node.last);
        let is_repaired = |token: TokenId| store.tokens[token].is(Marks::REPAIR);
        refuse_if(is_repaired(state.token) || is_repaired(next_token), Refusal::BesideRepair)?;
        if let reach @ 1.. = self.program[node.routine].cut_reach {
            // The call has no frame yet, but a list has.
            let owner = self.outer_frame(reach - u8::from(node.height == 0));
            refuse_if(self.run.choices.has_unfinished_since(self.birth(owner)), Refusal::CutReachesOut)?;
        }
        let error = self.next_old_error().filter(|&error| error < end);
        if let Some(error) = error {
            refuse_if(node.facts.contains(Facts::SHADOWED), Refusal::RepairLookedOut)?;
            let starts_list = node.height > 0 && self.frame(state.frame).start == state.at;
            refuse_if(starts_list, Refusal::RepairLookedOut)?;
            refuse_if(self.is_error_soon_after(next_token), Refusal::ErrorFollows)?;
            refuse_if(node.escape > 0 && !self.has_same_surroundings(key), Refusal::RepairLookedOut)?;
            refuse_if(damage <= store.furthest_seen_before(Looker::Repair, next_token), Refusal::Damaged)?;
            refuse_if(
                self.run.failures.furthest > state.at || self.may_hold_choice_at(error),
                Refusal::ChoiceOpenAtError,
            )?;
        }
        Ok(Reusable { node: key, end, next_token, has_error: error.is_some() })
    }

    fn is_error_soon_after(&self, token: TokenId) -> bool {
        let (tokens, program) = (&self.store.tokens, self.program);
        let near = if program.has_choices() { program.lookahead.min(SHORT_LOOKAHEAD) } else { 0 };
        tokens.starting_at(token).take(near as usize).any(|id| tokens[id].is(Marks::FAULT))
    }

    /// Whether the calls that the repairs inside an old node looked at are the calls at hand.
    fn has_same_surroundings(&mut self, key: NodeKey) -> bool {
        let (store, mut old) = (self.store, key);
        let (mut frame, mut call) = (self.run.state.frame, self.run.state.pc);
        // A list has been called already.
        if store.nodes[key].height > 0 {
            (frame, call) = self.call_of(frame);
        }
        for _ in 0..store.nodes[key].escape {
            old = store.list_root(old);
            let Some(holder) = self.frame_at_site(store.nodes[old].site, frame, call) else { return false };
            self.work.tree_steps += 1;
            match store.parent(self.outermost_wrapper(Left(old))) {
                Some(parent) if Some(parent) != store.root => {
                    (old, (frame, call)) = (parent, self.call_of(holder))
                }
                _ => return true,
            }
        }
        store.nodes[key].escape < u8::MAX
    }

    fn reuse(&mut self, reusable: &Reusable, retry: Option<Retry>) {
        let Reusable { node, end, next_token, has_error } = *reusable;
        self.work.skips += 1;
        if has_error {
            self.run.commit();
        }
        if let Some(retry) = retry.filter(|_| self.program.has_choices()) {
            self.push_ended_choice(if has_error { Retry::OldRepair { end } } else { retry }, end);
        }
        let (start, run) = (self.run.state.at, &mut *self.run);
        let index = run.trail.reused.len() as u32;
        run.trail.reused.push(Reused { node, end });
        run.state.arrival = run.trail.push(Event::Reuse { pc: run.state.pc, index });
        (run.state.at, run.state.token, run.tail) = (end, next_token, Some(self.store.nodes[node].last));
        run.reused_until = run.reused_until.max(Some(end));
        self.log(|parser| {
            Note::new(StepKind::Skip).of(Subject::Routine(parser.store.nodes[node].routine)).over(start..end)
        });
    }
}
