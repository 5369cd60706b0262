//! What a grammar declares for structural edits. No parse depends on it.

use regex_automata::nfa::thompson::pikevm::PikeVM;
use regex_automata::{Anchored, Input};

use super::symbols::{Declared, RuleId, TokenDefId};

#[derive(Clone, Debug, Default)]
pub(crate) struct Editing {
    pub units: Vec<Unit>,
    pub clauses: Vec<Clause>,
    /// The rules that only put brackets around statements.
    pub blocks: Vec<RuleId>,
    /// What to offer as a wrapper, the likeliest first.
    pub wrappers: Vec<WrapperRule>,
    /// The tokens that an edit treats as white space, such as a paragraph break.
    pub spacing: Vec<TokenDefId>,
    pub fences: Vec<Fence>,
}

/// Siblings that a person takes for one thing, though no node holds just them.
#[derive(Clone, Debug)]
pub(crate) struct Unit {
    /// It starts with one of these.
    pub heads: Vec<Member>,
    pub reach: Reach,
}

/// What a unit has after its head.
#[derive(Clone, Debug)]
pub(crate) enum Reach {
    /// As many of these as follow on the same line.
    With(Vec<Member>),
    /// The rest of the list, up to the next head. If it `stacks`, heads in a row share one unit.
    Onward { stacks: bool },
}

/// A test of a node, in the declaration of a unit.
#[derive(Clone, Debug)]
pub(crate) enum Member {
    /// The node was matched as this rule or token.
    Kind(Declared),
    /// The first token of the node has this text.
    Text(String),
}

/// Rules whose nodes are only a part of the construct around them, as an `else` is of its `if`.
#[derive(Clone, Debug)]
pub(crate) struct Clause {
    pub rules: Vec<RuleId>,
    /// The parents in which they are clauses. If there are none, they are clauses everywhere.
    pub parents: Vec<RuleId>,
}

#[derive(Clone, Debug)]
pub(crate) struct WrapperRule {
    pub rule: RuleId,
    /// The operators to offer it with. If there are none, it is offered in every form.
    pub operators: Vec<String>,
}

/// Trivia that no edit may carry code across.
#[derive(Clone, Debug)]
pub(crate) struct Fence {
    pub kinds: Vec<TokenDefId>,
    pub role: FenceRole,
    /// The declaration is only for trivia whose whole text this matches.
    pub pattern: Option<PikeVM>,
}

/// The part that a fence has in a conditional.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum FenceRole {
    Plain,
    Opens,
    Divides,
    Closes,
}

impl Editing {
    pub fn is_clause(&self, rule: RuleId, parent: RuleId) -> bool {
        let applies = |clause: &Clause| clause.parents.is_empty() || clause.parents.contains(&parent);
        self.clauses.iter().any(|clause| clause.rules.contains(&rule) && applies(clause))
    }

    /// The role of trivia with this text, whose token passes `is_own`. The first declaration that applies
    /// counts.
    pub fn role_of(&self, is_own: impl Fn(TokenDefId) -> bool, text: &str) -> Option<FenceRole> {
        let applies = |fence: &&Fence| fence.kinds.iter().any(|&id| is_own(id)) && fence.matches(text);
        self.fences.iter().find(applies).map(|fence| fence.role)
    }
}

impl Fence {
    fn matches(&self, text: &str) -> bool {
        let input = Input::new(text).anchored(Anchored::Yes);
        self.pattern.as_ref().is_none_or(|pattern| pattern.is_match(&mut pattern.create_cache(), input))
    }
}
