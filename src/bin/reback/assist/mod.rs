//! Help with typing, which the editor and the language server share.

pub mod spacing;
