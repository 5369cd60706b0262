//! Makes the nodes that the fast path has recorded.

use either::Either::{Left, Right};

use super::record::{Record, Shape, token_at};
use crate::engine::machine::facts;
use crate::engine::report::Work;
use crate::ids::{Kind, Site};
use crate::language::Program;
use crate::store::{Assembly, Element, Facts, Node, NodeKey, Ordinal, Piece, Store, TokenId};

/// A finished node that has no parent yet.
#[derive(Clone, Copy)]
struct Subtree {
    key: NodeKey,
    start: Ordinal,
    end: Ordinal,
    first_leaf: TokenId,
    last_leaf: TokenId,
}

/// A list under way.
struct OpenList {
    first_boundary: Record,
    /// The boundary before its current iteration.
    boundary: Record,
    iterations: usize,
    /// Those of a chunk that would hold all its iterations.
    facts: Facts,
}

struct NodeMaker<'a> {
    store: &'a mut Store,
    subtrees: Vec<Subtree>,
    lists: Vec<OpenList>,
    pieces: Vec<Piece>,
    tree_steps: &'a mut u64,
}

/// Makes the tree of a whole text.
pub fn make_tree(store: &mut Store, records: &[Record], work: &mut Work) {
    let end = Ordinal(store.token_count());
    store.nodes.reserve(room_for(records, store.sizes.chunk_children));
    work.tree_steps += u64::from(end.0);
    let mut maker = NodeMaker::run(store, records, work);
    let (shape, facts, site) = (Shape::Node, Facts::empty(), Site::NONE);
    let whole = Record { shape, facts, routine: Program::TOP, site, start: Ordinal::ZERO, end, subtrees: 0 };
    maker.store.root = Some(maker.adopt(&whole, Node::new(Program::TOP)).key);
}

/// Makes the nodes of a path that ends in the middle of some calls. The outermost of those nodes get no
/// parent. A list that is under way becomes a list of the iterations that it has finished, so that the parser
/// can skip them at once.
pub fn make_subtrees(store: &mut Store, program: &Program, records: &[Record], work: &mut Work) {
    if let (Some(first), Some(last)) = (records.first(), records.last()) {
        work.tree_steps += u64::from(last.end - first.end);
    }
    let mut maker = NodeMaker::run(store, records, work);
    while let Some(&OpenList { first_boundary: first, boundary: last, iterations, .. }) = maker.lists.last() {
        maker.subtrees.truncate(last.subtrees as usize);
        if iterations == 0 {
            maker.lists.pop();
            continue;
        }
        // The outermost call in the site of an element is that of the routine whose node holds it.
        let site = maker.store.site(maker.element_after(&first));
        let sites = std::iter::successors(Some(site), |&site| {
            Some(program[site].elided_call).filter(|&call| call != Site::NONE)
        });
        let routine = program.notes(program[sites.last().unwrap_or(site)].pc).routine;
        maker.list(&Record { routine, start: first.end, end: last.end, ..first });
    }
}

/// How many nodes to make room for: those of the records, the chunks of long lists, and a few for the first
/// edits.
fn room_for(records: &[Record], chunk_children: usize) -> usize {
    let boundaries = records.iter().filter(|record| matches!(record.shape, Shape::Boundary { .. })).count();
    let lists = records.iter().filter(|record| record.shape == Shape::List).count();
    let nodes = records.len() - boundaries;
    nodes + (boundaries - 2 * lists) / (chunk_children * 5 / 8) + nodes / 128 + 16
}

impl<'a> NodeMaker<'a> {
    #[inline(never)]
    fn run(store: &'a mut Store, records: &[Record], work: &'a mut Work) -> NodeMaker<'a> {
        work.tree_steps += records.len() as u64;
        let tree_steps = &mut work.tree_steps;
        let mut maker =
            NodeMaker { store, subtrees: Vec::new(), lists: Vec::new(), pieces: Vec::new(), tree_steps };
        for record in records {
            match record.shape {
                Shape::Node => maker.node(record),
                Shape::List => maker.list(record),
                Shape::Boundary { is_first } => maker.boundary(record, is_first),
            }
        }
        maker
    }

    #[inline(always)]
    fn node(&mut self, record: &Record) {
        let node = Node { site: record.site, facts: record.facts, ..Node::new(record.routine) };
        if record.start == record.end && self.subtrees.len() == record.subtrees as usize {
            return self.empty_node(record.end, node);
        }
        let made = self.adopt(record, node);
        if made.first_leaf != token_at(record.start) && record.start < record.end {
            self.store.mark_leading(made.first_leaf);
        }
    }

    #[cold]
    fn empty_node(&mut self, at: Ordinal, node: Node) {
        let leaf = self.store.new_phantom(Kind::NOTHING);
        self.store.append_to_gap(token_at(at), leaf);
        let key = self.store.nodes.insert(Node { first: leaf, last: leaf, ..node });
        self.store.tokens[leaf].parent = Some(key);
        self.subtrees.push(Subtree { key, start: at, end: at, first_leaf: leaf, last_leaf: leaf });
    }

    /// Stores `node` as the parent of the tokens and the subtrees that `record` covers.
    #[inline(always)]
    fn adopt(&mut self, record: &Record, node: Node) -> Subtree {
        let Record { start, end, .. } = *record;
        let children = &self.subtrees[record.subtrees as usize..];
        let first_child = children.first().filter(|child| child.start == start);
        let last_child = children.last().filter(|child| child.end == end);
        let first = first_child.map_or(token_at(start), |child| child.first_leaf);
        let last = last_child.map_or(TokenId(end.0.wrapping_sub(1)), |child| child.last_leaf);
        let key = self.store.nodes.insert(Node {
            first,
            last,
            first_child: first_child.map(|child| child.key),
            ..node
        });

        let tokens = self.store.tokens.in_order();
        let mut at = start;
        for child in children {
            tokens[at.index()..child.start.index()].iter_mut().for_each(|token| token.parent = Some(key));
            self.store.nodes[child.key].parent = Some(key);
            at = child.end;
        }
        tokens[at.index()..end.index()].iter_mut().for_each(|token| token.parent = Some(key));

        let made = Subtree { key, start, end, first_leaf: first, last_leaf: last };
        self.subtrees.truncate(record.subtrees as usize);
        self.subtrees.push(made);
        made
    }

    /// Begins a list, or ends an iteration and puts its facts on its first element.
    #[inline(always)]
    fn boundary(&mut self, record: &Record, is_first: bool) {
        let Some(list) = self.lists.last_mut().filter(|_| !is_first) else {
            return self.lists.push(OpenList {
                first_boundary: *record,
                boundary: *record,
                iterations: 0,
                facts: record.facts.of_chunk() & Facts::SEEN_BY_FAILED_PATH,
            });
        };
        let before = std::mem::replace(&mut list.boundary, *record);
        let facts = (before.facts - Facts::ITERATION_CONTEXT_DEPENDENT)
            | (record.facts & Facts::ITERATION_CONTEXT_DEPENDENT)
            | facts::of_retried_iteration(before.end, record.start);
        list.facts = list.facts.followed_by(facts.of_chunk());
        list.iterations += 1;
        self.store.add_facts(self.element_after(&before), facts);
    }

    /// The first element of the iteration after `boundary`.
    #[inline(always)]
    fn element_after(&self, boundary: &Record) -> Element {
        let node = self.subtrees.get(boundary.subtrees as usize).filter(|node| node.start == boundary.end);
        node.map_or(Right(token_at(boundary.end)), |node| Left(node.key))
    }

    #[inline(always)]
    fn list(&mut self, record: &Record) {
        let OpenList { iterations, facts, .. } = self.lists.pop().expect("a list has a boundary");
        if iterations > self.store.sizes.chunk_children {
            return self.long_list(record);
        }
        self.adopt(
            record,
            Node {
                site: record.site,
                facts,
                height: 1,
                width: iterations as u8,
                ..Node::new(record.routine)
            },
        );
    }

    fn long_list(&mut self, &Record { routine, site, start, end, subtrees, .. }: &Record) {
        let piece = |element: Element| Piece { element, height: 0 };
        let tokens = |from: Ordinal, to: Ordinal| (from.0..to.0).map(|id| piece(Right(TokenId(id))));
        let mut at = start;
        self.pieces.clear();
        for child in self.subtrees.drain(subtrees as usize..) {
            self.pieces.extend(tokens(at, child.start));
            self.pieces.push(piece(Left(child.key)));
            at = child.end;
        }
        self.pieces.extend(tokens(at, end));
        let (pieces, orphaned) = (&mut self.pieces, &mut Vec::new());
        let key = Assembly { store: self.store, routine, pieces, orphaned, links: self.tree_steps }.whole();
        let root = &mut self.store.nodes[key];
        root.site = site;
        self.subtrees.push(Subtree { key, start, end, first_leaf: root.first, last_leaf: root.last });
    }
}
