//! Reads files, and finds their language.

use std::io::Read;
use std::path::Path;

use reback::Language;

use crate::arguments::LanguageChoice;
use crate::failure::{Failure, Status};
use crate::snippets;

/// A little over what the library takes, so that an endless input ends in its error.
const MOST_BYTES: u64 = (1 << 30) + 8;

/// Stands for a byte that is not UTF-8. It is one byte too, so offsets stay those of the file.
const STAND_IN: char = '?';

/// A file as text.
pub struct Source {
    pub name: String,
    pub text: String,
    /// It was not UTF-8, so each byte was read as the character with that number.
    is_latin1: bool,
    /// The bytes that are not UTF-8, in a language that requires it, with their offsets.
    pub bad_bytes: Vec<(usize, u8)>,
}

impl Source {
    pub fn read(path: &Path, language: &Language) -> Result<Source, Failure> {
        let mut source =
            Source { name: name_of(path), text: String::new(), is_latin1: false, bad_bytes: Vec::new() };
        match String::from_utf8(read_bytes(path)?) {
            Ok(text) => source.text = text,
            Err(error) if language.requires_utf8() => {
                for chunk in error.as_bytes().utf8_chunks() {
                    source.text.push_str(chunk.valid());
                    source.bad_bytes.extend((source.text.len()..).zip(chunk.invalid().iter().copied()));
                    source.text.extend(chunk.invalid().iter().map(|_| STAND_IN));
                }
            }
            Err(error) => {
                (source.text, source.is_latin1) =
                    (error.as_bytes().iter().copied().map(char::from).collect(), true)
            }
        }
        Ok(source)
    }

    /// The text in the encoding of its file, or in UTF-8 if that cannot hold it.
    pub fn encoded(&self) -> Vec<u8> {
        let latin1 =
            self.is_latin1.then(|| self.text.chars().map(|c| u8::try_from(c).ok()).collect()).flatten();
        let mut bytes: Vec<u8> = latin1.unwrap_or_else(|| self.text.clone().into_bytes());
        self.bad_bytes.iter().for_each(|&(at, byte)| bytes[at] = byte);
        bytes
    }
}

pub fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Standard input can be read only once.
pub fn check_one_standard_input<'p>(paths: impl Iterator<Item = &'p Path>) -> Result<(), Failure> {
    match paths.filter(|path| is_standard_input(path)).count() {
        0 | 1 => Ok(()),
        _ => Err(Failure::bad_input("only one input can be `-`, standard input")),
    }
}

pub fn name_of(path: &Path) -> String {
    if is_standard_input(path) { "<stdin>".to_owned() } else { path.display().to_string() }
}

/// For grammars and edit lists, which must be UTF-8.
pub fn read_utf8(path: &Path) -> Result<String, Failure> {
    String::from_utf8(read_bytes(path)?).map_err(|error| {
        let at = error.utf8_error().valid_up_to();
        Failure::bad_input(format_args!("{} is not UTF-8: byte {at} is invalid", name_of(path)))
    })
}

fn read_bytes(path: &Path) -> Result<Vec<u8>, Failure> {
    let mut bytes = Vec::new();
    let read = if is_standard_input(path) {
        std::io::stdin().lock().take(MOST_BYTES).read_to_end(&mut bytes)
    } else {
        std::fs::File::open(path).and_then(|file| file.take(MOST_BYTES).read_to_end(&mut bytes))
    };
    match read {
        Ok(length) if length as u64 == MOST_BYTES => {
            Err(Failure::new(Status::Limit, format_args!("{} is over the limit of 1 GiB", name_of(path))))
        }
        Ok(_) => Ok(bytes),
        Err(error) => Err(Failure::bad_input(format_args!("cannot read {}: {error}", name_of(path)))),
    }
}

impl LanguageChoice {
    /// The language that the flags name, if they name one.
    pub fn named(&self) -> Result<Option<Language>, Failure> {
        let language = match (&self.lang, &self.grammar) {
            (Some(name), _) => Language::bundled(name).map_err(Failure::bad_input)?,
            (None, Some(path)) => {
                let source = read_utf8(path)?;
                Language::from_source(&source)
                    .map_err(|error| snippets::grammar_fault(&name_of(path), &source, &error))?
            }
            (None, None) => return Ok(None),
        };
        self.with_rule(language).map(Some)
    }

    pub fn by_extension(&self, path: &Path) -> Result<Language, Failure> {
        let language = path.extension().and_then(|extension| Language::for_extension(extension.to_str()?));
        self.with_rule(language.ok_or_else(|| {
            // A file that is not there is the likelier mistake.
            if let Some(Err(error)) = (!is_standard_input(path)).then(|| path.metadata()) {
                return Failure::bad_input(format_args!("cannot read {}: {error}", name_of(path)));
            }
            let names = Language::bundled_names().collect::<Vec<_>>().join(", ");
            Failure::bad_input(format_args!(
                "cannot tell the language of {} from its name; give --lang ({names}) or --grammar",
                name_of(path)
            ))
        })?)
    }

    fn with_rule(&self, language: Language) -> Result<Language, Failure> {
        self.rule
            .as_ref()
            .map_or(Ok(language.clone()), |rule| language.starting_at(rule).map_err(Failure::bad_input))
    }
}
