//! The cases of a campaign against one grammar: how they are drawn, judged and shrunk. Knows
//! nothing of time, processes or files.
//!
//! Only [`Stock::new`] and [`Case::judge`] run the engine, so a campaign can keep them in a
//! process that may die.

mod blame;
mod draw;
mod fault;
mod growth;
mod pump;
mod script;
mod shrink;
mod stock;

use serde::{Deserialize, Serialize};

pub use self::fault::{Fault, FaultKind};
pub use self::growth::{Effort, Growth};
pub use self::pump::Pump;
pub use self::script::Script;
pub use self::stock::{Stock, dictionary};
use crate::Language;

/// Something to try. Findings are saved in this form, so it must stay readable.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Case {
    /// For the oracles.
    Script(Script),
    /// For the growth of the work.
    Pump(Pump),
}

impl Case {
    /// The verdict depends on counted work alone, so it is the same on any machine.
    ///
    /// # Errors
    /// The fault, if there is one.
    pub fn judge(&self, language: &Language, effort: Effort) -> Result<(), Box<Fault>> {
        match self {
            Case::Script(script) => script.judge(language),
            Case::Pump(pump) => pump.judge(language, effort),
        }
    }
}
