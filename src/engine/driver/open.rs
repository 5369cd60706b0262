//! Lexes and parses a whole text.

use super::attempt::{Attempt, Outcome};
use super::edit::ReparseState;
use super::recovery::Goal;
use super::workspace::Workspace;
use crate::engine::build::Target;
use crate::engine::descent::Parser;
use crate::engine::fast_path::FastPath;
use crate::engine::machine::Context;
use crate::engine::repair::{KnownRepairs, Repairer};
use crate::engine::report::Report;
use crate::engine::reuse::Start;
use crate::engine::reuse::done::Meeting;
use crate::error::Error;
use crate::ids::LexerMode;
use crate::language::{Language, Program};
use crate::store::{Node, Ordinal, Sizes, Store};

/// A first parse by the parser, which takes turns with the fast path and with the builder. Both of those
/// change the store, so the parser lets go of it between turns.
struct FirstParse<'a> {
    store: &'a mut Store,
    language: &'a Language,
    workspace: &'a mut Workspace,
    repairs: &'a mut KnownRepairs,
    report: &'a mut Report,
    fast_path: Option<FastPath<'a>>,
    /// The fast path is not asked before this token.
    fast_path_from: Ordinal,
    /// The length of trail at which the builder gets its turn.
    long_trail: usize,
}

pub fn open(
    language: &Language,
    text: &str,
    sizes: Sizes,
    state: &mut ReparseState,
    report: &mut Report,
) -> Result<Store, Error> {
    let mut store = lex(language, text, sizes, report)?;
    let is_worth_it = report.trace.is_none() && store.token_count() >= sizes.fast_path_tokens;
    let mut fast_path = if is_worth_it { FastPath::new(language, &store) } else { None };
    if !fast_path.as_mut().is_some_and(|fast_path| fast_path.parse_text(&mut store, &mut report.work)) {
        let fast_path = fast_path.filter(|fast_path| fast_path.ready_from() < Ordinal::MAX);
        let has_help = fast_path.is_some();
        match FirstParse::run(&mut store, language, fast_path, &mut state.repairs, report) {
            // The fast path is charged for more steps than the parser would take, and that must not decide
            // the outcome.
            Err(error) if has_help && !error.is_cancelled() => {
                store = lex(language, text, sizes, report)?;
                FirstParse::run(&mut store, language, None, &mut state.repairs, report)?;
            }
            result => result?,
        }
    }
    report.work.position_steps += std::mem::take(&mut store.upkeep);
    Ok(store)
}

fn lex(language: &Language, text: &str, sizes: Sizes, report: &mut Report) -> Result<Store, Error> {
    let mut lexer = language.lexer(text, true, LexerMode::default());
    let store = Store::new(text, sizes, |at| lexer.lexeme(at), || language.limits().is_cancelled());
    report.work.bytes_lexed += lexer.bytes_read();
    let store = store.ok_or_else(Error::cancelled)?;
    report.work.tokens_lexed += u64::from(store.token_count());
    Ok(store)
}

impl FirstParse<'_> {
    fn run(
        store: &mut Store,
        language: &Language,
        fast_path: Option<FastPath>,
        repairs: &mut KnownRepairs,
        report: &mut Report,
    ) -> Result<(), Error> {
        store.nodes.reserve((store.token_count() as usize / 2).saturating_sub(store.nodes.len()));
        store.root = Some(store.nodes.insert(Node::new(Program::TOP)));
        // Going back to build takes back some steps, which would only confuse a trace.
        let long_trail = if report.trace.is_some() { usize::MAX } else { store.sizes.trail_events };
        let fast_path_from = fast_path.as_ref().map_or(Ordinal::MAX, FastPath::ready_from);
        Workspace::with(|workspace| {
            // All the nodes of the fast path may be skipped, but they are no tree that the parser could stop
            // in.
            workspace.old_tree.damage.clear();
            workspace.old_tree.damage.add_rest(Ordinal(store.token_count()));
            FirstParse { store, language, workspace, repairs, report, fast_path, fast_path_from, long_trail }
                .take_turns()
        })
    }

    fn take_turns(mut self) -> Result<(), Error> {
        let mut attempt = self.begin();
        let meeting = loop {
            let (mut parser, mut repairer) = self.parser();
            match attempt.run(&mut parser, &mut repairer) {
                Outcome::ForFastPath => self.let_fast_path_run(attempt.recovery.after_repair()),
                Outcome::BuildSoFar(calls) => {
                    self.build()?;
                    // The calls are copied at each turn, so in a deep text the turns must be longer.
                    self.long_trail = self.store.sizes.trail_events.max(2 * calls.len());
                    self.workspace.machine.restart_trail(calls);
                    attempt.set_checkpoint(&self.workspace.machine);
                }
                Outcome::Done(meeting) => break meeting,
                Outcome::OutOfSteps => return Err(self.workspace.limit_error(self.language)),
                _ => unreachable!("a first parse has no cursor and no question, and always has a checkpoint"),
            }
        };
        self.finish(meeting)
    }

    fn begin(&mut self) -> Attempt {
        let mut attempt = Attempt::first(&mut self.parser().0, Start::default(), Goal::End);
        let (workspace, mut target) = self.target();
        attempt.set_checkpoint(&workspace.machine);
        workspace.builder.begin(&mut target, &workspace.machine.stack, attempt.start, attempt.first_token);
        self.workspace.machine.budget.charge(self.fast_path.as_ref().map_or(0, FastPath::steps_as_parser));
        attempt
    }

    /// Errors often come in a row, so the parser goes on by itself for some tokens after a repair.
    fn let_fast_path_run(&mut self, after_repair: Ordinal) {
        let (machine, fast_path) =
            (&mut self.workspace.machine, self.fast_path.as_mut().expect("the parser was told of it"));
        self.fast_path_from = after_repair + self.store.sizes.fast_path_margin;
        if machine.state.at >= self.fast_path_from {
            let charged = fast_path.steps_as_parser();
            fast_path.parse_ahead(self.store, machine.state.pc, machine.state.at, &mut self.report.work);
            machine.budget.charge(fast_path.steps_as_parser() - charged);
            self.fast_path_from = fast_path.ready_from();
        }
    }

    fn build(&mut self) -> Result<(), Error> {
        let language = self.language;
        let (workspace, mut target) = self.target();
        if workspace.builder.find_path(&workspace.machine).is_err() {
            return Err(workspace.limit_error(language));
        }
        workspace.builder.follow_path(&mut target, &workspace.machine);
        Ok(())
    }

    fn finish(mut self, meeting: Meeting) -> Result<(), Error> {
        self.build()?;
        let (workspace, mut target) = self.target();
        workspace.builder.finish(&mut target, &workspace.machine, meeting, &[]);
        self.report.work.steps += self.workspace.machine.budget.spent();
        // These are the phantoms of empty nodes that the fast path made in vain.
        self.report.removed_tokens.drain(..).for_each(|token| self.store.tokens.release(token));
        Ok(())
    }

    fn parser(&mut self) -> (Parser<'_>, Repairer<'_>) {
        let Workspace { machine, old_tree, search_buffers, .. } = self.workspace;
        let cx = Context::new(self.store, self.language, &mut self.report.work);
        let old_tree = self.fast_path.is_some().then_some(old_tree);
        let mut parser = Parser::new(cx, machine, old_tree, self.report.trace.as_deref_mut());
        parser.long_trail = self.long_trail;
        parser.fast_path_from = self.fast_path_from;
        (parser, Repairer { buffers: search_buffers, known: Some(self.repairs) })
    }

    fn target(&mut self) -> (&mut Workspace, Target<'_>) {
        let program = self.language.program();
        (self.workspace, Target { store: self.store, program, report: self.report, has_old_tree: false })
    }
}
