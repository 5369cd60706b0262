//! The numbers that a language gives to its tokens, rules and lexer modes, and the lexer's output.
//!
//! The store keeps these numbers without knowing what they mean, and a language knows nothing of
//! the store. They are defined here so that neither depends on the other.

/// The kind of a token or of a node, as its language numbers them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Kind(pub u16);

impl Kind {
    /// The last token of every text. It holds the final trivia.
    pub const END: Kind = Kind(0);
    /// A delimited token without its closer. Users see it as invalid, but no rule can take it.
    pub const UNCLOSED: Kind = Kind(1);
    /// Trivia in every language, at the start of the text.
    pub const BYTE_ORDER_MARK: Kind = Kind(2);
    /// Text that no pattern matches.
    pub const INVALID: Kind = Kind(3);
    /// The leaf of an empty node, which users never see.
    pub const NOTHING: Kind = Kind(u16::MAX);

    pub fn index(self) -> usize {
        self.0.into()
    }
}

/// The mode of the lexer, as its language numbers them. A text starts in the default one.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct LexerMode(pub u8);

/// The number of a routine in a language's program. A node records the routine that made it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct RoutineId(pub u16);

impl RoutineId {
    /// No routine makes an error node.
    pub const ERROR: RoutineId = RoutineId(u16::MAX);

    pub fn index(self) -> usize {
        self.0.into()
    }
}

/// An element's position in its parent's rule. It tells which alternative matched the element, and
/// through which calls of hidden rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Site(pub u16);

impl Site {
    pub const NONE: Site = Site(0);
}

/// A token as the lexer gives it. All lengths are in bytes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lexeme {
    pub kind: Kind,
    pub is_hole: bool,
    /// The mode in which its trivia began.
    pub mode: LexerMode,
    /// The length of the trivia before the token.
    pub trivia: u32,
    pub len: u32,
    /// How far past its end the lexer looked.
    pub ahead: u32,
}

impl Lexeme {
    /// Whether it may be the start of a token that lacks its end.
    pub fn is_unfinished(self) -> bool {
        matches!(self.kind, Kind::UNCLOSED | Kind::INVALID)
    }
}
