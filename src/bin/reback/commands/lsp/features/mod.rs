//! What the server works out about one document: a file for each group of requests.

pub mod actions;
pub mod completion;
pub mod diagnostics;
pub mod names;
pub mod outline;
pub mod tokens;
