//! The commands. None of them uses another.

pub mod completions;
pub mod edit;
pub mod fuzz;
pub mod highlight;
pub mod lab;
pub mod langs;
pub mod lsp;
pub mod parse;
pub mod replay;
pub mod test;
