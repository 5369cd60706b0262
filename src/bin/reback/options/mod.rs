//! The groups of flags that several commands share, each with the code that acts on it.

pub mod decoding;
pub mod language;
pub mod limits;
pub mod output;
