//! Puts requests to a worker process. One that dies or falls silent has a fault, and is replaced.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use reback::Language;
use reback::check::campaign::{Case, Effort, Fault, FaultKind};
use serde::Serialize;

use super::worker::{Answer, Request};
use crate::report::failure::Failure;

/// How long a worker may be silent. Only a loop that counts no steps takes this long: the limit on
/// steps ends any other far sooner.
const PATIENCE: Duration = Duration::from_secs(if cfg!(debug_assertions) { 600 } else { 60 });
const POLL: Duration = Duration::from_millis(50);

pub struct Judge<'a> {
    language: &'a Language,
    is_interrupted: &'a AtomicBool,
    worker: Option<Worker>,
}

struct Worker {
    process: Child,
    answers: Receiver<String>,
}

impl<'a> Judge<'a> {
    pub fn new(language: &'a Language, is_interrupted: &'a AtomicBool) -> Judge<'a> {
        Judge { language, is_interrupted, worker: None }
    }

    /// `None` if the case is fine, or if the campaign is interrupted.
    pub fn fault_of(&mut self, case: &Case, effort: Effort) -> Result<Option<Box<Fault>>, Failure> {
        Ok(match self.ask(&Request::Judge(case.clone(), effort))? {
            Some(Answer::Fault(fault)) => Some(fault),
            _ => None,
        })
    }

    /// `None` if the campaign is interrupted.
    pub fn ask(&mut self, request: &Request) -> Result<Option<Answer>, Failure> {
        let cannot =
            |error: io::Error| Failure::bad_input(format_args!("cannot run a worker process: {error}"));
        let mut worker =
            self.worker.take().map_or_else(|| Worker::start(self.language), Ok).map_err(cannot)?;
        // If it has died, the wait will show that.
        worker.send(request).ok();
        // Polls are counted, since the clock also runs while the machine sleeps.
        for _ in 0..PATIENCE.as_millis() / POLL.as_millis() {
            let received = worker.answers.recv_timeout(POLL);
            if self.is_interrupted.load(Ordering::Relaxed) {
                return Ok(None);
            }
            match received {
                Ok(line) => {
                    self.worker = Some(worker);
                    return serde_json::from_str(&line).map(Some).map_err(|error| cannot(error.into()));
                }
                Err(RecvTimeoutError::Disconnected) => return Ok(Some(Answer::Fault(worker.last_words()))),
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
        let message = format!("the engine gave no answer in {} seconds", PATIENCE.as_secs());
        Ok(Some(Answer::Fault(Fault::new(FaultKind::Hang, &message))))
    }
}

impl Worker {
    fn start(language: &Language) -> io::Result<Worker> {
        let mut command = Command::new(std::env::current_exe()?);
        command.args(["fuzz", "--worker"]).env("RUST_BACKTRACE", "0");
        // Ctrl-C goes to a whole group, and must not look like a crash.
        #[cfg(unix)]
        std::os::unix::process::CommandExt::process_group(&mut command, 0);
        let mut process =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()?;
        let output = process.stdout.take().map(BufReader::new);
        let (sender, answers) = mpsc::channel();
        let mut worker = Worker { process, answers };
        let mut lines = output.into_iter().flat_map(BufRead::lines).map_while(Result::ok);
        thread::Builder::new().spawn(move || lines.try_for_each(|line| sender.send(line)))?;
        worker.send(&language.source())?;
        Ok(worker)
    }

    fn send(&mut self, message: &impl Serialize) -> io::Result<()> {
        let line = serde_json::to_string(message)? + "\n";
        self.process.stdin.iter_mut().try_for_each(|input| input.write_all(line.as_bytes()))
    }

    fn last_words(mut self) -> Box<Fault> {
        let mut words = String::new();
        self.process.stderr.take().map(|mut errors| errors.read_to_string(&mut words));
        let status = self.process.wait().map_or_else(|error| error.to_string(), |status| status.to_string());
        let cause = words.lines().rfind(|line| !line.is_empty() && !line.starts_with("note:"));
        Fault::new(
            FaultKind::Crash,
            &format!("the engine died ({status}): {}", cause.unwrap_or("no message")),
        )
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.process.kill().and_then(|()| self.process.wait()).ok();
    }
}
