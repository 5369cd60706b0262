//! The open files, and the settings and grammars that they depend on.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::rc::Rc;

use lsp_server::{ErrorCode, RequestId, Response, ResponseError};
use lsp_types::notification::{DidChangeWatchedFiles, Notification};
use lsp_types::request::{RegisterCapability, SemanticTokensRefresh, WorkspaceConfiguration};
use lsp_types::{ConfigurationItem, ConfigurationParams, Registration, RegistrationParams};
use serde::Deserialize;
use serde_json::{Value, json};

use super::documents::file::File;
use super::documents::languages::{Languages, Reading};
use super::features::diagnostics;
use super::protocol::abilities::Abilities;
use super::protocol::client;
use super::protocol::params::{DidChange, OpenedDocument};
use super::protocol::uri::Uri;
use super::protocol::wire::{Answer, error};

const SECTION: &str = "reback";

pub struct Workspace {
    pub abilities: Rc<Abilities>,
    languages: Languages,
    /// What the paths in the settings are relative to.
    root: PathBuf,
    files: BTreeMap<Uri, File>,
    settings_request: Option<RequestId>,
    is_watching: bool,
}

impl Workspace {
    /// `params` are those of `initialize`.
    pub fn new(abilities: Abilities, languages: Languages, params: &Value) -> Workspace {
        let roots = [&params["workspaceFolders"][0]["uri"], &params["rootUri"]];
        let root = roots.into_iter().find_map(|uri| Uri::deserialize(uri).ok()).map(|uri| uri.path());
        let mut workspace = Workspace {
            abilities: Rc::new(abilities),
            languages,
            root: root.or_else(|| params["rootPath"].as_str().map(PathBuf::from)).unwrap_or_default(),
            files: BTreeMap::new(),
            settings_request: None,
            is_watching: false,
        };
        workspace.take_settings(&params["initializationOptions"]);
        workspace.reload(Reading::IfTouched);
        workspace
    }

    pub fn file(&mut self, uri: &Uri) -> Answer<&mut File> {
        self.files.get_mut(uri).ok_or_else(|| not_open(uri))
    }

    pub fn open(&mut self, item: OpenedDocument) {
        self.reload(Reading::IfTouched);
        let uri = item.uri.clone();
        let language = self.languages.choose(&item.uri, &item.language_id);
        match File::open(item, language, self.abilities.clone()) {
            Ok(file) => _ = self.files.insert(uri.clone(), file),
            Err(cause) => return self.give_up(&uri, &cause),
        }
        if self.settings_request.is_none() {
            self.warn_of_unknown(|file| file.uri == uri);
        }
        self.files.get_mut(&uri).into_iter().for_each(diagnostics::publish_checked);
    }

    pub fn change(&mut self, params: DidChange) -> Answer<()> {
        self.reload(Reading::IfTouched);
        let uri = params.text_document.uri;
        let version = params.text_document.version;
        let file = self.file(&uri)?;
        match file.change(version, params.content_changes) {
            Ok(()) => diagnostics::publish(file),
            Err(cause) => self.give_up(&uri, &cause),
        }
        Ok(())
    }

    pub fn close(&mut self, uri: &Uri) -> Answer<()> {
        self.files.remove(uri).ok_or_else(|| not_open(uri))?;
        diagnostics::withdraw(uri);
        Ok(())
    }

    /// Whichever file was saved, all grammars are read: a link may give one of them another name.
    pub fn note_saving(&mut self) {
        self.check_grammars();
        self.reload(Reading::Always);
    }

    pub fn has_unchecked_grammars(&self) -> bool {
        self.files.values().any(|file| file.is_unchecked_grammar)
    }

    pub fn check_grammars(&mut self) {
        self.files
            .values_mut()
            .filter(|file| file.is_unchecked_grammar)
            .for_each(diagnostics::publish_checked);
    }

    /// Some clients send the settings, and some only say that they have changed.
    pub fn change_settings(&mut self, settings: &Value) {
        if self.take_settings(settings) { self.watch_grammars() } else { self.ask_for_settings() }
    }

    pub fn ask_for_settings(&mut self) {
        self.watch_grammars();
        if self.abilities.gives_settings {
            let items = vec![ConfigurationItem { scope_uri: None, section: Some(SECTION.to_owned()) }];
            self.settings_request =
                Some(client::ask::<WorkspaceConfiguration>(ConfigurationParams { items }));
        }
    }

    pub fn take_response(&mut self, response: Response) {
        if self.settings_request.take_if(|id| *id == response.id).is_some() {
            self.take_settings(&response.response_result.unwrap_or_default()[0]);
            self.watch_grammars();
            self.warn_of_unknown(|_| true);
        }
    }

    /// Applies `settings`. Returns whether they say anything about grammars.
    fn take_settings(&mut self, settings: &Value) -> bool {
        let grammars = &settings.get(SECTION).unwrap_or(settings)["grammars"];
        // A client answers `null` for a setting that is not set.
        if grammars.is_null() {
            return false;
        }
        match Vec::<PathBuf>::deserialize(grammars) {
            Ok(paths) => {
                self.languages.set_grammars(paths.iter().map(|path| self.root.join(path)));
                self.languages.reload(Reading::IfTouched);
                self.choose_anew();
            }
            Err(_) => client::warn(format!("the setting {SECTION}.grammars is not a list of paths")),
        }
        true
    }

    fn watch_grammars(&mut self) {
        if self.abilities.watches_files && !self.is_watching && self.languages.has_grammar_files() {
            self.is_watching = true;
            let registrations = vec![Registration {
                id: "grammars".to_owned(),
                method: DidChangeWatchedFiles::METHOD.to_owned(),
                register_options: Some(json!({"watchers": [{"globPattern": "**/*.{rbg,bnf}"}]})),
            }];
            client::ask::<RegisterCapability>(RegistrationParams { registrations });
        }
    }

    fn reload(&mut self, reading: Reading) {
        if self.languages.reload(reading) {
            self.choose_anew();
        }
    }

    /// Parses the files again whose language is now another.
    fn choose_anew(&mut self) {
        let mut has_changed = false;
        for file in self.files.values_mut() {
            if file.set_language(self.languages.choose(&file.uri, &file.language_id)) {
                diagnostics::publish_checked(file);
                has_changed = true;
            }
        }
        if has_changed && self.abilities.refreshes_tokens {
            client::ask::<SemanticTokensRefresh>(());
        }
    }

    /// Warns of files without a language, unless a grammar failed to load: that has had its own warning.
    fn warn_of_unknown(&self, is_meant: impl Fn(&File) -> bool) {
        let unknown = self.files.values().filter(|file| !file.has_language() && is_meant(file));
        for file in unknown.filter(|_| !self.languages.lacks_a_grammar()) {
            client::warn(format!(
                "cannot tell the language of {}; give --lang or --grammar, or list a grammar with its \
                 extension in the setting {SECTION}.grammars",
                file.uri.path().display()
            ));
        }
    }

    /// Closes a file whose text is too long to keep.
    fn give_up(&mut self, uri: &Uri, cause: &reback::Error) {
        client::warn(format!("{}: {cause}", uri.path().display()));
        self.close(uri).ok();
    }
}

fn not_open(uri: &Uri) -> ResponseError {
    error(ErrorCode::InvalidParams, format_args!("{} is not open", uri.as_str()))
}
