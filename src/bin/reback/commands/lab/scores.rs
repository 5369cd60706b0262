//! The result of a comparison, as text and as JSON.

use std::io::{self, Write};

use reback::lab::{Cost, Engine, Rejection, Score};
use reback::{Document, Error, Position, Unit};

use super::columns::{self, Row};
use super::json;
use crate::report::terminal::{Out, printable};
use crate::show::json::json_string;

pub struct Scores<'d> {
    pub scores: Vec<Score>,
    pub refusals: Vec<(Engine, Error)>,
    pub edits: usize,
    pub has_times: bool,
    /// The document after the last edit.
    pub document: &'d Document,
}

impl Scores<'_> {
    pub fn as_text(&self, out: &mut Out, grammar: &str, file: &str) -> io::Result<()> {
        let cells = self.scores.iter().map(|score| self.cells(score));
        let heading = self.cells(&self.scores[0]).into_iter().map(|(title, _)| title.to_owned()).collect();
        let rows = cells.map(|cells| cells.into_iter().map(|(_, cell)| cell).collect());
        let mut rows: Vec<Row> = [heading].into_iter().chain(rows).collect();
        (1..rows[0].len()).for_each(|column| columns::align_right(&mut rows, column));
        columns::write(out, "", &rows)?;
        for (index, note) in self.notes(grammar, file).enumerate() {
            writeln!(out, "{}{}", if index == 0 { "\n" } else { "" }, printable(&note))?;
        }
        Ok(())
    }

    pub fn as_json(&self, out: &mut Out) -> io::Result<()> {
        let agree = self.scores.iter().all(|score| score.disagreements.is_empty());
        write!(out, r#"{{"texts":{},"agree":{agree}"#, self.edits + 1)?;
        json::list(out, "engines", &self.scores, |out, score| self.score(out, score))?;
        json::list(out, "refusals", &self.refusals, |out, (engine, error)| {
            json_string(out, &format!(r#"{{"engine":"{}","message":"#, engine.name()), error.message())?;
            match error.span().zip(error.position()) {
                Some((span, position)) => json::end_with_span(out, &span, position),
                None => write!(out, "}}"),
            }
        })?;
        writeln!(out, "}}")
    }

    /// The cells of an engine's row, each with the title of its column.
    fn cells(&self, score: &Score) -> Vec<(&'static str, String)> {
        let texts = self.edits + 1;
        let Score { opening, editing, .. } = score;
        let time = |cost: &Cost| format!("{:.3} ms", cost.time.as_secs_f64() * 1e3);
        let has_edits = self.edits > 0;
        let all = [
            ("Engine", true, score.engine.name().to_owned()),
            ("Accepts", true, format!("{}/{texts}", score.accepted)),
            ("Agrees", true, format!("{}/{texts}", texts - score.disagreements.len())),
            ("Open: steps", true, opening.steps.to_string()),
            ("time", self.has_times, time(opening)),
            ("Edits: steps", has_edits, editing.steps.to_string()),
            ("time", has_edits && self.has_times, time(editing)),
            ("nodes reused", has_edits, editing.nodes_reused.to_string()),
            ("made", has_edits, editing.nodes_made.to_string()),
        ];
        all.into_iter().filter_map(|(title, is_shown, cell)| is_shown.then_some((title, cell))).collect()
    }

    fn notes(&self, grammar: &str, file: &str) -> impl Iterator<Item = String> {
        let place = |name: &str, position: Option<Position>| {
            position.map_or(name.to_owned(), |at| format!("{name}:{}:{}", at.line, at.column))
        };
        let refusals = self.refusals.iter().map(move |(engine, error)| {
            let name = engine.name();
            let place = place(grammar, error.position());
            format!("{name} cannot take the grammar: {place}: {}", error.message())
        });
        let differences = self.scores.iter().filter_map(|score| {
            let moment = match score.disagreements.first()? {
                0 => "on opening".to_owned(),
                number => format!("after edit {number}"),
            };
            Some(format!("{} first differs from main {moment}", score.engine.name()))
        });
        let rejections = self.scores.iter().filter_map(move |score| {
            let rejection = score.outcome.as_ref().err()?;
            let name = score.engine.name();
            let place = place(file, Some(self.position(rejection)));
            Some(format!("{name} rejects the last text: {place}: {}", rejection.message))
        });
        refusals.chain(differences).chain(rejections)
    }

    fn score(&self, out: &mut Out, score: &Score) -> io::Result<()> {
        let Score { engine, accepted, disagreements, .. } = score;
        write!(
            out,
            r#"{{"engine":"{}","accepted":{accepted},"disagreements":{disagreements:?}"#,
            engine.name()
        )?;
        self.cost(out, "opening", &score.opening)?;
        self.cost(out, "editing", &score.editing)?;
        match &score.outcome {
            Ok(tree) => json_string(out, r#","tree":"#, tree)?,
            Err(rejection) => {
                json_string(out, r#","rejection":{"message":"#, &rejection.message)?;
                json::end_with_span(out, &rejection.byte_range, self.position(rejection))?;
            }
        }
        write!(out, "}}")
    }

    fn cost(&self, out: &mut Out, key: &str, cost: &Cost) -> io::Result<()> {
        let Cost { nodes_reused, nodes_made, steps, time, .. } = cost;
        write!(out, r#","{key}":{{"nodes_reused":{nodes_reused},"nodes_made":{nodes_made},"steps":{steps}"#)?;
        if self.has_times {
            write!(out, r#","seconds":{}"#, time.as_secs_f64())?;
        }
        write!(out, "}}")
    }

    fn position(&self, rejection: &Rejection) -> Position {
        let position = self.document.position(rejection.byte_range.start, Unit::Char);
        position.expect("a rejection starts at a character of the last text")
    }
}
