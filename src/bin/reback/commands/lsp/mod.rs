//! `reback lsp`: a language server for any grammar.
//!
//! `server` takes each message to the `workspace`, which holds the open `documents`, or to one of
//! the `features`. All of them speak through `protocol`.

mod documents;
mod features;
mod protocol;
mod server;
mod workspace;

use std::ops::ControlFlow;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use clap::Args;

use self::documents::languages::Languages;
use self::protocol::wire::{self, Incoming};
use self::server::Server;
use crate::options::language::LanguageChoice;
use crate::report::failure::{Failure, Status};

/// How long the client has to be quiet before a grammar that is being edited is compiled.
const PAUSE: Duration = Duration::from_millis(200);
/// The protocol asks for exit code 1 if the client leaves without a shutdown.
const NOT_SHUT_DOWN: Status = Status::SyntaxErrors;

pub const EXIT_CODES: &str = "Exit codes:
  0  the client asked for a shutdown
  1  the client left without one
  2  bad usage";

#[derive(Args)]
#[command(mut_arg("lang", |lang| lang.help("A bundled language [default: by language id or extension]")))]
pub struct Lsp {
    #[command(flatten)]
    pub language: LanguageChoice,
    /// Changes nothing; some clients pass it
    #[arg(long)]
    pub stdio: bool,
}

pub fn run(arguments: &Lsp) -> Result<Status, Failure> {
    let mut server = Server::new(Languages::new(&arguments.language)?);
    let messages = listen();
    loop {
        let prompt = server.awaits_pause().then(|| messages.recv_timeout(PAUSE));
        if let Some(Err(_)) = prompt {
            server.use_pause();
        }
        let message = prompt.and_then(Result::ok).or_else(|| messages.recv().ok());
        if message.map_or(ControlFlow::Break(()), |message| server.handle(message)).is_break() {
            return Ok(if server.is_shut_down() { Status::Fine } else { NOT_SHUT_DOWN });
        }
    }
}

/// Reads on a separate thread. Otherwise a client that writes without reading would block both sides.
fn listen() -> Receiver<Incoming> {
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || wire::read_all(std::io::stdin().lock(), |message| _ = sender.send(message)));
    receiver
}
