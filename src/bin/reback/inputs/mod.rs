//! Opens the texts and the edit lists that a command line names.

pub mod batch;
pub mod edit_list;
pub mod texts;
