//! A copy of the document on which drafts are tried, so that a refused edit changes not even an id.

use super::draft::{Draft, Plan};
use super::history::{inverse, widen};
use super::verify::{Heir, verify};
use super::{apply, refusal};
use crate::{Document, Error, TextEdit, Work};

/// Edits this many bytes apart are passed on to the copy as one.
const NEAR: usize = 256;

#[derive(Clone, Debug)]
pub(super) struct Rehearsal {
    copy: Document,
    /// The edit that would turn the document into the copy. Typing in one place only widens it.
    lag: Option<TextEdit>,
}

/// A draft that parsed as it was meant to. The copy holds it.
pub(super) struct Approved {
    pub plan: Plan,
    pub heirs: Vec<Heir>,
    pub work: Work,
}

impl Rehearsal {
    pub fn new(document: &Document) -> Rehearsal {
        let mut copy = document.clone();
        // Past a limit the text is right all the same, here and below.
        copy.settle().ok();
        Rehearsal { copy, lag: None }
    }

    /// `edit` is about to be made to the document.
    pub fn note(&mut self, document: &Document, edit: &TextEdit) {
        let range = &edit.byte_range;
        match &mut self.lag {
            Some(lag)
                if range.start <= lag.byte_range.end + NEAR && lag.byte_range.start <= range.end + NEAR =>
            {
                widen(lag, document, edit)
            }
            _ => {
                self.catch_up(document);
                self.lag = inverse(document, std::slice::from_ref(edit)).pop();
            }
        }
    }

    /// The same, for several edits as one.
    pub fn follow(&mut self, document: &Document, edits: &[TextEdit]) {
        self.catch_up(document);
        apply(&mut self.copy, edits).ok();
    }

    /// The first of `drafts` that holds, or else why the first does not.
    pub fn choose(&mut self, document: &Document, drafts: Vec<Draft>) -> Result<Approved, Error> {
        let (mut work, mut reason) = (self.catch_up(document), None);
        for (plan, intent) in
            drafts.iter().flat_map(|draft| draft.plans(document)).filter(|(plan, _)| !plan.edits.is_empty())
        {
            // Both the edits and those that take them back must fit at each stage.
            let added: usize = plan.edits.iter().map(|edit| edit.text.len()).sum();
            document.language().limits().check_text(document.len() + added)?;
            let verdict = apply(&mut self.copy, &plan.edits).and_then(|change| {
                work += change.work();
                verify([document, &self.copy], (&plan, &intent), change.changed_ranges(), &mut work)
            });
            match verdict {
                Ok(heirs) => return Ok(Approved { plan, heirs, work }),
                Err(error) => reason = reason.or(Some(error)),
            }
            work += self.take_back(document, &plan);
        }
        reason.map_or_else(|| refusal("the grammar has no place for that here"), Err)
    }

    pub fn preview(&mut self, document: &Document, drafts: Vec<Draft>) -> Result<Vec<TextEdit>, Error> {
        let Approved { plan, .. } = self.choose(document, drafts)?;
        self.take_back(document, &plan);
        Ok(plan.edits)
    }

    fn take_back(&mut self, document: &Document, plan: &Plan) -> Work {
        apply(&mut self.copy, &inverse(document, &plan.edits)).map(|change| change.work()).unwrap_or_default()
    }

    fn catch_up(&mut self, document: &Document) -> Work {
        let Some(TextEdit { byte_range, text }) = self.lag.take() else { return Work::default() };
        let own = byte_range.start..byte_range.start + text.len();
        let change = self.copy.edit(own, &document.slice(byte_range).unwrap_or_default());
        change.map(|change| change.work()).unwrap_or_default()
    }
}
