//! Experiments with LL(k) grammars.

mod budget;
mod notation;
mod plain;
mod sets;
mod shortest;
mod strings;
mod table;
