//! What a grammar declares for editors: highlight classes, folds, symbols, and what
//! messages call things.

use super::symbols::{Declared, FieldId};

#[derive(Clone, Debug, Default)]
pub(crate) struct Views {
    pub highlights: Vec<Selected>,
    pub folds: Vec<Selected>,
    pub symbols: Vec<Selected>,
    pub descriptions: Vec<(Declared, String)>,
}

/// Nodes, and what is said of them.
#[derive(Clone, Debug)]
pub(crate) struct Selected {
    pub selector: Selector,
    /// The class of a highlight, or the kind of a symbol.
    pub class: String,
    /// The fields that lead from a symbol to its name. The last is followed as far as it goes.
    pub name_path: Vec<FieldId>,
}

/// A chain of nodes, each a child of the one before. It selects the last.
pub(crate) type Selector = Vec<Step>;

/// The first step has a kind and no field, and every other has a field.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Step {
    pub field: Option<FieldId>,
    pub kind: Option<Declared>,
}
