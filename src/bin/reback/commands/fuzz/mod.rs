//! `reback fuzz`.

mod arguments;
mod campaign;
mod finding;
mod job;
mod judge;
mod report;
mod worker;

use std::path::Path;
use std::sync::atomic::AtomicBool;

use reback::check::campaign::Effort;

pub use self::arguments::Fuzz;
use self::campaign::Campaign;
use self::finding::Finding;
use self::judge::Judge;
use crate::report::failure::{Failure, Status};

pub fn run(arguments: &Fuzz) -> Result<Status, Failure> {
    if arguments.worker {
        return worker::serve();
    }
    let has_found = match &arguments.replay {
        Some(folder) => replay(arguments, folder)?,
        None => search(arguments)?,
    };
    Ok(if has_found { Status::SyntaxErrors } else { Status::Fine })
}

fn search(arguments: &Fuzz) -> Result<bool, Failure> {
    finding::check_out(&arguments.out)?;
    let campaign = Campaign::new(arguments, arguments.language(None)?)?;
    let outcome = campaign.run();
    // What was found before a failure is still reported.
    report::campaign(&campaign)?;
    outcome.map(|()| !campaign.tally().findings.is_empty())
}

fn replay(arguments: &Fuzz, folder: &Path) -> Result<bool, Failure> {
    let case = finding::read_case(folder)?;
    let language = arguments.language(Some(folder.join(finding::GRAMMAR)))?;
    let fault = Judge::new(&language, &AtomicBool::new(false)).fault_of(&case, Effort::Full)?;
    let finding = fault.map(|fault| Finding { fault: *fault, case, folder: folder.to_owned() });
    report::replay(finding.as_ref(), arguments.format)?;
    Ok(finding.is_some())
}
