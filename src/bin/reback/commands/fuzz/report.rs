//! What a campaign prints: progress and news on standard error, and its report on standard output.

use std::io::{self, IsTerminal, Write};

use reback::check::campaign::{Case, Pump, Script};
use serde_json::{Value, json};

use super::campaign::Campaign;
use super::finding::Finding;
use crate::options::output::Report;
use crate::report::failure::Failure;
use crate::report::terminal::{self, Out, printable};
use crate::show::json::json_line;

/// The version of the JSON report. Saved findings have a version of their own.
const VERSION: u64 = 1;
/// How often a log, which cannot be overwritten, gets a line of progress.
const LOGGED_SECONDS: u64 = 10;
/// How many alternatives that no sentence has are named in a report for reading.
const UNCOVERED: usize = 20;

#[derive(Default)]
pub struct Progress {
    logged_lines: u64,
}

impl Progress {
    pub fn show(&mut self, campaign: &Campaign) {
        let due = campaign.seconds() as u64 / LOGGED_SECONDS;
        if io::stderr().is_terminal() {
            terminal::show_progress(&summary(campaign));
        } else if std::mem::replace(&mut self.logged_lines, due) < due {
            terminal::tell(&summary(campaign));
        }
    }
}

pub fn tell_found(finding: &Finding) {
    terminal::tell(&printable(&format!("found {}", finding.folder.display())));
}

pub fn campaign(campaign: &Campaign) -> Result<(), Failure> {
    let summary = summary(campaign);
    let tally = campaign.tally();
    terminal::print(|out| match campaign.arguments.format {
        Report::Text => {
            tally
                .findings
                .iter()
                .try_for_each(|finding| describe(out, finding).and_then(|()| writeln!(out)))?;
            for alternative in tally.uncovered.values().take(UNCOVERED) {
                writeln!(out, "not covered: {alternative}")?;
            }
            writeln!(out, "{summary}{}", if campaign.was_interrupted() { ", interrupted" } else { "" })
        }
        Report::Json => {
            let uncovered = Vec::from_iter(tally.uncovered.values());
            let report = json!({
                "version": VERSION,
                "seed": campaign.arguments.seed,
                "seconds": (campaign.seconds() * 10.0).round() / 10.0,
                "cases": tally.cases,
                "interrupted": campaign.was_interrupted(),
                "coverage": {"alternatives": tally.alternatives, "covered": tally.covered(), "uncovered": uncovered},
                "findings": Vec::from_iter(tally.findings.iter().map(entry)),
            });
            writeln!(out, "{}", json_line(&report))
        }
    })
}

pub fn replay(finding: Option<&Finding>, format: Report) -> Result<(), Failure> {
    terminal::print(|out| match (format, finding) {
        (Report::Text, Some(finding)) => describe(out, finding),
        (Report::Text, None) => writeln!(out, "the case passes"),
        (Report::Json, _) => {
            let findings = Vec::from_iter(finding.map(entry));
            writeln!(out, "{}", json_line(&json!({"version": VERSION, "findings": findings})))
        }
    })
}

fn summary(campaign: &Campaign) -> String {
    let tally = campaign.tally();
    format!(
        "{:.0} s, cases: {}, alternatives covered: {} of {}, findings: {}",
        campaign.seconds(),
        tally.cases,
        tally.covered(),
        tally.alternatives,
        tally.findings.len()
    )
}

fn entry(finding: &Finding) -> Value {
    let mut entry = json!(finding);
    entry["folder"] = finding.folder.to_string_lossy().into();
    entry["replay"] = finding.command().into();
    entry
}

fn describe(out: &mut Out, finding: &Finding) -> io::Result<()> {
    writeln!(out, "{}: {}", finding.fault.kind.name(), printable(&finding.fault.message))?;
    let mut rows = Vec::from_iter(finding.fault.rule.clone().map(|rule| ("rule", rule)));
    rows.extend(match &finding.case {
        Case::Script(script) => script_rows(script),
        Case::Pump(pump) => pump_rows(pump),
    });
    rows.push(("replay", finding.command()));
    rows.iter().try_for_each(|(label, text)| writeln!(out, "  {label:8}{}", printable(text)))
}

fn script_rows(Script { text, edits, follow_cursor }: &Script) -> Vec<(&'static str, String)> {
    let label = if *follow_cursor { "typed" } else { "edit" };
    let edits = edits.iter().map(|edit| (label, json!(edit).to_string()));
    [("text", json!(text).to_string())].into_iter().chain(edits).collect()
}

fn pump_rows(pump: &Pump) -> Vec<(&'static str, String)> {
    let formula = |pieces: &[String; 5]| {
        let terms = pieces.iter().zip(["", " × n", "", " × n", ""]).filter(|(piece, _)| !piece.is_empty());
        terms.map(|(piece, times)| format!("{}{times}", json!(piece))).collect::<Vec<_>>().join(" + ")
    };
    let edited = pump.edit.iter().map(|(index, text)| {
        let mut pieces = pump.pieces.clone();
        pieces[*index].clone_from(text);
        ("edited", formula(&pieces))
    });
    [("text", formula(&pump.pieces))].into_iter().chain(edited).collect()
}
