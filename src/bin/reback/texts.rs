//! Opens the files and folders of a command line as documents.

use std::path::PathBuf;

use reback::{Document, Language};

use crate::arguments::Texts;
use crate::failure::{Failure, Status};
use crate::folders::{self, Found};
use crate::source::Source;
use crate::{batch, choice, input};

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

    /// If so, the output has to say which file it is about.
    pub fn may_be_many(&self) -> bool {
        self.files.len() > 1 || self.files.iter().any(|path| folders::is_folder(path))
    }

    fn expanded(&self, named: Option<&Language>) -> Vec<Found> {
        let Some(language) = named else {
            let is_claimed = |path: &_| choice::bundled_for(path).is_some();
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
