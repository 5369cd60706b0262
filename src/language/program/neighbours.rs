//! Which tokens can stand next to each other in some valid text. Error repair uses this to pass over
//! insertions and deletions that cannot work.

use super::sets::TokenSets;
use crate::ids::Kind;

#[derive(Default)]
pub(crate) struct Neighbours {
    /// For each kind of token, those that can come straight after it.
    pub after: TokenSets,
    /// For each kind of token, the lowest kind that the same rules match and the same tokens can follow.
    pub likeness: Vec<Kind>,
    /// For each kind of token, what [`Neighbours::may_separate`] says.
    pub separators: Vec<bool>,
}

impl Neighbours {
    /// Whether `next` can come straight after `kind`.
    pub fn allow(&self, kind: Kind, next: Kind) -> bool {
        self.after.contains(kind.index(), next)
    }

    /// Whether `kind` is punctuation that is somewhere neither the start of a new node, as an opener is, nor
    /// a part of an operator with a precedence.
    pub fn may_separate(&self, kind: Kind) -> bool {
        self.separators[kind.index()]
    }

    /// One kind for all the tokens that play the same part as `kind`, as most binary operators do. A repair
    /// need try only one of them.
    pub fn likeness(&self, kind: Kind) -> Kind {
        self.likeness[kind.index()]
    }
}
