//! The grammar lab.

mod analysis;
#[cfg(feature = "cli")]
mod command;
mod generation;
mod properties;
mod transformation;
