//! Closes nodes, and keeps the facts of their ancestors true.

use either::Either::Left;

use super::{Builder, Child, Open};
use crate::engine::parser::Run;
use crate::engine::resume::Level;
use crate::language::Program;
use crate::store::{Element, Facts, Kind, Marks, Node, NodeKey, Site, TokenId};

impl Builder<'_> {
    #[inline(always)]
    pub(super) fn close_node(&mut self, open: &Open, mut facts: Facts, recovered: Option<Level>) {
        if open.far > self.state.at {
            facts |= Facts::BOUND;
        }
        if let Some(level) = recovered {
            return self.close_recovered_node(level, facts);
        }
        if self.state.children.len() == open.from {
            self.place_phantom(Kind::NOTHING, Site::NONE);
        }
        let routine = &self.program[open.routine];
        facts.set(Facts::SHADOWED, open.is_shadowed);
        facts.set(Facts::WRAPS, routine.wraps_operand);
        let first = self.make_node(Node { site: open.site, facts, ..Node::new(open.routine) }, open.from);
        if self.store.tokens[first].is(Marks::PHANTOM) && self.store.owner(first) != self.state.token {
            self.store.mark_leading(first);
        }
    }

    /// Makes the children from `from` on into a node, and returns its first leaf.
    #[inline(always)]
    pub(super) fn make_node(&mut self, mut node: Node, from: usize) -> TokenId {
        let first = self.state.children[from].element;
        (node.first, node.last, node.first_child) =
            (self.store.first_leaf(first), self.state.tail, first.left());
        let first_leaf = node.first;
        let operand_escape = if node.facts.contains(Facts::WRAPS) { self.operand_escape(first) } else { 0 };
        let (key, former_parent) =
            if self.is_reparse { self.identify(node, from) } else { (self.store.nodes.insert(node), None) };
        let escape = self.adopt(key, from).max(operand_escape);
        if escape > 0 {
            self.store.nodes[key].escape = escape;
        }
        self.state.children.push(Child { element: Left(key), height: 0, former_parent });
        first_leaf
    }

    /// Moves the children from `from` on under `parent`, and returns the escape that they give it.
    #[inline(always)]
    fn adopt(&mut self, parent: NodeKey, from: usize) -> u8 {
        let mut escape = 0;
        for Child { element, .. } in self.state.children.drain(from..) {
            if let Some(former) = self.store.set_parent(element, parent).filter(|&former| former != parent) {
                self.state.orphaned.push(former);
            }
            escape = escape.max(self.store.outward_escape(element));
        }
        escape
    }

    /// A wrapping node did not exist yet when a repair in its operand counted the nodes it left.
    fn operand_escape(&self, operand: Element) -> u8 {
        match self.store.outward_escape(operand) {
            0 => 0,
            escape => escape.saturating_add(1),
        }
    }

    fn close_recovered_node(&mut self, level: Level, facts: Facts) {
        let key = self.refill(level, 0);
        let node = &mut self.store.nodes[key];
        node.facts = (node.facts - Facts::UNDECIDED) | facts;
        let (old_last, former_parent) = (std::mem::replace(&mut node.last, self.state.tail), node.parent);
        self.report_moved_end(old_last);
        self.state.children.push(Child { element: Left(key), height: 0, former_parent });
    }

    /// Gives a recovered node its new children. Those before them stay as they are.
    pub(super) fn refill(&mut self, level: Level, from: usize) -> NodeKey {
        let child = self.state.children[from].element;
        let first = self.store.first_leaf(child);
        let wraps = self.store.nodes[level.node].facts.contains(Facts::WRAPS);
        let escape = if wraps { self.operand_escape(child) } else { 0 }.max(self.adopt(level.node, from));
        let node = &mut self.store.nodes[level.node];
        if level.child.is_none() || node.first == first {
            (node.first, node.first_child) = (first, child.left());
        }
        if level.child.is_none() && self.state.token == TokenId::NONE {
            node.last = self.state.tail;
        }
        node.escape = node.escape.max(escape);
        level.node
    }

    /// Tells the ancestors of `node` what it has come to depend on.
    pub(super) fn spread_facts(&mut self, mut key: NodeKey) {
        while let Some(parent) = self.store.nodes[key].parent {
            self.report.work.tree_steps += 1;
            let node = &self.store.nodes[key];
            let (escape, facts) = match self.store.outer_chunk(key) {
                Some(_) => (node.escape, node.facts & Facts::BOUND),
                None if self.store.is_operand(Left(key)) => (self.operand_escape(Left(key)), Facts::empty()),
                None => (node.outward_escape(), Facts::empty()),
            };
            let outer = &mut self.store.nodes[parent];
            if escape <= outer.escape && outer.facts.contains(facts) {
                return;
            }
            (outer.escape, outer.facts, key) = (outer.escape.max(escape), outer.facts | facts, parent);
        }
    }

    /// Marks the nodes from `innermost` outwards that end while a choice of this run may be open.
    pub(super) fn mark_undecided(&mut self, run: &Run, innermost: NodeKey) {
        let end_of = |builder: &mut Self, key: NodeKey| {
            builder.report.work.position_steps += builder.store.index_height();
            builder.store.ordinal_after(builder.store.nodes[key].last)
        };
        let last_ending = if run.choices.has_unfinished() {
            Some(end_of(self, innermost))
        } else {
            run.choices.last_ending()
        };
        let Some(horizon) =
            last_ending.map(|end| end + self.program.lookahead).filter(|&end| end > self.state.at)
        else {
            return;
        };
        let mut next = Some(innermost);
        while let Some(key) = next.filter(|&key| end_of(self, key) < horizon) {
            let node = &mut self.store.nodes[key];
            // No choice ever expires then, so the marks already reach as far out as they must.
            if self.program.lookahead == Program::UNBOUNDED
                && key != innermost
                && node.height == 0
                && node.facts.contains(Facts::UNDECIDED)
            {
                return;
            }
            node.facts |= Facts::UNDECIDED;
            next = node.parent;
        }
    }
}
