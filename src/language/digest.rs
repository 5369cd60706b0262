//! The program once more, in the form that a first parse runs fastest. Each instruction holds all that
//! it needs, and a hidden rule is copied into its callers, so that calling it takes no step.

use std::ops::Index;

use super::program::{Action, Pc, Program, Storage};
use crate::store::{Kind, RoutineId};

/// No further routines are copied once the table of shortcuts is this long.
const MOST_SHORTCUTS: usize = 1 << 20;
/// How many jumps a `next` may pass, and how many operations a shortcut.
const MOST_JUMPS: u8 = 4;
const MOST_PASSED: u8 = 11;

/// An instruction has the number of its operation, plus a shift if it is in a copy.
#[derive(Default)]
pub(crate) struct Digest {
    instructions: Vec<Instruction>,
    /// For each instruction, the first from there on that is no jump.
    landings: Vec<Pc>,
    /// For each token and decision, the instruction that they lead to, past any further decisions and
    /// empty lists that the token settles too. [`Pc::NONE`] where it leaves several alternatives or none.
    /// A few tokens make up most of a text, so in this order those that are used share cache lines.
    shortcuts: Vec<Pc>,
    decisions: usize,
}

/// An `offset` is as [`Op::site_offset`](super::program::Op).
#[derive(Clone, Copy, Debug)]
#[repr(u8)]
pub(crate) enum Instruction {
    /// The alternatives in the program's table at `row` lack the `shift`.
    Decide {
        decision: Pc,
        shift: Shift,
        number: DecisionNumber,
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
    /// A list that may be empty, with the decision that tells.
    CallList {
        entry: Pc,
        base: u16,
        offset: u16,
        next: Pc,
        number: DecisionNumber,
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
    Jump {
        next: Pc,
    },
    Accept {
        offset: u16,
    },
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct DecisionNumber(u16);

/// How far a copy of a routine is from its operations.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Shift(u16);

/// A routine in its own place, or a copy of it.
#[derive(Clone, Copy)]
struct Instance {
    routine: RoutineId,
    shift: Shift,
    /// For a copy: its first site in the routine around it, and where that goes on.
    offset: u16,
    exit: Option<Pc>,
}

struct Digester<'p> {
    program: &'p Program,
    tokens: usize,
    instructions: Vec<Instruction>,
    /// For each routine, its operations in order, and whether it has been called in its own place.
    operations: Vec<Vec<Pc>>,
    is_called: Vec<bool>,
    pending: Vec<Instance>,
    decisions: u16,
}

impl Digest {
    /// No step of a sprint stands for more operations than this.
    pub const STRIDE: u64 = (MOST_JUMPS + MOST_PASSED + 1) as u64;
    /// In place of the instructions that nothing leads to.
    const UNUSED: Instruction = Instruction::ReturnElided;

    pub(super) fn new(program: &Program, tokens: usize) -> Digest {
        let mut operations = vec![Vec::new(); program.routines.len()];
        program.pcs().for_each(|pc| operations[program.notes(pc).routine.index()].push(pc));
        let mut digester = Digester {
            program,
            tokens,
            instructions: vec![Digest::UNUSED; program.ops.len()],
            is_called: vec![false; operations.len()],
            operations,
            pending: Vec::new(),
            decisions: 0,
        };
        digester.call(Program::TOP);
        while let Some(instance) = digester.pending.pop() {
            for index in 0..digester.operations[instance.routine.index()].len() {
                let pc = digester.operations[instance.routine.index()][index];
                digester.instructions[instance.shift.of(pc).index()] = digester.instruction(pc, instance);
            }
        }
        let (instructions, decisions) = (digester.instructions, digester.decisions.into());
        let mut digest = Digest { instructions, decisions, ..Digest::default() };
        digest.find_lists();
        digest.shortcuts = digest.all_shortcuts(program, tokens);
        digest.pass_jumps();
        digest
    }

    /// Where the token leads from a decision, if it leaves just one alternative.
    #[inline(always)]
    pub fn shortcut(&self, number: DecisionNumber, next: Kind) -> Option<&Instruction> {
        // There is no instruction at `Pc::NONE`.
        self.instructions.get(self.shortcuts[self.place(number, next)].index())
    }

    /// The first instruction of an alternative from the program's table.
    #[inline(always)]
    pub fn alternative(&self, start: Pc, shift: Shift) -> Pc {
        self.landings[shift.of(start).index()]
    }

    #[inline(always)]
    fn place(&self, number: DecisionNumber, next: Kind) -> usize {
        next.index() * self.decisions + usize::from(number.0)
    }

    /// Marks the calls of routines that start with the decision whether to iterate.
    fn find_lists(&mut self) {
        for index in 0..self.instructions.len() {
            if let Instruction::CallNode { entry, base, offset, next, .. } = self.instructions[index]
                && let Instruction::Iterate { next: first } = self[entry]
                && let Instruction::Decide { number, .. } = self[first]
            {
                self.instructions[index] = Instruction::CallList { entry, base, offset, next, number };
            }
        }
    }

    fn all_shortcuts(&self, program: &Program, tokens: usize) -> Vec<Pc> {
        let mut all = vec![Pc::NONE; tokens * self.decisions];
        for instruction in &self.instructions {
            let &Instruction::Decide { shift, row, number, .. } = instruction else { continue };
            for kind in (0..tokens as u16).map(Kind) {
                let first = program.only_alternative(row, kind).map(|start| shift.of(start));
                let places = std::iter::successors(first, |&pc| self.onward(program, pc, kind));
                all[self.place(number, kind)] = places.take(MOST_PASSED.into()).last().unwrap_or(Pc::NONE);
            }
        }
        all
    }

    /// Where `pc` leads without an effect, when the next token is of `kind`.
    fn onward(&self, program: &Program, pc: Pc, kind: Kind) -> Option<Pc> {
        match self[pc] {
            Instruction::Jump { next } => Some(next),
            Instruction::Decide { shift, row, .. } => {
                program.only_alternative(row, kind).map(|start| shift.of(start))
            }
            Instruction::CallList { entry, next, .. } => {
                let first = self.onward(program, program[entry].next, kind)?;
                matches!(self[first], Instruction::ReturnList(_)).then_some(next)
            }
            _ => None,
        }
    }

    fn pass_jumps(&mut self) {
        let jump = |pc| if let Instruction::Jump { next } = self[pc] { next } else { pc };
        let landing = |pc| (0..MOST_JUMPS).fold(Pc(pc), |pc, _| jump(pc));
        self.landings = (0..self.instructions.len() as u16).map(landing).collect();
        for target in self.instructions.iter_mut().flat_map(Instruction::targets).flatten() {
            *target = self.landings[target.index()];
        }
    }
}

impl Digester<'_> {
    fn instruction(&mut self, pc: Pc, Instance { routine, shift, offset, exit }: Instance) -> Instruction {
        let (program, op) = (self.program, self.program[pc]);
        let (offset, next) = (offset + op.site_offset, shift.of(op.next));
        match op.action {
            Action::Decide { row } => {
                self.decisions += 1;
                Instruction::Decide {
                    decision: shift.of(pc),
                    shift,
                    number: DecisionNumber(self.decisions - 1),
                    row,
                }
            }
            Action::Token(kind) => Instruction::Token { kind, offset, next },
            Action::Call(id) if program[id].storage == Storage::Elided => match self.copy(id, offset, next) {
                Some(entry) => Instruction::Jump { next: entry },
                None => Instruction::CallElided { entry: self.call(id), offset, next },
            },
            Action::Call(id) => {
                let (wraps, base) = (program[id].wraps_operand, program[id].first_site.0);
                Instruction::CallNode { wraps, entry: self.call(id), base, offset, next }
            }
            Action::Return => match (exit, program[routine].storage) {
                (Some(next), _) => Instruction::Jump { next },
                (_, Storage::Elided) => Instruction::ReturnElided,
                (_, Storage::Node) => Instruction::ReturnNode(routine),
                (_, Storage::List) => Instruction::ReturnList(routine),
            },
            Action::Iterate { .. } => Instruction::Iterate { next },
            // It serves only the memo.
            Action::Grow => Instruction::Jump { next },
            Action::Leave(decision) => Instruction::Leave { decision: shift.of(decision), next },
            Action::Cut { up, .. } => Instruction::Cut { up, next },
            Action::Accept => Instruction::Accept { offset },
        }
    }

    /// Gives the entry of a routine in its own place.
    fn call(&mut self, routine: RoutineId) -> Pc {
        if !std::mem::replace(&mut self.is_called[routine.index()], true) {
            self.pending.push(Instance { routine, shift: Shift::default(), offset: 0, exit: None });
        }
        self.program[routine].entry
    }

    /// Gives the entry of a new copy for the call at `offset`, unless the routine needs a frame or there
    /// is no room.
    fn copy(&mut self, routine: RoutineId, offset: u16, exit: Pc) -> Option<Pc> {
        let (operations, start) = (&self.operations[routine.index()], self.instructions.len());
        let (first, last) = (operations.first()?, operations.last()?);
        let end = start + last.index() + 1 - first.index();
        let has_room = end < Pc::NONE.index() && usize::from(self.decisions) * self.tokens < MOST_SHORTCUTS;
        if !has_room || operations.iter().any(|&pc| self.needs_frame(pc)) {
            return None;
        }
        let shift = Shift(start as u16 - first.0);
        self.instructions.resize(end, Digest::UNUSED);
        self.pending.push(Instance { routine, shift, offset: offset + 1, exit: Some(exit) });
        Some(shift.of(self.program[routine].entry))
    }

    /// A frame tells a cut which choices to close, and a wrapping node where it starts.
    fn needs_frame(&self, pc: Pc) -> bool {
        match self.program[pc].action {
            Action::Call(callee) => self.program[callee].wraps_operand || self.program[callee].cut_reach > 0,
            other => matches!(other, Action::Cut { .. }),
        }
    }
}

impl Instruction {
    fn targets(&mut self) -> [Option<&mut Pc>; 2] {
        use Instruction::*;
        match self {
            CallElided { entry, next, .. } | CallNode { entry, next, .. } | CallList { entry, next, .. } => {
                [Some(entry), Some(next)]
            }
            Token { next, .. } | Iterate { next } | Leave { next, .. } | Cut { next, .. } | Jump { next } => {
                [Some(next), None]
            }
            Decide { .. } | ReturnElided | ReturnNode(_) | ReturnList(_) | Accept { .. } => [None, None],
        }
    }
}

impl Shift {
    #[inline(always)]
    fn of(self, pc: Pc) -> Pc {
        Pc(pc.0.wrapping_add(self.0))
    }
}

impl Index<Pc> for Digest {
    type Output = Instruction;

    #[inline(always)]
    fn index(&self, pc: Pc) -> &Instruction {
        &self.instructions[pc.index()]
    }
}
