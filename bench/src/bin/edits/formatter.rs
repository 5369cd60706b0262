//! An outside formatter, as a shell command from standard input to standard output.

use std::io::{self, Write};
use std::process::{Command, Stdio};

pub struct Formatter {
    command: String,
}

impl Formatter {
    pub fn new(command: &str) -> Formatter {
        Formatter { command: command.to_owned() }
    }

    /// `None` if the formatter refuses the text.
    pub fn format(&self, text: &str) -> io::Result<Option<String>> {
        let mut shell = Command::new("sh");
        shell.args(["-c", &self.command]).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut child = shell.spawn()?;
        let mut input = child.stdin.take().expect("its input is piped");
        let output = std::thread::scope(|scope| {
            // A formatter that stops reading has refused the text, which its status tells.
            scope.spawn(move || input.write_all(text.as_bytes()).ok());
            child.wait_with_output()
        })?;
        Ok(String::from_utf8(output.stdout).ok().filter(|_| output.status.success()))
    }

    pub fn keeps(&self, text: &str) -> io::Result<bool> {
        Ok(self.format(text)?.is_some_and(|formatted| formatted == text))
    }
}
