//! The program once more, in the form that a first parse runs fastest: each instruction holds all that
//! it needs, so that none has to look up a routine.

use super::program::{Action, Pc, Program, Storage};
use crate::store::{Kind, RoutineId};

/// Each has the number of its operation. An `offset` is as [`Op::site_offset`](super::program::Op).
#[derive(Clone, Copy, Debug)]
#[repr(u8)]
pub(crate) enum Instruction {
    Decide {
        decision: Pc,
        row: u32,
    },
    Token {
        kind: Kind,
        offset: u16,
        next: Pc,
    },
    CallElided {
        entry: Pc,
        offset: u16,
        next: Pc,
    },
    /// `base` is the first site of the callee.
    CallNode {
        wraps: bool,
        entry: Pc,
        base: u16,
        offset: u16,
        next: Pc,
    },
    /// A list that may be empty, with the table row that tells.
    CallList {
        entry: Pc,
        base: u16,
        offset: u16,
        next: Pc,
        row: u32,
    },
    ReturnElided,
    ReturnNode(RoutineId),
    ReturnList(RoutineId),
    Iterate {
        next: Pc,
    },
    Leave {
        decision: Pc,
        next: Pc,
    },
    Cut {
        up: u8,
        next: Pc,
    },
    Accept {
        offset: u16,
    },
}

pub(super) fn digest(program: &Program) -> Vec<Instruction> {
    program.pcs().map(|pc| instruction(program, pc)).collect()
}

fn instruction(program: &Program, pc: Pc) -> Instruction {
    let (op, owner) = (program[pc], program.notes(pc).routine);
    let (offset, next) = (op.site_offset, op.next);
    match op.action {
        Action::Decide { row } => Instruction::Decide { decision: pc, row },
        Action::Token(kind) => Instruction::Token { kind, offset, next },
        Action::Call(id) => {
            let (entry, base, wraps) =
                (program[id].entry, program[id].first_site.0, program[id].wraps_operand);
            match (program[id].storage, row_of_repetition(program, entry)) {
                (Storage::Elided, _) => Instruction::CallElided { entry, offset, next },
                (_, Some(row)) => Instruction::CallList { entry, base, offset, next, row },
                _ => Instruction::CallNode { wraps, entry, base, offset, next },
            }
        }
        Action::Return => match program[owner].storage {
            Storage::Elided => Instruction::ReturnElided,
            Storage::Node => Instruction::ReturnNode(owner),
            Storage::List => Instruction::ReturnList(owner),
        },
        Action::Iterate { .. } => Instruction::Iterate { next },
        // It serves only the memo, and a decision follows it.
        Action::Grow => instruction(program, next),
        Action::Leave(decision) => Instruction::Leave { decision, next },
        Action::Cut { up, .. } => Instruction::Cut { up, next },
        Action::Accept => Instruction::Accept { offset },
    }
}

/// The row of the decision whether to iterate, if the routine at `entry` starts with that.
fn row_of_repetition(program: &Program, entry: Pc) -> Option<u32> {
    let starts_with_boundary = program[entry].action == Action::Iterate { again: entry };
    match starts_with_boundary.then(|| program[program[entry].next].action)? {
        Action::Decide { row } => Some(row),
        _ => None,
    }
}
