//! Reads files as text, whatever their bytes are, and writes them back without loss.

pub mod encoding;
pub mod folders;
pub mod input;
pub mod lines;
pub mod save;
pub mod source;
