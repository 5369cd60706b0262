//! Which tokens can stand next to each other in any text. Repairs use it to rule out trials.

use super::sets::TokenSets;
use crate::ids::Kind;

#[derive(Default)]
pub(crate) struct Neighbours {
    pub after: TokenSets,
    /// For each kind, the first that the same rules match and the same tokens follow.
    pub likeness: Vec<Kind>,
}

impl Neighbours {
    pub fn allow(&self, kind: Kind, next: Kind) -> bool {
        self.after.contains(kind.index(), next)
    }

    /// The same for tokens that play one part, as most binary operators do.
    pub fn likeness(&self, kind: Kind) -> Kind {
        self.likeness[kind.index()]
    }
}
