//! What every part of the parser reads, and the counters that it adds to.

use crate::engine::report::Work;
use crate::language::{Kinds, Language, Program};
use crate::limits::Limits;
use crate::store::Store;

pub struct Context<'a> {
    pub store: &'a Store,
    pub program: &'a Program,
    pub kinds: &'a Kinds,
    pub limits: &'a Limits,
    pub work: &'a mut Work,
}

impl<'a> Context<'a> {
    pub fn new(store: &'a Store, language: &'a Language, work: &'a mut Work) -> Context<'a> {
        let (program, kinds, limits) = (language.program(), language.kinds(), language.limits());
        Context { store, program, kinds, limits, work }
    }

    /// Counts the work of `count` look-ups in the store's index of positions.
    #[inline]
    pub fn count_lookups(&mut self, count: u64) {
        self.work.position_steps += count * self.store.index_height();
    }
}
