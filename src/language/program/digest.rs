//! The digest: the program once more, in the form that a first parse runs fastest.
//!
//! Most steps of the program match nothing: they decide, call a hidden rule, or return from one. A reparse
//! needs those steps, since it may resume or reuse at any of them. The first parse of a valid text does not.
//! So the digest removes them, in three ways:
//!
//! 1. **Hidden rules are inlined.** Each call gets a copy of the rule's instructions, and the copy's return
//!    becomes a jump. A rule that needs its frame, for a cut or a left recursion, is still called.
//! 2. **A decision is no step.** For each kind of token there is a *column* with one cell for each decision,
//!    and the cell holds a copy of the instruction that the decision leads to, through further decisions too.
//! 3. **An instruction holds all that it needs**, so that running it reads nothing of the program.
//!
//! With `pair = _value ":" _value; _value = name | number;` the program takes ten steps for `a:1`: a call, a
//! decision, a token and a return for each value, and one each for `:` and the end. The digest takes four,
//! one for each token. It starts at a decision, whose cell in the column of `name` is `Token name`.
//!
//! A digest gives the same sites and leaves the same choices open as its program, so the trees are equal. It
//! has no column for holes and no `Grow`. Around a hole or an error, the text is parsed by the program.

use super::operation::{Candidate, Pc};
use crate::ids::{Kind, RoutineId};

pub(crate) struct Digest {
    /// The instructions, and then the columns. Kinds that no decision tells apart share a column. A few
    /// kinds make up most of a text, so the cells that are in use lie close together.
    pub cells: Vec<Instruction>,
    /// For each kind of token but the holes.
    pub columns: Vec<Column>,
    /// For each instruction, the label to go to instead: its own, or if it is a jump, where that leads.
    pub jump_targets: Vec<Label>,
}

/// The number of an instruction, or from [`Label::FIRST_DECISION`] on, of a decision.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Label(pub u16);

/// What to add to the label of a decision to get its cell for one kind of token. The sum wraps.
#[derive(Clone, Copy)]
pub(crate) struct Column(pub u32);

/// What to add to the number of an operation to get its label in one copy of its routine. It is zero for a
/// routine that is not inlined.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Shift(pub u16);

/// The counterpart of an [`Action`](super::Action).
///
/// `offset` is the site of the element, counted from the first site of the routine that has the present
/// frame. `base` is the first site of a callee. `decision` is shifted, so that each copy has its own.
#[derive(Clone, Copy, Debug)]
#[repr(u8)]
pub(crate) enum Instruction {
    Token {
        kind: Kind,
        offset: u16,
        next: Label,
    },
    /// Calls a hidden rule that is not inlined.
    CallElided {
        entry: Label,
        offset: u16,
        next: Label,
    },
    /// Calls a routine that makes a node or a list.
    CallNode {
        entry: Label,
        base: u16,
        offset: u16,
        next: Label,
    },
    /// Calls a growth step, whose node starts where its caller did.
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
    /// Opens a choice among the candidates from `first` on. [`Digest::alternative`] gives their labels.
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
    /// It is run only where a chain of jumps was too long to cut out.
    Jump {
        next: Label,
    },
    Accept {
        offset: u16,
    },
    /// The next token rules out every alternative.
    Fail,
}

const _: () = assert!(size_of::<Instruction>() == 12);

impl Digest {
    /// One instruction stands for at most about this many steps of the program.
    pub const STRIDE: u64 = 16;

    /// `next` must not be a hole.
    #[inline(always)]
    pub fn column(&self, next: Kind) -> Column {
        self.columns[next.index()]
    }

    /// The instruction to run at `label` when the next token has `column`.
    #[inline(always)]
    pub fn instruction(&self, label: u32, Column(column): Column) -> &Instruction {
        let is_decision = label >= Label::FIRST_DECISION.into();
        &self.cells[std::hint::select_unpredictable(is_decision, label.wrapping_add(column), label) as usize]
    }

    /// The label of a candidate that starts at the operation `start`.
    #[inline(always)]
    pub fn alternative(&self, start: Pc, shift: Shift) -> Label {
        self.jump_targets[usize::from(shift.of(start).0)]
    }
}

impl Label {
    pub const FIRST_DECISION: u16 = 1 << 15;
}

impl Shift {
    #[inline(always)]
    pub fn of(self, pc: Pc) -> Label {
        Label(pc.0.wrapping_add(self.0))
    }
}
