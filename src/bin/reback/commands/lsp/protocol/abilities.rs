//! What the client can do, and what the server offers in return.

use lsp_types::CodeActionKind;
use reback::Unit;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

/// The command that stands for an edit, for a client that takes only commands.
pub const APPLY: &str = "reback.apply";

/// The types of semantic tokens that the protocol defines.
#[rustfmt::skip]
const TOKEN_TYPES: [&str; 23] = [
    "namespace", "type", "class", "enum", "interface", "struct", "typeParameter", "parameter", "variable",
    "property", "enumMember", "event", "function", "method", "macro", "keyword", "modifier", "comment",
    "string", "number", "regexp", "operator", "decorator",
];

pub struct Abilities {
    pub unit: Unit,
    pub versioned_diagnostics: bool,
    pub related_information: bool,
    pub snippets: bool,
    pub adjusts_indentation: bool,
    /// A client that lists no kinds knows only those of the protocol's first version.
    pub newer_completion_kinds: bool,
    pub action_literals: bool,
    /// Whether the server may ask it to make an edit.
    pub applies_edits: bool,
    pub preferred_actions: bool,
    pub document_changes: bool,
    pub hierarchical_symbols: bool,
    pub newer_symbol_kinds: bool,
    pub line_folding_only: bool,
    pub most_folds: Option<usize>,
    /// The legend of semantic tokens.
    pub token_types: Vec<&'static str>,
    pub refreshes_tokens: bool,
    pub gives_settings: bool,
    pub watches_files: bool,
}

impl Abilities {
    /// Reads each capability separately, so that one malformed value does not lose the others. A client
    /// written in Lua may send `[]` for `{}`.
    pub fn new(capabilities: &Value) -> Abilities {
        fn read<T: DeserializeOwned>(value: &Value, path: &str) -> Option<T> {
            T::deserialize(value.pointer(path)?).ok()
        }
        let text = &capabilities["textDocument"];
        let workspace = &capabilities["workspace"];
        let has = |value, path| read(value, path) == Some(true);
        let encodings: Vec<String> = read(capabilities, "/general/positionEncodings").unwrap_or_default();
        let modes: Option<Vec<u8>> = read(text, "/completion/completionItem/insertTextModeSupport/valueSet");
        let known_types: Vec<String> = read(text, "/semanticTokens/tokenTypes").unwrap_or_default();
        let is_known = |name: &&str| known_types.is_empty() || known_types.iter().any(|known| known == name);
        Abilities {
            unit: if encodings.iter().any(|name| name == "utf-8") { Unit::Utf8 } else { Unit::Utf16 },
            versioned_diagnostics: has(text, "/publishDiagnostics/versionSupport"),
            related_information: has(text, "/publishDiagnostics/relatedInformation"),
            snippets: has(text, "/completion/completionItem/snippetSupport"),
            adjusts_indentation: modes.is_some_and(|modes| modes.contains(&2)),
            newer_completion_kinds: text["completion"]["completionItemKind"]["valueSet"].is_array(),
            applies_edits: has(workspace, "/applyEdit"),
            action_literals: text["codeAction"]["codeActionLiteralSupport"].is_object(),
            preferred_actions: has(text, "/codeAction/isPreferredSupport"),
            document_changes: has(workspace, "/workspaceEdit/documentChanges"),
            hierarchical_symbols: has(text, "/documentSymbol/hierarchicalDocumentSymbolSupport"),
            newer_symbol_kinds: text["documentSymbol"]["symbolKind"]["valueSet"].is_array(),
            line_folding_only: has(text, "/foldingRange/lineFoldingOnly"),
            most_folds: read(text, "/foldingRange/rangeLimit"),
            token_types: TOKEN_TYPES.into_iter().filter(is_known).collect(),
            refreshes_tokens: has(workspace, "/semanticTokens/refreshSupport"),
            gives_settings: has(workspace, "/configuration"),
            watches_files: has(workspace, "/didChangeWatchedFiles/dynamicRegistration"),
        }
    }

    /// The result of `initialize`.
    pub fn offer(&self) -> Value {
        let actions = match self.action_literals {
            true => json!({"codeActionKinds": [CodeActionKind::QUICKFIX, CodeActionKind::REFACTOR_REWRITE]}),
            // Such a client takes only commands, which can do nothing but send it an edit.
            false => json!(self.applies_edits),
        };
        json!({
            "serverInfo": {"name": "reback", "version": env!("CARGO_PKG_VERSION")},
            "capabilities": {
                "positionEncoding": if self.unit == Unit::Utf8 { "utf-8" } else { "utf-16" },
                "textDocumentSync": {
                    "openClose": true,
                    "change": lsp_types::TextDocumentSyncKind::INCREMENTAL,
                    "save": {"includeText": false},
                },
                "semanticTokensProvider": {
                    "legend": {"tokenTypes": self.token_types, "tokenModifiers": []},
                    "range": true,
                    "full": {"delta": true},
                },
                "completionProvider": {"resolveProvider": false},
                "codeActionProvider": actions,
                "executeCommandProvider": {"commands": Vec::from_iter(self.applies_edits.then_some(APPLY))},
                "foldingRangeProvider": true,
                "selectionRangeProvider": true,
                "documentSymbolProvider": true,
                "definitionProvider": true,
                "referencesProvider": true,
            },
        })
    }
}
