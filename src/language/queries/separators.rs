//! Finds what the grammar puts after an element: the separator of its list, options, and what is required.

use std::collections::VecDeque;

use super::Queries;
use crate::ids::{Kind, RoutineId};
use crate::language::program::{Action, Pc, Storage};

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

impl Queries<'_> {
    /// For a run of elements, by the calls that led to its first and to its last, innermost first.
    /// `None` if it cannot stand next to its like.
    pub fn separators(&self, first: &[Pc], last: &[Pc]) -> Option<Separators> {
        let program = self.program;
        // In `(item ",")* item?`, the last item is outside the list.
        let from_list_before = |&call: &Pc| {
            let before = |&pc: &Pc| self.list_of(pc).is_some() && self.may_come_next(program[pc].next, call);
            let list = program
                .pcs()
                .filter(|&pc| program.notes(pc).routine == program.notes(call).routine)
                .find(before)?;
            let is_like = |&pc: &Pc| {
                Some(program.notes(pc).routine) == self.list_of(list)
                    && program[pc].action == program[call].action
            };
            self.search(first, &[program.pcs().find(is_like)?, list])
        };
        self.search(first, last).or_else(|| first.iter().find_map(from_list_before))
    }

    /// Whether `call` is of a node that may have no text.
    pub fn may_be_empty(&self, call: Pc) -> bool {
        let program = self.program;
        matches!(program[call].action, Action::Call(id) if program.first.can_end(program[id].entry.index()))
    }

    /// Whether a choice or a list comes between the element that `calls` led to and the next token.
    pub fn is_followed_by_option(&self, calls: &[Pc]) -> bool {
        let action = |pc: Pc| self.program[pc].action;
        let is_idle = |pc: &Pc| matches!(action(*pc), Action::Leave(_) | Action::Cut { .. } | Action::Return);
        let next = self.required_after(calls).into_iter().find(|pc| !is_idle(pc));
        next.is_some_and(|pc| matches!(action(pc), Action::Decide { .. }) || self.may_be_empty(pc))
    }

    /// The operations on the shortest way from that element to the end of its parent.
    pub fn required_after(&self, calls: &[Pc]) -> Vec<Pc> {
        let program = self.program;
        let onward = |&pc: &Pc| {
            let alternatives = program.notes(pc).alternatives.iter().copied();
            let shortest = alternatives.min_by_key(|&start| program.notes(start).shortest);
            shortest.or(Some(program[pc].next)).filter(|&next| next != Pc::NONE)
        };
        calls.iter().flat_map(|call| std::iter::successors(onward(call), onward).take(FUEL)).collect()
    }

    fn list_of(&self, call: Pc) -> Option<RoutineId> {
        match self.program[call].action {
            Action::Call(id) if self.program[id].storage == Storage::List => Some(id),
            _ => None,
        }
    }

    fn may_come_next(&self, pc: Pc, wanted: Pc) -> bool {
        pc == wanted || self.program.notes(pc).alternatives.contains(&wanted)
    }

    /// From after `calls` to the like of `first`, in a new iteration.
    fn search(&self, first: &[Pc], calls: &[Pc]) -> Option<Separators> {
        let program = self.program;
        let is_alike =
            |action| first.iter().any(|&call| program[call].action == action && self.list_of(call).is_none());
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
                (Action::Token(kind), _) if self.kinds.is_literal(kind) => {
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
