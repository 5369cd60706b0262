//! Relexing, descent, backtracking, Skip, resumption, ReParseDone and repair. Knows no
//! particular language.

mod ahead;
mod backtrack;
mod budget;
mod build;
mod callers;
mod chains;
mod checkpoint;
mod choice;
mod cursor;
mod damage;
mod done;
mod earlier;
mod hindsight;
mod join;
mod log;
mod memo;
mod next;
mod open;
mod options;
mod parser;
mod pause;
#[cfg(feature = "check")]
pub(crate) mod probe;
mod refusal;
mod relex;
mod repair;
mod resume;
mod runs;
mod skip;
mod sprint;
mod strays;
mod trail;
mod trial;
mod work;

use std::cell::Cell;
use std::ops::Range;

use self::build::{Builder, Building};
use self::cursor::Fence;
pub(crate) use self::cursor::Unsettled;
use self::damage::Damage;
pub use self::log::StepKind;
pub(crate) use self::log::{Log, Subject};
pub(crate) use self::next::{expected_at, fits_at};
use self::parser::{Done, Parser, Run, Stop};
pub(crate) use self::relex::Edit;
use self::relex::{Cut, Relexer};
use self::resume::Start;
use self::runs::Goal;
pub use self::work::Work;
use crate::error::Error;
use crate::language::{Language, Program};
use crate::store::{LexerMode, Node, NodeKey, Sizes, Store, TokenId};

/// A thread keeps the buffers of its last parse, unless they have grown past this.
const RETAINED_BYTES: usize = 256 << 10;

/// What a parse or an edit did.
#[derive(Default)]
pub(crate) struct Report {
    pub work: Work,
    /// The bytes that were lexed differently.
    pub ranges: Vec<Range<usize>>,
    /// The ordinals of tokens whose ancestors or fields have changed.
    pub restructured: Vec<Range<u32>>,
    pub made_nodes: Vec<NodeKey>,
    pub made_tokens: Vec<TokenId>,
    pub removed_nodes: Vec<NodeKey>,
    /// They keep their slots until the caller releases them.
    pub removed_tokens: Vec<TokenId>,
    /// If the steps are to be traced.
    pub log: Option<Box<Log>>,
}

/// How an edit is to be parsed.
#[derive(Clone, Copy)]
pub(crate) struct Mode {
    /// The cursor is at the end of the last edit. Otherwise all is settled.
    pub follows_cursor: bool,
    /// The last parse was cancelled, so there is no tree to keep.
    pub parses_all: bool,
}

#[derive(Default)]
struct Scratch {
    relexer: Relexer,
    damage: Damage,
    run: Run,
    building: Building,
}

struct Engine<'a> {
    store: &'a mut Store,
    language: &'a Language,
    report: &'a mut Report,
    scratch: &'a mut Scratch,
    is_reparse: bool,
}

/// Lexes and parses a whole text.
pub(crate) fn parse(
    language: &Language,
    text: &str,
    sizes: Sizes,
    report: &mut Report,
) -> Result<Store, Error> {
    let mut lexer = language.lexer(text, true, LexerMode::default());
    let mut store = Store::new(text, sizes, |at| lexer.lexeme(at));
    report.work.bytes_lexed += lexer.bytes_read();
    report.work.tokens_lexed += u64::from(store.token_count());
    let may_sprint = report.log.is_none() && store.token_count() >= sizes.sprint_tokens;
    if !(may_sprint && sprint::parse(&mut store, language, &mut report.work)) {
        store.nodes.reserve(store.token_count() as usize / 2);
        store.root = Some(store.nodes.insert(Node::new(Program::TOP)));
        with_scratch(|scratch| {
            Engine { store: &mut store, language, report, scratch, is_reparse: false }.parse()
        })?;
    }
    report.work.position_steps += std::mem::take(&mut store.upkeep);
    Ok(store)
}

/// Applies `edits`, which are in order and do not overlap. If the parse passes its limit or is
/// cancelled, the text is still edited, and the tree is one error node.
pub(crate) fn edit(
    store: &mut Store,
    language: &Language,
    edits: &[Edit],
    (unsettled, mode): (&mut Unsettled, Mode),
    report: &mut Report,
) -> Result<(), Error> {
    let cursor = edits.last().filter(|_| mode.follows_cursor).map(|edit| edit.end);
    let cut = cursor.and_then(|cursor| Cut::after(store, cursor));
    let reopened = (!unsettled.is_empty()).then(|| unsettled.reopen_cuts(store, edits, cut));
    let moved = |offset: u32| (i64::from(offset) + edits.iter().map(Edit::growth).sum::<i64>()) as u32;
    let cut = cut.map(|cut| Cut { offset: moved(cut.offset), next_end: moved(cut.next_end) });
    let result = with_scratch(|scratch| {
        let Scratch { relexer, damage, .. } = scratch;
        damage.clear();
        (relexer.cut, relexer.has_cut) = (cut, false);
        relexer.relex(store, language, reopened.as_deref().unwrap_or(edits), damage, report);
        let cut = cut.filter(|_| relexer.has_cut).map(|cut| cut.offset);
        let fence = unsettled.take_in(store, damage, cursor.map(moved), cut);
        if mode.parses_all {
            damage.reopen(0, 0);
        }
        // The parser sees only kinds, so if they are all the same there is nothing to parse.
        let Some(change) = damage.start() else { return Ok(()) };
        let mut engine = Engine { store, language, report, scratch, is_reparse: true };
        match fence {
            Some(fence) if engine.reparse_up_to(fence, change, unsettled) => Ok(()),
            _ => engine.reparse(change),
        }
    });
    report.work.position_steps += std::mem::take(&mut store.upkeep);
    result
}

impl Engine<'_> {
    fn parse(&mut self) -> Result<(), Error> {
        let first = self.with_parser(|parser| parser.begin(Start::default(), Goal::End));
        // A pause takes back some steps, which would only confuse a trace.
        self.scratch.run.pause.due =
            if self.report.log.is_some() { usize::MAX } else { self.store.sizes.trail_events };
        self.with_builder(|builder, run| builder.begin(run, first));
        loop {
            let stop = self.with_parser(|parser| parser.parse());
            if !matches!(stop, Stop::Pause | Stop::Done(_)) || !self.find_path() {
                return Err(self.scratch.run.failure(self.language));
            }
            self.with_builder(|builder, run| builder.follow_path(run));
            if let Stop::Done(done) = stop {
                self.with_builder(|builder, run| builder.finish(run, done));
                self.report.work.steps += self.scratch.run.steps;
                return Ok(());
            }
            self.scratch.run.compact(self.store.sizes.trail_events);
        }
    }

    /// Returns whether the parse could be joined to the old tree.
    fn reparse_up_to(&mut self, fence: Fence, change: u32, unsettled: &mut Unsettled) -> bool {
        for fence in fence.with_retreats(self.store, change) {
            self.scratch.damage.distrust(fence.at..fence.after_cursor + 1);
            let start = Start::for_change(self.store, self.language.program(), change.min(fence.at));
            if self.run_from(start, Goal::Fence(fence)) {
                let run = &self.scratch.run;
                if run.has_met_fence || run.state.at.max(run.failures.furthest) >= fence.at {
                    unsettled.add_fence(self.store, fence);
                }
                return true;
            }
        }
        false
    }

    fn reparse(&mut self, change: u32) -> Result<(), Error> {
        let start = Start::for_change(self.store, self.language.program(), change);
        if self.run_from(start, Goal::End) {
            return Ok(());
        }
        // Reuse can cost steps that a fresh parse does not take, and must not decide the outcome.
        self.scratch.damage.distrust(0..u32::MAX);
        self.scratch.damage.end = u32::MAX;
        if !self.scratch.run.budget.is_cancelled && self.run_from(Start::default(), Goal::End) {
            return Ok(());
        }
        let error = self.scratch.run.failure(self.language);
        let first = self.with_parser(|parser| parser.begin(Start::default(), Goal::End));
        self.with_parser(|parser| parser.give_up());
        self.find_path();
        self.build(first, Done::AtEnd);
        Err(error)
    }

    /// Returns `false` if the parse passed its limit or was cancelled.
    fn run_from(&mut self, start: Start, goal: Goal) -> bool {
        match self.with_parser(|parser| parser.parse_from(start, goal)) {
            (Stop::Done(done), first) if self.find_path() => {
                self.build(first, done);
                true
            }
            _ => false,
        }
    }

    fn find_path(&mut self) -> bool {
        self.with_builder(|builder, run| builder.find_path(&run.trail, run.budget.events())).is_ok()
    }

    fn build(&mut self, first: TokenId, done: Done) {
        self.with_builder(|builder, run| {
            builder.begin(run, first);
            builder.reserve(done);
            builder.follow_path(run);
            builder.finish(run, done);
        });
    }

    fn with_parser<T>(&mut self, action: impl FnOnce(&mut Parser) -> T) -> T {
        let Scratch { run, damage, .. } = &mut *self.scratch;
        let (damage, Report { work, log, .. }) = (self.is_reparse.then_some(damage), &mut *self.report);
        action(&mut Parser::new((self.store, self.language), run, damage, work, log.as_deref_mut()))
    }

    fn with_builder<T>(&mut self, action: impl FnOnce(&mut Builder, &Run) -> T) -> T {
        let (program, is_reparse, state) =
            (self.language.program(), self.is_reparse, &mut self.scratch.building);
        action(
            &mut Builder { store: self.store, program, report: self.report, is_reparse, state },
            &self.scratch.run,
        )
    }
}

fn with_scratch<T>(action: impl FnOnce(&mut Scratch) -> Result<T, Error>) -> Result<T, Error> {
    thread_local!(static SCRATCH: Cell<Option<Box<Scratch>>> = const { Cell::new(None) });
    let mut scratch = SCRATCH.try_with(Cell::take).ok().flatten().unwrap_or_default();
    // After an error the buffers may hold half a parse.
    let result = action(&mut scratch)?;
    let bytes =
        scratch.relexer.retained_bytes() + scratch.building.retained_bytes() + scratch.run.retained_bytes();
    if bytes <= RETAINED_BYTES {
        SCRATCH.try_with(|slot| slot.set(Some(scratch))).ok();
    }
    Ok(result)
}
