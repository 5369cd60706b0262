//! Keeps the repairs of a document, so that each is searched for only once.
//!
//! A search is a pure function of the kinds of the tokens that it reads and of the answers that it gets from
//! the stack. Both are kept with its result. When a reparse fails at the same token again, it reads those
//! tokens and asks those questions, which takes a few dozen steps. If all is as it was, a search would find
//! the same repair.
//!
//! So nothing here can go stale, and an edit need not tell this table anything.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::problem::{Failure, Origin, Repair};
use super::simulator::Simulator;
use super::stack_view::Answer;
use crate::engine::reuse::ReBack;
use crate::ids::Kind;
use crate::store::{Marks, Store, TokenId};

/// A text with more errors than this has only some of its repairs kept, which bounds the memory.
const MOST_REPAIRS: usize = 1 << 16;
/// A search that has read more tokens or got more answers than this is not kept, for the same reason.
const MOST_INPUTS: usize = 1024;
/// How many repairs are kept beyond those of the errors that the text has now. The next key may bring one
/// back.
const SPARE: usize = 64;

/// By the token at which the parse failed.
#[derive(Clone, Default)]
pub struct KnownRepairs(FxHashMap<TokenId, Versions>);

/// Typing a word can change the nesting with one key and change it back with the next, as `if` and `iff` do.
/// So the repair before the latest is kept too.
#[derive(Clone)]
struct Versions {
    latest: Arc<Known>,
    previous: Option<Arc<Known>>,
}

struct Known {
    answers: Box<[Answer]>,
    /// From the earlier start, or else from the error, to the last token that the search read.
    kinds: Box<[Kind]>,
    /// How many of `kinds` come before the error.
    back: usize,
    repair: Repair,
}

impl KnownRepairs {
    /// The repair that a search would find, if it is known.
    pub(super) fn replay(
        &self,
        simulator: &mut Simulator,
        failure: &Failure,
    ) -> Result<Option<Repair>, ReBack> {
        for known in self.0.get(&failure.token).into_iter().flat_map(Versions::iter) {
            if known.has_same_tokens(simulator, failure.token) && known.has_same_answers(simulator)? {
                return Ok(Some(known.repair.clone()));
            }
        }
        Ok(None)
    }

    /// Keeps the repair that `simulator` has just found.
    pub(super) fn keep(&mut self, simulator: &Simulator, failure: &Failure, repair: &Repair) {
        let (tokens, answers) = (&simulator.store.tokens, simulator.stack.answers());
        let is_small = answers.len().max(repair.lookahead as usize).max(repair.script.len()) <= MOST_INPUTS;
        if !is_small || self.0.len() >= MOST_REPAIRS {
            return;
        }
        let back_of =
            |answer: &Answer| if let Answer::EarlierStart { back, .. } = *answer { Some(back) } else { None };
        let back = answers.iter().find_map(back_of).map_or(0, usize::from);
        let first = (0..back).fold(failure.token, |token, _| tokens[token].prev);
        let count = back + repair.lookahead as usize + 1;
        let mut kinds = Vec::with_capacity(count);
        kinds.extend(tokens.starting_at(first).take(count).map(|id| tokens[id].kind));
        let known = Known { answers: answers.into(), kinds: kinds.into(), back, repair: repair.clone() };
        let previous = self.0.remove(&failure.token).map(|versions| versions.latest);
        self.0.insert(failure.token, Versions { latest: Arc::new(known), previous });
    }

    /// Forgets the repairs of errors that are gone, once those have become the greater part.
    pub fn forget_unused(&mut self, store: &Store) {
        let errors = store.error_count() as usize;
        if self.0.len() <= 2 * errors + SPARE {
            return;
        }
        self.0.retain(|&token, versions| versions.iter().any(|known| known.is_in_tree(store, token)));
        // Several may seem to be made at one token. If too many are left, this would run again at once.
        if self.0.len() > errors + SPARE / 2 {
            self.0.clear();
        }
        self.0.shrink_to(2 * self.0.len() + SPARE);
    }
}

impl Versions {
    fn iter(&self) -> impl Iterator<Item = &Known> {
        std::iter::once(&*self.latest).chain(self.previous.as_deref())
    }
}

impl Known {
    fn has_same_tokens(&self, simulator: &mut Simulator, error: TokenId) -> bool {
        let tokens = &simulator.store.tokens;
        let first = token_before(simulator.store, error, self.back).unwrap_or(TokenId::NONE);
        let pairs = tokens.starting_at(first).zip(&self.kinds);
        let same = pairs.take_while(|&(id, &kind)| tokens[id].kind == kind).count();
        simulator.steps += same as u64;
        same == self.kinds.len()
    }

    /// A question may recover a call, or make the repair depend on that call. So this asks only what a search
    /// of the same tokens would ask: it keeps to the old order, and stops at the first answer that differs.
    fn has_same_answers(&self, simulator: &mut Simulator) -> Result<bool, ReBack> {
        for (index, &answer) in self.answers.iter().enumerate() {
            simulator.steps += 1;
            let stack = &mut simulator.stack;
            if index == stack.answers().len() {
                match answer {
                    Answer::Arrival(_) => return Ok(false),
                    Answer::Continuation { of, .. } => _ = stack.continuation(of),
                    Answer::EarlierStart { .. } | Answer::NoEarlierStart => _ = stack.earlier_start()?,
                }
            }
            if stack.answers().get(index) != Some(&answer) {
                return Ok(false);
            }
        }
        Ok(simulator.stack.answers().len() == self.answers.len())
    }

    /// Whether the tree has a repair where this one would be made, after a failure at `error`.
    fn is_in_tree(&self, store: &Store, error: TokenId) -> bool {
        let back = match self.repair.origin {
            Origin::Arrival(_) => 0,
            Origin::Earlier { matched } => self.back - matched as usize,
        };
        token_before(store, error, back).is_some_and(|id| store.tokens[id].is(Marks::ERROR))
    }
}

/// The token that is `back` tokens before `token`, if both are in the text.
fn token_before(store: &Store, token: TokenId, back: usize) -> Option<TokenId> {
    let in_text =
        |id: TokenId| Some(id).filter(|&id| id != TokenId::NONE && !store.tokens[id].is(Marks::REMOVED));
    std::iter::successors(in_text(token), |&id| in_text(store.tokens[id].prev)).nth(back)
}
