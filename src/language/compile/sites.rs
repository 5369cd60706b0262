//! Numbers the sites: the positions in a rule at which an element can stand.
//!
//! A routine that makes a node has one site for each of its tokens and calls. Straight after the site of a
//! call of an elided routine come all the sites of that routine, once more for each call. With
//! `pair = _key ":" _key; _key = name;` the sites of `pair` are the two calls, each with a `name` of its own,
//! and the `:`. That is why a hidden rule needs no node: the site of a token tells the calls that led to it.
//!
//! A hidden rule that recurses would need endless sites, and a large one too many. Those get a node after
//! all, which users do not see.

use super::emit::too_large;
use crate::grammar::{Fault, Grammar};
use crate::ids::{RoutineId, Site};
use crate::language::program::{Action, Pc, Program, SiteInfo, Storage};

/// A hidden rule with more sites than this gets a node. Each bound is tried in turn, until all sites can be
/// numbered in 16 bits.
const MOST_ELIDED_SITES: [usize; 3] = [512, 32, 0];

/// A step of a depth-first search through the calls of elided routines.
enum Visit {
    Enter(usize),
    Leave(usize),
}

/// An operation that is yet to get a site.
struct Unnumbered {
    pc: Pc,
    elided_call: Site,
}

pub(super) fn number(program: &mut Program, grammar: &Grammar) -> Result<(), Fault> {
    // For each routine, its operations that match an element.
    let mut elements = vec![Vec::new(); program.routines.len()];
    for pc in program.pcs() {
        if matches!(program[pc].action, Action::Token(_) | Action::Call(_) | Action::Accept) {
            elements[program.notes(pc).routine.index()].push(pc);
        }
    }
    for most in MOST_ELIDED_SITES {
        let counts = count_sites(program, &elements, most);
        let stored =
            program.routines.iter().zip(&counts).filter(|(routine, _)| routine.storage != Storage::Elided);
        if stored.map(|(_, count)| count).sum::<usize>() < usize::from(u16::MAX) {
            lay_out(program, &elements);
            return Ok(());
        }
    }
    Err(too_large(grammar))
}

fn elided_callee(program: &Program, pc: Pc) -> Option<RoutineId> {
    match program[pc].action {
        Action::Call(callee) if program[callee].storage == Storage::Elided => Some(callee),
        _ => None,
    }
}

/// Counts the sites of each routine, and sets the `site_offset` of each operation. An elided routine that
/// recurses or has over `most` sites gets a node.
fn count_sites(program: &mut Program, elements: &[Vec<Pc>], most: usize) -> Vec<usize> {
    let mut counts: Vec<Option<usize>> = vec![None; elements.len()];
    let mut is_entered = vec![false; elements.len()];
    let mut stack: Vec<Visit> = (0..elements.len()).map(Visit::Enter).collect();
    while let Some(visit) = stack.pop() {
        match visit {
            Visit::Enter(routine) if !is_entered[routine] => {
                is_entered[routine] = true;
                stack.push(Visit::Leave(routine));
                let callees = elements[routine].iter().filter_map(|&pc| elided_callee(program, pc));
                stack.extend(callees.map(|callee| Visit::Enter(callee.index())));
            }
            // It was entered and not yet left, so it calls itself.
            Visit::Enter(routine) if counts[routine].is_none() => {
                program.routines[routine].storage = Storage::Node
            }
            Visit::Enter(_) => {}
            Visit::Leave(routine) => {
                let mut count = 0;
                for &pc in &elements[routine] {
                    program.ops[pc.index()].site_offset = count as u16;
                    count +=
                        1 + elided_callee(program, pc).and_then(|callee| counts[callee.index()]).unwrap_or(0);
                }
                counts[routine] = Some(count);
                if count > most && program.routines[routine].storage == Storage::Elided {
                    program.routines[routine].storage = Storage::Node;
                }
            }
        }
    }
    counts.into_iter().flatten().collect()
}

fn lay_out(program: &mut Program, elements: &[Vec<Pc>]) {
    let unnumbered = |routine: usize, elided_call| {
        elements[routine].iter().rev().map(move |&pc| Unnumbered { pc, elided_call })
    };
    // The first entry stands for `Site::NONE`.
    program.sites.push(SiteInfo { pc: Pc::NONE, elided_call: Site::NONE, field: None });
    for routine in 0..elements.len() {
        if program.routines[routine].storage == Storage::Elided {
            continue;
        }
        program.routines[routine].first_site = Site(program.sites.len() as u16);
        let mut stack: Vec<Unnumbered> = unnumbered(routine, Site::NONE).collect();
        while let Some(Unnumbered { pc, elided_call }) = stack.pop() {
            let site = Site(program.sites.len() as u16);
            // The engine finds a site by this sum.
            debug_assert_eq!(
                site.0 - program[pc].site_offset,
                if elided_call == Site::NONE {
                    program.routines[routine].first_site.0
                } else {
                    elided_call.0 + 1
                }
            );
            let field = program.notes(pc).field.or(program[elided_call].field);
            program.sites.push(SiteInfo { pc, elided_call, field });
            if let Some(callee) = elided_callee(program, pc) {
                stack.extend(unnumbered(callee.index(), site));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::language::program::listing::language;

    #[test]
    fn each_call_of_a_hidden_rule_has_sites_of_its_own() {
        let language = language(r#"pair = _key ":" _key; _key = name;"#);
        let program = language.program();
        let is_name = |pc: Pc| match program[pc].action {
            Action::Token(kind) => language.kinds().name(kind) == "name",
            _ => false,
        };
        let names: Vec<&SiteInfo> = program.sites[1..].iter().filter(|site| is_name(site.pc)).collect();
        let [one, other] = names[..] else { panic!("{names:?}") };
        assert_eq!(one.pc, other.pc);
        assert_ne!(program[one.elided_call].pc, program[other.elided_call].pc);
    }

    #[test]
    fn a_hidden_rule_that_recurses_gets_a_node_that_has_no_kind() {
        let language = language(r#"all = _nest; _nest = "(" _nest ")" | name;"#);
        let nest = &language.program().routines[1];
        assert_eq!((nest.storage, nest.kind), (Storage::Node, None));
    }
}
