//! The program once more, in the form that a first parse runs fastest. Each instruction holds all that
//! it needs, and a decision is no step of its own: its table holds the instruction that it leads to.

use super::operation::{Candidate, Pc};
use crate::ids::{Kind, RoutineId};

pub(crate) struct Digest {
    /// The instructions, and then a column of the decisions for each group of tokens that none of them
    /// tells apart. A few tokens make up most of a text, so the cells in use are close together.
    pub cells: Vec<Instruction>,
    pub columns: Vec<Column>,
    /// For each instruction, where its jumps lead.
    pub landings: Vec<Label>,
}

/// An instruction, or from [`Label::DECISION`] on a decision.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Label(pub u16);

/// What to add to the label of a decision, for one kind of token.
#[derive(Clone, Copy)]
pub(crate) struct Column(pub u32);

/// How far the instructions of a routine are from its operations.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Shift(pub u16);

/// An `offset` is as [`Op::site_offset`](super::Op), and a `decision` has its shift.
#[derive(Clone, Copy, Debug)]
#[repr(u8)]
pub(crate) enum Instruction {
    Token {
        kind: Kind,
        offset: u16,
        next: Label,
    },
    CallElided {
        entry: Label,
        offset: u16,
        next: Label,
    },
    /// `base` is the first site of the callee.
    CallNode {
        entry: Label,
        base: u16,
        offset: u16,
        next: Label,
    },
    CallWrapper {
        entry: Label,
        base: u16,
        offset: u16,
        next: Label,
    },
    ReturnElided,
    ReturnNode(RoutineId),
    ReturnList(RoutineId),
    Iterate {
        next: Label,
    },
    Choose {
        decision: Pc,
        shift: Shift,
        first: Candidate,
    },
    Leave {
        decision: Pc,
        next: Label,
    },
    Cut {
        up: u8,
        next: Label,
    },
    Jump {
        next: Label,
    },
    Accept {
        offset: u16,
    },
    Fail,
}

const _: () = assert!(size_of::<Instruction>() == 12);

impl Digest {
    /// No step of a sprint stands for more steps of the parser than about this.
    pub const STRIDE: u64 = 16;

    #[inline(always)]
    pub fn column(&self, next: Kind) -> Column {
        self.columns[next.index()]
    }

    /// What is to be done at `label`, when the next token has `column`.
    #[inline(always)]
    pub fn instruction(&self, label: u32, Column(column): Column) -> &Instruction {
        let is_decision = label >= Label::DECISION.into();
        &self.cells[std::hint::select_unpredictable(is_decision, label.wrapping_add(column), label) as usize]
    }

    /// Where an alternative from the program's table starts.
    #[inline(always)]
    pub fn alternative(&self, start: Pc, shift: Shift) -> Label {
        self.landings[usize::from(shift.of(start).0)]
    }
}

impl Label {
    pub const DECISION: u16 = 1 << 15;
}

impl Shift {
    #[inline(always)]
    pub fn of(self, pc: Pc) -> Label {
        Label(pc.0.wrapping_add(self.0))
    }
}
