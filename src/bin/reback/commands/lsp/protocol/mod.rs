//! The Language Server Protocol itself. Nothing here knows of an open document.

pub mod abilities;
pub mod client;
pub mod snippet;
pub mod wire;
