//! Help with typing, which the editor and the language server share.

pub mod closers;
pub mod completion;
pub mod spacing;
pub mod templates;
