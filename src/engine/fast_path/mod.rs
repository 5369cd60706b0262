//! The quick way to parse the stretches of a new text that are valid and need little backtracking.
//!
//! It makes the same choices as the parser, and closes them by the same rules, so it finds the same nodes.
//! But it has no trail, no memo and no repairs. It runs the language's [digest](crate::language::Digest),
//! keeps a short record for each node of its current path, and backtracks by cutting those records off. The
//! nodes are made when it stops, with all the facts that a reparse needs.
//!
//! It first tries the whole text. If it meets a syntax error or a hole, it leaves in the store the nodes that
//! it has finished, without parents. The parser then starts at the first token and treats those as an old
//! tree: it skips them, and so reaches the error in a few steps. Once it is past the error, it has the fast
//! path parse ahead from each call or iteration that it comes to, and skips that too.
//!
//! So the fast path never has to know the parser's state, and it cannot make the tree wrong by guessing
//! wrongly. Each of its nodes is the first solution of a routine at a token, or is marked as not being that,
//! and Skip takes it only if a node of an old tree would be taken there. The builder removes the others.
//!
//! It works on a new store, in which the id of each token is its ordinal.

mod choices;
mod descent;
mod false_starts;
mod nodes;
mod record;

use self::descent::{Descent, End};
use self::record::token_at;
use crate::engine::report::Work;
use crate::language::{Action, Digest, Language, Pc, Program};
use crate::store::{Ordinal, Store, Token};

pub struct FastPath<'a> {
    program: &'a Program,
    descent: Descent<'a>,
    /// The tokens from here on have no nodes, and are worth trying.
    ready_from: Ordinal,
    /// The furthest token at which a run has failed.
    failure: Option<Ordinal>,
    /// How many runs in a row have been too short to pay for themselves.
    short_runs: u32,
}

impl<'a> FastPath<'a> {
    /// Gives `None` for a grammar that is too large to have a digest.
    pub fn new(language: &'a Language, store: &Store) -> Option<FastPath<'a>> {
        let program = language.program();
        let descent = Descent::new(language, program.digest.as_ref()?, store.token_count());
        Some(FastPath { program, descent, ready_from: Ordinal::ZERO, failure: None, short_runs: 0 })
    }

    /// Tries the whole text, and returns whether the store now has its tree.
    pub fn parse_text(&mut self, store: &mut Store, work: &mut Work) -> bool {
        let obstacle = self.next_obstacle(store, Ordinal::ZERO);
        let end = self.descent.parse_text(tokens_before(store, obstacle));
        if let End::Returned(end) = end {
            nodes::make_tree(store, self.descent.records(), work);
            self.record_lookaheads(store, end);
        } else {
            // The nodes will come in many batches, and their number is not known.
            store.nodes.reserve(store.token_count() as usize / 2);
            self.keep(store, Ordinal::ZERO, end, obstacle, work);
        }
        self.descent.take_work(work);
        matches!(end, End::Returned(_))
    }

    /// Makes nodes for the parser to skip. It is at the token `at`, and about to run the call or the
    /// iteration `pc`.
    pub fn parse_ahead(&mut self, store: &mut Store, pc: Pc, at: Ordinal, work: &mut Work) {
        debug_assert!(at >= self.ready_from, "these tokens may have nodes already");
        let obstacle = self.next_obstacle(store, at);
        if let Some(obstacle) = obstacle.filter(|obstacle| obstacle.back(store.sizes.fast_path_margin) <= at)
        {
            self.ready_from = obstacle + 1;
            return;
        }
        let (routine, entry) = match self.program[pc].action {
            Action::Call(routine) => (&self.program[routine], self.program[routine].entry),
            _ => (self.program.routine_at(pc), pc),
        };
        let end = self.descent.parse_call(tokens_before(store, obstacle), routine, entry, at);
        self.keep(store, at, end, obstacle, work);
        self.descent.take_work(work);
    }

    /// The first token from which [`FastPath::parse_ahead`] may be called.
    pub fn ready_from(&self) -> Ordinal {
        self.ready_from
    }

    /// A bound on the steps that the parser would have taken for all that the fast path has done.
    pub fn steps_as_parser(&self) -> u64 {
        Digest::STRIDE * self.descent.steps_with_spared()
    }

    /// The first token from `from` on that a run must not reach: a hole, which the digest does not know, or a
    /// token at which an earlier run has failed. A run that fails gives up its nodes as it backtracks, so the
    /// next stops short.
    fn next_obstacle(&self, store: &Store, from: Ordinal) -> Option<Ordinal> {
        // The errors that have been built lie before `from`, so the next problem is a hole.
        let earlier = if store.problem_count() > 0 { store.problems_before(token_at(from)) } else { 0 };
        let hole = (earlier < store.problem_count()).then(|| store.problem_at(earlier)).flatten();
        let hole = hole.map(|(token, _)| Ordinal(token.0));
        hole.into_iter().chain(self.failure.filter(|&failure| failure >= from)).min()
    }

    /// Makes the nodes of a run from `start`, and decides where the next may begin.
    fn keep(
        &mut self,
        store: &mut Store,
        start: Ordinal,
        end: End,
        obstacle: Option<Ordinal>,
        work: &mut Work,
    ) {
        let margin = store.sizes.fast_path_margin;
        // The parser must match the tokens just before an error itself, or it would need a ReBack to repair
        // it.
        let (keep_until, next) = match (end, obstacle) {
            (End::Returned(end), _) => (end, end),
            (End::Failed(failure), _) => (failure.back(margin), failure + 1),
            (End::Barred, Some(obstacle)) => (obstacle, obstacle + 1),
            (End::Barred, None) => unreachable!("the last token is matched only to end the text"),
            (End::TooManySteps, _) => {
                self.ready_from = Ordinal::MAX;
                return;
            }
        };
        let records = self.descent.records();
        let records = &records[..records.partition_point(|record| record.end <= keep_until)];
        let made_until = records.last().map_or(start, |record| record.end);
        nodes::make_subtrees(store, self.program, records, work);
        self.record_lookaheads(store, made_until);

        self.ready_from = next.max(start + 1);
        if let End::Failed(failure) = end {
            self.failure = Some(failure);
            if made_until + margin < keep_until {
                self.ready_from = made_until + 1;
            }
        }
        // In a long chain of operators, each operand would be a run of its own.
        self.short_runs = if made_until - start < margin { self.short_runs + 1 } else { 0 };
        self.ready_from += self.short_runs / 4;
    }

    fn record_lookaheads(&self, store: &mut Store, until: Ordinal) {
        for lookahead in self.descent.lookaheads().iter().take_while(|lookahead| lookahead.from <= until) {
            store.raise_lookahead(token_at(lookahead.from), lookahead.to - lookahead.from);
        }
    }
}

/// The tokens that a run may read. It stops a margin short of `obstacle`.
fn tokens_before(store: &mut Store, obstacle: Option<Ordinal>) -> &mut [Token] {
    let end =
        obstacle.map_or(Ordinal(store.token_count()), |obstacle| obstacle.back(store.sizes.fast_path_margin));
    &mut store.tokens.in_order()[..end.index()]
}
