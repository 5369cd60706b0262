//! Opens the files and folders of a command line as documents.

use std::path::PathBuf;

use clap::Args;
use reback::{Document, Language};

use super::batch;
use crate::files::folders::{self, Found};
use crate::files::input;
use crate::files::source::Source;
use crate::options::decoding::Decoding;
use crate::options::language::{self, LanguageChoice};
use crate::report::failure::{Failure, Status};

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

impl Texts {
    pub fn open_each(
        &self,
        is_quiet: bool,
        mut each: impl FnMut(&Document, &Source) -> Result<Status, Failure>,
    ) -> Result<Status, Failure> {
        input::check_one_standard_input(
            self.files.iter().chain(&self.language.grammar).map(PathBuf::as_path),
        )?;
        let reader = self.decoding.reader(is_quiet);
        let named = self.language.named(reader)?;
        Ok(batch::run(self.expanded(named.as_ref()), |path| {
            let language = named.clone().map_or_else(|| self.language.by_extension(path), Ok)?;
            let source = reader.text(path, &language)?;
            let document =
                Document::new(&language, &source.text).map_err(|error| Failure::at(&source.name, &error))?;
            each(&document, &source)
        }))
    }

    /// Whether the paths may stand for several files, so that the output has to name each.
    pub fn may_be_many(&self) -> bool {
        self.files.len() > 1 || self.files.iter().any(|path| folders::is_folder(path))
    }

    fn expanded(&self, named: Option<&Language>) -> Vec<Found> {
        let Some(language) = named else {
            let is_claimed = |path: &_| language::bundled_for(path).is_some();
            return folders::expand(&self.files, "files of a bundled language", is_claimed);
        };
        let description = match language.extensions().collect::<Vec<_>>().join(" or .") {
            list if list.is_empty() => {
                "files of the language, since its grammar declares no extensions".to_owned()
            }
            list => format!(".{list} files"),
        };
        let is_claimed = |path: &_| language.extensions().any(|own| folders::has_extension(path, own));
        folders::expand(&self.files, &description, is_claimed)
    }
}
