//! The command line.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};

use crate::encoding::Encoding;
use crate::limits::Setting;
use crate::source::Reader;
use crate::{fuzz, lab, terminal};

pub const EXIT_CODES: &str = "Exit codes:
  0  fine
  1  the text has syntax errors, a case fails, or a campaign found a fault
  2  bad usage, an unreadable file, or a faulty grammar, edit list or case file
  3  a limit was passed
  4  `replay --verify` found a difference from a fresh parse";

const LSP_EXIT_CODES: &str = "Exit codes:
  0  the client asked for a shutdown
  1  the client left without one
  2  bad usage";

/// An exact, incremental parser for grammars that are loaded at run time.
#[derive(Parser)]
#[command(version, after_help = EXIT_CODES)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
}

impl Arguments {
    /// Exits at bad usage. Clap echoes a faulty word as it is, so it gets to complain of escaped ones.
    pub fn read() -> Arguments {
        Arguments::try_parse().unwrap_or_else(|error| {
            let shown = std::env::args_os().map(|word| terminal::printable(&word.to_string_lossy()));
            Arguments::try_parse_from(shown).err().unwrap_or(error).exit()
        })
    }
}

#[derive(Subcommand)]
pub enum Command {
    /// Print the tree and the syntax errors of each file
    #[command(after_help = EXIT_CODES)]
    Parse(Parse),
    /// Apply a list of edits to a file incrementally, then print as `parse` would
    #[command(after_help = EXIT_CODES)]
    Replay(Replay),
    /// Edit a file in the terminal, as text and as a tree
    Edit(Edit),
    /// Run a language server on standard input and output
    #[command(after_help = LSP_EXIT_CODES)]
    Lsp(Lsp),
    /// Print each file in colour
    #[command(after_help = EXIT_CODES)]
    Highlight(Highlight),
    /// Run a grammar's cases, which are in tree-sitter's corpus format
    #[command(after_help = EXIT_CODES)]
    Test(Test),
    /// List the bundled languages, or print the grammar of one
    Langs(Langs),
    /// Print the script with which a shell completes this command
    Completions {
        /// The shell that is to read the script
        shell: clap_complete::Shell,
    },
    /// Search a grammar for wrong trees, crashes and super-linear work
    #[command(after_help = EXIT_CODES)]
    Fuzz(fuzz::Fuzz),
    #[command(flatten)]
    Lab(lab::Command),
}

#[derive(Args)]
pub struct Parse {
    #[command(flatten)]
    pub texts: Texts,
    #[command(flatten)]
    pub output: Output,
}

#[derive(Args)]
pub struct Replay {
    /// The text to start from, which is not written; `-` is standard input
    pub file: PathBuf,
    /// JSON Lines, each `[start, deleted, "inserted"]` in bytes or a structural edit such as
    /// `{"op": "delete", "range": [4, 9]}`; `-` is standard input
    pub edits: PathBuf,
    /// Compare the tree and the diagnostics with a fresh parse: after each edit, or after settling
    #[arg(long)]
    pub verify: bool,
    /// Parse no further than the end of each edit, and settle after the last
    #[arg(long)]
    pub follow_cursor: bool,
    /// With --follow-cursor, do not settle: print the tree as the last edit left it
    #[arg(long, requires = "follow_cursor", conflicts_with = "verify")]
    pub unsettled: bool,
    #[command(flatten)]
    pub language: LanguageChoice,
    #[command(flatten)]
    pub decoding: Decoding,
    #[command(flatten)]
    pub output: Output,
}

#[derive(Args)]
pub struct Edit {
    /// The file, which need not exist yet
    pub file: PathBuf,
    #[command(flatten)]
    pub language: LanguageChoice,
    #[command(flatten)]
    pub decoding: Decoding,
}

#[derive(Args)]
#[command(mut_arg("lang", |lang| lang.help("A bundled language [default: by language id or extension]")))]
pub struct Lsp {
    #[command(flatten)]
    pub language: LanguageChoice,
    /// Changes nothing; some clients pass it
    #[arg(long)]
    pub stdio: bool,
}

#[derive(Args)]
pub struct Highlight {
    #[command(flatten)]
    pub texts: Texts,
    /// How to mark the colours
    #[arg(long, value_enum, default_value_t = Markup::Ansi)]
    pub format: Markup,
}

#[derive(Args)]
#[command(mut_arg("lang", |lang| lang.help("A bundled language [default: the grammar beside the cases]")))]
pub struct Test {
    /// Case files, or folders of them [default: cases.txt, test/corpus or corpus]
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,
    /// Write the expected trees that differ or are lacking
    #[arg(long, short)]
    pub update: bool,
    #[command(flatten)]
    pub language: LanguageChoice,
    #[command(flatten)]
    pub decoding: Decoding,
}

#[derive(Args)]
pub struct Langs {
    /// Print the grammar of this language
    pub name: Option<String>,
}

#[derive(Args)]
pub struct Texts {
    /// Files, or folders of them; `-` is standard input
    #[arg(required = true, value_name = "FILE")]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub language: LanguageChoice,
    #[command(flatten)]
    pub decoding: Decoding,
}

#[derive(Args)]
pub struct LanguageChoice {
    /// A bundled language [default: by the file's extension]
    #[arg(long, value_name = "NAME", conflicts_with = "grammar")]
    pub lang: Option<String>,
    /// A grammar in the .rbg or .bnf notation
    #[arg(long, value_name = "FILE")]
    pub grammar: Option<PathBuf>,
    /// Parse from this rule rather than the grammar's first
    #[arg(long, value_name = "NAME")]
    pub rule: Option<String>,
    /// Set a limit: text-bytes, grammar-bytes, automaton-bytes, steps or steps-per-token
    #[arg(long = "limit", value_name = "NAME=N")]
    pub limits: Vec<Setting>,
}

#[derive(Args)]
pub struct Decoding {
    /// The encoding of files without a byte-order mark, such as cp437 [default: UTF-8, else windows-1252]
    #[arg(long, value_name = "LABEL")]
    encoding: Option<Encoding>,
}

impl Decoding {
    pub fn reader(&self, is_quiet: bool) -> Reader {
        Reader { encoding: self.encoding, is_quiet }
    }
}

#[derive(Args)]
pub struct Output {
    /// How to print the tree
    #[arg(long, value_enum, default_value_t = Format::Tree)]
    pub format: Format,
    /// Print no tree and no notes
    #[arg(long, short)]
    pub quiet: bool,
    /// Print the counted work on standard error
    #[arg(long)]
    pub stats: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    /// An outline with fields and byte ranges
    Tree,
    /// One S-expression per file
    Sexp,
    /// One line of JSON per file, with the diagnostics
    Json,
    /// A Graphviz graph
    Dot,
    /// The text itself
    Text,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Report {
    /// For reading
    Text,
    /// For programs
    Json,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Markup {
    /// Escape sequences for a terminal, unless NO_COLOR is set
    Ansi,
    /// One page for all the files
    Html,
}
