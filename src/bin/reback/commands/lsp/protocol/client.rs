//! The notifications and requests that the server sends to the client.

use std::sync::atomic::{AtomicI32, Ordering};

use lsp_server::RequestId;
use lsp_types::notification::{LogMessage, Notification, ShowMessage};
use lsp_types::request::Request;
use lsp_types::{LogMessageParams, MessageType, ShowMessageParams};
use serde::Serialize;

use super::wire;

pub fn notify<N: Notification>(params: impl Serialize) {
    wire::send(lsp_server::Notification::new(N::METHOD.to_owned(), params));
}

pub fn ask<R: Request>(params: impl Serialize) -> RequestId {
    static NEXT_ID: AtomicI32 = AtomicI32::new(1);
    let id = RequestId::from(NEXT_ID.fetch_add(1, Ordering::Relaxed));
    wire::send(lsp_server::Request::new(id.clone(), R::METHOD.to_owned(), params));
    id
}

/// Shows a warning to the user.
pub fn warn(message: String) {
    notify::<ShowMessage>(ShowMessageParams { typ: MessageType::WARNING, message });
}

/// Writes to the client's log. A faulty notification is reported so, since it cannot be answered.
pub fn log_error(message: String) {
    notify::<LogMessage>(LogMessageParams { typ: MessageType::ERROR, message });
}
