//! The program once more, in the form that a first parse runs fastest. Each instruction holds all that
//! it needs, and a decision is no step of its own: its table holds the instruction that it leads to.

mod unfold;

use rustc_hash::FxHashMap;

use self::unfold::{Decision, Unfolded};
use super::kinds::Kinds;
use super::program::{Action, Candidate, Pc, Prediction, Program};
use crate::store::{Kind, RoutineId};

/// A grammar that needs more has no digest.
const MOST_CELLS: usize = 1 << 20;
/// How many jumps a label may pass, and how many jumps and decisions a cell.
const MOST_JUMPS: u8 = 4;
const MOST_PASSED: u8 = 7;

pub(crate) struct Digest {
    /// The instructions, and then a column of the decisions for each group of tokens that none of them
    /// tells apart. A few tokens make up most of a text, so the cells in use are close together.
    cells: Vec<Instruction>,
    columns: Vec<Column>,
    /// For each instruction, where its jumps lead.
    landings: Vec<Label>,
}

/// An instruction, or from [`Label::DECISION`] on a decision.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Label(pub u16);

/// What to add to the label of a decision, for one kind of token.
#[derive(Clone, Copy)]
pub(crate) struct Column(u32);

/// How far the instructions of a routine are from its operations.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Shift(u16);

/// An `offset` is as [`Op::site_offset`](super::program::Op), and a `decision` has its shift.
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

    /// It has no column for a hole. Each would need one of its own, and few texts have any.
    pub(super) fn new(program: &Program, kinds: &Kinds) -> Option<Digest> {
        let tokens = kinds.tokens();
        let Unfolded { instructions, decisions } = unfold::unfold(program, MOST_CELLS / 2 / tokens)?;
        let mut digest = Digest { cells: instructions, columns: Vec::new(), landings: Vec::new() };
        digest.landings = (0..digest.cells.len() as u16).map(|label| digest.landing(Label(label))).collect();
        for target in digest.cells.iter_mut().flat_map(Instruction::targets).flatten() {
            *target = digest.landings.get(usize::from(target.0)).copied().unwrap_or(*target);
        }
        let mut columns = FxHashMap::default();
        for kind in (0..tokens as u16).map(Kind).take_while(|&kind| !kinds.is_hole(kind)) {
            let verdicts: Vec<u32> =
                program.table.iter().skip(kind.index()).step_by(tokens).copied().collect();
            if digest.cells.len() + decisions.len() > MOST_CELLS {
                return None;
            }
            let column =
                *columns.entry(verdicts).or_insert_with(|| digest.add_column(program, &decisions, kind));
            digest.columns.push(column);
        }
        digest.cells.shrink_to_fit();
        Some(digest)
    }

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

    fn landing(&self, from: Label) -> Label {
        (0..MOST_JUMPS).fold(from, |label, _| match self.cells.get(usize::from(label.0)) {
            Some(&Instruction::Jump { next }) => next,
            _ => label,
        })
    }

    fn add_column(&mut self, program: &Program, decisions: &[Decision], kind: Kind) -> Column {
        let start = self.cells.len();
        let verdicts: Vec<Instruction> =
            decisions.iter().map(|&one| self.verdict(program, one, kind)).collect();
        for mut cell in verdicts.iter().copied() {
            for _ in 0..MOST_PASSED {
                let Instruction::Jump { next: Label(next) } = cell else { break };
                cell = match next.checked_sub(Label::DECISION) {
                    Some(decision) => verdicts[usize::from(decision)],
                    None => self.cells[usize::from(next)],
                };
            }
            self.cells.push(cell);
        }
        Column((start as u32).wrapping_sub(Label::DECISION.into()))
    }

    fn verdict(&self, program: &Program, decision: Decision, kind: Kind) -> Instruction {
        match decision {
            Decision::Alternatives { pc, shift, row } => match program.predict(row, kind) {
                Prediction::Only(start) => Instruction::Jump { next: self.alternative(start, shift) },
                Prediction::Several(first) => {
                    Instruction::Choose { decision: Pc(shift.of(pc).0), shift, first }
                }
                Prediction::None => Instruction::Fail,
            },
            Decision::List { row, call, next } => match program.predict(row, kind) {
                Prediction::Only(exit) if program[exit].action == Action::Return => {
                    Instruction::Jump { next: self.landing(next) }
                }
                _ => Instruction::Jump { next: call },
            },
        }
    }
}

impl Instruction {
    fn targets(&mut self) -> [Option<&mut Label>; 2] {
        use Instruction::*;
        match self {
            CallElided { entry, next, .. }
            | CallNode { entry, next, .. }
            | CallWrapper { entry, next, .. } => [Some(entry), Some(next)],
            Token { next, .. } | Iterate { next } | Leave { next, .. } | Cut { next, .. } | Jump { next } => {
                [Some(next), None]
            }
            ReturnElided | ReturnNode(_) | ReturnList(_) | Choose { .. } | Accept { .. } | Fail => {
                [None, None]
            }
        }
    }
}

impl Label {
    const DECISION: u16 = 1 << 15;
}

impl Shift {
    #[inline(always)]
    fn of(self, pc: Pc) -> Label {
        Label(pc.0.wrapping_add(self.0))
    }
}
