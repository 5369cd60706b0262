//! How a command speaks to its user: exit codes, failures, colours and the terminal.

pub mod failure;
pub mod messages;
pub mod palette;
pub mod terminal;
