//! `reback edit`.

mod app;
mod changes;
mod dialog;
mod draw;
mod file;
mod glyphs;
mod indent;
mod jumps;
mod keys;
mod motion;
mod saving;
mod screen;
mod structure;
mod templates;
mod text;
mod typing;

use std::io::{self, IsTerminal};
use std::panic::{self, AssertUnwindSafe};

use self::app::App;
use self::screen::{Input, Screen};
use crate::arguments::Edit;
use crate::failure::{Failure, Status};
use crate::snippets;

pub fn run(arguments: &Edit) -> Result<Status, Failure> {
    file::check(&arguments.file)?;
    if !(io::stdin().is_terminal() && io::stdout().is_terminal()) {
        return Err(Failure::bad_input("`reback edit` needs a terminal as its standard input and output"));
    }
    let mut app = App::new(file::open(arguments)?);
    let ending = panic::catch_unwind(AssertUnwindSafe(|| interact(&mut app)));
    if !app.is_done && app.is_modified() {
        snippets::tell_note(&app.file.rescue(app.editor.document()));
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

/// Runs until the user quits, or gives the signal that came first.
fn interact(app: &mut App) -> io::Result<Option<i32>> {
    let mut screen = Screen::enter()?;
    while !app.is_done {
        screen.draw(|frame| draw::everything(frame, app))?;
        // Keys that came during a slow frame share the next one.
        for input in screen.inputs() {
            match input {
                Input::Event(event) => app.handle(event?),
                Input::Signal(signal) => return Ok(Some(signal)),
            }
            if app.is_done {
                break;
            }
        }
    }
    Ok(None)
}
