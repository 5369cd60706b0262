//! `reback transform`.

use reback::lab::{self, Transformation};

use super::arguments::Transform;
use super::grammar_file::GrammarFile;
use crate::report::failure::{Failure, Status};
use crate::report::{messages, terminal};

pub fn run(Transform { grammar, steps, decoding }: &Transform) -> Result<Status, Failure> {
    let file = GrammarFile::read(grammar, decoding)?;
    // In this order, no transformation brings back what an earlier one removed.
    let all = [
        (steps.complete, Transformation::Complete),
        (steps.to_bnf, Transformation::ToBnf),
        (steps.remove_left_recursion, Transformation::RemoveLeftRecursion),
        (steps.left_factor, Transformation::LeftFactor),
    ];
    let asked: Vec<_> = all.into_iter().filter_map(|(is_asked, step)| is_asked.then_some(step)).collect();
    let result = lab::transform(&file.source, &asked).map_err(|error| file.failure(&error))?;
    terminal::print(|out| terminal::write_data(out, result.source.as_bytes(), &result.source))?;
    result.notes.iter().for_each(|note| messages::tell_note(note));
    Ok(Status::Fine)
}
