//! Runs the program on threads, without a trail and without building anything.
//!
//! The simulator follows all the alternatives that fit a token side by side, and so never backtracks. It
//! closes no choice, and it gives up on a token that takes too many operations. So it only estimates what the
//! parser would do, but it gives the same estimate for the same stack and the same tokens.

use bumpalo::Bump;
use bumpalo::collections::Vec;

use super::problem::Step;
use super::stack_view::StackView;
use super::thread::{Call, Link, Place, Round, Thread, values};
use crate::ids::{Kind, RoutineId};
use crate::language::{Action, Candidate, Kinds, Pc, Prediction, Program, Storage};
use crate::store::{Expected, Store};

/// How many operations may be run to match one token, or to reach one element that must be invented.
pub const FUEL: u64 = 2048;
/// What a token gets on top of that for each thread that tries it.
const FUEL_PER_THREAD: u64 = 256;
/// How many threads are kept after each token.
const WIDTH: usize = 64;

pub struct Simulator<'a> {
    pub store: &'a Store,
    pub program: &'a Program,
    pub kinds: &'a Kinds,
    pub stack: StackView<'a>,
    pub bump: &'a Bump,
    /// How many operations have been simulated.
    pub steps: u64,
    /// It starts as [`FUEL`], and halves whenever it runs out. Otherwise each trial of a repair would climb
    /// as far through a deep stack as the first.
    fuel: u64,
    pending: Vec<'a, Thread<'a>>,
    round: Round,
    /// The calls of this round that other threads may wait for.
    calls: Vec<'a, (RoutineId, &'a Call<'a>)>,
}

/// What to add to the script of a thread while it matches a token.
#[derive(Clone, Copy, PartialEq)]
pub enum Recording {
    /// The operations up to the token, and the token.
    Match,
    /// The same, but with the token as a missing one.
    Invention,
    Nothing,
    /// Nothing, and threads share their [calls](Call). Such threads can only be advanced in this way from
    /// then on.
    Shared,
}

/// What becomes of one thread at a token.
pub enum Progress {
    Matched,
    Failed,
    /// It stands at a decision, several of whose alternatives fit.
    Forked(Candidate),
    /// It is about to return from a call for which others are waiting.
    Released,
}

impl Recording {
    #[inline(always)]
    fn keeps_script(self) -> bool {
        matches!(self, Recording::Match | Recording::Invention)
    }
}

impl<'a> Simulator<'a> {
    pub fn new(
        store: &'a Store,
        program: &'a Program,
        kinds: &'a Kinds,
        stack: StackView<'a>,
        bump: &'a Bump,
    ) -> Self {
        let pending = Vec::with_capacity_in(4 * WIDTH, bump);
        let (round, calls) = (Round::default(), Vec::new_in(bump));
        Simulator { store, program, kinds, stack, bump, steps: 0, fuel: FUEL, pending, round, calls }
    }

    /// Adds to `matched` the threads that follow from `threads` by matching a token of `kind`. They come in
    /// the order in which the parser would try them.
    pub fn advance(
        &mut self,
        threads: &[Thread<'a>],
        kind: Kind,
        recording: Recording,
        matched: &mut Vec<'a, Thread<'a>>,
    ) {
        let program = self.program;
        self.round.0 += 1;
        self.calls.clear();
        self.pending.clear();
        self.pending.extend(threads.iter().rev());
        let allowance = self.fuel + FUEL_PER_THREAD * threads.len() as u64;
        let mut fuel = allowance;
        while let Some(mut thread) = self.pending.pop().filter(|_| matched.len() < WIDTH) {
            // The two arms mean the same. The first gets a copy of `follow` with the recording compiled out.
            let progress = match recording {
                Recording::Shared => self.follow(&mut thread, kind, Recording::Shared, &mut fuel),
                _ => self.follow(&mut thread, kind, recording, &mut fuel),
            };
            match progress {
                Progress::Matched if matched.iter().any(|other| other.has_same_future(&thread)) => {}
                Progress::Matched => matched.push(thread),
                Progress::Failed => {}
                Progress::Released => self.release(thread),
                Progress::Forked(first) => {
                    let from = self.pending.len();
                    let candidates = std::iter::successors(Some(first), |&one| program.candidate(one).1);
                    let fork = |one| Thread { pc: program.candidate(one).0, ..thread };
                    self.pending.extend(candidates.take(2 * WIDTH).map(fork));
                    self.pending[from..].reverse();
                }
            }
        }
        self.pay(allowance, fuel);
    }

    /// The common case of [`Simulator::advance`]: one thread, and no recording. It stops where there would be
    /// more.
    #[inline(always)]
    pub fn advance_alone(&mut self, thread: &mut Thread<'a>, kind: Kind) -> Progress {
        let allowance = self.fuel + FUEL_PER_THREAD;
        let mut fuel = allowance;
        let progress = self.follow(thread, kind, Recording::Nothing, &mut fuel);
        self.pay(allowance, fuel);
        progress
    }

    /// Takes the shortest way to the end of the text, as far as the next element that it has to invent. It
    /// stands still at the end of the start rule, and gives `None` if the fuel runs out.
    pub fn invent_next(&mut self, mut thread: Thread<'a>, fuel: &mut u64) -> Option<Thread<'a>> {
        let program = self.program;
        let must_invent = |action| match action {
            Action::Call(id) => {
                program[id].missing_kind.is_some() && program.notes(program[id].entry).shortest > 0
            }
            other => matches!(other, Action::Token(_)),
        };
        loop {
            *fuel = fuel.checked_sub(1)?;
            self.steps += 1;
            let (pc, op) = (thread.pc, program[thread.pc]);
            match op.action {
                Action::Accept => return Some(thread),
                Action::Decide { .. } => thread.pc = self.shortest_alternative(pc)?,
                action if must_invent(action) => {
                    self.record(&mut thread, Step::Invent(pc), Recording::Match);
                    return Some(Thread { pc: op.next, ..thread });
                }
                _ => self.run(&mut thread, Recording::Match),
            }
        }
    }

    /// If the text could end here, goes back to the start of the outermost rule under way that begins with a
    /// repetition. Without that, a `return` at the top level of Lua would leave no place for the rest of the
    /// text.
    pub fn reopen_list(&mut self, mut thread: Thread<'a>) -> Option<Thread<'a>> {
        let program = self.program;
        let mut outermost = None;
        for _ in 0..FUEL {
            self.steps += 1;
            let entry = program.routine_at(thread.pc).entry;
            match (program[thread.pc].action, program[entry].action) {
                (Action::Accept, _) => return outermost,
                (Action::Token(_), _) => break,
                (Action::Decide { .. }, _) => thread.pc = self.shortest_alternative(thread.pc)?,
                (Action::Return, Action::Call(first)) if program[first].storage == Storage::List => {
                    outermost = Some(Thread { pc: entry, ..thread });
                    self.run(&mut thread, Recording::Match);
                }
                _ => self.run(&mut thread, Recording::Match),
            }
        }
        None
    }

    /// How `threads` could go on, in the form that the tree keeps with an error.
    pub fn expected(&mut self, threads: &[Thread<'a>]) -> Expected {
        let mut places = Vec::with_capacity_in(16, self.bump);
        let tokens = self.next_tokens_by(threads, &mut places);
        places.sort_unstable();
        places.dedup();
        Expected { tokens: tokens[..].into(), places: places.iter().map(|&place| place as u16).collect() }
    }

    /// The tokens that could come next, in the order of their kinds. A soft token is left out if the token
    /// that it can stand for is there.
    pub fn next_tokens(&mut self, threads: &[Thread<'a>]) -> Vec<'a, Kind> {
        self.next_tokens_by(threads, &mut Vec::with_capacity_in(16, self.bump))
    }

    /// Those of the next tokens that could separate what `threads` have matched from another item.
    pub fn next_separators(&mut self, threads: &[Thread<'a>]) -> Vec<'a, Kind> {
        let mut tokens = self.next_tokens(threads);
        tokens.retain(|&kind| self.program.neighbours.may_separate(kind));
        tokens
    }

    /// Also adds to `places` the operations that would match those tokens, or lead to them.
    fn next_tokens_by(&mut self, threads: &[Thread<'a>], places: &mut Vec<usize>) -> Vec<'a, Kind> {
        let (Program { first, exits, .. }, kinds) = (self.program, self.kinds);
        let mut all = Vec::with_capacity_in(64, self.bump);
        for mut thread in threads.iter().copied() {
            let from = places.len();
            for _ in 0..self.fuel.max(FUEL_PER_THREAD) {
                self.steps += 1;
                places.push(thread.pc.index());
                if !first.can_end(thread.pc.index()) {
                    break;
                }
                self.leave(&mut thread);
            }
            all.extend(first.along(&places[from..], exits));
        }
        all.sort_unstable();
        all.dedup();
        let is_implied = |kind| {
            kinds.is_hole(kind)
                || kinds.target(kind) != kind && all.binary_search(&kinds.target(kind)).is_ok()
        };
        let mut tokens = Vec::with_capacity_in(all.len(), self.bump);
        tokens.extend(all.iter().copied().filter(|&kind| kind != Kind::INVALID && !is_implied(kind)));
        tokens
    }

    /// Whether the token that `thread` has just invented starts a node. That costs more, because in `(a))`
    /// the last `)` is stray, and no empty `()` was meant.
    pub fn has_invented_opener(&self, thread: Thread) -> bool {
        let Some(&Step::Run(before)) = values(thread.script).nth(1) else { return false };
        let Action::Call(routine) = self.program[before].action else { return false };
        self.program[routine].kind.is_some() && !self.program[routine].wraps_operand
    }

    /// For how many elements the last invention of `thread` counts. A rule that takes several tokens counts
    /// twice, because `function a b() end` lacks a dot, and not a whole body.
    pub fn size_of_invention(&self, thread: Thread) -> usize {
        let Some(&Step::Invent(pc)) = values(thread.script).next() else { return 1 };
        let Action::Call(routine) = self.program[pc].action else { return 1 };
        self.program.notes(self.program[routine].entry).shortest.min(2) as usize
    }

    pub fn is_at_end(&self, thread: Thread) -> bool {
        self.program[thread.pc].action == Action::Accept
    }

    /// Returns from the innermost call of `thread`.
    #[inline(always)]
    pub fn leave(&mut self, thread: &mut Thread<'a>) {
        if let Some(call) = thread.calls {
            thread.pc = call.next;
            thread.calls = call.outer;
        } else {
            let Place { frame, pc } = self.stack.continuation(thread.frame);
            thread.pc = pc;
            thread.frame = frame;
        }
    }

    #[inline(always)]
    pub fn record(&self, thread: &mut Thread<'a>, step: Step, recording: Recording) {
        if recording.keeps_script() {
            thread.script = Some(self.bump.alloc(Link { value: step, before: thread.script }));
        }
    }

    #[inline(always)]
    fn pay(&mut self, allowance: u64, left: u64) {
        self.steps += allowance - left;
        self.fuel >>= u8::from(left == 0);
    }

    /// Runs one thread until it has matched a token of `kind`, has failed, or has to fork.
    #[inline(always)]
    fn follow(
        &mut self,
        thread: &mut Thread<'a>,
        kind: Kind,
        recording: Recording,
        fuel: &mut u64,
    ) -> Progress {
        let program = self.program;
        while *fuel > 0 {
            *fuel -= 1;
            let pc = thread.pc;
            if !program.first.contains(pc.index(), kind) {
                let may_return = program.exits.contains(pc.index(), kind)
                    && program.follow.contains(program.notes(pc).routine.index(), kind);
                if !may_return {
                    break;
                }
                // The rest of this call matches nothing, so only a script needs its operations.
                if !recording.keeps_script() {
                    if thread.calls.is_some_and(Call::is_shared) {
                        return Progress::Released;
                    }
                    self.leave(thread);
                    continue;
                }
            }
            match program[pc].action {
                Action::Token(_) | Action::Accept => {
                    let step =
                        if recording == Recording::Invention { Step::Invent(pc) } else { Step::Run(pc) };
                    self.record(thread, step, recording);
                    thread.pc = program[pc].next;
                    return Progress::Matched;
                }
                Action::Decide { row } => match program.predict(row, kind) {
                    Prediction::Only(alternative) => thread.pc = alternative,
                    Prediction::None => break,
                    Prediction::Several(first) => return Progress::Forked(first),
                },
                // A call that may match nothing could return before all its callers are waiting.
                Action::Call(routine)
                    if recording == Recording::Shared
                        && !program.exits.contains(program[routine].entry.index(), kind) =>
                {
                    if let Some((_, call)) = self.calls.iter().find(|(called, _)| *called == routine) {
                        let value = Thread { pc: program[pc].next, ..*thread };
                        call.waiting.set(Some(self.bump.alloc(Link { value, before: call.waiting.get() })));
                        break;
                    }
                    self.run(thread, recording);
                    self.calls.extend(thread.calls.map(|call| (routine, call)));
                }
                _ => self.run(thread, recording),
            }
        }
        Progress::Failed
    }

    /// Returns from a shared call. `thread` goes on first, and then those that waited, in the order in which
    /// they came.
    fn release(&mut self, mut thread: Thread<'a>) {
        let call = thread.calls.expect("only a thread's own call is shared");
        if call.returned_in.replace(self.round) != self.round {
            self.pending.extend(values(call.waiting.get()));
            self.leave(&mut thread);
            self.pending.push(thread);
        }
    }

    /// Runs an operation that neither reads a token nor decides.
    #[inline(always)]
    fn run(&mut self, thread: &mut Thread<'a>, recording: Recording) {
        let (pc, program) = (thread.pc, self.program);
        thread.pc = program[pc].next;
        match program[pc].action {
            Action::Call(routine) => {
                thread.calls = Some(self.bump.alloc(Call::new(thread.pc, thread.calls)));
                thread.pc = program[routine].entry;
            }
            Action::Return => self.leave(thread),
            Action::Iterate { .. } => {}
            _ => return,
        }
        self.record(thread, Step::Run(pc), recording);
    }

    fn shortest_alternative(&self, decision: Pc) -> Option<Pc> {
        let alternatives = self.program.notes(decision).alternatives.iter().copied();
        alternatives.min_by_key(|&start| self.program.notes(start).shortest)
    }
}
