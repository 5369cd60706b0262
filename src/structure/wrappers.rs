//! Finds, from the grammar alone, what can be put around an element and where in it the element goes.
//!
//! A rule may have several places for the element. In a call, `x` could be the callee or an argument.
//! The place that is taken is the one that a reader calls the inside: a body, or else a list. To get
//! there the search enters the nodes that the rule itself names, such as `arguments`. It takes one of
//! several alternatives only to add a declared `block`, or to put a pair into the value of a pair.

use rustc_hash::FxHashMap;

use super::forms::{StandIns, required, sole, symbol};
use super::groups;
use super::lists::{self, List};
use super::selection::Selection;
use super::templates::{self, Candidate};
use crate::grammar::{Declared, Expr, Grammar, RuleId};

/// How many nodes deep in a wrapper the element may stand, and how many calls of rules deep.
const NODES: usize = 3;
const CALLS: usize = 16;
/// How many calls the search of one wrapper may read in all.
const FUEL: usize = 2048;

/// A form of a rule, cut where the element goes.
#[derive(Clone)]
pub(super) struct Wrapper {
    pub rule: RuleId,
    pub before: Vec<Expr>,
    pub slot: Declared,
    pub after: Vec<Expr>,
    pub setting: Setting,
}

/// What the search knows of a place in a wrapper.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Setting {
    /// The rule of the innermost node around the place.
    pub holder: RuleId,
    /// How many nodes lie between the wrapper and the element.
    pub depth: usize,
    /// The list of the holder that the place is in.
    pub list: Option<ListStyle>,
    /// The place is in a field named `body`.
    pub is_body: bool,
    /// The place is one of the alternatives of a hidden rule.
    is_alternative: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum ListStyle {
    Commas,
    /// As statements are listed, with `;` or with nothing.
    Lines,
}

struct Search<'g> {
    grammar: &'g Grammar,
    rule: RuleId,
    stand_ins: &'g StandIns,
    /// The rule of the element, if it is a node.
    own_rule: Option<RuleId>,
    /// If several elements are wrapped, they need a list like their own.
    needed: Option<ListStyle>,
    /// The element stands where only a token may, so any place for that token will do.
    is_bare_token: bool,
    /// `None` also while a rule is being searched, which ends a recursion.
    found: FxHashMap<(RuleId, Setting), Option<Wrapper>>,
    calls: usize,
}

/// One for each form of each rule that may stand in place of `nodes`, and can hold them.
pub(super) fn wrappers(nodes: Selection) -> Vec<Wrapper> {
    let grammar = nodes.document().language().grammar();
    let innermost = nodes.levels().pop().unwrap_or(nodes);
    let fillers = templates::fillers(innermost);
    let is_group_of_one = groups::inside_parentheses(innermost).is_some();
    let own = fillers.iter().rfind(|filler| !is_group_of_one || matches!(filler, Declared::Rule(_)));
    let Some(&own) = own else { return Vec::new() };
    let stand_ins = StandIns::of(grammar, own);
    let is_comma = |list: List| {
        list.separators.iter().flatten().any(|&kind| nodes.document().language().kinds().name(kind) == ",")
    };
    let has_commas = lists::listed(innermost).is_some_and(|(_, list)| is_comma(list));
    let style = if has_commas { ListStyle::Commas } else { ListStyle::Lines };
    let needed = (innermost.is_run() && !is_group_of_one).then_some(style);
    let is_bare_token = templates::fillers(nodes).iter().all(|filler| matches!(filler, Declared::Token(_)));
    let own_rule = nodes.levels().into_iter().rev().take(2).find_map(|level| level.first().rule());
    let search = |Candidate { owner, items }| {
        let Declared::Rule(rule) = owner else { return None };
        let found = FxHashMap::default();
        let mut search =
            Search { grammar, rule, stand_ins: &stand_ins, own_rule, needed, is_bare_token, found, calls: 0 };
        let setting = Setting { holder: rule, depth: 0, list: None, is_body: false, is_alternative: false };
        search.sequence(&items, setting)
    };
    templates::candidates(nodes).into_iter().filter_map(search).collect()
}

impl Wrapper {
    /// The lowest is the best place.
    fn rank(&self) -> (usize, usize) {
        let Setting { depth, list, is_body, .. } = self.setting;
        let inwardness = match (list, depth) {
            _ if is_body => 0,
            (Some(ListStyle::Lines), 0) => 1,
            (Some(_), 1..) => 2,
            _ => 3,
        };
        (inwardness, depth)
    }
}

impl Search<'_> {
    fn sequence(&mut self, items: &[Expr], setting: Setting) -> Option<Wrapper> {
        let places = items.iter().enumerate().filter_map(|(at, item)| {
            // In `item ("," item)*`, the first item is in the list too.
            let repetition = items.get(at + 1).filter(|next| matches!(next, Expr::Repeat { .. }));
            let list = repetition.map(|repetition| self.style_of(repetition)).or(setting.list);
            let mut wrapper = self.expression(item, Setting { list, ..setting })?;
            wrapper.before.splice(0..0, items[..at].iter().cloned());
            wrapper.after.extend(items[at + 1..].iter().cloned());
            Some(wrapper)
        });
        places.min_by_key(Wrapper::rank)
    }

    fn expression(&mut self, expr: &Expr, setting: Setting) -> Option<Wrapper> {
        match expr {
            &Expr::Token(id) => self.slot(Declared::Token(id), setting).filter(|_| self.is_bare_token),
            &Expr::Rule(id) => self.call(id, setting),
            Expr::Sequence(items) => self.sequence(items, setting),
            Expr::Choice(options) => {
                // A token is a place for an element where it is one of many that may stand in a list,
                // as a word is in LaTeX's text.
                let places = options.iter().filter_map(|option| match *option {
                    Expr::Token(id) if setting.list.is_some() => self.slot(Declared::Token(id), setting),
                    _ => self.expression(option, setting),
                });
                places.min_by_key(Wrapper::rank)
            }
            Expr::Optional(body) => self.expression(body, setting),
            Expr::Repeat { body, .. } => {
                self.expression(body, Setting { list: Some(self.style_of(expr)), ..setting })
            }
            Expr::Field(field, inner) => {
                let is_body = setting.is_body || self.grammar.fields[field.0] == "body";
                let place = self.expression(inner, Setting { is_body, ..setting });
                place.filter(|place| {
                    self.is_bare_token
                        || place.setting.depth > setting.depth
                        || matches!(place.slot, Declared::Rule(_))
                })
            }
            Expr::Cut | Expr::Guard(_) => None,
        }
    }

    fn call(&mut self, id: RuleId, setting: Setting) -> Option<Wrapper> {
        if let Some(known) = self.found.get(&(id, setting)) {
            return known.clone();
        }
        if self.calls == CALLS || self.found.len() == FUEL {
            return None;
        }
        self.found.insert((id, setting), None);
        let rule = Declared::Rule(id);
        let is_choice = self.grammar.written(id).len() > 1;
        let whole = self.slot(rule, setting).filter(|_| is_choice || self.own_rule == Some(id));
        let is_settled = whole.is_some() && (self.grammar.rule(id).is_hidden || rule == self.stand_ins.own());
        self.calls += 1;
        let inner = if is_settled { None } else { self.inside(id, setting) };
        self.calls -= 1;
        let best = whole.into_iter().chain(inner).min_by_key(Wrapper::rank);
        self.found.insert((id, setting), best.clone());
        best
    }

    fn inside(&mut self, id: RuleId, setting: Setting) -> Option<Wrapper> {
        let grammar = self.grammar;
        let alternatives = grammar.written(id);
        let setting = if grammar.rule(id).is_hidden {
            Setting { is_alternative: setting.is_alternative || alternatives.len() > 1, ..setting }
        } else {
            let nests_its_like = self.stand_ins.own() == Declared::Rule(self.rule)
                && setting.depth == 0
                && self.needed.is_none();
            let may_choose = grammar.editing.blocks.contains(&id) || nests_its_like && id != self.rule;
            if setting.depth == NODES || setting.is_alternative && !may_choose {
                return None;
            }
            Setting { holder: id, depth: setting.depth + 1, list: None, is_alternative: false, ..setting }
        };
        let open =
            alternatives.iter().filter(|one| !setting.is_alternative || sole(grammar, &one.items).is_some());
        // A node that needs more than literals around the element is a wrapper of its own.
        let is_part =
            grammar.rule(id).is_hidden || grammar.editing.clauses.iter().any(|one| one.rules.contains(&id));
        let is_literal = |item: &&Expr| matches!(**item, Expr::Token(id) if grammar.is_literal(id));
        let open = open.filter(|one| {
            is_part || required(&one.items).iter().filter(|item| !is_literal(item)).count() <= 1
        });
        let places = open.filter_map(|one| self.sequence(&one.items, setting));
        let places = places.filter(|place| {
            let is_bare = |items: &[Expr]| required(items).iter().all(is_literal);
            is_part || place.setting.holder != id || is_bare(&place.before) && is_bare(&place.after)
        });
        places.min_by_key(|place| (place.rank(), place.before.len() + place.after.len()))
    }

    fn slot(&self, slot: Declared, setting: Setting) -> Option<Wrapper> {
        let fits =
            self.stand_ins.contains(slot) && self.needed.is_none_or(|style| setting.list == Some(style));
        fits.then(|| Wrapper { rule: self.rule, before: Vec::new(), slot, after: Vec::new(), setting })
    }

    fn style_of(&self, repetition: &Expr) -> ListStyle {
        let is_comma = |expr: &Expr| matches!(*expr, Expr::Token(id) if self.grammar.token(id).name == ",");
        let can_be_comma = |expr: &Expr| match symbol(expr) {
            Some(Declared::Rule(id)) => {
                self.grammar.written(id).iter().any(|one| matches!(&one.items[..], [only] if is_comma(only)))
            }
            _ => is_comma(expr),
        };
        match repetition.parts() {
            [Expr::Sequence(items)] if items.iter().any(can_be_comma) => ListStyle::Commas,
            _ => ListStyle::Lines,
        }
    }
}
