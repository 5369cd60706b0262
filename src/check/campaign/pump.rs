//! A family of texts that grow by repeating two pieces, and the work that each takes.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::growth::{Effort, Sample, Series, TIMES};
use super::{Fault, Script, blame};
use crate::check::equals_fresh_parse;
use crate::engine::Probe;
use crate::{Document, Error, Language, Work};

/// Nesting has an opener and a closer as its repeated pieces. A repetition or a run of unclosed
/// openers needs only one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Pump {
    /// The second and the fourth are repeated.
    pub pieces: [String; 5],
    /// An edit turns the piece with this index, which is not a repeated one, into this text.
    /// Another turns it back.
    pub edit: Option<(usize, String)>,
    /// The count that is reached even if the work is linear.
    pub times: usize,
}

impl Pump {
    /// The text and the edits, with the pieces repeated so many `times`.
    pub fn script(&self, times: usize) -> Script {
        let pieces: Vec<String> = self
            .pieces
            .iter()
            .zip([1, times, 1, times, 1])
            .map(|(piece, times)| piece.repeat(times))
            .collect();
        let edits = self.edit.iter().filter_map(|(index, new)| {
            let (old, before) =
                (pieces.get(*index)?, pieces[..*index].iter().map(String::len).sum::<usize>());
            let (gone, made) = difference(old, new);
            let start = before + gone.start;
            Some([
                (start, gone.len(), new[made.clone()].to_owned()),
                (start, made.len(), old[gone].to_owned()),
            ])
        });
        Script { edits: edits.flatten().collect(), text: pieces.concat(), follow_cursor: false }
    }

    pub(super) fn judge(&self, language: &Language, effort: Effort) -> Result<(), Box<Fault>> {
        let mut series = Series::new(effort, self.times);
        while let Some(times) = series.next_times() {
            let (works, probe) = Probe::default().watch(|| self.measure(language, times));
            match works? {
                Ok([opening, editing]) => series.samples.push(Sample { times, opening, editing, probe }),
                Err(error) => {
                    let fault = self.growth_fault(language, &series, Some(times));
                    return Err(fault.unwrap_or_else(|| Fault::of_limit(&error)));
                }
            }
        }
        self.growth_fault(language, &series, None).map_or(Ok(()), Err)
    }

    /// The work of opening and that of editing, unless a limit is passed.
    fn measure(&self, language: &Language, times: usize) -> Result<Result<[Work; 2], Error>, Box<Fault>> {
        let Script { mut text, edits, .. } = self.script(times);
        let mut document = match Document::new(language, &text) {
            Ok(document) => document,
            Err(error) => return Ok(Err(error)),
        };
        let mut editing = Work::default();
        for edit in &edits {
            match document.edit(super::script::apply(&mut text, edit), &edit.2) {
                Ok(change) => editing += change.work(),
                Err(error) => return Ok(Err(error)),
            }
            if times == TIMES {
                equals_fresh_parse(&document, &text).map_err(Fault::of_check)?;
            }
        }
        if times == self.times {
            // A walk that recursed on the depth of the tree would overflow here, or in the drop.
            std::hint::black_box(document.root().to_sexp());
        }
        Ok(Ok([document.opening_work(), editing]))
    }

    fn growth_fault(
        &self,
        language: &Language,
        series: &Series,
        limit_at: Option<usize>,
    ) -> Option<Box<Fault>> {
        let growth = series.growth(limit_at)?;
        let rule = blame::rule(language, self, &growth, &series.samples);
        let mut fault = Fault::new(super::FaultKind::Growth, &growth.to_string());
        (fault.rule, fault.growth) = (rule, Some(growth));
        Some(fault)
    }
}

/// The parts of each text between what they start and end with alike.
fn difference(old: &str, new: &str) -> (Range<usize>, Range<usize>) {
    fn shared(one: impl Iterator<Item = char>, other: impl Iterator<Item = char>) -> usize {
        one.zip(other).take_while(|(one, other)| one == other).map(|(c, _)| c.len_utf8()).sum()
    }
    let start = shared(old.chars(), new.chars());
    let end = shared(old[start..].chars().rev(), new[start..].chars().rev());
    (start..old.len() - end, start..new.len() - end)
}
