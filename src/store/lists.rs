//! Keeps each list a B-tree of hidden chunks, which splits and joins in logarithmic time.

use either::Either::Left;

use super::{Element, Facts, Node, NodeKey, Store, TokenId, group_sizes};
use crate::ids::RoutineId;

/// A stretch of a list: a whole chunk, or one element of an iteration.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece {
    pub element: Element,
    /// The height of the chunk, or 0 for an element.
    pub height: u8,
}

/// Builds one list from pieces. Old chunks that lose their children go into `orphaned`.
pub(crate) struct Assembly<'a> {
    pub store: &'a mut Store,
    pub routine: RoutineId,
    pub pieces: &'a mut Vec<Piece>,
    pub orphaned: &'a mut Vec<NodeKey>,
    pub links: &'a mut u64,
}

impl Assembly<'_> {
    /// A list of just the pieces.
    pub fn whole(&mut self) -> NodeKey {
        match self.pieces[..] {
            [Piece { element: Left(chunk), height: 1.. }] => chunk,
            ref few
                if few.len() <= self.store.sizes.chunk_children
                    && few.iter().all(|piece| piece.height == 0) =>
            {
                let width = few.iter().filter(|piece| self.starts_child(piece)).count();
                self.chunk(0..few.len(), 1, width)
            }
            _ => self.build(None).0,
        }
    }

    /// A list of the pieces, after all that comes before the leaf `from` in the old chunk `left`.
    /// Returns it with the root of the old list.
    pub fn after(&mut self, left: NodeKey, from: TokenId) -> (NodeKey, NodeKey) {
        let (mut chunk, mut from) = (left, from);
        loop {
            self.prepend(chunk, from);
            from = self.store.nodes[chunk].first;
            match self.store.outer_chunk(chunk) {
                Some(outer) => chunk = outer,
                None => return (self.whole(), chunk),
            }
        }
    }

    /// A list of the pieces, before all that comes from the leaf `to` on in the old chunk `right`.
    pub fn before(&mut self, right: NodeKey, to: TokenId) -> NodeKey {
        self.append(right, to);
        let mut chunk = right;
        while let Some(outer) = self.store.outer_chunk(chunk) {
            self.append_after(outer, chunk);
            chunk = outer;
        }
        self.whole()
    }

    /// Puts the pieces in place of what lies between the leaf `from` in the chunk `left` and the
    /// leaf `to` in the chunk `right`. Returns a new chunk and the old one that it must replace.
    pub fn between(
        &mut self,
        (left, from): (NodeKey, TokenId),
        (right, to): (NodeKey, TokenId),
    ) -> (NodeKey, NodeKey) {
        let (mut left, mut right) = (left, right);
        self.prepend(left, from);
        self.append(right, to);
        while left != right {
            let outer = |chunk| self.store.outer_chunk(chunk).expect("both chunks are in one list");
            let (outer_left, outer_right) = (outer(left), outer(right));
            self.prepend(outer_left, self.store.nodes[left].first);
            self.append_after(outer_right, right);
            left = outer_left;
            right = outer_right;
        }
        let (new, replaced) = self.build(Some(left));
        (new, replaced.unwrap_or(left))
    }

    /// Packs level by level. `scope` is an old chunk whose whole contents the pieces replace; it
    /// widens to its parent for as long as the result would not fit in its place.
    fn build(&mut self, mut scope: Option<NodeKey>) -> (NodeKey, Option<NodeKey>) {
        self.open_underfull();
        for height in 1.. {
            while let Some(chunk) = scope
                && let Some(outer) = self.store.outer_chunk(chunk)
                && (self.store.nodes[chunk].height < height || self.is_underfull(height))
            {
                self.prepend(outer, self.store.nodes[chunk].first);
                self.append_after(outer, chunk);
                scope = Some(outer);
            }
            self.borrow(height);
            self.pack(height);
            let inner_scope = scope.filter(|&chunk| self.store.outer_chunk(chunk).is_some());
            if let [Piece { element: Left(top), height }] = self.pieces[..]
                && inner_scope.is_none_or(|chunk| self.store.nodes[chunk].height == height)
            {
                return (top, scope);
            }
        }
        unreachable!("each level has fewer pieces than the one below")
    }

    fn starts_child(&self, piece: &Piece) -> bool {
        piece.height > 0 || self.store.facts(piece.element).contains(Facts::STARTS_ITERATION)
    }

    fn has_too_few(&self, pieces: &[Piece]) -> bool {
        pieces
            .iter()
            .filter(|piece| self.starts_child(piece))
            .nth(self.store.sizes.least_chunk_children() - 1)
            .is_none()
    }

    fn is_underfull(&self, height: u8) -> bool {
        self.has_too_few(self.pieces) && self.pieces.iter().all(|piece| piece.height < height)
    }

    /// The root of an old list may be too narrow to be a chunk inside a new one.
    fn open_underfull(&mut self) {
        let mut at = 0;
        while let Some(piece) = self.pieces.get(at) {
            match piece.element {
                Left(chunk)
                    if piece.height > 0
                        && usize::from(self.store.nodes[chunk].width)
                            < self.store.sizes.least_chunk_children() =>
                {
                    self.open(at);
                }
                _ => at += 1,
            }
        }
    }

    /// Opens neighbours until each stretch of pieces lower than `height` can fill a chunk.
    fn borrow(&mut self, height: u8) {
        let mut from = 0;
        while let Some(start) = (from..self.pieces.len()).find(|&at| self.pieces[at].height < height) {
            let end = start + self.pieces[start..].iter().take_while(|piece| piece.height < height).count();
            if !self.has_too_few(&self.pieces[start..end]) || end - start == self.pieces.len() {
                from = end;
            } else if end < self.pieces.len() {
                self.open(end);
                from = start;
            } else {
                self.open(start - 1);
                from = self.pieces[..start].iter().rposition(|piece| piece.height >= height).unwrap_or(0);
            }
        }
    }

    /// Turns each stretch of pieces lower than `height` into chunks.
    fn pack(&mut self, height: u8) {
        let (mut read, mut written) = (0, 0);
        while read < self.pieces.len() {
            let stretch = self.pieces[read..].iter().take_while(|piece| piece.height < height);
            let (length, children) = stretch.fold((0, 0), |(length, children), piece| {
                (length + 1, children + usize::from(self.starts_child(piece)))
            });
            if length == 0 {
                self.pieces[written] = self.pieces[read];
                read += 1;
                written += 1;
                continue;
            }
            let end = read + length;
            for width in group_sizes(children, self.store.sizes.chunk_children) {
                let next =
                    (read..end).filter(|&at| self.starts_child(&self.pieces[at])).nth(width).unwrap_or(end);
                let chunk = self.chunk(read..next, height, width);
                self.pieces[written] = Piece { element: Left(chunk), height };
                read = next;
                written += 1;
            }
        }
        self.pieces.truncate(written);
    }

    fn chunk(&mut self, range: std::ops::Range<usize>, height: u8, width: usize) -> NodeKey {
        let (store, members) = (&mut *self.store, &self.pieces[range]);
        let (first, last) = (members[0].element, members[members.len() - 1].element);
        let mut node = Node {
            first: store.first_leaf(first),
            last: store.last_leaf(last),
            first_child: first.left(),
            height,
            width: width as u8,
            ..Node::new(self.routine)
        };
        let as_chunk =
            |element| if height == 1 { store.facts(element).of_chunk() } else { store.facts(element) };
        node.facts = as_chunk(first) & Facts::SEEN_BY_FAILED_PATH;
        for &Piece { element, .. } in members {
            node.facts = node.facts.followed_by(as_chunk(element));
            node.context_depth = node.context_depth.max(match element {
                Left(inner) if height > 1 => store.nodes[inner].context_depth,
                _ => store.context_depth_for_parent(element),
            });
        }
        let key = store.nodes.insert(node);
        for member in members {
            let former = store.set_parent(member.element, key);
            self.orphaned.extend(former.filter(|former| self.orphaned.last() != Some(former)));
        }
        *self.links += members.len() as u64;
        key
    }

    /// Replaces a chunk among the pieces by its children.
    fn open(&mut self, at: usize) {
        let Left(chunk) = self.pieces[at].element else { return };
        let rest = self.pieces.len() - at - 1;
        self.append(chunk, self.store.nodes[chunk].first);
        self.pieces[at + 1..].rotate_left(rest);
        self.pieces.remove(at);
    }

    /// Adds the children of `chunk` that come before the leaf `until`.
    fn prepend(&mut self, chunk: NodeKey, until: TokenId) {
        let (count, mut leaf) = (self.pieces.len(), self.store.nodes[chunk].first);
        while leaf != until {
            let last = self.push_child(chunk, leaf);
            leaf = self.store.next_leaf(last);
        }
        self.pieces.rotate_left(count);
    }

    /// Adds the children of `chunk` from the one that starts with `leaf`.
    fn append(&mut self, chunk: NodeKey, mut leaf: TokenId) {
        loop {
            let last = self.push_child(chunk, leaf);
            if last == self.store.nodes[chunk].last {
                return;
            }
            leaf = self.store.next_leaf(last);
        }
    }

    fn append_after(&mut self, chunk: NodeKey, child: NodeKey) {
        let last = self.store.nodes[child].last;
        if last != self.store.nodes[chunk].last {
            self.append(chunk, self.store.next_leaf(last));
        }
    }

    /// Returns the last leaf of the child.
    fn push_child(&mut self, chunk: NodeKey, first: TokenId) -> TokenId {
        let (element, links) = self.store.child_holding(chunk, first);
        *self.links += links;
        self.pieces.push(Piece { element, height: self.store.nodes[chunk].height - 1 });
        self.store.last_leaf(element)
    }
}
