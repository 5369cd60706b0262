//! What the engines report. Names are as the grammar has them, and messages are safe for a terminal.

use std::fmt;
use std::ops::Range;
use std::time::Duration;

/// A parsing algorithm.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// That of a [`Document`](crate::Document).
    Main,
    /// The table-driven LL(1) parser of the textbooks. It is not incremental.
    Table,
    /// Yang's incremental LL(1) parser, which goes by a table of break points.
    Yang,
    /// Höger's incremental shift-reduce parser, here on a canonical LR(1) table.
    Hoeger,
}

/// How one engine fared. The *texts* of a comparison are the first, which has the number 0, and
/// that after each edit.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Score {
    /// Whose score it is.
    pub engine: Engine,
    /// How many texts it found no error in.
    pub accepted: usize,
    /// The numbers of the texts where it has another tree than the main engine, or where only one
    /// of the two finds an error. Fields are not compared.
    pub disagreements: Vec<usize>,
    /// Of the first text.
    pub opening: Cost,
    /// Of all the edits together.
    pub editing: Cost,
    /// For the last text: its tree as [`Node::to_sexp`](crate::Node::to_sexp) has it, or its first error.
    pub outcome: Result<String, Rejection>,
}

/// What some parses took. Nodes are those of visible rules, in the trees of accepted texts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cost {
    /// Nodes that kept their identity from the tree before.
    pub nodes_reused: u64,
    /// The other nodes.
    pub nodes_made: u64,
    /// The parser's operations, and the links of the tree that it followed or set.
    pub steps: u64,
    /// Lexing included, and building the engine's tables not.
    pub time: Duration,
}

/// The first error in a text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rejection {
    /// Where it is in the text.
    pub byte_range: Range<usize>,
    /// What is wrong, in words.
    pub message: String,
}

/// One move of a comparison engine, with the state that it starts from. Of a long stack or input
/// only the 16 nearest symbols are given, and `…` stands for the rest.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Move {
    /// The symbols on the stack, with the top last.
    pub stack: Vec<String>,
    /// The terminals that are left, up to `$`. [`Engine::Yang`] reads trees, and these are their roots.
    pub input: Vec<String>,
    /// What it does. The last of a parse accepts or rejects.
    pub kind: MoveKind,
    /// For display: the production or the symbol that it is about, or the reason for a rejection.
    pub detail: String,
}

/// What a comparison engine does in one [`Move`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MoveKind {
    /// A top-down parser replaces a nonterminal by the right side of a production.
    Expand,
    /// A top-down parser takes a token.
    Match,
    /// Yang's parser cuts the first tree of its input down to a node on its stem.
    Cut,
    /// Yang's parser takes the first tree of its input whole.
    Graft,
    /// Höger's parser takes a token.
    Shift,
    /// It reduces into a new node.
    Reduce,
    /// It reduces into an old node.
    Recycle,
    /// It takes a node or a token before the change whole.
    Keep,
    /// It takes a node after the change whole, which it found from its first token.
    Reuse,
    /// The same, but it found the node from the one before.
    Sibling,
    /// The text is a sentence.
    Accept,
    /// The text has an error.
    Reject,
}

/// Yang's table BP\[M, N, a\]: where to cut a tree of N that starts with a, when M is on top of the stack.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BreakPoints {
    /// The values of M and of N.
    pub nonterminals: Vec<String>,
    /// The values of a.
    pub terminals: Vec<String>,
    /// One for each N and a such that N can start with a, terminal by terminal. All other entries
    /// are "don't care".
    pub stems: Vec<Stem>,
}

/// The way down from a nonterminal N to its first terminal a, and its column of [`BreakPoints`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stem {
    /// N first, and a last.
    pub symbols: Vec<String>,
    /// For each M of [`BreakPoints::nonterminals`]: one of `symbols`, or `None` for an error.
    pub break_points: Vec<Option<String>>,
}

impl Engine {
    /// Every engine, the main one first.
    pub fn all() -> impl Iterator<Item = Engine> {
        [Engine::Main, Engine::Table, Engine::Yang, Engine::Hoeger].into_iter()
    }

    /// Its name in lower case, as in `hoeger`.
    pub fn name(self) -> &'static str {
        match self {
            Engine::Main => "main",
            Engine::Table => "table",
            Engine::Yang => "yang",
            Engine::Hoeger => "hoeger",
        }
    }
}

impl fmt::Display for Rejection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Rejection {}

impl MoveKind {
    /// Its name in lower case, as in `shift`.
    pub fn name(self) -> &'static str {
        match self {
            MoveKind::Expand => "expand",
            MoveKind::Match => "match",
            MoveKind::Cut => "cut",
            MoveKind::Graft => "graft",
            MoveKind::Shift => "shift",
            MoveKind::Reduce => "reduce",
            MoveKind::Recycle => "recycle",
            MoveKind::Keep => "keep",
            MoveKind::Reuse => "reuse",
            MoveKind::Sibling => "sibling",
            MoveKind::Accept => "accept",
            MoveKind::Reject => "reject",
        }
    }
}
