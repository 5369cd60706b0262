//! The parameters of the client's messages.
//!
//! Each type has only the fields that the server reads. Those of `lsp_types` would refuse a whole request
//! for a fault in any other field, such as another server's diagnostic or a URI that is not escaped.

use lsp_types::{CodeActionTriggerKind, Position, Range, TextDocumentContentChangeEvent};
use serde::Deserialize;
use serde_json::Value;

use super::uri::Uri;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct OpenedDocument {
    pub uri: Uri,
    pub language_id: String,
    pub version: i32,
    pub text: String,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct DidChange {
    pub text_document: VersionedDocument,
    pub content_changes: Vec<TextDocumentContentChangeEvent>,
}

#[derive(Deserialize)]
pub struct VersionedDocument {
    pub uri: Uri,
    pub version: i32,
}

/// For a request that says only which document it is about.
#[derive(Deserialize)]
pub struct WholeDocument {}

#[derive(Deserialize)]
pub struct AtPosition {
    pub position: Position,
}

#[derive(Deserialize)]
pub struct AtPositions {
    pub positions: Vec<Position>,
}

#[derive(Deserialize)]
pub struct InRange {
    pub range: Range,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct TokensSince {
    pub previous_result_id: String,
}

#[derive(Deserialize)]
pub struct References {
    pub position: Position,
    pub context: lsp_types::ReferenceContext,
}

#[derive(Deserialize)]
pub struct CodeActions {
    pub range: Range,
    #[serde(default)]
    pub context: ActionContext,
}

#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct ActionContext {
    /// The kinds of action that are wanted. `None` means all.
    pub only: Option<Vec<String>>,
    pub trigger_kind: Option<CodeActionTriggerKind>,
}

#[derive(Deserialize)]
pub struct ExecuteCommand {
    pub command: String,
    #[serde(default)]
    pub arguments: Vec<Value>,
}
