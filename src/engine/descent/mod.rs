//! The recursive descent: runs the program over the tokens, backtracks, and reuses what it may.
//!
//! [`Parser::descend`] goes on until it meets the old tree, or until it has something to tell its driver. It
//! never repairs an error. When no choice is left it stops with [`Stop::Stuck`], and the driver may put the
//! machine into a new state and call it again.
//!
//! Each file calls only those after it in this list: `step`, `backtrack`, `recall`, `skip`, `parser`,
//! `tracer`.

mod backtrack;
mod parser;
mod recall;
mod skip;
mod step;
mod tracer;

pub use self::parser::{Parser, StandIn, Stop};
pub use self::tracer::Note;
