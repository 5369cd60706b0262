//! The grammar lab.

mod analysis;
#[cfg(feature = "cli")]
mod command;
mod engine_properties;
mod engines;
mod generation;
mod properties;
mod trace;
mod transformation;
