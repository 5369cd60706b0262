//! Finds the outer end of a chain of operators, and remembers it if the chain is long.
//!
//! `a * b * c * …` is a tree as deep as the text is long. With an error in each operand, each of them
//! would otherwise climb the whole chain to find what surrounds it.

use either::Either::Left;
use rustc_hash::FxHashMap;

use super::context::Context;
use crate::store::{Element, NodeKey};

/// One link in this many is remembered, so that a climb reaches a known link soon.
const SPACING: usize = 8;

/// For some nodes of long chains, the outermost node of their chain.
#[derive(Default)]
pub struct Chains(FxHashMap<NodeKey, NodeKey>);

impl Chains {
    /// The outermost old node that a left recursion has grown from `element`, or else `element`.
    pub fn outermost_wrapper(&mut self, cx: &mut Context, element: Element) -> Element {
        let store = cx.store;
        let wrappers = || std::iter::successors(store.wrapper(element), |&node| store.wrapper(Left(node)));
        let mut outermost = None;
        let mut links = 0;
        for wrapper in wrappers() {
            links += 1;
            let known = self.0.get(&wrapper).copied();
            outermost = Some(known.unwrap_or(wrapper));
            if known.is_some() {
                break;
            }
        }
        cx.work.tree_steps += links as u64;
        let Some(outermost) = outermost else { return element };
        if links > SPACING {
            self.0.extend(wrappers().take(links).step_by(SPACING).map(|wrapper| (wrapper, outermost)));
        }
        Left(outermost)
    }
}

#[cfg(test)]
mod tests {
    use either::Either::Right;

    use super::{Chains, Context, SPACING};
    use crate::store::Ordinal;
    use crate::{Document, Language, Work};

    #[test]
    fn a_long_chain_is_climbed_once() {
        let language = Language::from_source("E -> E + n | n").unwrap();
        let document = Document::new(&language, &format!("n{}", " + n".repeat(500))).unwrap();
        let store = &document.store;
        let innermost = store.parent(Right(store.token_at(Ordinal::ZERO))).map(either::Left).unwrap();
        let mut work = Work::default();
        let mut cx = Context::new(store, &language, &mut work);

        let mut chains = Chains::default();
        let outermost = chains.outermost_wrapper(&mut cx, innermost);
        assert_eq!(store.ordinal(store.last_leaf(outermost)), Ordinal(1000));
        assert_eq!(cx.work.tree_steps, 500);
        assert_eq!(chains.outermost_wrapper(&mut cx, innermost), outermost);
        assert!(cx.work.tree_steps <= 500 + SPACING as u64);
    }
}
