//! `reback generate`.

use reback::lab::{self, Generated, GenerationOptions};

use super::arguments::Generate;
use super::grammar_file::GrammarFile;
use super::{analysis_text, json};
use crate::options::output::Report;
use crate::report::failure::{Failure, Status};
use crate::report::{messages, terminal};

/// How many alternatives that no sentence has are named.
const UNCOVERED: usize = 20;

pub fn run(arguments: &Generate) -> Result<Status, Failure> {
    let file = GrammarFile::read(&arguments.grammar, &arguments.decoding)?;
    let mut options = GenerationOptions::default();
    options.seed = arguments.seed;
    options.size = arguments.size;
    options.count = arguments.count;
    let generated = lab::generate(&file.source, &options).map_err(|error| file.failure(&error))?;
    let has_line_ends = generated.sentences.iter().any(|sentence| sentence.text.contains(['\n', '\r']));
    terminal::print(|out| {
        generated.sentences.iter().enumerate().try_for_each(|(index, sentence)| match arguments.format {
            Report::Json => json::sentence(out, sentence),
            Report::Text => {
                let ruler = if has_line_ends && index > 0 { "---\n" } else { "" };
                let text = format!("{ruler}{}\n", sentence.text);
                terminal::write_data(out, text.as_bytes(), &text)
            }
        })
    })?;
    tell_coverage(&file.name, &generated, arguments.count.is_none());
    Ok(Status::Fine)
}

fn tell_coverage(name: &str, Generated { sentences, covered, uncovered, .. }: &Generated, was_sought: bool) {
    for production in uncovered.iter().take(if was_sought { UNCOVERED } else { 0 }) {
        messages::tell_note(&format!(
            "{}: found no sentence with `{production}`",
            analysis_text::place(name, &production.place)
        ));
    }
    let tokens: usize = sentences.iter().map(|sentence| sentence.tokens.len()).sum();
    let sentences = sentences.len();
    let all = covered + uncovered.len();
    terminal::tell(&format!(
        "sentences: {sentences}, tokens: {tokens}, alternatives covered: {covered} of {all}"
    ));
}
