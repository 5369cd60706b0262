//! What a grammar declares for editors: highlight classes, folds, symbols, and what
//! messages say.

use std::ops::Range;

use regex_automata::nfa::thompson::pikevm::PikeVM;

use super::symbols::{Declared, FieldId, RuleId, TokenDefId};

#[derive(Clone, Debug, Default)]
pub(crate) struct Views {
    pub highlights: Vec<Selected>,
    pub folds: Vec<Selected>,
    pub symbols: Vec<Selected>,
    pub descriptions: Vec<(Declared, String)>,
    pub messages: Messages,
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

#[derive(Clone, Debug, Default)]
pub(crate) struct Messages {
    /// In the order of the grammar. The first that applies to a token is used.
    pub of_tokens: Vec<TokenMessage>,
    pub matches: Vec<NameMatch>,
}

/// What to say when a repair drops one of some tokens.
#[derive(Clone, Debug)]
pub(crate) struct TokenMessage {
    pub tokens: Vec<TokenDefId>,
    /// What must be found in the token's text.
    pub condition: Option<PikeVM>,
    /// `$0` stands for the text that is blamed.
    pub text: String,
}

/// Rules whose closer repeats the name of their opener, as `\end{itemize}` does.
#[derive(Clone, Debug)]
pub(crate) struct NameMatch {
    pub rules: Vec<RuleId>,
    pub opening: FieldId,
    pub closing: FieldId,
}

impl Messages {
    pub fn name_match(&self, rule: RuleId) -> Option<&NameMatch> {
        self.matches.iter().find(|declared| declared.rules.contains(&rule))
    }
}

impl TokenMessage {
    /// If the message applies to a token with this text, the part to blame: the condition's group `here`, or
    /// else all.
    pub fn blamed(&self, text: &str) -> Option<Range<usize>> {
        let Some(condition) = &self.condition else { return Some(0..text.len()) };
        let mut groups = condition.create_captures();
        condition.captures(&mut condition.create_cache(), text, &mut groups);
        let here = groups.get_group_by_name("here").map(|span| span.range());
        groups.is_match().then(|| here.unwrap_or(0..text.len()))
    }
}
