//! `reback completions`.

use std::io::Write;

use clap_complete::Shell;

use crate::report::failure::{Failure, Status};
use crate::report::terminal;

pub fn run(shell: Shell, mut command: clap::Command) -> Result<Status, Failure> {
    // The script is collected first, because the generator panics if it writes to a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "reback", &mut script);
    terminal::print(|out| out.write_all(&script))?;
    Ok(Status::Fine)
}
