//! What the editor holds between two keys.

pub mod app;
mod cursor;
pub mod dialog;
pub mod file;
pub mod view;
