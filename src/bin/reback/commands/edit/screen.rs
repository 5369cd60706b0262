//! Takes over the terminal, and gives it back however the editor ends.

use std::io::{self, BufWriter, Stdout};
use std::mem::ManuallyDrop;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};
use std::{panic, thread};

use crossterm::event::{
    self, DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture, Event,
    MouseEventKind,
};
use crossterm::terminal::{self, EnterAlternateScreen, LeaveAlternateScreen};
use crossterm::{cursor, execute, style};
use ratatui::backend::CrosstermBackend;
use ratatui::{Frame, Terminal};

static IS_TAKEN: AtomicBool = AtomicBool::new(false);

pub enum Input {
    /// With the time of its arrival, since a slow frame may keep it waiting.
    Event(io::Result<Event>, Instant),
    Signal(i32),
}

pub struct Screen {
    /// It is never dropped, because its `drop` panics on a terminal that has hung up.
    terminal: ManuallyDrop<Terminal<CrosstermBackend<BufWriter<Stdout>>>>,
    inputs: Receiver<Input>,
}

impl Input {
    pub fn points_at_screen(&self) -> bool {
        let Input::Event(Ok(Event::Mouse(mouse)), _) = self else { return false };
        mouse.kind.is_down() || mouse.kind.is_drag()
    }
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
        execute!(io::stdout(), EnableMouseCapture).ok();
        // Resizes are reported only from the first poll on, so that has to precede the first frame.
        event::poll(Duration::ZERO)?;
        thread::spawn(move || {
            // Every input costs a frame, and a pointer that merely passes over the terminal sends many.
            let is_hover =
                |event: &Event| matches!(event, Event::Mouse(mouse) if mouse.kind == MouseEventKind::Moved);
            let mut events =
                std::iter::repeat_with(event::read).filter(|event| !event.as_ref().is_ok_and(is_hover));
            events.try_for_each(|event| sender.send(Input::Event(event, Instant::now()))).ok();
        });
        Ok(screen)
    }

    pub fn draw(&mut self, paint: impl FnOnce(&mut Frame)) -> io::Result<()> {
        self.terminal.draw(paint).map(drop)
    }

    pub fn wait_for_input(&self) -> Option<Input> {
        self.inputs.recv().ok()
    }

    /// An input that has already arrived.
    pub fn waiting_input(&self) -> Option<Input> {
        self.inputs.try_recv().ok()
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        restore();
    }
}

fn restore() {
    if IS_TAKEN.swap(false, Ordering::Relaxed) {
        execute!(io::stdout(), DisableMouseCapture).ok();
        execute!(io::stdout(), DisableBracketedPaste).ok();
        execute!(io::stdout(), style::ResetColor, LeaveAlternateScreen, cursor::Show).ok();
        terminal::disable_raw_mode().ok();
    }
}

#[cfg(unix)]
fn forward_signals(sender: Sender<Input>) -> io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};

    let mut signals = signal_hook::iterator::Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM])?;
    thread::spawn(move || {
        for signal in signals.forever() {
            sender.send(Input::Signal(signal)).ok();
        }
    });
    Ok(())
}

#[cfg(not(unix))]
fn forward_signals(_: Sender<Input>) -> io::Result<()> {
    Ok(())
}
