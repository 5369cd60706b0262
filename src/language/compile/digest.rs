//! Builds the [`Digest`] of a program: `inline` makes the instructions, and this adds the columns and cuts
//! out the jumps.

use rustc_hash::FxHashMap;

use super::inline::{self, Code, Decision};
use crate::ids::Kind;
use crate::language::kinds::Kinds;
use crate::language::program::{Action, Column, Digest, Instruction, Label, Pc, Prediction, Program};

/// A grammar that needs more cells has no digest.
const MOST_CELLS: usize = 1 << 20;
/// How many jumps in a row are cut out of a label.
const MOST_JUMPS: u8 = 4;
/// How many jumps and decisions in a row are cut out of a cell. [`Digest::STRIDE`] rests on these two bounds.
const MOST_PASSED: u8 = 7;

/// Returns `None` for a very large program. Holes get no columns: each would need its own, and few texts have
/// any.
pub(super) fn build(program: &Program, kinds: &Kinds) -> Option<Digest> {
    let tokens = kinds.tokens();
    let Code { instructions, decisions } = inline::translate(program, MOST_CELLS / 2 / tokens)?;
    let mut digest = Digest { cells: instructions, columns: Vec::new(), jump_targets: Vec::new() };
    digest.jump_targets =
        (0..digest.cells.len() as u16).map(|label| jump_target(&digest, Label(label))).collect();
    for target in digest.cells.iter_mut().flat_map(targets).flatten() {
        *target = digest.jump_targets.get(usize::from(target.0)).copied().unwrap_or(*target);
    }
    let mut columns = FxHashMap::default();
    for kind in (0..tokens as u16).map(Kind).take_while(|&kind| !kinds.is_hole(kind)) {
        let predictions: Vec<_> = program.table.iter().skip(kind.index()).step_by(tokens).copied().collect();
        if digest.cells.len() + decisions.len() > MOST_CELLS {
            return None;
        }
        let column =
            *columns.entry(predictions).or_insert_with(|| add_column(&mut digest, program, &decisions, kind));
        digest.columns.push(column);
    }
    digest.cells.shrink_to_fit();
    Some(digest)
}

fn jump_target(digest: &Digest, from: Label) -> Label {
    (0..MOST_JUMPS).fold(from, |label, _| match digest.cells.get(usize::from(label.0)) {
        Some(&Instruction::Jump { next }) => next,
        _ => label,
    })
}

/// Adds a cell for each decision: the instruction that it leads to before a token of `kind`.
fn add_column(digest: &mut Digest, program: &Program, decisions: &[Decision], kind: Kind) -> Column {
    let start = digest.cells.len();
    let outcomes: Vec<Instruction> =
        decisions.iter().map(|&one| outcome(digest, program, one, kind)).collect();
    for mut cell in outcomes.iter().copied() {
        for _ in 0..MOST_PASSED {
            let Instruction::Jump { next: Label(next) } = cell else { break };
            cell = match next.checked_sub(Label::FIRST_DECISION) {
                Some(decision) => outcomes[usize::from(decision)],
                None => digest.cells[usize::from(next)],
            };
        }
        digest.cells.push(cell);
    }
    Column((start as u32).wrapping_sub(Label::FIRST_DECISION.into()))
}

/// What one decision does before a token of `kind`.
fn outcome(digest: &Digest, program: &Program, decision: Decision, kind: Kind) -> Instruction {
    match decision {
        Decision::Alternatives { pc, shift, row } => match program.predict(row, kind) {
            Prediction::Only(start) => Instruction::Jump { next: digest.alternative(start, shift) },
            Prediction::Several(first) => Instruction::Choose { decision: Pc(shift.of(pc).0), shift, first },
            Prediction::None => Instruction::Fail,
        },
        Decision::Repetition { row, call, next } => match program.predict(row, kind) {
            Prediction::Only(exit) if program[exit].action == Action::Return => {
                Instruction::Jump { next: jump_target(digest, next) }
            }
            _ => Instruction::Jump { next: call },
        },
    }
}

/// The labels that an instruction goes on at.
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::language::program::listing::language;

    /// The names of the instructions that `tokens` run, which must need no choice and no call.
    fn run(rules: &str, tokens: &[&str]) -> Vec<String> {
        let language = language(rules);
        let kinds = language.kinds();
        let digest = language.program().digest.as_ref().unwrap();
        let named =
            |name: &&str| (0..kinds.tokens() as u16).map(Kind).find(|&kind| kinds.name(kind) == *name);
        let mut tokens = tokens.iter().map(|name| named(name).unwrap()).peekable();
        let mut label = digest.alternative(language.program()[Program::TOP].entry, Default::default());
        let mut steps = Vec::new();
        loop {
            let instruction = digest.instruction(label.0.into(), digest.column(*tokens.peek().unwrap()));
            steps.push(format!("{instruction:?}").split(' ').next().unwrap().to_owned());
            label = match *instruction {
                Instruction::Token { kind, next, .. } if tokens.next() == Some(kind) => next,
                Instruction::Jump { next } => next,
                _ => return steps,
            };
        }
    }

    #[test]
    fn hidden_rules_and_decisions_take_no_step() {
        let pair = r#"pair = _value ":" _value; _value = name | number;"#;
        assert_eq!(run(pair, &["name", ":", "number", "$"]), ["Token", "Token", "Token", "Accept"]);
        assert_eq!(run(pair, &["name", ":", ":"]), ["Token", "Token", "Fail"]);
    }

    #[test]
    fn an_empty_repetition_is_not_called() {
        let list = r#"list = "(" name* ")";"#;
        assert_eq!(run(list, &["(", ")", "$"]), ["Token", "Token", "Accept"]);
        assert_eq!(run(list, &["(", "name"]), ["Token", "CallNode"]);
    }

    #[test]
    fn a_hidden_rule_with_a_cut_keeps_its_frame() {
        assert_eq!(run(r#"all = _item | name ":"; _item = "(" ~ name;"#, &["("]), ["CallElided"]);
    }
}
