//! Times `reback lsp` from a keystroke to its diagnostics, in a small file and in a large one.

use std::error::Error;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::time::Instant;

type Fallible<T> = Result<T, Box<dyn Error>>;

const SIZES: [usize; 2] = [10_000, 10_000_000];
const PLACES: usize = 20;

/// A text is its first line, then one item after another, then its last line.
struct Subject {
    language: &'static str,
    frame: [&'static str; 2],
    item: &'static str,
    /// Typed before an item key by key, and erased key by key.
    typed: &'static str,
}

const SUBJECTS: [Subject; 2] = [
    Subject {
        language: "json",
        frame: ["[\n", "null]\n"],
        item: "{\"id\": 4711, \"name\": \"spine\",\n \"sizes\": [210, 297], \"sewn\": true},\n",
        typed: "{\"id\": 17, \"tags\": [\"a\", true]}, ",
    },
    Subject {
        language: "lua",
        frame: ["local book = {}\n", "return book\n"],
        item: "function book.weigh(leaves)\n  if #leaves > 0 then\n    return sum(leaves) * 2\n  end\nend\n",
        typed: "if count > 10 then total = sum(total, items[count]) end ",
    },
];

struct Session {
    server: Child,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
    items: usize,
    version: usize,
    microseconds: Vec<f64>,
}

fn main() -> Fallible<()> {
    let command = std::env::args().nth(1).ok_or("usage: lsp PATH_OF_REBACK")?;
    println!("Each cell is the time in µs at 10 KB, that at 10 MB, and their ratio.\n");
    println!("| Language | Keys | Median | Mean | 99th percentile |\n|---|---|---|---|---|");
    for subject in &SUBJECTS {
        let mut sessions =
            [Session::open(&command, subject, SIZES[0])?, Session::open(&command, subject, SIZES[1])?];
        // In turns, so that a busy moment of the machine falls on both.
        for place in 0..PLACES {
            sessions.iter_mut().try_for_each(|session| session.type_and_erase(subject, place))?;
        }
        let keys = sessions[0].microseconds.len();
        let [small, large] = sessions.map(Session::finish);
        let cell = |(small, large): (f64, f64)| format!("{small:.0} / {large:.0} / **{:.2}**", large / small);
        let cells: Vec<String> = small?.into_iter().zip(large?).map(cell).collect();
        println!("| {} | {keys} | {} |", subject.language, cells.join(" | "));
    }
    Ok(())
}

impl Session {
    fn open(command: &str, subject: &Subject, size: usize) -> Fallible<Session> {
        let mut server =
            Command::new(command).arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let (input, output) = server.stdin.take().zip(server.stdout.take()).ok_or("no pipes")?;
        let (output, items) = (BufReader::new(output), size / subject.item.len());
        let mut session = Session { server, input, output, items, version: 0, microseconds: Vec::new() };
        session.exchange(r#""id": 1, "method": "initialize", "params": {"capabilities": {}}"#)?;
        session.send(r#""method": "initialized", "params": {}"#)?;
        // For ASCII, Rust's quoting is JSON's.
        let text = [subject.frame[0], &subject.item.repeat(items), subject.frame[1]].concat();
        let item = format!(
            r#"{{"uri": "untitled:a", "languageId": "{}", "version": 0, "text": {text:?}}}"#,
            subject.language
        );
        session.exchange(&format!(
            r#""method": "textDocument/didOpen", "params": {{"textDocument": {item}}}"#
        ))?;
        Ok(session)
    }

    fn type_and_erase(&mut self, subject: &Subject, place: usize) -> Fallible<()> {
        let line = 1 + (2 * place + 1) * self.items / (2 * PLACES) * subject.item.lines().count();
        let columns = 0..subject.typed.len();
        let typing = columns.clone().map(|at| (at, at, &subject.typed[at..=at]));
        let keys = typing.chain(columns.rev().map(|at| (at, at + 1, "")));
        let is_valid = keys.map(|key| self.press(line, key)).collect::<Fallible<Vec<bool>>>()?;
        match is_valid.contains(&false) && is_valid.last() == Some(&true) {
            true => Ok(()),
            false => Err("errors did not appear and go".into()),
        }
    }

    /// Whether the text is then valid.
    fn press(&mut self, line: usize, (start, end, text): (usize, usize, &str)) -> Fallible<bool> {
        self.version += 1;
        let [start, end] = [start, end].map(|column| format!(r#"{{"line": {line}, "character": {column}}}"#));
        let message = format!(
            r#""method": "textDocument/didChange", "params": {{"textDocument": {{"uri": "untitled:a", "version": {}}},
            "contentChanges": [{{"range": {{"start": {start}, "end": {end}}}, "text": {text:?}}}]}}"#,
            self.version
        );
        let clock = Instant::now();
        let answer = self.exchange(&message)?;
        self.microseconds.push(clock.elapsed().as_secs_f64() * 1e6);
        if !answer.contains("publishDiagnostics") {
            return Err(format!("the server said {answer}").into());
        }
        Ok(answer.contains(r#""diagnostics":[]"#))
    }

    /// The median, the mean and the 99th percentile.
    fn finish(mut self) -> Fallible<[f64; 3]> {
        self.exchange(r#""id": 2, "method": "shutdown""#)?;
        self.send(r#""method": "exit""#)?;
        self.server.wait()?;
        let times = &mut self.microseconds;
        times.sort_by(f64::total_cmp);
        let mean = times.iter().sum::<f64>() / times.len() as f64;
        Ok([times[times.len() / 2], mean, times[times.len() * 99 / 100]])
    }

    fn send(&mut self, members: &str) -> Fallible<()> {
        let body = format!(r#"{{"jsonrpc": "2.0", {members}}}"#);
        Ok(self.input.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?)
    }

    /// Gives the next message of the server.
    fn exchange(&mut self, members: &str) -> Fallible<String> {
        self.send(members)?;
        let (mut header, mut body) = (String::new(), String::new());
        self.output.read_line(&mut header)?;
        self.output.read_line(&mut header)?;
        let length =
            header.strip_prefix("Content-Length:").ok_or("the server sent no frame")?.trim().parse()?;
        self.output.by_ref().take(length).read_to_string(&mut body)?;
        Ok(body)
    }
}
