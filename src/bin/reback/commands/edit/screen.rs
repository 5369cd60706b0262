//! Takes over the terminal, and gives it back however the editor ends.

use std::io::{self, BufWriter, Stdout};
use std::mem::ManuallyDrop;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};
use std::{panic, thread};

use crossterm::event::{self, DisableBracketedPaste, EnableBracketedPaste, Event};
use crossterm::terminal::{self, EnterAlternateScreen, LeaveAlternateScreen};
use crossterm::{cursor, execute, style};
use ratatui::backend::CrosstermBackend;
use ratatui::{Frame, Terminal};

static IS_TAKEN: AtomicBool = AtomicBool::new(false);

pub enum Input {
    Event(io::Result<Event>),
    Signal(i32),
}

pub struct Screen {
    /// It is never dropped, because its `drop` panics on a terminal that has hung up.
    terminal: ManuallyDrop<Terminal<CrosstermBackend<BufWriter<Stdout>>>>,
    inputs: Receiver<Input>,
}

impl Screen {
    pub fn enter() -> io::Result<Screen> {
        let (sender, inputs) = mpsc::channel();
        forward_signals(sender.clone())?;
        // The message of a panic would vanish with the alternate screen.
        let report = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            restore();
            report(panic);
        }));
        let backend = CrosstermBackend::new(BufWriter::with_capacity(1 << 16, io::stdout()));
        let screen = Screen { terminal: ManuallyDrop::new(Terminal::new(backend)?), inputs };
        terminal::enable_raw_mode()?;
        IS_TAKEN.store(true, Ordering::Relaxed);
        execute!(io::stdout(), EnterAlternateScreen, terminal::Clear(terminal::ClearType::All))?;
        execute!(io::stdout(), EnableBracketedPaste).ok();
        // Resizes are reported only from the first poll on, so that has to precede the first frame.
        event::poll(std::time::Duration::ZERO)?;
        thread::spawn(move || while sender.send(Input::Event(event::read())).is_ok() {});
        Ok(screen)
    }

    pub fn draw(&mut self, paint: impl FnOnce(&mut Frame)) -> io::Result<()> {
        self.terminal.draw(paint).map(drop)
    }

    /// Waits for one input, and then yields any others that have already arrived.
    pub fn inputs(&self) -> impl Iterator<Item = Input> {
        self.inputs.recv().into_iter().chain(self.inputs.try_iter())
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        restore();
    }
}

fn restore() {
    if IS_TAKEN.swap(false, Ordering::Relaxed) {
        execute!(io::stdout(), DisableBracketedPaste).ok();
        execute!(io::stdout(), style::ResetColor, LeaveAlternateScreen, cursor::Show).ok();
        terminal::disable_raw_mode().ok();
    }
}

#[cfg(unix)]
fn forward_signals(sender: Sender<Input>) -> io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};

    let mut signals = signal_hook::iterator::Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ])?;
    thread::spawn(move || {
        // Once SIGXFSZ is caught, a save past `ulimit -f` merely fails.
        for signal in signals.forever().filter(|&signal| signal != SIGXFSZ) {
            sender.send(Input::Signal(signal)).ok();
        }
    });
    Ok(())
}

#[cfg(not(unix))]
fn forward_signals(_: Sender<Input>) -> io::Result<()> {
    Ok(())
}
