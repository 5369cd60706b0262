//! `reback completions`.

use std::io::Write;

use clap::CommandFactory;
use clap_complete::Shell;

use crate::arguments::Arguments;
use crate::failure::{Failure, Status};
use crate::terminal;

pub fn run(shell: Shell) -> Result<Status, Failure> {
    // The generator would panic at a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "reback", &mut script);
    terminal::print(|out| out.write_all(&script))?;
    Ok(Status::Fine)
}
