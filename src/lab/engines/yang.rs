//! Yang's incremental LL(1) parser (1993). A text xzy becomes xz'y. The old tree is cut after x and
//! after z, and the pieces for y are grafted back, each cut down to its break point if need be.

use super::break_points::BreakPointTable;
use super::report::MoveKind;
use super::run::{Detail, Run, Stop};
use super::top_down::TopDown;
use super::tree::{Drafts, Key, Tree};
use crate::lab::budget::{Budget, Counted};
use crate::lab::plain::Symbol;
use crate::lab::table::Table;

/// The input: trees that each derive a token or more, with their roots. The leftmost is the last.
struct Forest {
    trees: Vec<(Symbol, Key)>,
    end: Symbol,
}

pub(super) fn parse(run: &mut Run, table: &Table, break_points: &BreakPointTable) -> Result<Drafts, Stop> {
    let mut input = Forest::after_prefix(run)?;
    let mut parser = TopDown::new(run, table);
    keep_main_tree(&mut parser)?;
    while let Some(top) = parser.top() {
        let next = parser.run.next();
        match (top, input.trees.last().copied()) {
            (_, Some((root, tree))) if root == top => {
                let kind = if matches!(top, Symbol::Terminal(_)) { MoveKind::Match } else { MoveKind::Graft };
                parser.announce((kind, Detail::Symbol(top)), input.roots())?;
                parser.take(tree);
                input.trees.pop();
            }
            (Symbol::Terminal(wanted), Some((root, _))) if wanted == next => {
                input.cut(root, top, &mut parser)?
            }
            (Symbol::Terminal(_), _) => return Err(parser.reject(input.roots())),
            (Symbol::Nonterminal(top), Some((root @ Symbol::Nonterminal(own), _))) => {
                match break_points.get(table, top, own, next) {
                    None => return Err(parser.reject(input.roots())),
                    Some(point) if point != root => input.cut(root, point, &mut parser)?,
                    Some(_) => parser.expand(top, input.roots())?,
                }
            }
            (Symbol::Nonterminal(top), _) => parser.expand(top, input.roots())?,
        }
    }
    parser.finish(input.roots())
}

/// Keeps the tree of x, and leaves the right relatives of its last token on the stack.
fn keep_main_tree(parser: &mut TopDown) -> Counted<()> {
    let prefix = parser.run.unchanged.prefix;
    let Some((root, last)) = parser.run.tree.root.zip(prefix.checked_sub(1)) else { return Ok(()) };
    for (node, index) in path(parser.run.tree, root, last) {
        parser.reopen(node, index)?;
    }
    parser.run.position = last;
    parser.take(parser.run.tokens.get(last).leaf);
    Ok(())
}

/// The nodes from `root` down to its token with this index, each with the index of the child to take.
fn path(tree: &Tree, root: Key, token: usize) -> Vec<(Key, usize)> {
    let (mut path, mut node, mut index, mut before) = (Vec::new(), root, 0, token);
    while let Some(&child) = tree[node].children.get(index) {
        if before < tree[child].width {
            path.push((node, index));
            (node, index) = (child, 0);
        } else {
            (before, index) = (before - tree[child].width, index + 1);
        }
    }
    path
}

impl Forest {
    /// A tree for each token of z', and the right relatives of the last token of xz.
    fn after_prefix(run: &mut Run) -> Counted<Forest> {
        let mut forest = Forest { trees: Vec::new(), end: Symbol::Terminal(run.model.plain.end()) };
        let (tree, unchanged) = (&*run.tree, run.unchanged);
        if let Some(root) = tree.root {
            match tree[root].width - unchanged.suffix {
                0 => forest.push(tree, &[root], &mut run.budget)?,
                length => path(tree, root, length - 1).into_iter().try_for_each(|(node, index)| {
                    forest.push(tree, &tree[node].children[index + 1..], &mut run.budget)
                })?,
            }
        }
        let new =
            (unchanged.prefix..run.tokens.count() - unchanged.suffix).map(|index| run.tokens.get(index));
        forest.trees.extend(new.rev().map(|token| (Symbol::Terminal(token.terminal), token.leaf)));
        Ok(forest)
    }

    fn roots(&self) -> impl Iterator<Item = Symbol> {
        self.trees.iter().rev().map(|&(root, _)| root).chain([self.end])
    }

    /// Replaces the first tree by the node `at` on its stem and the right relatives of that.
    fn cut(&mut self, root: Symbol, at: Symbol, parser: &mut TopDown) -> Counted<()> {
        parser.announce((MoveKind::Cut, Detail::Cut { root, at }), self.roots())?;
        let Run { tree, budget, .. } = parser.run;
        while let Some((_, node)) = self.trees.pop_if(|(root, _)| *root != at) {
            self.push(tree, &tree[node].children, budget)?;
        }
        Ok(())
    }

    /// Puts `trees` in front. Those that derive no token are not reused.
    fn push(&mut self, tree: &Tree, trees: &[Key], budget: &mut Budget) -> Counted<()> {
        let solid = trees.iter().rev().filter(|&&node| tree[node].width > 0);
        self.trees.extend(solid.map(|&node| (tree[node].symbol, node)));
        budget.spend(1 + trees.len())
    }
}
