//! The results of the lab as JSON. An analysis can be large, so it is written as it is walked.

use std::io::{self, Write};
use std::ops::Range;

use reback::Position;
use reback::lab::{Analysis, Conflict, Finding, Nonterminal, Place, Production, Sentence};

use super::analysis_text::string;
use crate::report::terminal::Out;
use crate::show::json::json_string;

pub fn analysis(out: &mut Out, analysis: &Analysis) -> io::Result<()> {
    let Analysis { k, bound, nonterminals, .. } = analysis;
    write!(out, r#"{{"ll1":{},"k":{k},"bound":{bound},"#, analysis.is_ll1())?;
    least_ks(out, analysis.least_k, analysis.least_strong_k)?;
    let rules = || nonterminals.iter().filter(|one| one.part.is_none());
    list(out, "nullable", rules().filter(|rule| rule.is_nullable), |out, rule| {
        json_string(out, "", &rule.name)
    })?;
    object(out, "first", rules().map(|rule| (&rule.name, &rule.first[..])), strings)?;
    object(out, "follow", rules().map(|rule| (&rule.name, &rule.follow[..])), strings)?;
    object(
        out,
        "parts",
        nonterminals.iter().filter_map(|one| Some((&one.name, (one, one.part.as_ref()?)))),
        part,
    )?;
    names(out, "terminals", &analysis.terminals)?;
    list(out, "productions", &analysis.productions, production)?;
    object(out, "table", nonterminals.iter().map(|one| (&one.name, &one.row)), |out, row| {
        members(out, row.iter().map(|(next, numbers)| (next, numbers)), |out, numbers| {
            write!(out, "{numbers:?}")
        })
    })?;
    let is_decision = |(_, productions): &(&Nonterminal, &[Production])| productions.len() > 1;
    let decisions = nonterminals.iter().zip(analysis.productions.chunk_by(|one, next| one.left == next.left));
    list(out, "decisions", decisions.filter(is_decision), |out, (one, _)| decision(out, one))?;
    let conflicts =
        nonterminals.iter().flat_map(|one| one.conflicts.iter().map(move |conflict| (one, conflict)));
    list(out, "conflicts", conflicts, |out, (one, clash)| conflict(out, one, clash))?;
    list(out, "findings", &analysis.findings, finding)?;
    writeln!(out, r#","steps":{}}}"#, analysis.steps)
}

pub fn sentence(out: &mut Out, sentence: &Sentence) -> io::Result<()> {
    json_string(out, r#"{"text":"#, &sentence.text)?;
    list(out, "tokens", &sentence.tokens, |out, (kind, range)| {
        json_string(out, r#"{"kind":"#, kind)?;
        write!(out, r#","start":{},"end":{}}}"#, range.start, range.end)
    })?;
    writeln!(out, "}}")
}

fn part(out: &mut Out, (part, text): (&Nonterminal, &String)) -> io::Result<()> {
    json_string(out, r#"{"text":"#, text)?;
    write!(out, r#","nullable":{},"first":"#, part.is_nullable)?;
    strings(out, &part.first)?;
    write!(out, r#","follow":"#)?;
    strings(out, &part.follow)?;
    end_with_place(out, &part.place)
}

fn production(out: &mut Out, production: &Production) -> io::Result<()> {
    json_string(out, &format!(r#"{{"number":{},"left":"#, production.number), &production.left)?;
    names(out, "right", &production.right)?;
    json_string(out, r#","rule":"#, &production.rule)?;
    write!(out, r#","alternative":{}"#, production.alternative)?;
    end_with_place(out, &production.place)
}

fn decision(out: &mut Out, decision: &Nonterminal) -> io::Result<()> {
    json_string(out, r#"{"name":"#, &decision.name)?;
    write!(out, ",")?;
    least_ks(out, decision.least_k, decision.least_strong_k)?;
    if let Some(deepest) = &decision.deepest_conflict {
        write!(out, r#","deepest_conflict":"#)?;
        conflict(out, decision, deepest)?;
    }
    end_with_place(out, &decision.place)
}

fn conflict(out: &mut Out, decision: &Nonterminal, conflict: &Conflict) -> io::Result<()> {
    json_string(out, r#"{"decision":"#, &decision.name)?;
    write!(out, r#","productions":{:?}"#, conflict.productions)?;
    names(out, "terminals", &conflict.terminals)?;
    names(out, "prefix", &conflict.prefix)?;
    names(out, "lookahead", &conflict.lookahead)?;
    end_with_place(out, &decision.place)
}

fn finding(out: &mut Out, finding: &Finding) -> io::Result<()> {
    json_string(out, &format!(r#"{{"kind":"{}","message":"#, finding.kind.name()), &finding.message)?;
    write!(out, r#","productions":{:?}"#, finding.productions)?;
    end_with_place(out, &finding.place)
}

fn least_ks(out: &mut Out, least: Option<usize>, strong: Option<usize>) -> io::Result<()> {
    let [least, strong] = [least, strong].map(serde_json::Value::from);
    write!(out, r#""least_k":{least},"least_strong_k":{strong}"#)
}

fn end_with_place(out: &mut Out, place: &Place) -> io::Result<()> {
    end_with_span(out, &place.span, place.position)
}

pub fn end_with_span(out: &mut Out, span: &Range<usize>, position: Position) -> io::Result<()> {
    write!(
        out,
        r#","start":{},"end":{},"line":{},"column":{}}}"#,
        span.start, span.end, position.line, position.column
    )
}

fn strings(out: &mut Out, set: &[Vec<String>]) -> io::Result<()> {
    enclosed(out, "[]", set, |out, terminals| json_string(out, "", &string(terminals)))
}

pub fn names(out: &mut Out, key: &str, names: &[String]) -> io::Result<()> {
    list(out, key, names, |out, name| json_string(out, "", name))
}

/// Writes `,"key":[…]`, a later member of an object.
pub fn list<T>(
    out: &mut Out,
    key: &str,
    items: impl IntoIterator<Item = T>,
    write: impl Fn(&mut Out, T) -> io::Result<()>,
) -> io::Result<()> {
    write!(out, r#","{key}":"#)?;
    enclosed(out, "[]", items, write)
}

/// Writes `,"key":{…}`, a later member of an object.
fn object<'a, T>(
    out: &mut Out,
    key: &str,
    items: impl Iterator<Item = (&'a String, T)>,
    write: impl Fn(&mut Out, T) -> io::Result<()>,
) -> io::Result<()> {
    write!(out, r#","{key}":"#)?;
    members(out, items, write)
}

fn members<'a, T>(
    out: &mut Out,
    items: impl Iterator<Item = (&'a String, T)>,
    write: impl Fn(&mut Out, T) -> io::Result<()>,
) -> io::Result<()> {
    enclosed(out, "{}", items, |out, (name, value)| {
        json_string(out, "", name)?;
        write!(out, ":")?;
        write(out, value)
    })
}

pub fn enclosed<T>(
    out: &mut Out,
    brackets: &str,
    items: impl IntoIterator<Item = T>,
    write: impl Fn(&mut Out, T) -> io::Result<()>,
) -> io::Result<()> {
    let (opener, closer) = brackets.split_at(1);
    write!(out, "{opener}")?;
    for (index, item) in items.into_iter().enumerate() {
        write!(out, "{}", if index > 0 { "," } else { "" })?;
        write(out, item)?;
    }
    write!(out, "{closer}")
}
