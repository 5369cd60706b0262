//! `reback langs`.

use std::io::Write;

use clap::Args;
use reback::Language;

use crate::report::failure::{Failure, Status};
use crate::report::terminal;

#[derive(Args)]
pub struct Langs {
    /// Print the grammar of this language
    pub name: Option<String>,
}

pub fn run(arguments: &Langs) -> Result<Status, Failure> {
    let text = match &arguments.name {
        Some(name) => bundled(name)?.source().to_owned(),
        None => list()?,
    };
    terminal::print(|out| out.write_all(text.as_bytes()))?;
    Ok(Status::Fine)
}

fn list() -> Result<String, Failure> {
    let width = Language::bundled_names().map(str::len).max().unwrap_or(0);
    let rows = Language::bundled_names().map(|name| {
        let extensions: String =
            bundled(name)?.extensions().map(|extension| format!(" .{extension}")).collect();
        Ok(format!("{name:width$} {extensions}\n"))
    });
    rows.collect()
}

fn bundled(name: &str) -> Result<Language, Failure> {
    Language::bundled(name).map_err(Failure::bad_input)
}
