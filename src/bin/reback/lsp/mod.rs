//! `reback lsp`: a language server for any grammar.

mod abilities;
mod actions;
mod client;
mod completion;
mod diagnostics;
mod file;
mod languages;
mod names;
mod outline;
mod places;
mod server;
mod snippet;
mod tokens;
mod wire;
mod workspace;

use std::ops::ControlFlow;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use self::languages::Languages;
use self::server::Server;
use self::wire::Incoming;
use crate::arguments::Lsp;
use crate::failure::{Failure, Status};

/// How long the client has to be quiet before a grammar that is being edited is compiled.
const PAUSE: Duration = Duration::from_millis(200);
/// The protocol asks for exit code 1.
const NOT_SHUT_DOWN: Status = Status::SyntaxErrors;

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

/// Reads on a thread of its own, or a client that writes without reading would block both sides.
fn listen() -> Receiver<Incoming> {
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || wire::read_all(std::io::stdin().lock(), |message| _ = sender.send(message)));
    receiver
}
