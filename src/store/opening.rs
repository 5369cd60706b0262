//! Makes a store from the tokens of a whole text.

use slotmap::SlotMap;

use super::distance::Distance;
use super::extent::Extent;
use super::index::{Index, Run};
use super::summary::Summary;
use super::token::RunId;
use super::{Sizes, Store, TokenId, Tokens};
use crate::ids::{Kind, Lexeme};

/// A few thousand tokens.
const RUNS_BETWEEN_CHECKS: usize = 64;

impl Store {
    /// `lex` gives the lexeme at an offset of `text`. There is no tree yet. Now and then this asks
    /// `is_cancelled`, and gives `None` if it is.
    #[inline]
    pub fn new(
        text: &str,
        sizes: Sizes,
        mut lex: impl FnMut(usize) -> Lexeme,
        is_cancelled: impl Fn() -> bool,
    ) -> Option<Store> {
        let (mut tokens, mut runs, mut rest) = (Tokens::default(), Vec::new(), 0);
        // Room that is never written costs no memory, and saves moving the tokens.
        tokens.slots.reserve((text.len() / 3 + 1).min(text.len() / 16 + (1 << 20)));
        // The first keys in a run need not split it.
        let most = sizes.run_tokens - sizes.run_tokens / 8;
        while tokens.slots.last().is_none_or(|last| last.kind != Kind::END) {
            if (runs.len() + 1).is_multiple_of(RUNS_BETWEEN_CHECKS) && is_cancelled() {
                return None;
            }
            let (run, first) = (RunId(runs.len() as u32), TokenId(tokens.slots.len() as u32));
            let (mut count, mut end, mut holes, mut reach) = (0, 0, 0, 0);
            loop {
                let lexeme = lex(rest + end as usize);
                end = tokens.push(&lexeme, (run, count), end);
                count += 1;
                if lexeme.ahead > 1 || lexeme.is_hole {
                    holes += u32::from(lexeme.is_hole);
                    reach = reach.max(end + Distance::new(lexeme.ahead).at_least());
                }
                if lexeme.kind == Kind::END || count == most || end as usize >= sizes.run_bytes {
                    reach = reach.max(end + lexeme.ahead);
                    break;
                }
            }
            let own = &text[rest..rest + end as usize];
            let summary = Summary::of_lexed(Extent::of(own), count as u32, holes, reach);
            runs.push(Run::new(own.to_owned(), first, summary));
            rest += own.len();
        }
        let count = tokens.slots.len();
        tokens.slots[count - 1].next = TokenId::NONE;
        tokens.slots.shrink_to(count + count / 256 + 64);
        runs.shrink_to(runs.len() + runs.len() / 64);
        Some(Store {
            tokens,
            nodes: SlotMap::with_key(),
            root: None,
            errors: Default::default(),
            context_depths: Default::default(),
            sizes,
            upkeep: count as u64,
            gaps: Default::default(),
            index: Index::new(runs, sizes.index_children),
        })
    }
}
