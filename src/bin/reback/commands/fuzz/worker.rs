//! The process that runs the engine for a campaign. It reads a grammar and then requests, and
//! answers each, all as lines of JSON.

use std::io::{self, Write};
use std::sync::{Mutex, mpsc};
use std::{panic, process, thread};

use reback::Language;
use reback::check::campaign::{Case, Effort, Fault, FaultKind, Stock};
use serde::{Deserialize, Serialize};

use crate::report::failure::{Failure, Status};

/// The stack for a case is small on purpose, so that any recursion over a deep tree overflows it.
const CASE_STACK_BYTES: usize = 256 << 10;
/// Generating reads the grammar, which recurses on its groups and regular expressions.
const STOCK_STACK_BYTES: usize = 8 << 20;

static LAST_PANIC: Mutex<String> = Mutex::new(String::new());

#[derive(Serialize, Deserialize)]
pub enum Request {
    Stock { seed: u64 },
    Judge(Case, Effort),
}

#[derive(Serialize, Deserialize)]
pub enum Answer {
    Stock(Stock),
    NoStock(String),
    Fine,
    Fault(Box<Fault>),
}

pub fn serve() -> Result<Status, Failure> {
    cap_memory();
    let mut lines = lines_until_abandoned().into_iter();
    let source: String =
        serde_json::from_str(&lines.next().unwrap_or_default()).map_err(Failure::bad_input)?;
    let language = Language::from_source(&source).map_err(Failure::bad_input)?;
    panic::set_hook(Box::new(|panic| {
        LAST_PANIC.lock().map(|mut last| *last = panic.to_string().replace('\n', " ")).ok();
    }));
    for line in lines {
        let request = serde_json::from_str(&line).map_err(Failure::bad_input)?;
        let answer =
            serde_json::to_string(&answer_apart(&language, &request)?).map_err(Failure::bad_input)?;
        writeln!(io::stdout(), "{answer}").map_err(Failure::bad_input)?;
    }
    Ok(Status::Fine)
}

/// The end of the input ends the process at once, so one that hangs does not outlive its campaign.
fn lines_until_abandoned() -> mpsc::Receiver<String> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        io::stdin().lines().map_while(Result::ok).try_for_each(|line| sender.send(line)).ok();
        process::exit(0);
    });
    receiver
}

/// Answers on a new thread, so that no state of one case is left for the next.
fn answer_apart(language: &Language, request: &Request) -> Result<Answer, Failure> {
    let stack = if matches!(request, Request::Judge(..)) { CASE_STACK_BYTES } else { STOCK_STACK_BYTES };
    thread::scope(|scope| {
        let thread =
            thread::Builder::new().stack_size(stack).spawn_scoped(scope, || answer(language, request));
        Ok(thread.map_err(Failure::bad_input)?.join().unwrap_or_else(|_| {
            let message = LAST_PANIC.lock().map(|last| last.clone()).unwrap_or_default();
            Answer::Fault(Fault::new(FaultKind::Panic, &message))
        }))
    })
}

fn answer(language: &Language, request: &Request) -> Answer {
    match request {
        Request::Stock { seed } => {
            Stock::new(language, *seed).map_or_else(|error| Answer::NoStock(error.to_string()), Answer::Stock)
        }
        Request::Judge(case, effort) => {
            case.judge(language, *effort).map_or_else(Answer::Fault, |()| Answer::Fine)
        }
    }
}

/// Limits memory, so that an engine that allocates without end kills only this process, with no core file.
#[cfg(unix)]
fn cap_memory() {
    use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};

    const MOST_BYTES: u64 = 4 << 30;
    for (resource, most) in [(Resource::Data, MOST_BYTES), (Resource::Core, 0)] {
        let limit = getrlimit(resource);
        let current = Some(limit.current.map_or(most, |current| current.min(most)));
        setrlimit(resource, Rlimit { current, ..limit }).ok();
    }
}

#[cfg(not(unix))]
fn cap_memory() {}
