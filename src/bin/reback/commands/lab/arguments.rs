//! The command lines of the lab.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Subcommand, ValueEnum};
use reback::lab::{Engine, GenerationOptions};

use crate::options::decoding::Decoding;
use crate::options::language::LanguageChoice;
use crate::options::output::Report;
use crate::report::failure::EXIT_CODES;

#[derive(Subcommand)]
pub enum Command {
    /// Print a grammar's sets, LL(1) table and conflicts, and the least k for which it is LL(k)
    #[command(after_help = EXIT_CODES)]
    Analyze(Analyze),
    /// Rewrite a grammar's rules, and print the new grammar
    #[command(after_help = EXIT_CODES)]
    Transform(Transform),
    /// Print random sentences that cover a grammar
    #[command(after_help = EXIT_CODES)]
    Generate(Generate),
    /// Print each step of a parse or of its reparses, or draw what an edit reused
    #[command(after_help = EXIT_CODES)]
    Trace(Trace),
    /// Take a text and its edits through every engine that can take the grammar
    #[command(after_help = EXIT_CODES)]
    Compare(Compare),
}

#[derive(Args)]
pub struct Analyze {
    #[command(flatten)]
    pub grammar: GrammarChoice,
    /// The length of the strings in the FIRST and FOLLOW sets
    #[arg(short, long, value_name = "N", default_value = "1")]
    pub k: NonZeroUsize,
    /// The greatest k to try each decision at [default: 8, or less where that is costly]
    #[arg(long, value_name = "N")]
    pub bound: Option<NonZeroUsize>,
    /// Print the stems and the break-point table of Yang's parser instead
    #[arg(long, conflicts_with_all = ["k", "bound"])]
    pub break_points: bool,
    /// How to print the analysis
    #[arg(long, value_enum, default_value_t = Report::Text)]
    pub format: Report,
    #[command(flatten)]
    pub decoding: Decoding,
}

#[derive(Args)]
pub struct Transform {
    #[command(flatten)]
    pub grammar: GrammarChoice,
    #[command(flatten)]
    pub steps: Transformations,
    #[command(flatten)]
    pub decoding: Decoding,
}

#[derive(Args)]
#[group(required = true)]
pub struct Transformations {
    /// Turn unstructured elements into ordinary rules; each of the others does this first
    #[arg(long)]
    pub complete: bool,
    /// Turn groups, options and repetitions into rules
    #[arg(long)]
    pub to_bnf: bool,
    /// Turn left recursion, direct or not, into right recursion
    #[arg(long)]
    pub remove_left_recursion: bool,
    /// Join the alternatives that start with the same items
    #[arg(long)]
    pub left_factor: bool,
}

#[derive(Args)]
pub struct Generate {
    #[command(flatten)]
    pub grammar: GrammarChoice,
    /// The number of tokens that each sentence aims at
    #[arg(long, value_name = "N", default_value_t = GenerationOptions::default().size)]
    pub size: usize,
    /// How many sentences [default: as many as it takes to cover every alternative]
    #[arg(long, value_name = "N")]
    pub count: Option<usize>,
    /// The same seed gives the same sentences
    #[arg(long, value_name = "N", default_value_t = GenerationOptions::default().seed)]
    pub seed: u64,
    /// How to print the sentences
    #[arg(long, value_enum, default_value_t = Report::Text)]
    pub format: Report,
    #[command(flatten)]
    pub decoding: Decoding,
}

#[derive(Args)]
pub struct Trace {
    /// The text, which is not written; `-` is standard input
    pub file: PathBuf,
    /// Edits of the text, as for `replay`, to trace in place of the first parse
    pub edits: Option<PathBuf>,
    /// How to print the trace
    #[arg(long, value_enum, default_value_t = TraceFormat::Text)]
    pub format: TraceFormat,
    #[command(flatten)]
    pub language: LanguageChoice,
    #[command(flatten)]
    pub decoding: Decoding,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum TraceFormat {
    /// A line for each step
    Text,
    /// A line for each parse
    Json,
    /// The last tree as a Graphviz graph, with new nodes orange, skipped ones green and the others grey
    Dot,
}

#[derive(Args)]
#[command(mut_arg("rule", |rule| rule.hide(true)))]
pub struct Compare {
    /// The text to start from, which is not written; `-` is standard input
    pub file: PathBuf,
    /// The edits, as for `replay`; `-` is standard input
    pub edits: Option<PathBuf>,
    /// Print each move of one engine instead, with its stack and its input
    #[arg(long, value_name = "ENGINE", value_parser = comparison_engine())]
    pub moves: Option<Engine>,
    /// Leave out the times, so that every run prints the same
    #[arg(long, conflicts_with = "moves")]
    pub no_time: bool,
    /// How to print the result
    #[arg(long, value_enum, default_value_t = Report::Text)]
    pub format: Report,
    #[command(flatten)]
    pub language: LanguageChoice,
    #[command(flatten)]
    pub decoding: Decoding,
}

#[derive(Args)]
#[group(required = true, multiple = false)]
pub struct GrammarChoice {
    /// A grammar in the .rbg or .bnf notation; `-` is standard input
    #[arg(value_name = "GRAMMAR")]
    pub file: Option<PathBuf>,
    /// The same as GRAMMAR
    #[arg(long, value_name = "FILE")]
    pub grammar: Option<PathBuf>,
    /// The grammar of a bundled language
    #[arg(long, value_name = "NAME")]
    pub lang: Option<String>,
}

fn comparison_engine() -> impl TypedValueParser<Value = Engine> {
    let names = Engine::all().filter(|&engine| engine != Engine::Main).map(Engine::name);
    PossibleValuesParser::new(names).try_map(|name| Engine::all().find(|one| one.name() == name).ok_or(name))
}
