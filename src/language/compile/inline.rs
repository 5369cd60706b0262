//! Turns operations into instructions. A hidden rule is copied into its callers, so that calling it takes
//! no step.

use crate::ids::RoutineId;
use crate::language::program::{Action, Instruction, Label, Pc, Program, Shift, Storage};

/// In place of the operations that nothing leads to.
const UNUSED: Instruction = Instruction::Fail;

/// An instruction has the number of its operation, plus a shift if it is in a copy. That of a decision
/// jumps to the decision.
pub(super) struct Code {
    pub instructions: Vec<Instruction>,
    pub decisions: Vec<Decision>,
}

#[derive(Clone, Copy)]
pub(super) enum Decision {
    Alternatives {
        pc: Pc,
        shift: Shift,
        row: u32,
    },
    /// Whether to `call` a list, or to go on since its own decision at `row` would leave it empty.
    List {
        row: u32,
        call: Label,
        next: Label,
    },
}

/// A routine in its own place, or a copy of it.
#[derive(Clone, Copy)]
struct Instance {
    routine: RoutineId,
    shift: Shift,
    /// For a copy: its first site in the routine around it, and where that goes on.
    offset: u16,
    exit: Option<Label>,
}

struct Translator<'p> {
    program: &'p Program,
    code: Code,
    most_decisions: usize,
    /// For each routine, its operations in order, and whether it has been called in its own place.
    operations: Vec<Vec<Pc>>,
    is_called: Vec<bool>,
    pending: Vec<Instance>,
}

/// Nothing is copied once there are `most_decisions`. Gives `None` if the labels run out all the same.
pub(super) fn translate(program: &Program, most_decisions: usize) -> Option<Code> {
    let mut operations = vec![Vec::new(); program.routines.len()];
    program.pcs().for_each(|pc| operations[program.notes(pc).routine.index()].push(pc));
    let code = Code { instructions: vec![UNUSED; program.ops.len()], decisions: Vec::new() };
    let is_called = vec![false; operations.len()];
    let mut translator =
        Translator { program, code, most_decisions, operations, is_called, pending: Vec::new() };
    translator.call(Program::TOP);
    while let Some(instance) = translator.pending.pop() {
        for index in 0..translator.operations[instance.routine.index()].len() {
            if translator.code.instructions.len() >= Label::DECISION.into() {
                return None;
            }
            let pc = translator.operations[instance.routine.index()][index];
            translator.code.instructions[usize::from(instance.shift.of(pc).0)] =
                translator.instruction(pc, instance);
        }
    }
    Some(translator.code)
}

impl Translator<'_> {
    fn instruction(&mut self, pc: Pc, Instance { routine, shift, offset, exit }: Instance) -> Instruction {
        let (program, op) = (self.program, self.program[pc]);
        let (offset, next) = (offset + op.site_offset, shift.of(op.next));
        match op.action {
            Action::Decide { row } => self.decide(Decision::Alternatives { pc, shift, row }),
            Action::Token(kind) => Instruction::Token { kind, offset, next },
            Action::Call(id) if program[id].storage == Storage::Elided => match self.copy(id, offset, next) {
                Some(entry) => Instruction::Jump { next: entry },
                None => Instruction::CallElided { entry: self.call(id), offset, next },
            },
            Action::Call(id) => self.call_node(id, offset, next),
            Action::Return => match (exit, program[routine].storage) {
                (Some(next), _) => Instruction::Jump { next },
                (_, Storage::Elided) => Instruction::ReturnElided,
                (_, Storage::Node) => Instruction::ReturnNode(routine),
                (_, Storage::List) => Instruction::ReturnList(routine),
            },
            Action::Iterate { .. } => Instruction::Iterate { next },
            // It serves only the memo.
            Action::Grow => Instruction::Jump { next },
            Action::Leave(decision) => Instruction::Leave { decision: Pc(shift.of(decision).0), next },
            Action::Cut { up, .. } => Instruction::Cut { up, next },
            Action::Accept => Instruction::Accept { offset },
        }
    }

    fn decide(&mut self, decision: Decision) -> Instruction {
        let next = Label(Label::DECISION + self.code.decisions.len() as u16);
        self.code.decisions.push(decision);
        Instruction::Jump { next }
    }

    fn call_node(&mut self, id: RoutineId, offset: u16, next: Label) -> Instruction {
        let (entry, base) = (self.call(id), self.program[id].first_site.0);
        if self.program[id].wraps_operand {
            return Instruction::CallWrapper { entry, base, offset, next };
        }
        let instruction = Instruction::CallNode { entry, base, offset, next };
        let Some(row) = row_of_repetition(self.program, self.program[id].entry) else { return instruction };
        let call = Label(self.code.instructions.len() as u16);
        self.code.instructions.push(instruction);
        self.decide(Decision::List { row, call, next })
    }

    /// Gives the entry of a routine in its own place.
    fn call(&mut self, routine: RoutineId) -> Label {
        let shift = Shift::default();
        if !std::mem::replace(&mut self.is_called[routine.index()], true) {
            self.pending.push(Instance { routine, shift, offset: 0, exit: None });
        }
        shift.of(self.program[routine].entry)
    }

    /// Gives the entry of a new copy for the call at `offset`, unless the routine needs a frame or there
    /// is no room. Half of the labels are kept for the calls of lists.
    fn copy(&mut self, routine: RoutineId, offset: u16, exit: Label) -> Option<Label> {
        let (operations, start) = (&self.operations[routine.index()], self.code.instructions.len());
        let (first, last) = (operations.first()?, operations.last()?);
        let end = start + last.index() + 1 - first.index();
        let has_room =
            end < usize::from(Label::DECISION / 2) && self.code.decisions.len() < self.most_decisions;
        if !has_room || operations.iter().any(|&pc| needs_frame(self.program, pc)) {
            return None;
        }
        let shift = Shift(start as u16 - first.0);
        self.code.instructions.resize(end, UNUSED);
        self.pending.push(Instance { routine, shift, offset: offset + 1, exit: Some(exit) });
        Some(shift.of(self.program[routine].entry))
    }
}

/// A frame tells a cut which choices to close, and a wrapping node where it starts.
fn needs_frame(program: &Program, pc: Pc) -> bool {
    match program[pc].action {
        Action::Call(callee) => program[callee].wraps_operand || program[callee].cut_reach > 0,
        other => matches!(other, Action::Cut { .. }),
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
