//! Puts tokens and their text into runs. There is no other copy of the text.

use slotmap::SlotMap;

use super::extent::Extent;
use super::index::{Index, Run, RunId};
use super::summary::Summary;
use super::token::Distance;
use super::{Kind, Lexeme, Looker, Marks, Sizes, Store, Token, TokenId, Tokens};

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
    pub ordinal: u32,
}

impl Store {
    /// `lex` gives the lexeme at an offset of `text`. There is no tree yet.
    #[inline]
    pub fn new(text: &str, sizes: Sizes, mut lex: impl FnMut(usize) -> Lexeme) -> Store {
        let mut tokens = Tokens::default();
        let slots = &mut tokens.slots;
        slots.reserve(text.len() / 6 + 1);
        let mut runs = Vec::new();
        let (mut run_start, mut run_first, mut at) = (0, 0, 0);
        let full = sizes.run_tokens - sizes.run_tokens / 4;
        let mut close_run = |tokens: &[Token], first: usize, text: &str| {
            let summary = Summary::of(Extent::of(text), tokens[first..].iter());
            runs.push(Run::new(text.to_owned(), TokenId(first as u32), summary));
        };
        for home in 0.. {
            let is_last = loop {
                let lexeme = lex(at);
                let id = slots.len() as u32;
                let (prev, next) = (TokenId(id.wrapping_sub(1)), TokenId(id + 1));
                let mut token = Token {
                    prev,
                    next,
                    home,
                    rank: (slots.len() - run_first) as u8,
                    ..Token::new(lexeme.kind)
                };
                at = run_start + place(&mut token, (at - run_start) as u32, &lexeme) as usize;
                slots.push(token);
                if lexeme.kind == Kind::END
                    || slots.len() - run_first == full
                    || at - run_start >= sizes.run_bytes
                {
                    break lexeme.kind == Kind::END;
                }
            };
            close_run(slots, run_first, &text[run_start..at]);
            (run_start, run_first) = (at, slots.len());
            if is_last {
                break;
            }
        }
        let count = slots.len();
        slots[count - 1].next = TokenId::NONE;
        slots.shrink_to(count + count / 64);
        Store {
            tokens,
            nodes: SlotMap::with_key(),
            root: None,
            faults: Default::default(),
            escapes: Default::default(),
            sizes,
            upkeep: count as u64,
            gaps: Default::default(),
            index: Index::new(runs, sizes.index_children),
        }
    }

    /// The tokens that go are marked and put in `removed`, with the phantoms before them. The
    /// first new token points to the parent of the first that goes, so that node can keep its id.
    pub fn splice(&mut self, splice: &Splice, made: &mut Vec<TokenId>, removed: &mut Vec<TokenId>) {
        let Splice { old, new, kept_before, kept_after, .. } = *splice;
        let (head, tail) = (self.tokens[old[0]].clone(), self.tokens[old[old.len() - 1]].clone());
        let run = RunId(head.home);
        let from = if head.rank == 0 { 0 } else { self.tokens[head.prev].end };
        let following = self.index.run(RunId(tail.home)).summary.tokens as usize - usize::from(tail.rank) - 1;
        self.splice_text(old, from, splice.text);

        let gone = &old[kept_before..old.len() - kept_after];
        let mut heir_of = gone.first().and_then(|&id| self.tokens[id].parent);
        gone.iter().for_each(|&id| self.remove_token(id, splice.ordinal, removed));
        let (mut prev, mut at) = (head.prev, from);
        let mut first = if head.rank == 0 { TokenId::NONE } else { self.index.run(run).first };
        for (index, lexeme) in new.iter().enumerate() {
            let id = match new.len() - index {
                _ if index < kept_before => old[index],
                from_end if from_end <= kept_after => old[old.len() - from_end],
                _ => {
                    made.push(
                        self.tokens.insert(Token { parent: heir_of.take(), ..Token::new(lexeme.kind) }),
                    );
                    made[made.len() - 1]
                }
            };
            at = place(&mut self.tokens[id], at, lexeme);
            self.tokens.link(prev, id);
            prev = id;
            first = if first == TokenId::NONE { id } else { first };
        }
        self.tokens.link(prev, tail.next);
        self.shift(tail.next, following, at.wrapping_sub(tail.end));
        self.index.run_mut(run).first = if first == TokenId::NONE { tail.next } else { first };
        let count = usize::from(head.rank) + new.len() + following;
        // When no token came or went, only the text has to be measured again.
        let is_same_list = gone.is_empty() && old.len() == new.len() && tail.home == head.home;
        let is_local = following > 0
            && new.iter().all(|lexeme| lexeme.ahead <= 1)
            && self.index.run(run).summary.is_lexed_locally();
        if is_same_list && is_local && self.index.run(run).text.len() < 2 * self.sizes.run_bytes {
            let resized = self.index.run_mut(run);
            resized.summary.text = Extent::of(&resized.text);
            self.index.refresh(run);
            self.upkeep += following as u64 + u64::from(self.index.height);
        } else {
            self.settle(run, count);
        }
    }

    /// Leaves in the run of the first of `old` all that remains of the runs that `old` touches.
    fn splice_text(&mut self, old: &[TokenId], from: u32, text: &str) {
        let (run, last) = (RunId(self.tokens[old[0]].home), &self.tokens[old[old.len() - 1]]);
        let (last_run, to) = (RunId(last.home), last.end as usize);
        if run == last_run {
            return self.index.run_mut(run).text.replace_range(from as usize..to, text);
        }
        let rest = std::mem::take(&mut self.index.run_mut(last_run).text);
        let joined = &mut self.index.run_mut(run).text;
        joined.truncate(from as usize);
        joined.extend([text, &rest[to..]]);
        for &id in old[1..].iter().filter(|&&id| self.tokens[id].rank == 0) {
            self.index.remove(RunId(self.tokens[id].home));
            self.upkeep += u64::from(self.index.height);
        }
    }

    fn remove_token(&mut self, id: TokenId, ordinal: u32, removed: &mut Vec<TokenId>) {
        self.cut_gap(id, TokenId::NONE, removed);
        self.forget_repair(id);
        let token = &mut self.tokens[id];
        (token.marks, token.home) = (Marks::REMOVED, ordinal);
        removed.push(id);
    }

    /// Moves `count` tokens within the text of a run.
    fn shift(&mut self, mut id: TokenId, count: usize, by: u32) {
        for _ in 0..count {
            let token = &mut self.tokens[id];
            (token.start, token.end) = (token.start.wrapping_add(by), token.end.wrapping_add(by));
            id = token.next;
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
            let share =
                if count <= run_tokens { count } else { (count / 2).min(run_tokens - run_tokens / 4) };
            let mut members = self.tokens.starting_at(first).take(share).zip(1..);
            let is_last = |&(id, size): &(TokenId, usize)| {
                size == share || (self.tokens[id].end - from) as usize >= run_bytes
            };
            let Some((last, size)) = members.find(is_last) else { break };
            drop(members);
            let (to, next) = (self.tokens[last].end, self.tokens[last].next);
            if from > 0 {
                current =
                    self.index.insert_after(current, Run::new(String::new(), first, Summary::default()));
            }
            text[from as usize..to as usize].clone_into(&mut self.index.run_mut(current).text);
            self.shift(first, size, from.wrapping_neg());
            self.number(current, first, size);
            self.refresh_run(current, size, None);
            (first, from, count) = (next, to, count - size);
        }
    }

    /// Returns how many tokens `run` took from the run after it: all, or none.
    fn absorb_next(&mut self, run: RunId, count: usize) -> usize {
        let Some(next) = self.tokens.starting_at(self.index.run(run).first).nth(count) else { return 0 };
        let other = RunId(self.tokens[next].home);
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
            (token.home, token.rank) = (run.0, rank as u8);
            id = token.next;
        }
    }

    /// `text` is the extent of the run, if that is known.
    fn refresh_run(&mut self, id: RunId, count: usize, text: Option<Extent>) {
        let run = self.index.run_mut(id);
        if run.text.capacity() > 4 * run.text.len() + self.sizes.run_bytes {
            run.text.shrink_to_fit();
        }
        let tokens = self.tokens.starting_at(run.first).take(count).map(|id| &self.tokens[id]);
        run.summary = Summary::of(text.unwrap_or_else(|| Extent::of(&run.text)), tokens);
        self.index.refresh(id);
        self.upkeep += count as u64 + u64::from(self.index.height);
    }

    /// Records how far `looker` looked from a token, and returns whether the index must be told.
    #[inline]
    pub fn set_ahead(&mut self, id: TokenId, looker: Looker, distance: u32) -> bool {
        let distance = Distance::new(distance);
        std::mem::replace(&mut self.tokens[id].ahead[looker as usize], distance) != distance
    }

    /// The parser has looked at least `distance` past a token. This tells the index too.
    #[inline]
    pub fn raise_ahead(&mut self, id: TokenId, distance: u32) {
        let token = &mut self.tokens[id];
        if distance > token.ahead(Looker::Parser) {
            token.ahead[Looker::Parser as usize] = Distance::new(distance);
            let (run, reach) = (RunId(token.home), u32::from(token.rank) + 1 + token.ahead(Looker::Parser));
            if self.index.run_mut(run).summary.extend_reach(Looker::Parser, reach) {
                self.index.refresh(run);
                self.upkeep += u64::from(self.index.height);
            }
        }
    }

    /// Tells the index of changes to the faults and reach of `changed`, which are in order.
    pub fn reindex(&mut self, changed: &[TokenId]) {
        let mut done = None;
        for &id in changed {
            let run = RunId(self.tokens[id].home);
            if done.replace(run) != Some(run) {
                let summary = self.index.run(run).summary;
                self.refresh_run(run, summary.tokens as usize, Some(summary.text));
            }
        }
    }

    /// Clears what a repair left on a token. The index must be told.
    pub fn forget_repair(&mut self, id: TokenId) {
        if self.tokens[id].is(Marks::REPAIR) {
            self.faults.remove(&id);
            self.escapes.remove(&id);
            self.tokens[id].marks -= Marks::REPAIR;
            self.set_ahead(id, Looker::Repair, 0);
        }
    }

    /// Checks the runs and the index against the tokens.
    #[cfg(feature = "check")]
    pub fn check_runs(&self) -> Result<(), String> {
        let (mut before, mut runs) = (Summary::default(), 0);
        let mut next = self.token_at(0);
        while next != TokenId::NONE {
            let id = RunId(self.tokens[next].home);
            let run = self.index.run(id);
            let members = self.tokens.starting_at(next).take(run.summary.tokens as usize);
            let members: Vec<&Token> = members.map(|id| &self.tokens[id]).collect();
            let is_sound = run.first == next
                && (1..=self.sizes.run_tokens).contains(&members.len())
                && members
                    .iter()
                    .enumerate()
                    .all(|(rank, token)| token.home == id.0 && usize::from(token.rank) == rank)
                && members[members.len() - 1].end as usize == run.text.len()
                && run.summary == Summary::of(Extent::of(&run.text), members.iter().copied())
                && self.index.summary_before(id) == before;
            if !is_sound {
                return Err(format!("run {runs} disagrees with its tokens or with the index"));
            }
            (before, runs, next) = (before.then(&run.summary), runs + 1, members[members.len() - 1].next);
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

/// Gives `token` the place of a lexeme whose trivia starts at `at`, and returns its end.
#[inline]
fn place(token: &mut Token, at: u32, lexeme: &Lexeme) -> u32 {
    (token.start, token.mode) = (at + lexeme.trivia, lexeme.mode);
    token.end = token.start + lexeme.len;
    token.marks.set(Marks::HOLE, lexeme.is_hole);
    token.ahead[Looker::Lexer as usize] = Distance::new(lexeme.ahead);
    token.end
}
