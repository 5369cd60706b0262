//! `reback lsp`: a language server for any grammar.
//!
//! `server` takes each message to the `workspace`, which holds the open `documents`, or to one of
//! the `features`. All of them speak through `protocol`.

mod documents;
mod features;
mod protocol;
mod server;
mod workspace;

use std::time::Duration;

use clap::Args;

use self::documents::languages::Languages;
use self::protocol::inbox::{self, Event};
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
    /// Exit when this process has ended
    #[arg(long = "clientProcessId", value_name = "PID")]
    pub client_process_id: Option<i64>,
}

pub fn run(arguments: &Lsp) -> Result<Status, Failure> {
    let mut server = Server::new(Languages::new(&arguments.language)?);
    let events = inbox::listen(arguments.client_process_id);
    loop {
        let prompt = server.awaits_pause().then(|| events.recv_timeout(PAUSE));
        if let Some(Err(_)) = prompt {
            server.use_pause();
        }
        let goes_on = match prompt.and_then(Result::ok).or_else(|| events.recv().ok()) {
            Some(Event::Message(message, cancellation)) => {
                server.handle(message, &cancellation).is_continue()
            }
            Some(Event::ClientLeft) | None => false,
        };
        if !goes_on {
            return Ok(if server.is_shut_down() { Status::Fine } else { NOT_SHUT_DOWN });
        }
    }
}
