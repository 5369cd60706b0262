//! Prints a program, so that tests can check the examples in the comments.

use std::fmt::Write;

use super::{Action, Pc, Prediction, Program};
use crate::Language;
use crate::ids::Kind;

/// Compiles `rules`, which may use the tokens `name` and `number`.
pub fn language(rules: &str) -> Language {
    Language::from_source(&format!("token name = /[a-z]+/; token number = /[0-9]+/; {rules}")).unwrap()
}

/// The first two blocks in the module comment of `source` must be a grammar and the listing of its program.
/// A line of the listing may end with a remark after `//`.
pub fn assert_example_holds(source: &str) {
    let lines = source.lines().map_while(|line| line.strip_prefix("//!"));
    let lines = lines.map(|line| line.split("  // ").next().unwrap().trim_end());
    let comment: String = lines.flat_map(|line| [line.strip_prefix(' ').unwrap_or(line), "\n"]).collect();
    let blocks: Vec<&str> =
        comment.split("```text\n").map(|block| block.split("```").next().unwrap()).collect();
    let listed = listing(&language(blocks[1]));
    assert!(listed == blocks[2], "the program is now:\n{listed}");
}

/// One line for each operation that can be reached, numbered in the order of reading. The line ends with
/// the successor, unless that is the next line.
pub fn listing(language: &Language) -> String {
    let program = language.program();
    let order = reading_order(program);
    let number = |pc: Pc| order.iter().position(|&other| other == pc).unwrap();
    let mut listing = String::new();
    for (line, &pc) in order.iter().enumerate() {
        let routine = program.routine_at(pc);
        if routine.entry == pc {
            let wraps = if routine.wraps_operand { ", wraps its operand" } else { "" };
            let name = &language.grammar().rule(routine.rule).name;
            writeln!(listing, "{name}: {:?}{wraps}", routine.storage).unwrap();
        }
        let action = match program[pc].action {
            Action::Token(kind) => format!("Token {}", language.kinds().name(kind)),
            Action::Call(callee) => format!("Call {}", number(program[callee].entry)),
            Action::Decide { row } => format!("Decide  {}", row_of(language, row, number)),
            Action::Leave(decision) => format!("Leave {}", number(decision)),
            Action::Iterate { .. } => "Iterate".to_owned(),
            other => format!("{other:?}"),
        };
        write!(listing, "{line:4}  {action}").unwrap();
        let next = program[pc].next;
        if next != Pc::NONE && number(next) != line + 1 {
            write!(listing, ", then {}", number(next)).unwrap();
        }
        listing.push('\n');
    }
    listing
}

/// Each routine in turn, without the alternatives that only a hole leads to.
fn reading_order(program: &Program) -> Vec<Pc> {
    let mut order = Vec::new();
    let mut routines = vec![Program::TOP];
    for index in 0.. {
        let Some(&routine) = routines.get(index) else { break };
        let mut pending = vec![program[routine].entry];
        let mut end = None;
        while let Some(pc) = pending.pop() {
            match program[pc].action {
                _ if order.contains(&pc) => continue,
                Action::Return | Action::Accept => end = Some(pc),
                _ => order.push(pc),
            }
            if let Action::Call(callee) = program[pc].action
                && !routines.contains(&callee)
            {
                routines.push(callee);
            }
            pending.extend(
                program.notes(pc).alternatives.iter().rev().filter(|&&start| !is_for_hole(program, start)),
            );
            pending.extend(Some(program[pc].next).filter(|&next| next != Pc::NONE));
        }
        order.extend(end);
    }
    order
}

fn is_for_hole(program: &Program, start: Pc) -> bool {
    program.notes(start).shortest >= Program::HOLE_LENGTH
}

fn row_of(language: &Language, row: u32, number: impl Fn(Pc) -> usize) -> String {
    let program = language.program();
    let kinds = language.kinds();
    let tokens = (0..kinds.tokens() as u16).map(Kind).filter(|&kind| !kinds.is_hole(kind));
    let cells = tokens.filter_map(|kind| {
        let starts: Vec<Pc> = match program.predict(row, kind) {
            Prediction::None => return None,
            Prediction::Only(start) => vec![start],
            Prediction::Several(first) => program.candidates[first.0 as usize..]
                .iter()
                .copied()
                .take_while(|&pc| pc != Pc::NONE)
                .collect(),
        };
        let starts: Vec<String> = starts.into_iter().map(|start| number(start).to_string()).collect();
        Some(format!("{} → {}", kinds.name(kind), starts.join(" or ")))
    });
    cells.collect::<Vec<_>>().join("   ")
}
