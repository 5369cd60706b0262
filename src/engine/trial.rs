//! Tries out a repair without building anything. A trial follows the tables but closes no choice,
//! and has little fuel, so it is a guess; it is the same guess for the same stack and tokens.

use bumpalo::Bump;
use bumpalo::collections::Vec;

use super::parser::Parser;
use super::trail::{EventId, FrameId};
use crate::language::{Action, Candidate, Pc, Prediction, Program, Storage};
use crate::store::{Expected, Kind};

/// The operations that a trial may run for one token or one missing element.
pub(super) const FUEL: u64 = 2048;
/// What it gets on top for each way that it follows.
const FUEL_PER_THREAD: u64 = 256;
/// How many ways of matching the same tokens a trial follows.
const WIDTH: usize = 64;
/// Two threads are taken to differ unless they share all but this many calls.
const COMPARED_CALLS: usize = 16;

/// A state of the parser that shares the frames of the real one.
#[derive(Clone, Copy)]
pub(super) struct Thread<'b> {
    pub arrival: EventId,
    pub pc: Pc,
    pub frame: FrameId,
    /// The calls made on top of `frame`.
    pub calls: Option<&'b Link<'b, Pc>>,
    /// What the real parser must do to get here, last step first.
    pub script: Option<&'b Link<'b, Step>>,
}

pub(super) struct Link<'b, T> {
    pub value: T,
    pub before: Option<&'b Link<'b, T>>,
}

#[derive(Clone, Copy)]
pub(super) enum Step {
    Run(Pc),
    /// Put a missing element in place of this token or call.
    Invent(Pc),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Script {
    Record,
    /// Record, with the token itself as missing.
    Invent,
    Keep,
}

/// What becomes of a thread at a token.
pub(super) enum Outcome {
    Matched,
    Failed,
    /// It stands at a decision.
    Forked(Candidate),
}

pub(super) struct Trials<'p, 'a, 'b> {
    pub parser: &'p mut Parser<'a>,
    pub bump: &'b Bump,
    /// The depth of the outermost node that any trial left.
    pub outermost_left: i32,
    /// It halves whenever it runs out, or each of a repair's trials would climb through a deep chain.
    fuel: u64,
    forks: Vec<'b, Thread<'b>>,
}

impl Thread<'_> {
    /// Without merging, the readings of a few ambiguous items would crowd out those of the next.
    #[inline]
    pub fn has_same_future(&self, other: &Self) -> bool {
        if (self.pc, self.frame, self.arrival) != (other.pc, other.frame, other.arrival) {
            return false;
        }
        let (mut ours, mut theirs) = (self.calls, other.calls);
        for _ in 0..COMPARED_CALLS {
            match (ours, theirs) {
                (Some(one), Some(two)) if std::ptr::eq(one, two) => return true,
                (Some(one), Some(two)) if one.value == two.value => (ours, theirs) = (one.before, two.before),
                _ => return ours.is_none() && theirs.is_none(),
            }
        }
        false
    }
}

impl<'p, 'a, 'b> Trials<'p, 'a, 'b> {
    pub fn new(parser: &'p mut Parser<'a>, bump: &'b Bump) -> Self {
        Trials {
            parser,
            bump,
            outermost_left: i32::MAX,
            fuel: FUEL,
            forks: Vec::with_capacity_in(4 * WIDTH, bump),
        }
    }

    /// Adds to `matched` the threads that follow from `threads` by matching a token of `kind`.
    pub fn advance(
        &mut self,
        threads: &[Thread<'b>],
        kind: Kind,
        script: Script,
        matched: &mut Vec<'b, Thread<'b>>,
    ) {
        let program = self.parser.program;
        self.forks.clear();
        self.forks.extend(threads.iter().rev());
        let allowance = self.fuel + FUEL_PER_THREAD * threads.len() as u64;
        let mut fuel = allowance;
        while let Some(mut thread) = self.forks.pop().filter(|_| matched.len() < WIDTH) {
            let outcome = match script {
                Script::Keep => self.follow(&mut thread, kind, Script::Keep, &mut fuel),
                _ => self.follow(&mut thread, kind, script, &mut fuel),
            };
            match outcome {
                Outcome::Matched if matched.iter().any(|other| other.has_same_future(&thread)) => {}
                Outcome::Matched => matched.push(thread),
                Outcome::Failed => {}
                Outcome::Forked(first) => {
                    let from = self.forks.len();
                    let candidates = std::iter::successors(Some(first), |&one| program.candidate(one).1);
                    let fork = |one| Thread { pc: program.candidate(one).0, ..thread };
                    self.forks.extend(candidates.take(2 * WIDTH).map(fork));
                    self.forks[from..].reverse();
                }
            }
        }
        self.pay(allowance, fuel);
    }

    /// As [`Trials::advance`] for one thread that keeps its script, but stops where that forks.
    #[inline(always)]
    pub fn advance_alone(&mut self, thread: &mut Thread<'b>, kind: Kind) -> Outcome {
        let allowance = self.fuel + FUEL_PER_THREAD;
        let mut fuel = allowance;
        let outcome = self.follow(thread, kind, Script::Keep, &mut fuel);
        self.pay(allowance, fuel);
        outcome
    }

    #[inline(always)]
    fn pay(&mut self, allowance: u64, left: u64) {
        self.parser.work.repair_steps += allowance - left;
        self.fuel >>= u8::from(left == 0);
    }

    #[inline(always)]
    fn follow(&mut self, thread: &mut Thread<'b>, kind: Kind, script: Script, fuel: &mut u64) -> Outcome {
        let program = self.parser.program;
        while *fuel > 0 {
            *fuel -= 1;
            let pc = thread.pc;
            if !program.first.contains(pc.index(), kind) {
                if !program.exits.contains(pc.index(), kind)
                    || !program.follow.contains(program.notes(pc).routine.index(), kind)
                {
                    break;
                } else if script == Script::Keep {
                    self.leave(thread);
                    continue;
                }
            }
            match program[pc].action {
                Action::Token(_) | Action::Accept => {
                    let step = if script == Script::Invent { Step::Invent(pc) } else { Step::Run(pc) };
                    self.record(thread, step, script);
                    thread.pc = program[pc].next;
                    return Outcome::Matched;
                }
                Action::Decide { row } => match program.predict(row, kind) {
                    Prediction::Only(alternative) => thread.pc = alternative,
                    Prediction::None => break,
                    Prediction::Several(first) => return Outcome::Forked(first),
                },
                _ => self.run(thread, script),
            }
        }
        Outcome::Failed
    }

    /// Takes the shortest way to finish, as far as the next element that it has to invent.
    /// Gives `None` when the fuel runs out, and stands still at the end of the start rule.
    pub fn complete_one(&mut self, mut thread: Thread<'b>, fuel: &mut u64) -> Option<Thread<'b>> {
        let program = self.parser.program;
        let is_invented = |action| match action {
            Action::Call(id) => {
                program[id].missing_kind.is_some() && program.notes(program[id].entry).shortest > 0
            }
            other => matches!(other, Action::Token(_)),
        };
        loop {
            *fuel = fuel.checked_sub(1)?;
            self.parser.work.repair_steps += 1;
            let (pc, op) = (thread.pc, program[thread.pc]);
            match op.action {
                Action::Accept => return Some(thread),
                Action::Decide { .. } => thread.pc = self.shortest_alternative(pc)?,
                action if is_invented(action) => {
                    self.record(&mut thread, Step::Invent(pc), Script::Record);
                    return Some(Thread { pc: op.next, ..thread });
                }
                _ => self.run(&mut thread, Script::Record),
            }
        }
    }

    /// If nothing is owed: the start of the outermost rule under way that begins with a repetition.
    /// Without that, a `return` at the top level of Lua would leave no place for the rest of the text.
    pub fn reopen_list(&mut self, mut thread: Thread<'b>) -> Option<Thread<'b>> {
        let (program, mut outermost) = (self.parser.program, None);
        for _ in 0..FUEL {
            self.parser.work.repair_steps += 1;
            let entry = program.routine_at(thread.pc).entry;
            match (program[thread.pc].action, program[entry].action) {
                (Action::Accept, _) => return outermost,
                (Action::Token(_), _) => break,
                (Action::Decide { .. }, _) => thread.pc = self.shortest_alternative(thread.pc)?,
                (Action::Return, Action::Call(first)) if program[first].storage == Storage::List => {
                    outermost = Some(Thread { pc: entry, ..thread });
                    self.run(&mut thread, Script::Record);
                }
                _ => self.run(&mut thread, Script::Record),
            }
        }
        None
    }

    fn shortest_alternative(&self, decision: Pc) -> Option<Pc> {
        let program = self.parser.program;
        program
            .notes(decision)
            .alternatives
            .iter()
            .copied()
            .min_by_key(|&start| program.notes(start).shortest)
    }

    /// The tokens that could come next, in the order of their kinds. A soft token is left out
    /// where the one that it stands for will do.
    pub fn expected(&mut self, threads: &[Thread<'b>]) -> Expected {
        let (Program { first, exits, .. }, kinds) = (self.parser.program, self.parser.kinds);
        let (mut sets, mut all) =
            (Vec::with_capacity_in(16, self.bump), Vec::with_capacity_in(64, self.bump));
        for mut thread in threads.iter().copied() {
            let from = sets.len();
            for _ in 0..self.fuel.max(FUEL_PER_THREAD) {
                self.parser.work.repair_steps += 1;
                sets.push(thread.pc.index());
                if !first.can_end(thread.pc.index()) {
                    break;
                }
                self.leave(&mut thread);
            }
            all.extend(first.along(&sets[from..], exits));
        }
        all.sort_unstable();
        all.dedup();
        let is_implied = |kind| {
            kinds.is_hole(kind)
                || kinds.target(kind) != kind && all.binary_search(&kinds.target(kind)).is_ok()
        };
        let tokens = all.iter().copied().filter(|&kind| kind != Kind::INVALID && !is_implied(kind)).collect();
        sets.sort_unstable();
        sets.dedup();
        Expected { tokens, places: sets.iter().map(|&place| place as u16).collect() }
    }

    /// Whether the last invented token starts a node. In `(a))`, the last `)` is stray, and no
    /// empty `()` was meant.
    pub fn has_invented_opener(&self, thread: Thread) -> bool {
        let program = self.parser.program;
        let Some(Step::Run(before)) = thread.script.and_then(|last| last.before).map(|link| link.value)
        else {
            return false;
        };
        matches!(program[before].action, Action::Call(routine) if program[routine].kind.is_some() && !program[routine].wraps_operand)
    }

    /// A rule that takes several tokens counts twice. `function a b() end` lacks a dot, and not a whole
    /// body.
    pub fn size_of_invention(&self, thread: Thread) -> usize {
        let program = self.parser.program;
        let Some(Step::Invent(pc)) = thread.script.map(|last| last.value) else { return 1 };
        let Action::Call(routine) = program[pc].action else { return 1 };
        program.notes(program[routine].entry).shortest.min(2) as usize
    }

    /// Runs an operation that neither reads a token nor decides.
    #[inline(always)]
    fn run(&mut self, thread: &mut Thread<'b>, script: Script) {
        let (pc, program) = (thread.pc, self.parser.program);
        thread.pc = program[pc].next;
        match program[pc].action {
            Action::Call(routine) => {
                thread.calls = Some(self.bump.alloc(Link { value: thread.pc, before: thread.calls }));
                thread.pc = program[routine].entry;
            }
            Action::Return => self.leave(thread),
            Action::Iterate { .. } => {}
            _ => return,
        }
        self.record(thread, Step::Run(pc), script);
    }

    #[inline(always)]
    pub fn leave(&mut self, thread: &mut Thread<'b>) {
        if let Some(call) = thread.calls {
            (thread.pc, thread.calls) = (call.value, call.before);
            return;
        }
        let caller = self.parser.caller(thread.frame);
        let frame = self.parser.frame(thread.frame);
        if frame.storage != Storage::Elided {
            self.outermost_left = self.outermost_left.min(frame.depth);
        }
        (thread.pc, thread.frame) = (self.parser.program[frame.call].next, caller);
    }

    #[inline(always)]
    pub fn record(&self, thread: &mut Thread<'b>, step: Step, script: Script) {
        if script != Script::Keep {
            thread.script = Some(self.bump.alloc(Link { value: step, before: thread.script }));
        }
    }
}
