//! The life of the server, and which code answers which message.

use std::ops::ControlFlow;

use lsp_server::{ErrorCode, Message, Notification, Request};
use lsp_types::notification::{self as told, Notification as _};
use lsp_types::request::{self as asked, Request as _};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::documents::file::File;
use super::documents::languages::Languages;
use super::features::{actions, completion, names, outline, tokens};
use super::protocol::abilities::Abilities;
use super::protocol::cancellation::Cancellation;
use super::protocol::client;
use super::protocol::params::WholeDocument;
use super::protocol::uri::Uri;
use super::protocol::wire::{self, Answer, Incoming, error};
use super::workspace::Workspace;

/// An extension of the protocol: the language, the text and the tree that the server has for a document.
const INSPECT: &str = "reback/inspect";

pub enum Server {
    Waiting(Box<Languages>),
    Running(Box<Workspace>),
    ShutDown,
}

impl Server {
    pub fn new(languages: Languages) -> Server {
        Server::Waiting(Box::new(languages))
    }

    /// Handles one message. Returns `Break` at the `exit` notification.
    pub fn handle(&mut self, message: Incoming, cancellation: &Cancellation) -> ControlFlow<()> {
        match (message, &mut *self) {
            (Err(malformed), _) => wire::respond(malformed.id, Err::<(), _>(malformed.error)),
            (Ok(Message::Request(request)), _) => self.answer(request, cancellation),
            (Ok(Message::Notification(note)), _) if note.method == told::Exit::METHOD => {
                return ControlFlow::Break(());
            }
            (Ok(Message::Notification(Notification { method, params })), Server::Running(workspace)) => {
                if let Err(error) = heed(workspace, &method, params) {
                    client::log_error(format!("{method}: {}", error.message));
                }
            }
            (Ok(Message::Response(response)), Server::Running(workspace)) => {
                workspace.take_response(response)
            }
            (Ok(_), _) => {}
        }
        ControlFlow::Continue(())
    }

    pub fn is_shut_down(&self) -> bool {
        matches!(self, Server::ShutDown)
    }

    pub fn awaits_pause(&self) -> bool {
        matches!(self, Server::Running(workspace) if workspace.has_unchecked_grammars())
    }

    pub fn use_pause(&mut self) {
        if let Server::Running(workspace) = self {
            workspace.check_grammars();
        }
    }

    fn answer(&mut self, request: Request, cancellation: &Cancellation) {
        let refuse = |code, message| wire::respond(&request.id, Err::<(), _>(error(code, message)));
        match (&mut *self, request.method.as_str()) {
            (Server::Waiting(_), asked::Initialize::METHOD) if !request.params.is_object() => {
                refuse(ErrorCode::InvalidParams, "the parameters are not an object")
            }
            (Server::Waiting(languages), asked::Initialize::METHOD) => {
                let abilities = Abilities::new(&request.params["capabilities"]);
                wire::respond(&request.id, Ok(abilities.offer()));
                let workspace = Workspace::new(abilities, std::mem::take(languages), &request.params);
                *self = Server::Running(Box::new(workspace));
            }
            (Server::Waiting(_), _) => {
                refuse(ErrorCode::ServerNotInitialized, "the server is not initialized")
            }
            (Server::Running(_), asked::Initialize::METHOD) => {
                refuse(ErrorCode::InvalidRequest, "the server is already initialized")
            }
            (Server::Running(_), asked::Shutdown::METHOD) => {
                wire::respond(&request.id, Ok(()));
                *self = Server::ShutDown;
            }
            (Server::Running(workspace), _) => Question { workspace, request, cancellation }.answer(),
            (Server::ShutDown, _) => refuse(ErrorCode::InvalidRequest, "the server is shut down"),
        }
    }
}

struct Question<'w> {
    workspace: &'w mut Workspace,
    request: Request,
    cancellation: &'w Cancellation,
}

impl Question<'_> {
    fn answer(self) {
        if let Err(cancelled) = self.cancellation.check() {
            return wire::respond(self.request.id, Err::<(), _>(cancelled));
        }
        match self.request.method.as_str() {
            asked::SemanticTokensFullRequest::METHOD => self.about_file(tokens::full),
            asked::SemanticTokensFullDeltaRequest::METHOD => self.about_file(tokens::delta),
            asked::SemanticTokensRangeRequest::METHOD => self.about_file(tokens::range),
            asked::FoldingRangeRequest::METHOD => self.about_file(outline::folds),
            asked::SelectionRangeRequest::METHOD => self.about_file(outline::selections),
            asked::DocumentSymbolRequest::METHOD => self.about_file(outline::symbols),
            asked::Completion::METHOD => self.about_file(completion::complete),
            asked::CodeActionRequest::METHOD => self.about_file(actions::offer),
            asked::GotoDefinition::METHOD => self.about_file(names::definition),
            asked::References::METHOD => self.about_file(names::references),
            asked::ExecuteCommand::METHOD => {
                let execute = |params| actions::execute(&self.workspace.abilities, params);
                wire::respond(self.request.id, parse(self.request.params).and_then(execute))
            }
            INSPECT => self.about_file(inspect),
            method => {
                let unknown = error(ErrorCode::MethodNotFound, format_args!("unknown method {method}"));
                wire::respond(&self.request.id, Err::<(), _>(unknown))
            }
        }
    }

    /// Answers with `handler`. A file without a language gets null: an error would pop up at every key.
    fn about_file<P: DeserializeOwned, T: Serialize>(
        self,
        handler: fn(&mut File, P, &Cancellation) -> Answer<T>,
    ) {
        let Request { id, params, .. } = self.request;
        let answer = uri_in(&params).and_then(|uri| {
            let params = parse(params)?;
            let file = self.workspace.file(&uri)?;
            file.check_limit()?;
            file.has_language().then(|| handler(file, params, self.cancellation)).transpose()
        });
        wire::respond(id, answer);
    }
}

/// Acts on a notification. An unknown one is ignored, as the protocol allows.
fn heed(workspace: &mut Workspace, method: &str, mut params: Value) -> Answer<()> {
    match method {
        told::Initialized::METHOD => workspace.ask_for_settings(),
        told::DidOpenTextDocument::METHOD => {
            workspace.open(parse(params.get_mut("textDocument").map(Value::take).unwrap_or_default())?)
        }
        told::DidChangeTextDocument::METHOD => workspace.change(parse(params)?)?,
        told::DidCloseTextDocument::METHOD => workspace.close(&uri_in(&params)?)?,
        told::DidSaveTextDocument::METHOD | told::DidChangeWatchedFiles::METHOD => workspace.note_saving(),
        told::DidChangeConfiguration::METHOD => workspace.change_settings(&params["settings"]),
        _ => {}
    }
    Ok(())
}

fn inspect(file: &mut File, _: WholeDocument, _: &Cancellation) -> Answer<Value> {
    let document = file.document();
    let sexp = document.root().to_sexp();
    Ok(json!({"language": document.language().name(), "text": document.text(), "sexp": sexp}))
}

fn uri_in(params: &Value) -> Answer<Uri> {
    parse(params["textDocument"]["uri"].clone())
}

fn parse<P: DeserializeOwned>(params: Value) -> Answer<P> {
    serde_json::from_value(params).map_err(|cause| error(ErrorCode::InvalidParams, cause))
}
