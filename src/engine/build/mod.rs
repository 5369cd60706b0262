//! Turns the path that an attempt found into nodes, between the old ones that it leaves alone.
//!
//! The builder reads the events of the path in order. It keeps a stack of the nodes that are open, and a
//! stack of their children so far. A recovered call is an open node too: the builder starts inside the
//! innermost one, and enters the next each time one returns. Such a node keeps its id and its earlier
//! children.
//!
//! This is the only part of a reparse that changes the tree. It runs once the attempt has succeeded and
//! cannot fail, so a ReBack, a limit or a cancellation leaves the old tree whole.

mod ancestors;
mod identity;
mod leaves;
mod lists;
mod nodes;
mod open_node;
mod reopened;
mod target;

use either::Either::Left;

use self::leaves::{Child, Leaves};
use self::lists::{List, OldRest};
use self::nodes::Nodes;
use self::open_node::OpenNode;
use self::reopened::Merger;
pub use self::target::Target;
use crate::engine::machine::facts::{self, NodeEnd};
use crate::engine::machine::{
    CallStack, Event, Level, Machine, Path, PathTooLong, RecoveredCall, RepairRecord,
};
use crate::engine::reuse::done::Meeting;
use crate::engine::reuse::{ReopenedCall, Start};
use crate::ids::{Kind, RoutineId, Site};
use crate::language::{Action, Pc, Storage};
use crate::store::{Facts, Marks, Node, NodeKey, Ordinal, Piece, TokenId};

/// A first parse keeps it from one turn of building to the next. Its buffers serve the next edit.
#[derive(Default)]
pub struct Builder {
    path: Path,
    start: Start,
    leaves: Leaves,
    nodes: Nodes,
    open: Vec<OpenNode>,
    /// For each call under way, hidden ones included, the site from which its operations count theirs.
    first_sites: Vec<Site>,
    /// The recovered call that is the outermost open one.
    level: Level,
    pieces: Vec<Piece>,
}

impl Builder {
    /// Finds the path that ends with the machine's last event.
    pub fn find_path(&mut self, machine: &Machine) -> Result<(), PathTooLong> {
        self.path.find(&machine.trail, machine.budget.longest_path())
    }

    /// Begins at `token`, which is at `start`, inside the innermost recovered call.
    pub fn begin(&mut self, target: &mut Target, stack: &CallStack, start: Start, token: TokenId) {
        self.start = start;
        self.leaves.begin(target.store, token, start);
        self.open.clear();
        self.first_sites.clear();
        self.nodes.children.clear();
        if start.at > Ordinal::ZERO {
            // The leaf before the start tells where in its node the new children go.
            self.nodes.children.push(Child::leaf(target.store, self.leaves.last()));
        }
        for node in stack.recovered_nodes() {
            self.nodes.ids.keep_owner(target.store, node);
        }
        self.enter_recovered(target, stack, Level::INNERMOST);
    }

    /// Keeps new nodes from taking the ids of the old ones in which the attempt has stopped.
    pub fn reserve(&mut self, target: &mut Target, meeting: Meeting, reopened: &[ReopenedCall]) {
        if let Meeting::InWrapper(node) = meeting {
            self.nodes.ids.keep(target.store, node);
        }
        for call in reopened {
            self.nodes.ids.keep_owner(target.store, call.own.node);
        }
    }

    /// Builds the path that [`Builder::find_path`] has found.
    pub fn follow_path(&mut self, target: &mut Target, machine: &Machine) {
        let (path, trail) = (std::mem::take(&mut self.path), &machine.trail);
        for stretch in path.stretches() {
            target.report.work.tree_steps += trail.events(stretch.clone()).len() as u64;
            let mut next = stretch.start;
            for reconsidered in trail.reconsidered_in(stretch.clone()) {
                self.apply_all(target, machine, trail.events(next..reconsidered.event.next()));
                self.leaves.note_lookahead(reconsidered.error);
                next = reconsidered.event.next();
            }
            self.apply_all(target, machine, trail.events(next..stretch.end));
        }
        self.path = path;
        self.leaves.update_index(target.store);
    }

    /// Joins what was built to the rest of the old tree, and removes the old nodes that are left over.
    pub fn finish(
        &mut self,
        target: &mut Target,
        machine: &Machine,
        meeting: Meeting,
        reopened: &[ReopenedCall],
    ) {
        let call = machine.stack.recovered_calls()[self.level.index()];
        let leaf = self.leaves.token();
        let rest = match meeting {
            Meeting::InList(chunk) => Some(OldRest { chunk, leaf }),
            Meeting::InReopened { chunk, .. } => {
                let Builder { nodes, open, pieces, .. } = self;
                let rest = chunk.map(|chunk| OldRest { chunk, leaf });
                Merger { machine, nodes, open, pieces }.merge(target, reopened, rest)
            }
            _ => None,
        };
        let innermost = match (meeting, rest) {
            (_, Some(rest)) => List { open: &self.open[0], nodes: &mut self.nodes, pieces: &mut self.pieces }
                .rejoin(target, call, rest),
            (Meeting::InWrapper(node), _) => {
                self.nodes.refill(target, &self.leaves, RecoveredCall { node, ..call }, 0)
            }
            (Meeting::AfterNode, _) => self.nodes.children[0].element.left().unwrap_or(call.node),
            _ => self.nodes.refill(target, &self.leaves, call, self.open[0].first_child),
        };
        if !matches!(meeting, Meeting::AtEnd) {
            self.leaves.record_lookahead_at_meeting(target.store);
            ancestors::spread_dependencies(target, innermost);
            let open_until = machine.choices.open_until(target.program.lookahead);
            ancestors::mark_open_choice(target, innermost, self.leaves.at(), open_until);
        }
        self.nodes.ids.sweep(target);
    }

    pub fn retained_bytes(&self) -> usize {
        self.nodes.retained_bytes() + self.open.capacity() * size_of::<OpenNode>()
    }

    fn apply_all(&mut self, target: &mut Target, machine: &Machine, events: &[Event]) {
        for &event in events {
            match event {
                Event::Token { pc, .. } => {
                    let child = self.leaves.place_token(target, self.site_of(target, pc));
                    self.nodes.children.push(child);
                }
                Event::Enter { pc, .. } | Event::Recall { pc, .. } => self.enter(target, pc),
                Event::Exit { storage, was_reentered, has_open_choice, .. } => {
                    self.exit(target, &machine.stack, storage, was_reentered, has_open_choice);
                }
                Event::Iterate { tried_until, .. } => {
                    let list = self.open.last_mut().expect("an iteration is inside a list");
                    list.next_iteration(target.store, &self.nodes.children, &self.leaves, tried_until);
                }
                Event::Missing { pc } => {
                    let child = self.leaves.place_phantom(
                        target,
                        target.program.missing_kind(pc),
                        self.site_of(target, pc),
                    );
                    self.nodes.children.push(child);
                }
                Event::Skip { pc, node, end } => self.place_skipped(target, pc, node, end),
                Event::Repair { record } => self.place_error(target, machine.trail.repair(record)),
                Event::Jump { furthest, .. } => {
                    self.leaves.note_lookahead(furthest);
                    self.note_failure(furthest);
                }
                Event::Start { .. } | Event::Fork | Event::Grow { .. } | Event::Cut { .. } => {}
            }
        }
    }

    /// The site of what the operation `pc` of the current call matches.
    #[inline(always)]
    fn site_of(&self, target: &Target, pc: Pc) -> Site {
        Site(self.first_sites[self.first_sites.len() - 1].0 + target.program[pc].site_offset)
    }

    #[inline(always)]
    fn enter(&mut self, target: &Target, call: Pc) {
        let Action::Call(id) = target.program[call].action else { unreachable!("only a call is entered") };
        let (site, routine) = (self.site_of(target, call), &target.program[id]);
        if routine.storage == Storage::Elided {
            // The sites inside a hidden call follow that of the call itself.
            return self.first_sites.push(Site(site.0 + 1));
        }
        self.first_sites.push(routine.first_site);
        let first_child = self.nodes.children.len() - usize::from(routine.wraps_operand);
        let mut facts = facts::at_node_start(self.leaves.at(), self.leaves.furthest_seen());
        facts.set(Facts::WRAPS, routine.wraps_operand);
        self.open.push(OpenNode::new(id, site, facts, first_child, self.leaves.at()));
    }

    #[inline(always)]
    fn exit(
        &mut self,
        target: &mut Target,
        stack: &CallStack,
        storage: Storage,
        was_reentered: bool,
        has_open_choice: bool,
    ) {
        self.first_sites.pop();
        let mut furthest_failure = Ordinal::ZERO;
        if storage != Storage::Elided {
            let open = self.open.pop().expect("a call that makes a node has opened one");
            furthest_failure = open.furthest_failure;
            let recovered = open.is_recovered.then(|| stack.recovered_calls()[self.level.index()]);
            if storage == Storage::List {
                List { open: &open, nodes: &mut self.nodes, pieces: &mut self.pieces }
                    .close(target, recovered);
            } else {
                let end = NodeEnd { at: self.leaves.at(), furthest_failure, was_reentered, has_open_choice };
                match recovered {
                    Some(call) => {
                        self.nodes.close_recovered(target, &self.leaves, call, facts::at_node_end(end))
                    }
                    None => self.close_node(target, &open, facts::at_node_end(end)),
                }
            }
        }
        if self.first_sites.is_empty() {
            self.enter_recovered(target, stack, self.level.outer());
        }
        if furthest_failure > Ordinal::ZERO {
            self.note_failure(furthest_failure);
        }
    }

    #[inline(always)]
    fn close_node(&mut self, target: &mut Target, open: &OpenNode, facts: Facts) {
        if self.nodes.children.len() == open.first_child {
            // The tree is walked from leaf to leaf, so even an empty node needs one.
            let child = self.leaves.place_phantom(target, Kind::NOTHING, Site::NONE);
            self.nodes.children.push(child);
        }
        let node = Node { site: open.site, facts: open.facts | facts, ..Node::new(open.routine) };
        let first_leaf = self.nodes.make(target, &self.leaves, node, open.first_child);
        let store = &mut *target.store;
        if store.tokens[first_leaf].is(Marks::PHANTOM) && store.owner(first_leaf) != self.leaves.token() {
            store.mark_leading(first_leaf);
        }
    }

    /// Makes the recovered call at `level` the outermost open one.
    fn enter_recovered(&mut self, target: &Target, stack: &CallStack, level: Level) {
        let (program, call) = (target.program, stack.recovered_calls()[level.index()]);
        let node = &target.store.nodes[call.node];
        self.level = level;
        self.first_sites.push(match call.site {
            Site::NONE => program[node.routine].first_site,
            site => Site(site.0 - program[program[site].pc].site_offset),
        });
        // A hidden call shares its node with its caller, so that may be open already.
        if self.open.is_empty() {
            self.open.push(OpenNode::recovered(node, call, self.start));
        }
    }

    fn place_skipped(&mut self, target: &mut Target, pc: Pc, key: NodeKey, end: Ordinal) {
        let is_seen = self.leaves.furthest_seen() > self.leaves.at();
        self.leaves.pass_skipped(target, key, end);
        if !target.store.nodes[key].is_chunk() {
            target.move_to_site(Left(key), self.site_of(target, pc));
        } else if is_seen {
            lists::mark_first_iteration_seen(target.store, key);
        }
        let node = &mut target.store.nodes[key];
        node.facts -= Facts::OF_ITERATION;
        self.nodes.children.push(Child {
            element: Left(key),
            height: node.height,
            former_parent: node.parent,
        });
    }

    /// Puts the dropped tokens under an error node, and marks the token at which the repair is made.
    fn place_error(&mut self, target: &mut Target, repair: &RepairRecord) {
        let (first_token, first_child) = (self.leaves.token(), self.nodes.children.len());
        for _ in 0..repair.error.dropped {
            let child = self.leaves.drop_token(target);
            self.nodes.children.push(child);
        }
        self.leaves.record_repair(target.store, first_token, repair);
        if repair.error.dropped > 0 {
            target.report.work.tree_steps += u64::from(repair.error.dropped);
            self.nodes.make(target, &self.leaves, Node::new(RoutineId::ERROR), first_child);
        }
    }

    #[inline(always)]
    fn note_failure(&mut self, furthest: Ordinal) {
        if let Some(open) = self.open.last_mut() {
            open.note_failure(furthest);
        }
    }
}
