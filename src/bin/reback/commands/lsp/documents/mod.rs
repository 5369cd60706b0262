//! The documents that the client has open, and their languages.

pub mod file;
pub mod languages;
mod positions;
pub mod sent_tokens;
