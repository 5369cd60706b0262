//! The threads that listen to the client while the server works.

use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;
use std::time::Duration;

use lsp_server::Message;
use lsp_types::request::{Initialize, Request};

use super::cancellation::{Cancellation, OpenRequests};
use super::wire::{self, Incoming};

/// How often the client's process is looked for.
const WATCH_INTERVAL: Duration = Duration::from_secs(1);

pub enum Event {
    Message(Incoming, Cancellation),
    /// The input has ended, or the client's process has.
    ClientLeft,
}

/// Reads on a separate thread. Otherwise a client that writes without reading would block both sides, and
/// no cancellation would arrive in time.
pub fn listen(mut client_process: Option<i64>) -> Receiver<Event> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        client_process.inspect(|&id| watch(id, sender.clone()));
        let mut requests = OpenRequests::default();
        wire::read_all(std::io::stdin().lock(), |message| {
            if let Ok(Message::Request(request)) = &message
                && request.method == Initialize::METHOD
                && client_process.is_none()
            {
                client_process =
                    request.params["processId"].as_i64().inspect(|&id| watch(id, sender.clone()));
            }
            let cancellation = message.as_ref().map(|message| requests.note(message)).unwrap_or_default();
            sender.send(Event::Message(message, cancellation)).ok();
        });
        sender.send(Event::ClientLeft).ok();
    });
    receiver
}

/// Reports the end of the process `id`. One that cannot be seen from the start is not watched: a server in
/// a container is told an id from outside it.
fn watch(id: i64, sender: Sender<Event>) {
    if is_running(id) {
        thread::spawn(move || {
            while is_running(id) {
                thread::sleep(WATCH_INTERVAL);
            }
            sender.send(Event::ClientLeft).ok();
        });
    }
}

#[cfg(unix)]
fn is_running(id: i64) -> bool {
    use rustix::process::{Pid, test_kill_process};

    let pid = i32::try_from(id).ok().filter(|&id| id > 0).and_then(Pid::from_raw);
    pid.is_some_and(|pid| test_kill_process(pid) != Err(rustix::io::Errno::SRCH))
}

#[cfg(not(unix))]
fn is_running(_: i64) -> bool {
    false
}
