//! Questions about the text of a document. Nothing here knows of the editor's state.

pub mod glyphs;
pub mod indent;
pub mod lines;
pub mod templates;
