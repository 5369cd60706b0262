//! Builds the digest of a program.

use rustc_hash::FxHashMap;

use super::inline::{self, Code, Decision};
use crate::ids::Kind;
use crate::language::kinds::Kinds;
use crate::language::program::{Action, Column, Digest, Instruction, Label, Pc, Prediction, Program};

/// A grammar that needs more has no digest.
const MOST_CELLS: usize = 1 << 20;
/// How many jumps a label may pass, and how many jumps and decisions a cell.
const MOST_JUMPS: u8 = 4;
const MOST_PASSED: u8 = 7;

/// It has no column for a hole. Each would need one of its own, and few texts have any.
pub(super) fn build(program: &Program, kinds: &Kinds) -> Option<Digest> {
    let tokens = kinds.tokens();
    let Code { instructions, decisions } = inline::translate(program, MOST_CELLS / 2 / tokens)?;
    let mut digest = Digest { cells: instructions, columns: Vec::new(), landings: Vec::new() };
    digest.landings = (0..digest.cells.len() as u16).map(|label| landing(&digest, Label(label))).collect();
    for target in digest.cells.iter_mut().flat_map(targets).flatten() {
        *target = digest.landings.get(usize::from(target.0)).copied().unwrap_or(*target);
    }
    let mut columns = FxHashMap::default();
    for kind in (0..tokens as u16).map(Kind).take_while(|&kind| !kinds.is_hole(kind)) {
        let verdicts: Vec<u32> = program.table.iter().skip(kind.index()).step_by(tokens).copied().collect();
        if digest.cells.len() + decisions.len() > MOST_CELLS {
            return None;
        }
        let column =
            *columns.entry(verdicts).or_insert_with(|| add_column(&mut digest, program, &decisions, kind));
        digest.columns.push(column);
    }
    digest.cells.shrink_to_fit();
    Some(digest)
}

fn landing(digest: &Digest, from: Label) -> Label {
    (0..MOST_JUMPS).fold(from, |label, _| match digest.cells.get(usize::from(label.0)) {
        Some(&Instruction::Jump { next }) => next,
        _ => label,
    })
}

fn add_column(digest: &mut Digest, program: &Program, decisions: &[Decision], kind: Kind) -> Column {
    let start = digest.cells.len();
    let verdicts: Vec<Instruction> =
        decisions.iter().map(|&one| verdict(digest, program, one, kind)).collect();
    for mut cell in verdicts.iter().copied() {
        for _ in 0..MOST_PASSED {
            let Instruction::Jump { next: Label(next) } = cell else { break };
            cell = match next.checked_sub(Label::DECISION) {
                Some(decision) => verdicts[usize::from(decision)],
                None => digest.cells[usize::from(next)],
            };
        }
        digest.cells.push(cell);
    }
    Column((start as u32).wrapping_sub(Label::DECISION.into()))
}

fn verdict(digest: &Digest, program: &Program, decision: Decision, kind: Kind) -> Instruction {
    match decision {
        Decision::Alternatives { pc, shift, row } => match program.predict(row, kind) {
            Prediction::Only(start) => Instruction::Jump { next: digest.alternative(start, shift) },
            Prediction::Several(first) => Instruction::Choose { decision: Pc(shift.of(pc).0), shift, first },
            Prediction::None => Instruction::Fail,
        },
        Decision::List { row, call, next } => match program.predict(row, kind) {
            Prediction::Only(exit) if program[exit].action == Action::Return => {
                Instruction::Jump { next: landing(digest, next) }
            }
            _ => Instruction::Jump { next: call },
        },
    }
}

fn targets(instruction: &mut Instruction) -> [Option<&mut Label>; 2] {
    use Instruction::*;
    match instruction {
        CallElided { entry, next, .. } | CallNode { entry, next, .. } | CallWrapper { entry, next, .. } => {
            [Some(entry), Some(next)]
        }
        Token { next, .. } | Iterate { next } | Leave { next, .. } | Cut { next, .. } | Jump { next } => {
            [Some(next), None]
        }
        ReturnElided | ReturnNode(_) | ReturnList(_) | Choose { .. } | Accept { .. } | Fail => [None, None],
    }
}
