//! Finds what the grammar puts between two elements of a list.

use std::collections::VecDeque;

use super::program::Storage;
use super::{Action, Language, Pc};
use crate::store::{Kind, RoutineId};

/// The most literals that a separator may have.
const LONGEST: usize = 3;
/// How many operations the search may visit.
const FUEL: usize = 4096;

/// The shortest sequences of literals after which a list takes another element.
#[derive(Clone)]
pub(crate) struct Separators {
    pub list: RoutineId,
    /// At least one, and all of one length, which may be zero.
    pub spellings: Vec<Vec<Kind>>,
}

#[derive(Clone)]
struct Path {
    pc: Pc,
    returns: Vec<Pc>,
    literals: Vec<Kind>,
    /// The list in which it has begun an iteration, and how many calls deep that is.
    list: Option<(RoutineId, usize)>,
}

impl Language {
    /// For the element that `calls` led to, innermost first. `None` if it cannot be followed by its like.
    pub(crate) fn separators(&self, calls: &[Pc]) -> Option<Separators> {
        let program = self.program();
        let is_list = |action| matches!(action, Action::Call(id) if program[id].storage == Storage::List);
        let is_alike = |action| !is_list(action) && calls.iter().any(|&call| program[call].action == action);
        let mut returns: Vec<Pc> = calls.iter().rev().map(|&call| program[call].next).collect();
        let mut paths =
            VecDeque::from([Path { pc: returns.pop()?, returns, literals: Vec::new(), list: None }]);
        let mut found: Option<Separators> = None;
        for _ in 0..FUEL {
            let Some(mut path) = paths.pop_front() else { break };
            let (pc, op) = (path.pc, program[path.pc]);
            let longest = found.as_ref().map_or(LONGEST, |found| found.spellings[0].len());
            path.pc = op.next;
            match (op.action, path.list) {
                _ if path.literals.len() > longest => break,
                (action, Some((list, _))) if is_alike(action) => {
                    found
                        .get_or_insert(Separators { list, spellings: Vec::new() })
                        .spellings
                        .push(path.literals);
                }
                (Action::Token(kind), _) if self.kinds().is_literal(kind) => {
                    path.literals.push(kind);
                    paths.push_back(path);
                }
                (Action::Call(id), _) if program[id].kind.is_none() && !program[id].wraps_operand => {
                    path.returns.push(std::mem::replace(&mut path.pc, program[id].entry));
                    paths.push_front(path);
                }
                (Action::Token(_) | Action::Call(_) | Action::Accept, _) => {}
                (Action::Return, list) => {
                    let list = list.filter(|&(_, depth)| depth < path.returns.len());
                    path.returns
                        .pop()
                        .into_iter()
                        .for_each(|pc| paths.push_front(Path { pc, list, ..path.clone() }));
                }
                (Action::Decide { .. }, _) => {
                    let starts = program.notes(pc).alternatives.iter().rev();
                    starts.for_each(|&pc| paths.push_front(Path { pc, ..path.clone() }));
                }
                (Action::Iterate { .. }, None) => {
                    paths.push_front(Path {
                        list: Some((program.notes(pc).routine, path.returns.len())),
                        ..path
                    });
                }
                _ => paths.push_front(path),
            }
        }
        found
    }
}
