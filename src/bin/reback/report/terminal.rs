//! Writes to standard output and standard error, either of which may be a closed pipe.

use std::io::{self, BufWriter, ErrorKind, IsTerminal, StdoutLock, Write};
use std::sync::atomic::{AtomicBool, Ordering};

pub use reback::check::{is_unsafe, printable};

use super::failure::Failure;

pub type Out = BufWriter<StdoutLock<'static>>;

const ERASE_LINE: &str = "\r\x1b[K";

static SHOWS_PROGRESS: AtomicBool = AtomicBool::new(false);

/// Writes to standard output. A closed pipe, as in `reback parse FILE | head`, is no failure.
pub fn print(write: impl FnOnce(&mut Out) -> io::Result<()>) -> Result<(), Failure> {
    erase_progress();
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::bad_input(format_args!("cannot write the output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Writes `bytes` to a file or a pipe. A terminal gets their `text`, with control characters escaped.
pub fn write_data(out: &mut Out, bytes: &[u8], text: &str) -> io::Result<()> {
    if !io::stdout().is_terminal() {
        return out.write_all(bytes);
    }
    text.replace("\r\n", "\n").chars().try_for_each(|c| match c {
        _ if is_unsafe(c) && !matches!(c, '\n' | '\t') => write!(out, "{}", c.escape_default()),
        _ => write!(out, "{c}"),
    })
}

/// Writes a line to standard output, in colour only if that is a terminal.
pub fn say(text: &str) -> Result<(), Failure> {
    let choice = anstream::AutoStream::choice(&io::stdout());
    print(|out| writeln!(anstream::AutoStream::new(out as &mut dyn Write, choice), "{text}"))
}

/// Writes a line to standard error, in colour only if that is a terminal.
pub fn tell(text: &str) {
    erase_progress();
    anstream::stderr().write_all(format!("{text}\n").as_bytes()).ok();
}

/// Shows a line on standard error, if that is a terminal, until anything else is written.
pub fn show_progress(line: &str) {
    if io::stderr().is_terminal() && std::env::var_os("TERM").is_none_or(|name| name != "dumb") {
        io::stderr().write_all(format!("{ERASE_LINE}{line}").as_bytes()).ok();
        SHOWS_PROGRESS.store(true, Ordering::Relaxed);
    }
}

fn erase_progress() {
    if SHOWS_PROGRESS.swap(false, Ordering::Relaxed) {
        io::stderr().write_all(ERASE_LINE.as_bytes()).ok();
    }
}

pub fn allows_colour() -> bool {
    std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}
