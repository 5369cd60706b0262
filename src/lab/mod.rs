//! Experiments with LL(k) grammars: [`analyze`] one, [`transform`] it, [`generate`] its sentences, [`trace`]
//! a parse, and compare the [`Engines`] that can parse them.
//!
//! The first three take the source of a grammar in either notation, and the others a
//! [`Language`](crate::Language). Work is counted, and a call that would take too much ends with an error
//! that has a [limit](crate::Error::limit).
//!
//! ```
//! use reback::lab::{self, AnalysisOptions, Transformation};
//!
//! let (sums, options) = ("E -> E + n | n", AnalysisOptions::default());
//! assert!(!lab::analyze(sums, &options)?.is_ll1());
//!
//! let mended = lab::transform(sums, &[Transformation::RemoveLeftRecursion])?;
//! assert!(lab::analyze(&mended.source, &options)?.is_ll1());
//! # Ok::<(), reback::Error>(())
//! ```

mod analysis;
mod budget;
mod engines;
mod generate;
mod notation;
mod plain;
pub(crate) mod random;
mod report;
mod sets;
mod shortest;
mod strings;
mod subject;
mod table;
mod transform;

pub use self::analysis::{Analysis, AnalysisOptions, Conflict, Finding, FindingKind, Nonterminal, analyze};
pub use self::engines::{BreakPoints, Cost, Engine, Engines, Move, MoveKind, Rejection, Score, Stem};
pub use self::generate::{Generated, GenerationOptions, Sentence, generate};
pub use self::report::{Place, Production};
pub use self::transform::{Transformation, Transformed, transform};
pub use crate::document::{Step, StepKind, Traced, trace, trace_edit};
