//! The inputs of the fuzz targets, and the languages that they run in.

mod editing;

use std::sync::{LazyLock, OnceLock};

use arbitrary::Arbitrary;
use reback::Language;
use reback::check::campaign::{Script, dictionary};
use reback::check::{Dice, SAMPLES, Verdict};

pub use self::editing::Editing;

/// The environment variable that names the file of a grammar.
pub const GRAMMAR_VARIABLE: &str = "REBACK_GRAMMAR";

/// The grammar that [`GRAMMAR_VARIABLE`] names.
pub static OWN: LazyLock<Target> = LazyLock::new(|| {
    // A panic would be saved as a crash of the first input.
    Target::own().unwrap_or_else(|cause| {
        eprintln!("{GRAMMAR_VARIABLE} must name the file of a grammar: {cause}");
        std::process::exit(2)
    })
});

/// The choices of one of the checker's generators, which the tests draw from a seed.
#[derive(Arbitrary, Debug)]
pub struct Rolls<'a>(&'a [u8]);

/// A language, and the words that edits insert.
pub struct Target {
    pub language: Language,
    pub words: Vec<String>,
}

pub fn require(verdict: Verdict) {
    if let Err(fault) = verdict {
        panic!("{fault}");
    }
}

/// Any number stands for one of the bundled languages.
pub fn bundled(number: u8) -> &'static Target {
    static TARGETS: [OnceLock<Target>; SAMPLES.len()] = [const { OnceLock::new() }; _];
    let index = usize::from(number) % SAMPLES.len();
    TARGETS[index].get_or_init(|| Target::new(Language::bundled(SAMPLES[index].0).expect("it is bundled")))
}

impl Rolls<'_> {
    pub fn dice(&self) -> Dice {
        Dice::from_bytes(self.0)
    }
}

impl Target {
    fn new(language: Language) -> Target {
        Target { words: dictionary(&language), language }
    }

    fn own() -> Result<Target, Box<dyn std::error::Error>> {
        let source = std::fs::read_to_string(std::env::var(GRAMMAR_VARIABLE)?)?;
        Ok(Target::new(Language::from_source(source.trim_start_matches('\u{feff}'))?))
    }

    pub fn require(&self, script: &Script) {
        if let Err(fault) = script.judge(&self.language) {
            panic!("{}\nlanguage: {}\n{:?}", fault.message, self.language.name(), script.clone().fitted());
        }
    }
}
