//! Runs `reback edit` on a pseudo-terminal, and reads its screen as a terminal would.

use std::io::{Read, Write};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use portable_pty::{Child, CommandBuilder, ExitStatus, MasterPty, PtySize, native_pty_system};

use crate::command::{Folder, REBACK};

pub const ESC: &str = "\x1b";
pub const UP: &str = "\x1b[A";
pub const DOWN: &str = "\x1b[B";
pub const RIGHT: &str = "\x1b[C";
pub const LEFT: &str = "\x1b[D";
pub const HOME: &str = "\x1b[H";
pub const END: &str = "\x1b[F";
pub const CTRL_END: &str = "\x1b[1;5F";
pub const DELETE: &str = "\x1b[3~";
pub const BACKSPACE: &str = "\x7f";
pub const F3: &str = "\x1bOR";
pub const SHIFT_F3: &str = "\x1b[13;2~";
pub const F4: &str = "\x1bOS";
pub const F1: &str = "\x1bOP";

/// The cells that the line numbers take.
pub const GUTTER: u16 = 5;

/// Only turns a hang into a failure.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Terminal {
    master: Box<dyn MasterPty + Send>,
    child: Box<dyn Child + Send + Sync>,
    keyboard: Box<dyn Write + Send>,
    output: Receiver<Vec<u8>>,
    emulator: vt100::Parser,
    first_settings: String,
}

/// The text that is saved after `act` on a file of this name and text.
pub fn edited(name: &str, text: &str, act: impl FnOnce(&mut Terminal) -> &mut Terminal) -> String {
    let folder = Folder::empty(&format!("editor-{name}")).with(name, text);
    act(&mut Terminal::edit(&folder, &[name])).finish();
    String::from_utf8(folder.read(name)).unwrap()
}

impl Terminal {
    pub fn edit(folder: &Folder, arguments: &[&str]) -> Terminal {
        let mut terminal = Terminal::run(folder, &[&[REBACK, "edit"], arguments].concat());
        terminal.shows("TYPING");
        terminal
    }

    pub fn run(folder: &Folder, words: &[&str]) -> Terminal {
        let pair = native_pty_system().openpty(PtySize::default()).unwrap();
        let first_settings = settings(&*pair.master);
        let mut command = CommandBuilder::from_argv(words.iter().map(Into::into).collect());
        command.cwd(&folder.0);
        command.env_remove("NO_COLOR");
        let child = pair.slave.spawn_command(command).unwrap();
        let mut reader = pair.master.try_clone_reader().unwrap();
        let (sender, output) = mpsc::channel();
        std::thread::spawn(move || {
            let mut bytes = [0; 4096];
            while let Ok(length @ 1..) = reader.read(&mut bytes) {
                sender.send(bytes[..length].to_vec()).ok();
            }
        });
        let keyboard = pair.master.take_writer().unwrap();
        let emulator = vt100::Parser::default();
        Terminal { master: pair.master, child, keyboard, output, emulator, first_settings }
    }

    pub fn keys(&mut self, keys: &str) -> &mut Terminal {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        self
    }

    pub fn ctrl(&mut self, letter: char) -> &mut Terminal {
        self.keys(&char::from(letter as u8 & 0x1f).to_string())
    }

    pub fn paste(&mut self, text: &str) -> &mut Terminal {
        self.keys(&format!("\x1b[200~{text}\x1b[201~"))
    }

    pub fn resize(&mut self, rows: u16, cols: u16) -> &mut Terminal {
        self.master.resize(PtySize { rows, cols, ..PtySize::default() }).unwrap();
        self.emulator.screen_mut().set_size(rows.try_into().unwrap(), cols.try_into().unwrap());
        self
    }

    pub fn signal(&mut self, name: &str) -> &mut Terminal {
        let kill = format!("kill -s {name} {}", self.child.process_id().unwrap());
        assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        self
    }

    pub fn screen(&self) -> &vt100::Screen {
        self.emulator.screen()
    }

    #[track_caller]
    pub fn wait(&mut self, what: &str, holds: impl Fn(&vt100::Screen) -> bool) -> &mut Terminal {
        while !holds(self.screen()) {
            match self.output.recv_timeout(PATIENCE) {
                Ok(bytes) => self.emulator.process(&bytes),
                Err(error) => panic!("waiting for {what:?}: {error}\n{}", self.screen().contents()),
            }
        }
        self
    }

    #[track_caller]
    pub fn shows(&mut self, text: &str) -> &mut Terminal {
        self.wait(text, |screen| screen.contents().contains(text))
    }

    #[track_caller]
    pub fn has_cursor_at(&mut self, row: u16, column: u16) -> &mut Terminal {
        self.wait("the cursor", |screen| screen.cursor_position() == (row, column))
    }

    /// Waits for any output, for when the screen is too small to show a word.
    pub fn draws(&mut self) {
        self.output.recv_timeout(PATIENCE).map(|bytes| self.emulator.process(&bytes)).unwrap();
        self.output.try_iter().for_each(|bytes| self.emulator.process(&bytes));
    }

    /// Saves and quits, neither of which may need a question.
    #[track_caller]
    pub fn finish(&mut self) {
        assert!(self.ctrl('s').ctrl('q').ends().success());
    }

    /// Also asserts that the terminal is as it was found.
    #[track_caller]
    pub fn ends(&mut self) -> ExitStatus {
        loop {
            match self.output.recv_timeout(PATIENCE) {
                Ok(bytes) => self.emulator.process(&bytes),
                Err(RecvTimeoutError::Disconnected) => break,
                Err(RecvTimeoutError::Timeout) => panic!("it goes on:\n{}", self.screen().contents()),
            }
        }
        let screen = self.screen();
        assert!(!screen.alternate_screen() && !screen.bracketed_paste() && !screen.hide_cursor());
        assert_eq!(screen.mouse_protocol_mode(), vt100::MouseProtocolMode::None);
        assert_eq!(settings(&*self.master), self.first_settings);
        self.child.wait().unwrap()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        if let Ok(None) = self.child.try_wait() {
            self.child.kill().ok();
        }
    }
}

fn settings(master: &dyn MasterPty) -> String {
    format!("{:?}", master.get_termios().map(|all| (all.input_flags, all.output_flags, all.local_flags)))
}
