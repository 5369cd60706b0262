//! What the user can do, as methods of `App`.
//!
//! A file calls only those before it in this order: `changes`, `motion`, `navigation`, `jumps`, `search`,
//! `pointing`, `restructuring`, `typing`, `completion`, `saving`.

mod changes;
mod completion;
mod jumps;
pub mod motion;
pub mod navigation;
mod pointing;
mod restructuring;
mod saving;
mod search;
mod typing;
