//! What the user can do, as methods of `App`.
//!
//! A file calls only those before it in this order: `changes`, `motion`, `navigation`, `jumps`,
//! `restructuring`, `typing`, `saving`.

mod changes;
mod jumps;
pub mod motion;
pub mod navigation;
mod restructuring;
mod saving;
mod typing;
