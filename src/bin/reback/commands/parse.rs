//! `reback parse`.

use clap::Args;

use crate::inputs::texts::Texts;
use crate::options::output::Output;
use crate::report::failure::{Failure, Status};
use crate::show::work;

#[derive(Args)]
pub struct Parse {
    #[command(flatten)]
    pub texts: Texts,
    #[command(flatten)]
    pub output: Output,
}

pub fn run(arguments: &Parse) -> Result<Status, Failure> {
    let texts = &arguments.texts;
    let output = &arguments.output;
    let may_be_many = texts.may_be_many();
    texts.open_each(output.quiet, |document, source| {
        let status = output.print(document, source, may_be_many)?;
        if output.stats {
            work::tell(&format!("{}: opening", source.name), document.opening_work());
        }
        Ok(status)
    })
}
