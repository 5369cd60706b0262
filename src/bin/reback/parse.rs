//! `reback parse`, and the report on a document that `replay` ends with too.

use reback::{Document, Work};

use crate::arguments::{Output, Parse};
use crate::failure::{Failure, Status};
use crate::source::Source;
use crate::{formats, problems, terminal};

pub fn run(arguments: &Parse) -> Result<Status, Failure> {
    let (texts, output) = (&arguments.texts, &arguments.output);
    let may_be_many = texts.may_be_many();
    texts.open_each(output.quiet, |document, source| {
        let status = report(document, source, output, may_be_many)?;
        if output.stats {
            tell_work(&format!("{}: opening", source.name), document.opening_work());
        }
        Ok(status)
    })
}

/// `source` holds the same text as `document`.
pub fn report(
    document: &Document,
    source: &Source,
    output: &Output,
    is_one_of_many: bool,
) -> Result<Status, Failure> {
    if !output.quiet {
        formats::print(output.format, document, source, is_one_of_many)?;
    }
    Ok(problems::tell(document, source))
}

pub fn tell_work(title: &str, work: Work) {
    let counters = work.counters().chain([("total", work.total())]);
    let lines: String = counters.map(|(name, count)| format!("\n  {name:<15} {count:>12}")).collect();
    terminal::tell(&format!("{}{lines}", terminal::printable(title)));
}
