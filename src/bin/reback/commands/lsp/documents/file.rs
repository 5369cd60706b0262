//! A document that the client has open.

use std::ops::Range;
use std::rc::Rc;
use std::sync::LazyLock;

use lsp_server::ErrorCode;
use lsp_types::TextDocumentContentChangeEvent;
use reback::{Change, Document, Editor, Error, Language};

use super::sent_tokens::Sent;
use crate::commands::lsp::protocol::abilities::Abilities;
use crate::commands::lsp::protocol::params::OpenedDocument;
use crate::commands::lsp::protocol::uri::Uri;
use crate::commands::lsp::protocol::wire::{Answer, error};

/// The stand-in language of a file that has none. Its text is kept, since a setting may bring one later.
static PLAIN: LazyLock<Language> = LazyLock::new(|| {
    let source = r"language plain; token piece = /[^\r\n]+/ | /[\r\n]/; text = piece*;";
    Language::from_source(source).expect("the grammar is sound")
});

pub struct File {
    pub uri: Uri,
    pub language_id: String,
    pub version: i32,
    pub abilities: Rc<Abilities>,
    pub sent_tokens: Sent,
    /// Whether it is a grammar that has not been compiled since it changed.
    pub is_unchecked_grammar: bool,
    holder: Holder,
    /// The limit that the last parse passed.
    limit: Option<Error>,
}

/// An `Editor` takes twice the memory of a `Document`, so a file gets one only when it first needs it.
enum Holder {
    Document(Box<Document>),
    Editor(Box<Editor>),
}

impl File {
    /// Fails only if the text is too long.
    pub fn open(
        item: OpenedDocument,
        language: Option<Language>,
        abilities: Rc<Abilities>,
    ) -> Result<File, Error> {
        let (document, limit) = parse(language.as_ref().unwrap_or(&PLAIN), &item.text)?;
        Ok(File {
            uri: item.uri,
            language_id: item.language_id,
            version: item.version,
            abilities,
            sent_tokens: Sent::default(),
            is_unchecked_grammar: false,
            holder: Holder::Document(Box::new(document)),
            limit,
        })
    }

    /// Each change refers to the text that the one before has left. Fails only if the text gets too long.
    pub fn change(
        &mut self,
        version: i32,
        changes: Vec<TextDocumentContentChangeEvent>,
    ) -> Result<(), Error> {
        self.version = version;
        for TextDocumentContentChangeEvent { range, text, .. } in changes {
            let old_len = self.document().len();
            let range = range.map_or(0..old_len, |range| self.bytes(range));
            let edited = range.start..range.start + text.len();
            let len = old_len - range.len() + text.len();
            match self.edit(range, &text) {
                Err(cause) if self.document().len() != len => return Err(cause),
                Ok(change) if self.limit.is_none() => {
                    let ranges = change.changed_ranges().iter().chain([&edited]);
                    ranges.for_each(|range| self.sent_tokens.note_change(range, len));
                }
                outcome => {
                    self.limit = outcome.err();
                    self.sent_tokens.note_change(&(0..len), len);
                }
            }
        }
        Ok(())
    }

    /// Parses the text in `language`. Returns whether that differs from the language that it had.
    pub fn set_language(&mut self, language: Option<Language>) -> bool {
        let language = language.as_ref().unwrap_or(&PLAIN);
        if language.source() == self.document().language().source() {
            return false;
        }
        let Ok((document, limit)) = parse(language, &self.document().text()) else { return false };
        self.sent_tokens.note_change(&(0..document.len()), document.len());
        self.holder = Holder::Document(Box::new(document));
        self.limit = limit;
        true
    }

    pub fn has_language(&self) -> bool {
        !std::ptr::eq(self.document().language().source(), PLAIN.source())
    }

    pub fn check_limit(&self) -> Answer<()> {
        self.limit.as_ref().map_or(Ok(()), |limit| Err(error(ErrorCode::RequestFailed, limit)))
    }

    pub fn document(&self) -> &Document {
        match &self.holder {
            Holder::Document(document) => document,
            Holder::Editor(editor) => editor.document(),
        }
    }

    /// The editor, which is for previews only: the text is the client's to change.
    pub fn editor(&mut self) -> &mut Editor {
        if let Holder::Document(document) = &mut self.holder {
            let empty = Document::new(&PLAIN, "").expect("an empty text passes no limit");
            self.holder = Holder::Editor(Box::new(Editor::new(std::mem::replace(document, empty))));
        }
        let Holder::Editor(editor) = &mut self.holder else { unreachable!("it has just been made") };
        editor
    }

    fn edit(&mut self, range: Range<usize>, text: &str) -> Result<Change, Error> {
        match &mut self.holder {
            Holder::Document(document) => document.edit(range, text),
            Holder::Editor(editor) => {
                let outcome = editor.edit(range, text);
                editor.clear_history();
                outcome.map(|outcome| outcome.change)
            }
        }
    }
}

/// Returns the document, and the limit that its parse passed, if any. `Document::new` loses the text at
/// a limit, while an edit keeps it, so such a text is inserted into an empty document.
fn parse(language: &Language, text: &str) -> Result<(Document, Option<Error>), Error> {
    Document::new(language, text).map(|document| (document, None)).or_else(|limit| {
        let mut document = Document::new(language, "")?;
        let passed = document.edit(0..0, text).err();
        if document.len() == text.len() { Ok((document, passed)) } else { Err(limit) }
    })
}
