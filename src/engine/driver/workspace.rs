//! The buffers of all the parts. A thread keeps them from one edit to the next, so that a small edit
//! allocates little.

use std::cell::Cell;

use crate::engine::build::Builder;
use crate::engine::machine::Machine;
use crate::engine::relex::Relexer;
use crate::engine::repair::SearchBuffers;
use crate::engine::reuse::OldTree;
use crate::error::Error;
use crate::language::{Language, Program};
use crate::store::TokenId;

/// Buffers that have grown past this are freed.
const RETAINED_BYTES: usize = 256 << 10;

#[derive(Default)]
pub struct Workspace {
    pub relexer: Relexer,
    pub old_tree: OldTree,
    pub machine: Machine,
    pub search_buffers: SearchBuffers,
    pub builder: Builder,
}

impl Workspace {
    /// Lends this thread's workspace to `action`.
    pub fn with<T>(action: impl FnOnce(&mut Workspace) -> Result<T, Error>) -> Result<T, Error> {
        thread_local!(static SPARE: Cell<Option<Box<Workspace>>> = const { Cell::new(None) });
        let mut workspace = SPARE.try_with(Cell::take).ok().flatten().unwrap_or_default();
        // After an error the buffers may hold half a parse, so they are dropped.
        let result = action(&mut workspace)?;
        if workspace.retained_bytes() <= RETAINED_BYTES {
            SPARE.try_with(|spare| spare.set(Some(workspace))).ok();
        }
        Ok(result)
    }

    /// The error for an attempt that has run out of steps or was cancelled.
    pub fn limit_error(&self, language: &Language) -> Error {
        let Machine { state, budget, .. } = &self.machine;
        if budget.is_cancelled() {
            return Error::cancelled();
        }
        let pc = if state.token == TokenId::NONE { Program::ACCEPT } else { state.pc };
        Error::out_of_steps(
            &language.grammar().rule(language.program().routine_at(pc).rule).name,
            budget.limit(),
        )
    }

    fn retained_bytes(&self) -> usize {
        self.relexer.retained_bytes()
            + self.machine.retained_bytes()
            + self.search_buffers.retained_bytes()
            + self.builder.retained_bytes()
    }
}
