//! Turns operations into the instructions of a digest, and inlines hidden rules on the way.
//!
//! The instruction of an operation has the same number as its label. The inlined copies come after all of
//! those, each with the [`Shift`] that leads from its operations to its labels.

use crate::ids::RoutineId;
use crate::language::program::{Action, Instruction, Label, Pc, Program, Shift, Storage};

/// Fills the labels that nothing leads to.
const UNUSED: Instruction = Instruction::Fail;

/// The instruction of a `Decide` is a jump to the label of its entry in `decisions`.
pub(super) struct Code {
    pub instructions: Vec<Instruction>,
    pub decisions: Vec<Decision>,
}

#[derive(Clone, Copy)]
pub(super) enum Decision {
    /// The `Decide` at `pc`.
    Alternatives { pc: Pc, shift: Shift, row: u32 },
    /// Whether to `call` a repetition, or to go on at `next` because its first decision, which has `row`,
    /// would leave it empty. The program has no such decision.
    Repetition { row: u32, call: Label, next: Label },
}

/// A routine under its own labels, or an inlined copy of it.
#[derive(Clone, Copy)]
struct Instance {
    routine: RoutineId,
    shift: Shift,
    /// For a copy, its first site, counted from that of the routine that has the frame.
    offset: u16,
    /// For a copy, the label after its call.
    exit: Option<Label>,
}

struct Translator<'p> {
    program: &'p Program,
    code: Code,
    most_decisions: usize,
    /// For each routine, its operations in order.
    operations: Vec<Vec<Pc>>,
    /// For each routine, whether some call of it was not inlined.
    is_called: Vec<bool>,
    pending: Vec<Instance>,
}

/// Inlining stops once there are `most_decisions`. Returns `None` if the labels run out all the same.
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
            if translator.code.instructions.len() >= Label::FIRST_DECISION.into() {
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
        let program = self.program;
        let op = program[pc];
        let offset = offset + op.site_offset;
        let next = shift.of(op.next);
        match op.action {
            Action::Decide { row } => self.decide(Decision::Alternatives { pc, shift, row }),
            Action::Token(kind) => Instruction::Token { kind, offset, next },
            Action::Call(id) if program[id].storage == Storage::Elided => match self.inline(id, offset, next)
            {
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
            // Only the engine's memo needs this boundary, and a digest is run without one.
            Action::Grow => Instruction::Jump { next },
            Action::Leave(decision) => Instruction::Leave { decision: Pc(shift.of(decision).0), next },
            Action::Cut { up, .. } => Instruction::Cut { up, next },
            Action::Accept => Instruction::Accept { offset },
        }
    }

    fn decide(&mut self, decision: Decision) -> Instruction {
        let next = Label(Label::FIRST_DECISION + self.code.decisions.len() as u16);
        self.code.decisions.push(decision);
        Instruction::Jump { next }
    }

    fn call_node(&mut self, id: RoutineId, offset: u16, next: Label) -> Instruction {
        let entry = self.call(id);
        let base = self.program[id].first_site.0;
        if self.program[id].wraps_operand {
            return Instruction::CallWrapper { entry, base, offset, next };
        }
        let instruction = Instruction::CallNode { entry, base, offset, next };
        let Some(row) = row_of_repetition(self.program, self.program[id].entry) else { return instruction };
        let call = Label(self.code.instructions.len() as u16);
        self.code.instructions.push(instruction);
        self.decide(Decision::Repetition { row, call, next })
    }

    /// The entry of a routine under its own labels.
    fn call(&mut self, routine: RoutineId) -> Label {
        let shift = Shift::default();
        if !std::mem::replace(&mut self.is_called[routine.index()], true) {
            self.pending.push(Instance { routine, shift, offset: 0, exit: None });
        }
        shift.of(self.program[routine].entry)
    }

    /// The entry of a new copy for the call at `offset`, unless the routine needs a frame or there is no
    /// room. Half of the labels are kept free, since each call of a repetition takes one more.
    fn inline(&mut self, routine: RoutineId, offset: u16, exit: Label) -> Option<Label> {
        let operations = &self.operations[routine.index()];
        let start = self.code.instructions.len();
        let first = operations.first()?;
        let last = operations.last()?;
        let end = start + last.index() + 1 - first.index();
        let has_room =
            end < usize::from(Label::FIRST_DECISION / 2) && self.code.decisions.len() < self.most_decisions;
        if !has_room || operations.iter().any(|&pc| needs_frame(self.program, pc)) {
            return None;
        }
        let shift = Shift(start as u16 - first.0);
        self.code.instructions.resize(end, UNUSED);
        self.pending.push(Instance { routine, shift, offset: offset + 1, exit: Some(exit) });
        Some(shift.of(self.program[routine].entry))
    }
}

/// Whether the routine of `pc` must keep its frame. A frame tells a cut which choices to close, and a growth
/// step where its node starts.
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
