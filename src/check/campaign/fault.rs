//! What a campaign finds wrong with a case.

use serde::{Deserialize, Serialize};

use super::Growth;
use crate::Error;

/// What is wrong with a case.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fault {
    /// What sort of fault it is.
    pub kind: FaultKind,
    /// One line, for people.
    pub message: String,
    /// The rule or the token to blame, if there is one.
    pub rule: Option<String>,
    /// For [`FaultKind::Growth`], what was measured.
    pub growth: Option<Growth>,
}

/// The sorts of fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum FaultKind {
    /// The work grows faster than the text.
    Growth,
    /// A parse passed its limit of steps.
    Limit,
    /// An invariant or an oracle failed.
    Check,
    /// The engine panicked.
    Panic,
    /// The process died, as it does when a stack overflows or memory runs out.
    Crash,
    /// The engine went on without counting steps.
    Hang,
}

impl Fault {
    /// A fault with no rule to blame.
    pub fn new(kind: FaultKind, message: &str) -> Box<Fault> {
        Box::new(Fault { kind, message: message.to_owned(), rule: None, growth: None })
    }

    /// Whether two faults show in the same way. A case is shrunk for as long as this holds.
    pub fn is_like(&self, other: &Fault) -> bool {
        self.kind == other.kind && self.symptom() == other.symptom()
    }

    fn symptom(&self) -> Vec<&str> {
        match (&self.growth, self.kind) {
            (Some(growth), _) => vec![&growth.of, &growth.counter],
            // What follows the first words, and any number, is particular to the case.
            (None, FaultKind::Check | FaultKind::Panic) => {
                let words = self.message.split(' ').take(3);
                words.filter(|word| word.contains(".rs:") || !word.contains(char::is_numeric)).collect()
            }
            (None, _) => Vec::new(),
        }
    }

    /// The checker goes on to tell how it got there, which the case does too.
    pub(super) fn of_check(complaint: String) -> Box<Fault> {
        Fault::new(FaultKind::Check, complaint.lines().next().unwrap_or_default())
    }

    pub(super) fn of_limit(error: &Error) -> Box<Fault> {
        Fault::new(FaultKind::Limit, error.message())
    }
}

impl FaultKind {
    /// As in a saved finding.
    pub fn name(self) -> &'static str {
        match self {
            FaultKind::Growth => "growth",
            FaultKind::Limit => "limit",
            FaultKind::Check => "check",
            FaultKind::Panic => "panic",
            FaultKind::Crash => "crash",
            FaultKind::Hang => "hang",
        }
    }
}
