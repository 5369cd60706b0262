//! Puts tokens and their text into runs. There is no other copy of the text.

use super::extent::Extent;
use super::index::Run;
use super::summary::Summary;
use super::token::RunId;
use super::{Marks, Ordinal, Reader, Sizes, Store, Token, TokenId};
use crate::ids::Lexeme;

/// A splice with text for more runs than this fills one after another.
const LONG_SPLICE: usize = 4;

/// New tokens in place of old ones.
pub(crate) struct Splice<'a> {
    /// Consecutive, and at least one.
    pub old: &'a [TokenId],
    pub new: &'a [Lexeme],
    /// The text of `new`, trivia included.
    pub text: &'a str,
    /// How many tokens at the start and at the end keep their ids.
    pub kept_before: usize,
    pub kept_after: usize,
    /// The ordinal of the first token that does not.
    pub ordinal: Ordinal,
}

impl Store {
    /// The tokens that go are marked and put in `removed`, with the phantoms before them. The
    /// first new token points to the parent of the first that goes, so that node can keep its id.
    pub fn splice(&mut self, splice: &Splice, made: &mut Vec<TokenId>, removed: &mut Vec<TokenId>) {
        let Splice { old, new, kept_before, kept_after, .. } = *splice;
        let (head, tail) = (self.tokens[old[0]].clone(), self.tokens[old[old.len() - 1]].clone());
        let mut run = head.run();
        let from = if head.rank() == 0 { 0 } else { self.tokens.bounds(head.prev).end };
        let old_end = self.tokens.bounds(old[old.len() - 1]).end;
        let following = self.index.run(tail.run()).summary.tokens as usize - (tail.rank() as usize) - 1;
        self.splice_text(old, from, splice.text);

        let gone = &old[kept_before..old.len() - kept_after];
        let mut heir_of = gone.first().and_then(|&id| self.tokens[id].parent);
        gone.iter().for_each(|&id| self.remove_token(id, splice.ordinal, removed));
        let (mut prev, mut at) = (head.prev, from);
        let mut first = if head.rank() == 0 { TokenId::NONE } else { self.index.run(run).first };
        // Most tokens of one long run would be too far into it to hold their own bounds.
        let is_long = splice.text.len() > LONG_SPLICE * self.sizes.run_bytes;
        let whole = is_long.then(|| std::mem::take(&mut self.index.run_mut(run).text));
        let (mut rest, mut count) = (whole.as_deref(), head.rank() as usize);
        for (index, lexeme) in new.iter().enumerate() {
            if let Some(text) = rest
                && index > 0
                && (count >= self.sizes.roomy_run() || at as usize >= self.sizes.run_bytes)
            {
                self.fill_run(run, first, count, &text[..at as usize]);
                run = self.add_run_after(run);
                rest = Some(&text[at as usize..]);
                first = TokenId::NONE;
                count = 0;
                at = 0;
            }
            let id = match new.len() - index {
                _ if index < kept_before => old[index],
                from_end if from_end <= kept_after => old[old.len() - from_end],
                _ => {
                    let id = self.tokens.insert(Token::new(lexeme.kind));
                    self.tokens[id].parent = heir_of.take();
                    made.push(id);
                    id
                }
            };
            at = self.tokens.place(id, lexeme, at);
            self.tokens.link(prev, id);
            prev = id;
            count += 1;
            first = if first == TokenId::NONE { id } else { first };
        }
        if let Some(text) = rest {
            text.clone_into(&mut self.index.run_mut(run).text);
        }
        self.tokens.link(prev, tail.next);
        self.shift(tail.next, following, at.wrapping_sub(old_end));
        self.index.run_mut(run).first = if first == TokenId::NONE { tail.next } else { first };

        // When no token came or went, only the text has to be measured again.
        let is_same_list = !is_long && gone.is_empty() && old.len() == new.len() && tail.run() == run;
        let is_local = following > 0
            && new.iter().all(|lexeme| lexeme.ahead <= 1)
            && self.index.run(run).summary.is_lexed_locally();
        if is_same_list && is_local && self.index.run(run).text.len() < 2 * self.sizes.run_bytes {
            let resized = self.index.run_mut(run);
            resized.summary.text = Extent::of(&resized.text);
            self.index.refresh(run);
            self.upkeep += following as u64 + u64::from(self.index.height);
        } else {
            self.settle(run, count + following);
        }
    }

    /// Leaves in the run of the first of `old` all that remains of the runs that `old` touches.
    fn splice_text(&mut self, old: &[TokenId], from: u32, text: &str) {
        let (run, last) = (self.tokens[old[0]].run(), old[old.len() - 1]);
        let (last_run, to) = (self.tokens[last].run(), self.tokens.bounds(last).end as usize);
        if run == last_run {
            return self.index.run_mut(run).text.replace_range(from as usize..to, text);
        }
        let rest = std::mem::take(&mut self.index.run_mut(last_run).text);
        let joined = &mut self.index.run_mut(run).text;
        joined.truncate(from as usize);
        joined.extend([text, &rest[to..]]);
        for &id in old[1..].iter().filter(|&&id| self.tokens[id].rank() == 0) {
            self.index.remove(self.tokens[id].run());
            self.upkeep += u64::from(self.index.height);
        }
    }

    fn remove_token(&mut self, id: TokenId, ordinal: Ordinal, removed: &mut Vec<TokenId>) {
        self.clear_gap(id, TokenId::NONE, removed);
        self.forget_repair(id);
        let token = &mut self.tokens[id];
        token.marks = Marks::REMOVED;
        token.home = ordinal.0;
        removed.push(id);
    }

    /// Moves `count` tokens within the text of a run.
    fn shift(&mut self, mut id: TokenId, count: usize, by: u32) {
        for _ in 0..count {
            let bounds = self.tokens.bounds(id);
            self.tokens.set_bounds(id, bounds.start.wrapping_add(by)..bounds.end.wrapping_add(by));
            id = self.tokens[id].next;
        }
    }

    /// Brings a run of `count` tokens within its bounds, numbers its tokens, and tells the index.
    fn settle(&mut self, run: RunId, mut count: usize) {
        let Sizes { run_tokens, run_bytes, .. } = self.sizes;
        let bytes = self.index.run(run).text.len();
        if count <= run_tokens / 4 && bytes < run_bytes / 2 {
            count += self.absorb_next(run, count);
        }
        let mut first = self.index.run(run).first;
        if count <= run_tokens && (self.index.run(run).text.len() < 2 * run_bytes || count == 1) {
            self.number(run, first, count);
            return self.refresh_run(run, count, None);
        }
        let text = std::mem::take(&mut self.index.run_mut(run).text);
        let (mut current, mut from) = (run, 0);
        while count > 0 {
            let share = if count <= run_tokens { count } else { (count / 2).min(self.sizes.roomy_run()) };
            let mut members = self.tokens.starting_at(first).take(share).zip(1..);
            let is_last = |&(id, size): &(TokenId, usize)| {
                size == share || (self.tokens.bounds(id).end - from) as usize >= run_bytes
            };
            let Some((last, size)) = members.find(is_last) else { break };
            drop(members);
            let (to, next) = (self.tokens.bounds(last).end, self.tokens[last].next);
            if from > 0 {
                current = self.add_run_after(current);
            }
            self.shift(first, size, from.wrapping_neg());
            self.fill_run(current, first, size, &text[from as usize..to as usize]);
            first = next;
            from = to;
            count -= size;
        }
    }

    fn add_run_after(&mut self, run: RunId) -> RunId {
        self.index.insert_after(run, Run::new(String::new(), TokenId::NONE, Summary::default()))
    }

    fn fill_run(&mut self, id: RunId, first: TokenId, count: usize, text: &str) {
        let run = self.index.run_mut(id);
        run.first = first;
        text.clone_into(&mut run.text);
        self.number(id, first, count);
        self.refresh_run(id, count, None);
    }

    /// Returns how many tokens `run` took from the run after it: all, or none.
    fn absorb_next(&mut self, run: RunId, count: usize) -> usize {
        let Some(next) = self.tokens.starting_at(self.index.run(run).first).nth(count) else { return 0 };
        let other = self.tokens[next].run();
        if count > 0 && self.index.run(other).text.len() >= 2 * self.sizes.run_bytes {
            return 0;
        }
        let text = std::mem::take(&mut self.index.run_mut(other).text);
        let taken = self.index.run(other).summary.tokens as usize;
        self.shift(next, taken, self.index.run(run).text.len() as u32);
        self.index.run_mut(run).text.push_str(&text);
        self.index.remove(other);
        taken
    }

    fn number(&mut self, run: RunId, mut id: TokenId, count: usize) {
        for rank in 0..count {
            let token = &mut self.tokens[id];
            token.move_to(run, rank);
            id = token.next;
        }
    }

    /// `text` is the extent of the run, if that is known.
    fn refresh_run(&mut self, id: RunId, count: usize, text: Option<Extent>) {
        let run = self.index.run_mut(id);
        if run.text.capacity() > 4 * run.text.len() + self.sizes.run_bytes {
            run.text.shrink_to_fit();
        }
        let members = self.tokens.starting_at(run.first).take(count);
        run.summary = Summary::of(text.unwrap_or_else(|| Extent::of(&run.text)), &self.tokens, members);
        self.index.refresh(id);
        self.upkeep += count as u64 + u64::from(self.index.height);
    }

    /// The parser has looked at least `distance` past a token. This tells the index too.
    #[inline]
    pub fn raise_lookahead(&mut self, id: TokenId, distance: u32) {
        if distance > self.tokens.lookahead(id, Reader::Parser) {
            self.tokens.set_lookahead(id, Reader::Parser, distance);
            let (run, reach) = (
                self.tokens[id].run(),
                self.tokens[id].rank() + 1 + self.tokens.lookahead(id, Reader::Parser),
            );
            if self.index.run_mut(run).summary.extend_reach(Reader::Parser, reach) {
                self.index.refresh(run);
                self.upkeep += u64::from(self.index.height);
            }
        }
    }

    /// Tells the index of changes to the errors and reach of `changed`, which are in order.
    pub fn reindex(&mut self, changed: &[TokenId]) {
        let mut done = None;
        for &id in changed {
            let run = self.tokens[id].run();
            if done.replace(run) != Some(run) {
                let summary = self.index.run(run).summary;
                self.refresh_run(run, summary.tokens as usize, Some(summary.text));
            }
        }
    }

    /// Clears what a repair left on a token. The index must be told.
    pub fn forget_repair(&mut self, id: TokenId) {
        if self.tokens[id].is(Marks::REPAIR) {
            self.errors.remove(&id);
            self.context_depths.remove(&id);
            self.tokens[id].marks -= Marks::REPAIR;
            self.tokens.set_lookahead(id, Reader::Repair, 0);
        }
    }

    /// Checks the runs and the index against the tokens.
    #[cfg(feature = "check")]
    pub fn check_runs(&self) -> Result<(), String> {
        let (mut before, mut runs) = (Summary::default(), 0);
        let mut next = self.token_at(Ordinal::ZERO);
        while next != TokenId::NONE {
            let id = self.tokens[next].run();
            let run = self.index.run(id);
            let members = self.tokens.starting_at(next).take(run.summary.tokens as usize);
            let members: Vec<TokenId> = members.collect();
            let is_at_home =
                |(&member, rank)| (self.tokens[member].run(), self.tokens[member].rank()) == (id, rank);
            let is_sound = run.first == next
                && (1..=self.sizes.run_tokens).contains(&members.len())
                && members.iter().zip(0..).all(is_at_home)
                && self.tokens.bounds(members[members.len() - 1]).end as usize == run.text.len()
                && run.summary == Summary::of(Extent::of(&run.text), &self.tokens, members.iter().copied())
                && self.index.summary_before(id) == before;
            if !is_sound {
                return Err(format!("run {runs} disagrees with its tokens or with the index"));
            }
            (before, runs, next) =
                (before.then(&run.summary), runs + 1, self.tokens[members[members.len() - 1]].next);
        }
        let is_whole = before == *self.index.total() && runs == self.index.live_runs();
        let is_balanced = self.index.height <= 1 + runs.ilog(self.sizes.index_children / 2);
        if is_whole && is_balanced {
            Ok(())
        } else {
            Err("the index is out of step or out of balance".to_owned())
        }
    }
}
