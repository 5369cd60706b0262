//! The numbers by which the parts of a grammar refer to each other.

/// What a name in a grammar stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Declared {
    Token(TokenDefId),
    Rule(RuleId),
}

/// An index into `Grammar::tokens`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TokenDefId(pub usize);

/// An index into `Grammar::rules`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct RuleId(pub usize);

/// An index into `Grammar::fields`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct FieldId(pub usize);

impl TokenDefId {
    /// Text that no pattern matches. Every grammar has this token, and it has no pattern.
    pub const INVALID: TokenDefId = TokenDefId(0);
}
