//! The result of an analysis. Names are as the grammar has them, and messages are safe for a terminal.

use crate::lab::{Place, Production};

/// What [`analyze`](crate::lab::analyze) found.
///
/// A terminal is given by its name. That of a literal is its text, in double quotes if it could be
/// taken for something else. `$` is the end of the text.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Analysis {
    /// The length of the strings in the FIRST and FOLLOW sets.
    pub k: usize,
    /// The greatest k that any decision was tried at, or would have been.
    pub bound: usize,
    /// The least k for which the grammar is LL(k), if there is one within the bound.
    pub least_k: Option<usize>,
    /// The same for strong LL(k), which decides without regard to what was parsed before.
    pub least_strong_k: Option<usize>,
    /// The columns of the LL(1) table: the terminals that rules can match, and `$`.
    pub terminals: Vec<String>,
    /// Each rule, followed by its groups, options and repetitions.
    pub nonterminals: Vec<Nonterminal>,
    /// In the order of their numbers.
    pub productions: Vec<Production>,
    /// In the order of the grammar.
    pub findings: Vec<Finding>,
    /// The work that the analysis took.
    pub steps: u64,
}

/// A rule or a part of one, and so a decision if it has several productions.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Nonterminal {
    /// That of a part is the name of its rule, a dot and a number.
    pub name: String,
    /// For a part, the group, option or repetition that it stands for.
    pub part: Option<String>,
    /// Of the rule's name, or of the part.
    pub place: Place,
    /// Whether it derives the empty string.
    pub is_nullable: bool,
    /// The first k terminals of each string that it derives. ε is the empty list.
    pub first: Vec<Vec<String>>,
    /// The next k terminals after it in any sentence, or fewer and then `$`.
    pub follow: Vec<Vec<String>>,
    /// Its row of the LL(1) table: each terminal that has an entry, with the numbers of its productions.
    pub row: Vec<(String, Vec<usize>)>,
    /// The least k at which its decision is LL(k), if there is one within the bound.
    pub least_k: Option<usize>,
    /// The same for strong LL(k).
    pub least_strong_k: Option<usize>,
    /// Why it is not LL(1).
    pub conflicts: Vec<Conflict>,
    /// If it is not LL(2): a conflict at the greatest k that is too small.
    pub deepest_conflict: Option<Conflict>,
}

/// Productions that one input leaves a parser unable to choose between.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Conflict {
    /// Their numbers. Each has its place in [`Analysis::productions`].
    pub productions: Vec<usize>,
    /// The terminals whose cells of the LL(1) table hold just these, or the first of `lookahead`.
    pub terminals: Vec<String>,
    /// A shortest start of a sentence that leads to the conflict.
    pub prefix: Vec<String>,
    /// What comes after `prefix`, and fits each of the productions.
    pub lookahead: Vec<String>,
}

/// Something about a grammar that its author may want to mend.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// What sort of thing it is.
    pub kind: FindingKind,
    /// Of the rule or the production that it is about.
    pub place: Place,
    /// The numbers of the productions that it is about, if any.
    pub productions: Vec<usize>,
    /// What was found, in words.
    pub message: String,
}

/// The sorts of [`Finding`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum FindingKind {
    /// The engine refuses the grammar.
    Refused,
    /// Rules call one another before any token.
    LeftRecursion,
    /// Alternatives start with the same items.
    CommonPrefix,
    /// A rule derives no string.
    Unproductive,
    /// A rule is part of no sentence.
    Unreachable,
    /// No parse takes an alternative.
    NeverWins,
    /// The grammar's `lookahead` closes a choice before it is settled.
    ShortLookahead,
}

impl Analysis {
    /// Whether no cell of the LL(1) table has two productions.
    pub fn is_ll1(&self) -> bool {
        self.least_k == Some(1)
    }

    /// The rule, or the part of one, with this name.
    pub fn nonterminal(&self, name: &str) -> Option<&Nonterminal> {
        self.nonterminals.iter().find(|nonterminal| nonterminal.name == name)
    }
}

impl FindingKind {
    /// Its name in snake case, as in `left_recursion`.
    pub fn name(self) -> &'static str {
        match self {
            FindingKind::Refused => "refused",
            FindingKind::LeftRecursion => "left_recursion",
            FindingKind::CommonPrefix => "common_prefix",
            FindingKind::Unproductive => "unproductive",
            FindingKind::Unreachable => "unreachable",
            FindingKind::NeverWins => "never_wins",
            FindingKind::ShortLookahead => "short_lookahead",
        }
    }
}
