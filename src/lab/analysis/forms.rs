//! Compares productions as they are written, so that two groups with the same text are the same.

use rustc_hash::FxHashMap;

use crate::lab::plain::{Nonterminal, Origin, Plain, Symbol};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Form<'p> {
    Symbol(Symbol),
    Part(&'p str),
    Guard(&'p str),
}

pub(super) fn forms(plain: &Plain, production: usize) -> Vec<Form<'_>> {
    let form = |&symbol: &Symbol| {
        let Symbol::Nonterminal(callee) = symbol else { return Form::Symbol(symbol) };
        match &plain.nonterminals[callee.0].origin {
            Origin::Part(text) => Form::Part(text),
            Origin::Guard(_) => Form::Guard(plain.name(symbol)),
            Origin::Rule | Origin::Soft => Form::Symbol(symbol),
        }
    };
    plain.productions[production].right.iter().map(form).collect()
}

/// Each set of productions that start alike, with all that they share, unless that is only guards.
pub(super) fn common_prefixes(plain: &Plain, left: Nonterminal) -> Vec<(Vec<usize>, Vec<Form<'_>>)> {
    let mut groups: FxHashMap<Form, (Vec<usize>, Vec<Form>)> = FxHashMap::default();
    for production in plain.productions_of(left) {
        let own = forms(plain, production);
        let Some(&first) = own.first() else { continue };
        let (members, prefix) = groups.entry(first).or_insert_with(|| (Vec::new(), own.clone()));
        members.push(production);
        prefix.truncate(prefix.iter().zip(&own).take_while(|(one, other)| one == other).count());
    }
    let matters = |prefix: &[Form]| prefix.iter().any(|form| !matches!(form, Form::Guard(_)));
    groups.into_values().filter(|(members, prefix)| members.len() > 1 && matters(prefix)).collect()
}

impl<'p> Form<'p> {
    pub fn text(self, plain: &'p Plain) -> &'p str {
        match self {
            Form::Symbol(symbol) => plain.name(symbol),
            Form::Part(text) | Form::Guard(text) => text,
        }
    }
}
