//! The command line of a campaign.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{ArgGroup, Args};
use reback::Language;

use crate::options::decoding::Decoding;
use crate::options::language::LanguageChoice;
use crate::options::output::Report;
use crate::report::failure::Failure;

const DEFAULT_SECONDS: u64 = 60;

#[derive(Args)]
#[command(group = ArgGroup::new("subject").args(["file", "grammar", "lang"]))]
pub struct Fuzz {
    /// A grammar in the .rbg or .bnf notation; `-` is standard input
    #[arg(value_name = "GRAMMAR", required_unless_present_any = ["grammar", "lang", "replay", "worker"])]
    file: Option<PathBuf>,
    /// The same as GRAMMAR
    #[arg(long, value_name = "FILE")]
    grammar: Option<PathBuf>,
    /// The grammar of a bundled language
    #[arg(long, value_name = "NAME")]
    lang: Option<String>,
    /// Start no case after this long [default: 60, or no limit with --cases]
    #[arg(long, value_name = "N")]
    seconds: Option<u64>,
    /// Try no more cases than this
    #[arg(long, value_name = "N")]
    pub cases: Option<u64>,
    /// With one job and one version of reback, a seed gives the same cases on any machine
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    /// How many cases to try at once
    #[arg(long, short, value_name = "N", default_value = "1")]
    pub jobs: NonZeroUsize,
    /// The folder to save findings in, which is made at the first
    #[arg(long, value_name = "DIR", default_value = "findings")]
    pub out: PathBuf,
    /// Judge the folder of a saved finding again, with its own grammar unless one is given
    #[arg(long, value_name = "FINDING", conflicts_with_all = ["seconds", "cases", "seed", "jobs", "out"])]
    pub replay: Option<PathBuf>,
    /// How to print the report
    #[arg(long, value_enum, default_value_t = Report::Text)]
    pub format: Report,
    #[command(flatten)]
    decoding: Decoding,
    /// Runs as a worker process. Only a campaign passes this.
    #[arg(long, hide = true, exclusive = true)]
    pub worker: bool,
}

impl Fuzz {
    /// The language that is named, or else that of the grammar file `fallback`.
    pub fn language(&self, fallback: Option<PathBuf>) -> Result<Language, Failure> {
        let grammar = self.file.clone().or(self.grammar.clone()).or(fallback);
        let choice = LanguageChoice { lang: self.lang.clone(), grammar, rule: None, limits: Vec::new() };
        choice.named(self.decoding.reader(false))?.ok_or_else(|| Failure::bad_input("no grammar is given"))
    }

    pub fn seconds(&self) -> u64 {
        self.seconds.unwrap_or(if self.cases.is_some() { u64::MAX } else { DEFAULT_SECONDS })
    }
}
