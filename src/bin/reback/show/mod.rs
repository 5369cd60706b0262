//! Prints what a parse found: the tree, the syntax errors and the counted work.

pub mod json;
pub mod problems;
pub mod quoting;
pub mod trees;
pub mod work;
