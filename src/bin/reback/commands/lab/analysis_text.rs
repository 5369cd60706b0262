//! An analysis, laid out for reading. The verdict comes last, where a terminal shows it.

use std::collections::{BTreeMap, HashMap};
use std::io::{self, Write};

use reback::lab::{Analysis, Conflict, Nonterminal, Place};

use super::columns::{CELL, Row, WIDTH, fits, section, width};
use crate::report::terminal::Out;

/// How much of a production a conflict repeats.
const REPEATED: usize = 90;

pub fn analysis(out: &mut Out, file: &str, analysis: &Analysis) -> io::Result<()> {
    section(out, "Productions", &productions(analysis))?;
    let title = if analysis.k == 1 { "Sets".to_owned() } else { format!("Sets for k = {}", analysis.k) };
    section(out, &title, &sets(analysis))?;
    section(out, "LL(1) table", &grid(analysis).unwrap_or_else(|| entries(analysis)))?;
    let shown: Vec<String> = analysis.productions.iter().map(|one| clipped(one.to_string())).collect();
    for decision in analysis.nonterminals.iter().filter(|one| one.least_k != Some(1)) {
        let verdict = verdict(decision.least_k, decision.least_strong_k, analysis.bound);
        let title = format!("{}: `{}` is {verdict}", place(file, &decision.place), decision.name);
        section(out, &title, &conflicts(decision, &shown))?;
    }
    let findings =
        analysis.findings.iter().map(|one| vec![format!("{}: {}", place(file, &one.place), one.message)]);
    section(out, "Findings", &findings.collect::<Vec<_>>())?;
    writeln!(out, "The grammar is {}.", verdict(analysis.least_k, analysis.least_strong_k, analysis.bound))
}

pub fn place(file: &str, place: &Place) -> String {
    format!("{file}:{}:{}", place.position.line, place.position.column)
}

pub fn string(terminals: &[String]) -> String {
    if terminals.is_empty() { "ε".to_owned() } else { terminals.join(" ") }
}

fn verdict(least: Option<usize>, strong: Option<usize>, bound: usize) -> String {
    match (least, strong) {
        (Some(1), _) => "LL(1)".to_owned(),
        (Some(k), Some(strong)) if k == strong => {
            format!("not LL({}), but LL({k}) and strong LL({k})", k - 1)
        }
        (Some(k), Some(strong)) => format!("LL({k}) and not strong LL({k}); it is strong LL({strong})"),
        (Some(k), None) => format!("LL({k}) and not strong LL({k}), nor strong for any k up to {bound}"),
        (None, _) if bound == 1 => "not LL(1)".to_owned(),
        (None, _) => format!("not LL(1), nor LL(k) for any k up to {bound}"),
    }
}

fn productions(analysis: &Analysis) -> Vec<Row> {
    let digits = analysis.productions.len().to_string().len();
    let groups =
        analysis.nonterminals.iter().zip(analysis.productions.chunk_by(|one, next| one.left == next.left));
    let rows = groups.flat_map(|(left, productions)| {
        productions.iter().enumerate().map(move |(index, production)| {
            let part = left
                .part
                .as_ref()
                .filter(|_| index == 0)
                .map(|text| format!("   // {}", clipped(text.clone())));
            let right = format!("-> {}{}", string(&production.right), part.unwrap_or_default());
            vec![format!("{:digits$}", production.number), left.name.clone(), right]
        })
    });
    rows.collect()
}

fn sets(analysis: &Analysis) -> Vec<Row> {
    let set = |strings: &[Vec<String>]| match strings {
        [] => "∅".to_owned(),
        _ => strings.iter().map(|one| string(one)).collect::<Vec<_>>().join(if analysis.k == 1 {
            " "
        } else {
            " | "
        }),
    };
    let mut rows = vec![Vec::from(["", "Nullable", "FIRST", "FOLLOW"].map(str::to_owned))];
    rows.extend(analysis.nonterminals.iter().map(|one| {
        vec![
            one.name.clone(),
            if one.is_nullable { "yes" } else { "no" }.to_owned(),
            set(&one.first),
            set(&one.follow),
        ]
    }));
    if rows.iter().all(|row| width(&row[2]) <= CELL) {
        return rows;
    }
    let stacked = rows[1..].iter().flat_map(|row| [[&*row[0], "FIRST", &row[2]], ["", "FOLLOW", &row[3]]]);
    stacked.map(|row| row.map(str::to_owned).into()).collect()
}

/// The LL(1) table as a grid, or `None` if that would be too wide.
fn grid(analysis: &Analysis) -> Option<Vec<Row>> {
    let terminals = Some(&analysis.terminals).filter(|terminals| terminals.len() < WIDTH / 3)?;
    let mut rows = vec![[&[String::new()], &terminals[..]].concat()];
    for nonterminal in &analysis.nonterminals {
        let cells: HashMap<&String, String> =
            nonterminal.row.iter().map(|(next, all)| (next, numbers(all))).collect();
        let cells = terminals.iter().map(|next| cells.get(next).map_or("·", String::as_str).to_owned());
        rows.push([nonterminal.name.clone()].into_iter().chain(cells).collect());
    }
    Some(rows).filter(|rows| fits(rows))
}

fn entries(analysis: &Analysis) -> Vec<Row> {
    let mut rows = Vec::new();
    for nonterminal in &analysis.nonterminals {
        let mut cells: BTreeMap<&[usize], Vec<&str>> = BTreeMap::new();
        nonterminal.row.iter().for_each(|(next, all)| cells.entry(all).or_default().push(next));
        rows.extend(cells.iter().enumerate().map(|(index, (all, terminals))| {
            let name = if index == 0 { nonterminal.name.clone() } else { String::new() };
            vec![name, format!("{} on {}", numbers(all), terminals.join(" "))]
        }));
    }
    rows
}

/// Shows each conflict with a shortest input, in which a dot marks where the parser has to choose.
fn conflicts(decision: &Nonterminal, productions: &[String]) -> Vec<Row> {
    let input = |Conflict { prefix, lookahead, .. }: &Conflict| {
        [prefix, &["•".to_owned()][..], lookahead].concat().join(" ")
    };
    let mut lines = Vec::new();
    for conflict in &decision.conflicts {
        let terminals: Vec<String> =
            conflict.terminals.iter().map(|terminal| format!("`{terminal}`")).collect();
        lines.push(format!("Conflict on {}, as in `{}`:", terminals.join(", "), input(conflict)));
        lines.extend(
            conflict.productions.iter().map(|number| format!("  {number}  {}", productions[number - 1])),
        );
    }
    lines.extend(decision.deepest_conflict.iter().map(|conflict| {
        let [one, other] = [0, 1].map(|index| conflict.productions[index]);
        format!("Further on, both {one} and {other} still fit `{}`", input(conflict))
    }));
    lines.into_iter().map(|line| vec![line]).collect()
}

fn clipped(text: String) -> String {
    text.char_indices().nth(REPEATED).map_or(text.clone(), |(end, _)| format!("{}…", &text[..end]))
}

fn numbers(productions: &[usize]) -> String {
    productions.iter().map(usize::to_string).collect::<Vec<_>>().join(",")
}
