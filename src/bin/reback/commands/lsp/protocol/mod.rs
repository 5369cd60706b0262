//! The Language Server Protocol itself. Nothing here knows of an open document.

pub mod abilities;
pub mod cancellation;
pub mod client;
pub mod inbox;
pub mod params;
pub mod results;
pub mod snippet;
pub mod uri;
pub mod wire;
