//! Checks a [`Change`] against the trees before and after its edit.

use std::hash::{BuildHasher, Hash};

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::{Verdict, ensure};
use crate::{Change, Document, NodeId, Visit};

/// For each node, its kind as it is lexed and as it is seen, of which it keeps one; and a hash of its
/// field, its ancestors and, if it is a token, its text and its kind there.
#[derive(PartialEq)]
pub(super) struct Snapshot(FxHashMap<NodeId, ([String; 2], u64)>);

impl Snapshot {
    pub fn of(document: &Document) -> Snapshot {
        fn hash(value: impl Hash) -> u64 {
            FxBuildHasher.hash_one(value)
        }
        let (mut nodes, mut ancestors) = (FxHashMap::default(), Vec::new());
        for visit in document.root().walk() {
            let Visit::Enter(node, field) = visit else {
                ancestors.pop();
                continue;
            };
            let text = node.is_token().then(|| (node.kind(), node.text()));
            nodes.insert(
                node.id(),
                (
                    [node.lasting_kind(), node.kind()].map(str::to_owned),
                    hash((ancestors.last(), field, text)),
                ),
            );
            ancestors.push(hash((ancestors.last(), node.id())));
        }
        Snapshot(nodes)
    }

    pub fn check_change(&self, document: &Document, change: &Change) -> Verdict {
        let now = Snapshot::of(document);
        for (what, ids, from, to) in
            [("made", change.made(), self, &now), ("removed", change.removed(), &now, self)]
        {
            let right: FxHashSet<&NodeId> = to.0.keys().filter(|id| !from.0.contains_key(id)).collect();
            let agrees = ids.len() == right.len() && ids.iter().collect::<FxHashSet<_>>() == right;
            ensure(agrees, || format!("{} nodes were {what}, but the change lists {ids:?}", right.len()))?;
        }
        ensure(change.removed().iter().all(|&id| document.node(id).is_none()), || {
            "a removed id still resolves".to_owned()
        })?;
        let ranges = change.changed_ranges();
        ensure(ranges.array_windows().all(|[one, next]| one.end < next.start), || {
            format!("{ranges:?} are not apart")
        })?;
        for (id, (kind, context)) in &now.0 {
            let node = document.node(*id).ok_or("the id of a node in the tree does not resolve")?;
            let before = self.0.get(id);
            ensure(before.is_none_or(|(old, _)| old[0] == kind[0] || old[1] == kind[1]), || {
                format!("{node:?} has the id of another kind of node")
            })?;
            if node.is_token() && before.is_none_or(|(_, old)| old != context) {
                let own = node.byte_range();
                let is_covered = ranges.iter().any(|range| range.start <= own.start && own.end <= range.end);
                ensure(is_covered, || format!("{node:?} changed outside {ranges:?}"))?;
            }
        }
        Ok(())
    }
}
