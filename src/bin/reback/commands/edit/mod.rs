//! `reback edit`.
//!
//! `screen` delivers an event, `input` picks one of the `actions` for it, that changes the `state`,
//! and `draw` shows the result. `text` answers their questions about lines, columns and indentation.

mod actions;
mod draw;
mod input;
mod screen;
mod state;
mod text;

use std::io::{self, IsTerminal};
use std::panic::{self, AssertUnwindSafe};
use std::path::PathBuf;

use clap::Args;

use self::screen::{Input, Screen};
use self::state::app::App;
use self::state::file;
use crate::options::decoding::Decoding;
use crate::options::language::LanguageChoice;
use crate::report::failure::{Failure, Status};
use crate::report::messages;

#[derive(Args)]
pub struct Edit {
    /// The file, which need not exist yet
    pub file: PathBuf,
    #[command(flatten)]
    pub language: LanguageChoice,
    #[command(flatten)]
    pub decoding: Decoding,
}

pub fn run(arguments: &Edit) -> Result<Status, Failure> {
    file::check(&arguments.file)?;
    if !(io::stdin().is_terminal() && io::stdout().is_terminal()) {
        return Err(Failure::bad_input("`reback edit` needs a terminal as its standard input and output"));
    }
    let mut app =
        App::new(file::open(&arguments.file, &arguments.language, arguments.decoding.reader(true))?);
    let ending = panic::catch_unwind(AssertUnwindSafe(|| interact(&mut app)));
    if !app.is_done && app.is_modified() {
        messages::tell_note(&app.file.rescue(app.editor.document()));
    }
    match ending.unwrap_or_else(|panic| panic::resume_unwind(panic)) {
        Ok(None) => Ok(Status::Fine),
        Ok(Some(signal)) => {
            signal_hook::low_level::emulate_default_handler(signal).ok();
            Err(Failure::bad_input(format_args!("ended by signal {signal}")))
        }
        Err(error) => Err(Failure::bad_input(format_args!("cannot use the terminal: {error}"))),
    }
}

/// Runs until the user quits or a signal arrives. Returns that signal.
fn interact(app: &mut App) -> io::Result<Option<i32>> {
    let mut screen = Screen::enter()?;
    // Keys such as PageDown need the size of the view, which only a frame tells.
    screen.draw(|frame| draw::everything(frame, app))?;
    while !app.is_done {
        // Keys that came during a slow frame share the next one. But a click is looked up in the frame
        // of the present text, so that has to be drawn first.
        let waiting = screen.waiting_input();
        if waiting.as_ref().is_none_or(Input::points_at_screen) {
            screen.draw(|frame| draw::everything(frame, app))?;
        }
        match waiting.or_else(|| screen.wait_for_input()) {
            Some(Input::Event(event, time)) => app.handle(event?, time),
            Some(Input::Signal(signal)) => return Ok(Some(signal)),
            None => return Err(io::ErrorKind::UnexpectedEof.into()),
        }
    }
    Ok(None)
}
