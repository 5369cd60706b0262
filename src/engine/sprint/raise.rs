//! Makes the nodes that a sprint has recorded.

use either::Either::{Left, Right};

use super::{Record, Shape};
use crate::engine::Work;
use crate::language::Program;
use crate::store::{Assembly, Element, Facts, Kind, Node, NodeKey, Piece, Site, Store, TokenId};

/// A node that has no parent yet.
#[derive(Clone, Copy)]
struct Orphan {
    key: NodeKey,
    start: u32,
    end: u32,
    first: TokenId,
    last: TokenId,
}

/// A list under way.
struct List {
    /// The boundary before the iteration at hand.
    boundary: Record,
    iterations: usize,
    /// Those of a chunk that would hold all its iterations.
    facts: Facts,
}

struct Raiser<'a> {
    store: &'a mut Store,
    orphans: Vec<Orphan>,
    lists: Vec<List>,
    pieces: Vec<Piece>,
    links: &'a mut u64,
}

#[inline(never)]
pub(super) fn tree(store: &mut Store, records: &[Record], work: &mut Work) {
    let end = store.token_count();
    store.nodes.reserve(room_for(records, store.sizes.chunk_children));
    work.tree_steps += records.len() as u64 + u64::from(end);
    let (orphans, lists, pieces) = Default::default();
    let mut raiser = Raiser { store, orphans, lists, pieces, links: &mut work.tree_steps };
    for record in records {
        match record.shape {
            Shape::Node => raiser.node(record),
            Shape::List => raiser.list(record),
            Shape::Boundary { is_first } => raiser.boundary(record, is_first),
        }
    }
    let (shape, facts, site) = (Shape::Node, Facts::empty(), Site::NONE);
    let whole = Record { shape, facts, routine: Program::TOP, site, start: 0, end, orphans: 0 };
    raiser.store.root = Some(raiser.adopt(&whole, Node::new(Program::TOP)).key);
}

/// The nodes, the chunks of long lists, and a few for the first edits.
fn room_for(records: &[Record], chunk_children: usize) -> usize {
    let boundaries = records.iter().filter(|record| matches!(record.shape, Shape::Boundary { .. })).count();
    let lists = records.iter().filter(|record| record.shape == Shape::List).count();
    let nodes = records.len() - boundaries;
    nodes + (boundaries - 2 * lists) / (chunk_children * 5 / 8) + nodes / 128 + 16
}

impl Raiser<'_> {
    #[inline(always)]
    fn node(&mut self, record: &Record) {
        let node = Node { site: record.site, facts: record.facts, ..Node::new(record.routine) };
        if record.start == record.end && self.orphans.len() == record.orphans as usize {
            return self.empty_node(record.end, node);
        }
        let made = self.adopt(record, node);
        if made.first.0 != record.start && record.start < record.end {
            self.store.mark_leading(made.first);
        }
    }

    #[cold]
    fn empty_node(&mut self, at: u32, node: Node) {
        let leaf = self.store.new_phantom(Kind::NOTHING);
        self.store.append_to_gap(TokenId(at), leaf);
        let key = self.store.nodes.insert(Node { first: leaf, last: leaf, ..node });
        self.store.tokens[leaf].parent = Some(key);
        self.orphans.push(Orphan { key, start: at, end: at, first: leaf, last: leaf });
    }

    /// Stores `node` as the parent of the tokens and the orphans that `record` covers.
    #[inline(always)]
    fn adopt(&mut self, record: &Record, node: Node) -> Orphan {
        let Record { start, end, .. } = *record;
        let inner = &self.orphans[record.orphans as usize..];
        let first_child = inner.first().filter(|child| child.start == start);
        let first = first_child.map_or(TokenId(start), |child| child.first);
        let last = inner
            .last()
            .filter(|child| child.end == end)
            .map_or(TokenId(end.wrapping_sub(1)), |child| child.last);
        let key = self.store.nodes.insert(Node {
            first,
            last,
            first_child: first_child.map(|child| child.key),
            ..node
        });
        let (tokens, mut at) = (self.store.tokens.in_order(), start);
        for child in inner {
            tokens[at as usize..child.start as usize].iter_mut().for_each(|token| token.parent = Some(key));
            (self.store.nodes[child.key].parent, at) = (Some(key), child.end);
        }
        tokens[at as usize..end as usize].iter_mut().for_each(|token| token.parent = Some(key));
        let made = Orphan { key, start, end, first, last };
        self.orphans.truncate(record.orphans as usize);
        self.orphans.push(made);
        made
    }

    #[inline(always)]
    fn boundary(&mut self, record: &Record, is_first: bool) {
        let Some(list) = self.lists.last_mut().filter(|_| !is_first) else {
            return self.lists.push(List { boundary: *record, iterations: 0, facts: Facts::SHADOWED });
        };
        let before = std::mem::replace(&mut list.boundary, *record);
        let mut facts = before.facts - Facts::BOUND_ITERATION;
        if record.facts.contains(Facts::BOUND_ITERATION) || record.start > before.end {
            (facts, list.facts) = (facts | Facts::BOUND_ITERATION, list.facts | Facts::BOUND);
        }
        list.iterations += 1;
        let node = self.orphans.get(before.orphans as usize).filter(|node| node.start == before.end);
        *self.store.facts_mut(node.map_or(Right(TokenId(before.end)), |node| Left(node.key))) |= facts;
    }

    #[inline(always)]
    fn list(&mut self, record: &Record) {
        let List { iterations, facts, .. } = self.lists.pop().expect("a list has a boundary");
        if iterations > self.store.sizes.chunk_children {
            return self.long_list(record);
        }
        let chunk = Node {
            site: record.site,
            facts,
            height: 1,
            width: iterations as u8,
            ..Node::new(record.routine)
        };
        self.adopt(record, chunk);
    }

    fn long_list(&mut self, &Record { routine, site, start, end, orphans, .. }: &Record) {
        let piece = |element: Element| Piece { element, height: 0 };
        let tokens = |from: u32, to: u32| (from..to).map(|at| piece(Right(TokenId(at))));
        let mut at = start;
        self.pieces.clear();
        for child in self.orphans.drain(orphans as usize..) {
            self.pieces.extend(tokens(at, child.start));
            self.pieces.push(piece(Left(child.key)));
            at = child.end;
        }
        self.pieces.extend(tokens(at, end));
        let (pieces, orphaned) = (&mut self.pieces, &mut Vec::new());
        let key = Assembly { store: self.store, routine, pieces, orphaned, links: self.links }.whole();
        let root = &mut self.store.nodes[key];
        root.site = site;
        self.orphans.push(Orphan { key, start, end, first: root.first, last: root.last });
    }
}
