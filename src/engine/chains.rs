//! Remembers the outer ends of long chains of operators.
//!
//! With an error in each operand of `a * b * c * …`, each would otherwise climb the whole chain to find
//! what is around it.

use either::Either::Left;
use rustc_hash::FxHashMap;

use super::parser::Parser;
use crate::store::{Element, NodeKey};

/// A climb of no more links than this is not worth remembering.
const FEW_LINKS: usize = 8;

#[derive(Default)]
pub(super) struct Chains(FxHashMap<NodeKey, NodeKey>);

impl Parser<'_> {
    /// The outermost old node that has grown from `element`, or else `element`.
    pub fn outermost_wrapper(&mut self, element: Element) -> Element {
        let (store, Chains(known)) = (self.store, &mut self.run.chains);
        let wrappers = || std::iter::successors(store.wrapper(element), |&node| store.wrapper(Left(node)));
        let (mut outermost, mut links) = (None, 0);
        for wrapper in wrappers() {
            let end = known.get(&wrapper);
            (outermost, links) = (Some(*end.unwrap_or(&wrapper)), links + 1);
            if end.is_some() {
                break;
            }
        }
        self.work.tree_steps += links as u64;
        let Some(outermost) = outermost else { return element };
        if links > FEW_LINKS {
            known.extend(wrappers().take(links).step_by(FEW_LINKS).map(|wrapper| (wrapper, outermost)));
        }
        Left(outermost)
    }
}
