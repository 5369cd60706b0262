//! A copy of the document on which drafts are tried, so that a refused edit changes not even an id.

use super::alignment;
use super::draft::{Draft, Intent, Plan};
use super::history::{apply, inverse, widen};
use super::verify::{Flaw, Heir, verify};
use crate::{Document, Error, TextEdit, Work};

/// Edits this many bytes apart are passed on to the copy as one.
const NEAR: usize = 256;
/// For how many of the spaces in a draft a trial tells whether they are needed.
const SPACES_TRIED: usize = 16;

#[derive(Clone, Debug)]
pub(super) struct Rehearsal {
    copy: Document,
    /// The edit that would turn the document into the copy. Typing in one place only widens it.
    lag: Option<TextEdit>,
    /// What the trials have cost since it was last taken.
    work: Work,
}

/// The ways to make one edit.
pub(super) struct Attempt<'d> {
    /// They are tried in this order.
    pub drafts: Vec<Draft<'d>>,
    pub misfit: Misfit,
}

/// An attempt, or why the edit is refused before anything is tried.
pub(super) type Attempted<'d> = Result<Attempt<'d>, Error>;

/// What to say if no draft holds.
pub(super) enum Misfit {
    /// The whole reason. The trial's own would speak of a text that the user never saw.
    Reason(String),
    /// Which text was to go where, as in "`1` after `x`". The user wrote it, so the trial's reason helps.
    OfText(String),
}

/// A draft that parsed as it was meant to. The copy holds it.
pub(super) struct Approved {
    pub plan: Plan,
    pub heirs: Vec<Heir>,
}

/// A draft that holds, and how.
struct Passed<'a, 'd> {
    draft: &'a Draft<'d>,
    /// For each place where two signs meet, whether a space parts them.
    spaces: Vec<bool>,
    approved: Approved,
}

impl Rehearsal {
    pub fn new(document: &Document) -> Rehearsal {
        let mut copy = document.clone();
        // Past a limit the text is right all the same, here and below.
        copy.settle().ok();
        Rehearsal { copy, lag: None, work: Work::default() }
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

    /// The first draft that holds, with its trailing comments aligned, or else why the first does not.
    pub fn choose(&mut self, document: &Document, attempt: Attempt) -> Result<Approved, Error> {
        let Passed { draft, spaces, approved } = self.first_that_holds(document, &attempt)?;
        let is_spaced = |at: usize| spaces[at];
        let Some((plan, intent)) = draft.plan(document, &is_spaced) else { return Ok(approved) };
        let paddings = alignment::paddings([document, &self.copy], &plan, &intent);
        let added: usize = paddings.iter().map(|padding| padding.width).sum();
        let fits = document.language().limits().check_text(document.len() + self.copy.len() + added).is_ok();
        if paddings.is_empty() || !fits {
            return Ok(approved);
        }
        let Some(aligned) = Draft { paddings, ..draft.clone() }.plan(document, &is_spaced) else {
            return Ok(approved);
        };
        self.take_back(document, &plan);
        self.trial(document, aligned, &attempt).or_else(|_| self.trial(document, (plan, intent), &attempt))
    }

    pub fn preview(&mut self, document: &Document, attempt: Attempt) -> Result<Vec<TextEdit>, Error> {
        let Approved { plan, .. } = self.choose(document, attempt)?;
        self.take_back(document, &plan);
        Ok(plan.edits)
    }

    /// Whether any of `drafts` holds.
    pub fn allows(&mut self, document: &Document, drafts: Vec<Draft>) -> bool {
        let attempt = Attempt { drafts, misfit: Misfit::Reason(String::new()) };
        let passed = self.first_that_holds(document, &attempt);
        passed.map(|passed| self.take_back(document, &passed.approved.plan)).is_ok()
    }

    /// The work of the trials since the last call.
    pub fn take_work(&mut self) -> Work {
        std::mem::take(&mut self.work)
    }

    fn first_that_holds<'a, 'd>(
        &mut self,
        document: &'d Document,
        attempt: &'a Attempt<'d>,
    ) -> Result<Passed<'a, 'd>, Error> {
        self.catch_up(document);
        let mut reason = None;
        for draft in &attempt.drafts {
            let Some(tight) = draft.plan(document, &|_| false).filter(|(plan, _)| !plan.edits.is_empty())
            else {
                continue;
            };
            // Both the edits and those that take them back must fit at each stage.
            let meetings = tight.0.meetings;
            let added: usize = tight.0.edits.iter().map(|edit| edit.text.len()).sum();
            document.language().limits().check_text(document.len() + added + meetings)?;
            match self.trial(document, tight, attempt) {
                Ok(approved) => return Ok(Passed { draft, spaces: vec![false; meetings], approved }),
                Err(error) => reason = reason.or(Some(error)),
            }
            if let Some(spaces) = self.needed_spaces(document, draft, meetings, attempt)
                && let Some(spaced) = draft.plan(document, &|at| spaces[at])
            {
                return self.trial(document, spaced, attempt).map(|approved| Passed {
                    draft,
                    spaces,
                    approved,
                });
            }
        }
        Err(reason.unwrap_or_else(|| attempt.explain(None)))
    }

    /// A draft may hold only with spaces between its signs, as `a- -1` does. It gets those that it needs
    /// and no more. `None` if spaces do not help.
    fn needed_spaces(
        &mut self,
        document: &Document,
        draft: &Draft,
        meetings: usize,
        attempt: &Attempt,
    ) -> Option<Vec<bool>> {
        let mut holds_with = |spaces: &[bool]| {
            let spaced = draft.plan(document, &|at| spaces[at]);
            let approved = spaced.and_then(|spaced| self.trial(document, spaced, attempt).ok());
            approved.map(|approved| self.take_back(document, &approved.plan)).is_some()
        };
        let mut spaces = vec![true; meetings];
        if meetings == 0 || !holds_with(&spaces) {
            return None;
        }
        for at in 0..meetings.min(SPACES_TRIED) {
            spaces[at] = false;
            spaces[at] = !holds_with(&spaces);
        }
        Some(spaces)
    }

    /// The copy keeps the edits if they hold.
    fn trial(
        &mut self,
        document: &Document,
        (plan, intent): (Plan, Intent),
        attempt: &Attempt,
    ) -> Result<Approved, Error> {
        let verdict = apply(&mut self.copy, &plan.edits).and_then(|change| {
            self.work += change.work();
            verify([document, &self.copy], (&plan, &intent), change.changed_ranges(), &mut self.work)
                .map_err(|flaw| attempt.explain(Some(flaw)))
        });
        if verdict.is_err() {
            self.take_back(document, &plan);
        }
        verdict.map(|heirs| Approved { plan, heirs })
    }

    fn take_back(&mut self, document: &Document, plan: &Plan) {
        let change = apply(&mut self.copy, &inverse(document, &plan.edits));
        self.work += change.map(|change| change.work()).unwrap_or_default();
    }

    fn catch_up(&mut self, document: &Document) {
        let Some(TextEdit { byte_range, text }) = self.lag.take() else { return };
        let own = byte_range.start..byte_range.start + text.len();
        let change = self.copy.edit(own, &document.slice(byte_range).unwrap_or_default());
        self.work += change.map(|change| change.work()).unwrap_or_default();
    }
}

impl Attempt<'_> {
    fn explain(&self, flaw: Option<Flaw>) -> Error {
        Error::plain(match (&self.misfit, flaw) {
            (Misfit::Reason(reason), _) => reason.clone(),
            (_, Some(Flaw::Regroups(text))) => format!("that would regroup {text}"),
            (Misfit::OfText(placed), Some(Flaw::InNewText(reason))) => {
                format!("the grammar does not allow that here: with {placed}, {reason}")
            }
            (Misfit::OfText(placed), None) => format!("the grammar has no place for {placed}"),
        })
    }
}
