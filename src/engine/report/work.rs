//! The counters of one parse or one edit.

use std::ops::AddAssign;

macro_rules! counters {
    ($($(#[$doc:meta])* $name:ident,)*) => {
        /// The work that a parse or an edit took. It is counted, so it is the same on any machine.
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        #[non_exhaustive]
        pub struct Work {
            $($(#[$doc])* pub $name: u64,)*
        }

        impl Work {
            /// Each counter, with the name of its field.
            pub fn counters(&self) -> impl Iterator<Item = (&'static str, u64)> + use<> {
                [$((stringify!($name), self.$name),)*].into_iter()
            }
        }

        impl AddAssign for Work {
            fn add_assign(&mut self, other: Work) {
                $(self.$name += other.$name;)*
            }
        }
    };
}

counters! {
    /// Bytes that the lexer read.
    bytes_lexed,
    /// Tokens that the lexer made.
    tokens_lexed,
    /// Operations of the parser, those of failed alternatives included.
    steps,
    /// Operations spent on choosing repairs.
    repair_steps,
    /// Links of the tree that were followed or set.
    tree_steps,
    /// Tokens and branches of the index that were read or updated for positions.
    position_steps,
    /// ShallowBack: another alternative was tried at the same token.
    shallow_backs,
    /// DeepBack: another alternative was tried at an earlier token.
    deep_backs,
    /// ReBack: a reparse needed more than it had set out to redo, and began again.
    re_backs,
    /// Recover: one level of parse state was restored from the store.
    recovers,
    /// Skip: a node of the old tree, or a chunk of one of its lists, was taken whole.
    skips,
    /// ReParseDone: a reparse stopped before the end of the text.
    re_parse_dones,
    /// Syntax errors that were repaired.
    repairs,
    /// Memo hits: a call was not parsed again, because a failed path had made it at the same token.
    recalls,
}

impl Work {
    /// The sum of the counters of bytes and of steps, which between them cover all that is done.
    pub fn total(&self) -> u64 {
        self.bytes_lexed + self.steps + self.repair_steps + self.tree_steps + self.position_steps
    }
}
