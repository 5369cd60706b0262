//! Numbers the positions in rules. A hidden rule needs no node in the store, because each call of
//! it gets positions of its own.

use super::emit::too_large;
use crate::grammar::{Fault, Grammar};
use crate::ids::{RoutineId, Site};
use crate::language::program::{Action, Pc, Program, SiteInfo, Storage};

/// A hidden rule with more sites than this gets a node. Lower bounds are for large grammars.
const ELIDED_SITES: [usize; 3] = [512, 32, 0];

pub(super) fn number(program: &mut Program, grammar: &Grammar) -> Result<(), Fault> {
    let mut elements = vec![Vec::new(); program.routines.len()];
    for pc in program.pcs() {
        if matches!(program[pc].action, Action::Token(_) | Action::Call(_) | Action::Accept) {
            elements[program.notes(pc).routine.index()].push(pc);
        }
    }
    for most in ELIDED_SITES {
        let spans = measure(program, &elements, most);
        let stored =
            program.routines.iter().zip(&spans).filter(|(routine, _)| routine.storage != Storage::Elided);
        if stored.map(|(_, span)| span).sum::<usize>() < usize::from(u16::MAX) {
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

/// Counts the sites of each routine, and gives a node to those that recurse or have over `most`.
fn measure(program: &mut Program, elements: &[Vec<Pc>], most: usize) -> Vec<usize> {
    let mut spans: Vec<Option<usize>> = vec![None; elements.len()];
    let mut is_entered = vec![false; elements.len()];
    let mut stack: Vec<(usize, bool)> = (0..elements.len()).map(|routine| (routine, false)).collect();
    while let Some((routine, is_leaving)) = stack.pop() {
        if is_leaving {
            let mut span = 0;
            for &pc in &elements[routine] {
                program.ops[pc.index()].site_offset = span as u16;
                span += 1 + elided_callee(program, pc).and_then(|callee| spans[callee.index()]).unwrap_or(0);
            }
            spans[routine] = Some(span);
            if span > most && program.routines[routine].storage == Storage::Elided {
                program.routines[routine].storage = Storage::Node;
            }
        } else if !std::mem::replace(&mut is_entered[routine], true) {
            stack.push((routine, true));
            let callees = elements[routine].iter().filter_map(|&pc| elided_callee(program, pc));
            stack.extend(callees.map(|callee| (callee.index(), false)));
        } else if spans[routine].is_none() {
            program.routines[routine].storage = Storage::Node;
        }
    }
    spans.into_iter().flatten().collect()
}

fn lay_out(program: &mut Program, elements: &[Vec<Pc>]) {
    program.sites.push(SiteInfo { pc: Pc::NONE, elided_call: Site::NONE, field: None });
    for routine in 0..elements.len() {
        if program.routines[routine].storage == Storage::Elided {
            continue;
        }
        program.routines[routine].first_site = Site(program.sites.len() as u16);
        let mut stack: Vec<(Pc, Site)> = elements[routine].iter().rev().map(|&pc| (pc, Site::NONE)).collect();
        while let Some((pc, elided_call)) = stack.pop() {
            let site = Site(program.sites.len() as u16);
            let field = program.notes(pc).field.or(program[elided_call].field);
            program.sites.push(SiteInfo { pc, elided_call, field });
            if let Some(callee) = elided_callee(program, pc) {
                stack.extend(elements[callee.index()].iter().rev().map(|&pc| (pc, site)));
            }
        }
    }
}
