//! Turns the path that a run found into nodes, between the old ones that it leaves alone.

mod identity;
mod leaves;
mod lists;
mod nodes;

use either::Either::{Left, Right};

use super::Report;
use super::parser::{Done, Run};
use super::resume::{Level, SpineChild};
use super::trail::{Event, Reused, Trail};
use crate::language::{Action, Pc, Program, Storage};
use crate::store::{Element, Facts, NodeKey, Piece, RoutineId, Site, Store, TokenId};

pub(super) struct Builder<'a> {
    pub store: &'a mut Store,
    pub program: &'a Program,
    pub report: &'a mut Report,
    /// There is an old tree, whose ids are to be kept and whose changes are to be reported.
    pub is_reparse: bool,
    pub state: &'a mut Building,
}

/// What a builder keeps between the pauses of a first parse. Its buffers serve the next one.
#[derive(Default)]
pub(super) struct Building {
    token: TokenId,
    at: u32,
    /// The last leaf that was placed, and whether the gap after it was cleared of old phantoms.
    tail: TokenId,
    is_gap_open: bool,
    /// Where in the removed tokens to look for a phantom to use again.
    recycle_from: usize,
    /// How far the failed paths from the decisions before `token` got.
    far_here: u32,
    /// How far any failed path so far got.
    shadow: u32,
    /// The escape of a repair whose first matched token is still to come.
    escape: Option<u8>,
    /// The first site of each open call.
    bases: Vec<u16>,
    opens: Vec<Open>,
    children: Vec<Child>,
    /// The level of the spine that the outermost open call is.
    level: usize,
    pieces: Vec<Piece>,
    /// Old nodes that lost a child. Unless they are kept, they and their ancestors are gone.
    orphaned: Vec<NodeKey>,
    kept: Vec<NodeKey>,
    to_reindex: Vec<TokenId>,
    path: Vec<std::ops::Range<u32>>,
}

/// A node whose children are being gathered.
#[derive(Clone, Copy)]
struct Open {
    routine: RoutineId,
    site: Site,
    /// Its first child, in `children`.
    from: usize,
    far: u32,
    is_shadowed: bool,
    is_recovered: bool,
    iteration: Iteration,
}

/// The current iteration of a list.
#[derive(Clone, Copy)]
struct Iteration {
    from: usize,
    start: u32,
    far: u32,
    facts: Facts,
}

#[derive(Clone, Copy)]
struct Child {
    element: Element,
    /// The height of a reused chunk, or 0.
    height: u8,
    /// The old node that it was in.
    former_parent: Option<NodeKey>,
}

impl Builder<'_> {
    /// `token` is where the run began.
    pub fn begin(&mut self, run: &Run, token: TokenId) {
        let (start, state) = (run.spine.start, &mut *self.state);
        (state.token, state.at, state.tail) = (token, start.at, self.store.tokens[token].prev);
        (state.is_gap_open, state.far_here, state.shadow, state.escape, state.level) =
            (false, 0, start.frontier, None, 0);
        state.bases.clear();
        state.opens.clear();
        state.children.clear();
        if start.at > 0 {
            state.children.push(Child {
                element: Right(state.tail),
                height: 0,
                former_parent: self.store.tokens[state.tail].parent,
            });
        }
        self.keep_spine(run.spine.levels_with_nodes());
        self.enter_level(run, 0);
    }

    /// Keeps new nodes from taking the id of the old one in which the run has stopped.
    pub fn reserve(&mut self, done: Done) {
        if let Done::InWrapper(node) = done {
            self.keep(node);
        }
    }

    /// Fails, having changed nothing, if the path has over `most` events.
    pub fn find_path(&mut self, trail: &Trail, most: u64) -> Result<(), ()> {
        trail.path(&mut self.state.path, most)
    }

    pub fn follow_path(&mut self, run: &Run) {
        let path = std::mem::take(&mut self.state.path);
        for stretch in path.iter().rev() {
            self.report.work.tree_steps += stretch.len() as u64;
            let revisited = &run.trail.revisited;
            let mut revisited = revisited[revisited.partition_point(|(id, _)| id.0 < stretch.start)..].iter();
            let mut from = stretch.start;
            while from < stretch.end {
                let next = revisited.next().filter(|(id, _)| id.0 < stretch.end);
                let to = next.map_or(stretch.end, |(id, _)| id.0 + 1);
                for &event in &run.trail.events[from as usize..to as usize] {
                    self.apply(event, run);
                }
                self.note_far(next.map_or(0, |&(_, error)| error));
                from = to;
            }
        }
        self.state.path = path;
        self.store.reindex(&self.state.to_reindex);
        self.state.to_reindex.clear();
    }

    /// Joins what was built to the rest of the old tree, and removes what is left over.
    pub fn finish(&mut self, run: &Run, done: Done) {
        let level = run.spine.levels[self.state.level];
        let innermost = match done {
            Done::AtEnd | Done::InNode => self.refill(level, self.state.opens[0].from),
            Done::InWrapper(node) => self.refill(Level { node, ..level }, 0),
            Done::InList(chunk) => self.rejoin_list(level, chunk),
            Done::AfterNode => self.state.children[0].element.left().unwrap_or(level.node),
        };
        if !matches!(done, Done::AtEnd) {
            self.note_far_at_meeting();
            self.spread_facts(innermost);
            self.mark_undecided(run, innermost);
        }
        self.sweep();
    }

    #[inline(always)]
    fn apply(&mut self, event: Event, run: &Run) {
        match event {
            Event::Token { pc, .. } => self.place_token(self.site_of(pc)),
            Event::Open { pc, .. } | Event::Splice { pc, .. } => self.open(pc),
            Event::Close { storage, facts, .. } => self.close(storage, facts, run),
            Event::Iterate { passed, .. } => self.iterate(passed),
            Event::Missing { pc } => self.place_phantom(self.program.missing_kind(pc), self.site_of(pc)),
            Event::Reuse { pc, index } => self.place_reused(run.trail.reused[index as usize], pc),
            Event::Repair { index } => self.place_repair(&run.trail.repairs[index as usize]),
            Event::Fork { error } => self.note_far(error),
            Event::Jump { far, .. } => {
                self.note_far(far);
                self.raise_far(far);
            }
            Event::Start { .. } | Event::Grow { .. } | Event::Cut { .. } => {}
        }
    }

    #[inline(always)]
    fn site_of(&self, pc: Pc) -> Site {
        Site(self.state.bases[self.state.bases.len() - 1] + self.program[pc].site_offset)
    }

    #[inline(always)]
    fn open(&mut self, call: Pc) {
        let Action::Call(id) = self.program[call].action else { return };
        let (site, routine, state) = (self.site_of(call), &self.program[id], &mut *self.state);
        if routine.storage == Storage::Elided {
            return state.bases.push(site.0 + 1);
        }
        state.bases.push(routine.first_site.0);
        let from = state.children.len() - usize::from(routine.wraps_operand);
        let iteration = Iteration { from, start: state.at, far: 0, facts: Facts::empty() };
        let is_shadowed = state.shadow > state.at;
        state.opens.push(Open {
            routine: id,
            site,
            from,
            far: 0,
            is_shadowed,
            is_recovered: false,
            iteration,
        });
    }

    #[inline(always)]
    fn close(&mut self, storage: Storage, facts: Facts, run: &Run) {
        self.state.bases.pop();
        let mut far = 0;
        if storage != Storage::Elided
            && let Some(open) = self.state.opens.pop()
        {
            far = open.far;
            let recovered = open.is_recovered.then(|| run.spine.levels[self.state.level]);
            match storage {
                Storage::List => self.close_list(&open, recovered),
                _ => self.close_node(&open, facts, recovered),
            }
        }
        if self.state.bases.is_empty() {
            self.enter_level(run, self.state.level + 1);
        }
        if far > 0 {
            self.raise_far(far);
        }
    }

    /// Makes a level of the spine the outermost open call.
    fn enter_level(&mut self, run: &Run, index: usize) {
        let (Level { site, node, child, .. }, start) = (run.spine.levels[index], run.spine.start);
        let (routine, state) = (self.store.nodes[node].routine, &mut *self.state);
        state.level = index;
        state.bases.push(match site {
            Site::NONE => self.program[routine].first_site.0,
            _ => site.0 - self.program[self.program[site].pc].site_offset,
        });
        if state.opens.is_empty() {
            let facts = child.map_or(Facts::empty(), |SpineChild { iteration_facts, .. }| iteration_facts);
            let iteration =
                Iteration { from: 0, start: start.at.saturating_sub(1), far: start.frontier, facts };
            let site = self.store.nodes[node].site;
            state.opens.push(Open {
                routine,
                site,
                from: 0,
                far: start.frontier,
                is_shadowed: false,
                is_recovered: true,
                iteration,
            });
        }
    }

    fn place_reused(&mut self, Reused { node, end }: Reused, pc: Pc) {
        self.open_gap();
        self.note_far_at_reused(end);
        let is_chunk = matches!(self.program[pc].action, Action::Iterate { .. });
        if !is_chunk {
            self.set_site(Left(node), self.site_of(pc));
        } else if self.state.shadow > self.state.at {
            self.shadow_first_iteration(node);
        }
        let (reused, state) = (&mut self.store.nodes[node], &mut *self.state);
        reused.facts -= Facts::OF_ITERATION;
        state.children.push(Child {
            element: Left(node),
            height: reused.height,
            former_parent: reused.parent,
        });
        (state.tail, state.at, state.is_gap_open) = (reused.last, end, false);
        state.token = self.store.token_after(state.tail);
    }

    #[inline(always)]
    fn raise_far(&mut self, far: u32) {
        if let Some(open) = self.state.opens.last_mut() {
            (open.far, open.iteration.far) = (open.far.max(far), open.iteration.far.max(far));
        }
    }
}

impl Building {
    pub fn retained_bytes(&self) -> usize {
        self.children.capacity() * size_of::<Child>()
            + self.opens.capacity() * size_of::<Open>()
            + self.orphaned.capacity() * size_of::<NodeKey>()
    }
}
