//! The incremental parser. It knows no particular language.
//!
//! An edit goes through four stages:
//!
//! 1. [`relex`] replaces the tokens that the edit has changed, and records them as *damage*.
//! 2. [`reuse`] finds the first decision that had looked at the damage, and the [`machine`] recovers the
//!    calls that were under way there from the tree.
//! 3. [`descent`] parses on from there. It backtracks where an alternative fails, skips the old nodes that
//!    cannot have changed, and stops once it is in a state that the old parse had too. Where no alternative
//!    fits, [`repair`] chooses what to drop and what to invent.
//! 4. [`build`] turns the path that succeeded into nodes, between the old ones.
//!
//! The [`driver`] runs these stages. To open a text it first tries the [`fast_path`].
//!
//! The result is always the tree of a fresh parse. `docs/architecture.md` says why, follows one edit through
//! the code, and has a glossary.
//!
//! Each folder uses only those before it in this list: `report`, `relex`, `machine`, `reuse`, `descent`,
//! `repair`, `build`, `fast_path`, `driver`.

mod build;
mod descent;
mod driver;
mod fast_path;
mod machine;
mod relex;
mod repair;
mod report;
mod reuse;

pub(crate) use self::driver::{EditMode, ReparseState, edit, expected_at, fits_at, open};
pub(crate) use self::relex::Edit;
#[cfg(feature = "check")]
pub(crate) use self::report::Probe;
pub(crate) use self::report::{Report, Subject, Trace};
pub use self::report::{StepKind, Work};
#[cfg(all(test, feature = "check"))]
pub(crate) use self::reuse::WAIVED;
