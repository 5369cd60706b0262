//! Counts work, so that what is too costly is refused in the same way on every machine.

use crate::Error;

pub(crate) struct Budget {
    pub spent: u64,
    pub limit: u64,
}

/// The work has passed its limit.
#[derive(Debug)]
pub(crate) struct Overspent;

pub(crate) type Counted<T> = Result<T, Overspent>;

impl Budget {
    pub fn new(limit: u64) -> Budget {
        Budget { spent: 0, limit }
    }

    pub fn spend(&mut self, steps: usize) -> Counted<()> {
        self.spent = self.spent.saturating_add(steps as u64);
        if self.spent > self.limit { Err(Overspent) } else { Ok(()) }
    }

    /// A name may be long and be mentioned often, so its copies count.
    pub fn copy(&mut self, text: &str) -> Counted<String> {
        self.spend(8 + text.len() / 4).map(|()| text.to_owned())
    }

    /// `task` is the subject of the message, and `advice` its end.
    pub fn refusal(&self, task: &str, advice: &str) -> Error {
        Error::over_limit(format!("{task} takes over the limit of {} steps{advice}", self.limit), self.limit)
    }
}
