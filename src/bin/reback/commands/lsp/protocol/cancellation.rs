//! `$/cancelRequest`.
//!
//! Requests are answered one by one, so a cancellation would wait in the queue behind the very request
//! that it is about. The thread that reads messages therefore acts on it at once, by setting a flag that
//! it shares with that request.

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Weak};

use lsp_server::{ErrorCode, Message, RequestId};
use lsp_types::notification::{Cancel, Notification};
use serde::Deserialize;

use super::wire::{Answer, error};

/// Tells whether the client has cancelled one request.
#[derive(Default)]
pub struct Cancellation(Arc<AtomicBool>);

/// The flags of the requests that have been read and not yet answered.
#[derive(Default)]
pub struct OpenRequests {
    flags: HashMap<RequestId, Weak<AtomicBool>>,
}

impl Cancellation {
    /// Fails with `RequestCancelled` if the request is cancelled.
    pub fn check(&self) -> Answer<()> {
        match self.0.load(Ordering::Relaxed) {
            true => Err(error(ErrorCode::RequestCanceled, "the request was cancelled")),
            false => Ok(()),
        }
    }

    /// Collects `items`, but gives up as soon as the request is cancelled.
    pub fn collect<T>(&self, items: impl Iterator<Item = T>) -> Answer<Vec<T>> {
        items.map(|item| self.check().map(|()| item)).collect()
    }
}

impl OpenRequests {
    /// Takes note of a message that has just been read. Returns its flag, which only a request has use for.
    pub fn note(&mut self, message: &Message) -> Cancellation {
        let cancellation = Cancellation::default();
        match message {
            Message::Request(request) => {
                // Answered requests are swept out only when the table is full, so that a long queue is cheap.
                if self.flags.len() == self.flags.capacity() {
                    self.flags.retain(|_, flag| flag.strong_count() > 0);
                    self.flags.reserve(self.flags.len());
                }
                self.flags.insert(request.id.clone(), Arc::downgrade(&cancellation.0));
            }
            Message::Notification(note) if note.method == Cancel::METHOD => {
                let id = RequestId::deserialize(&note.params["id"]).ok();
                if let Some(flag) = id.and_then(|id| self.flags.remove(&id)?.upgrade()) {
                    flag.store(true, Ordering::Relaxed);
                }
            }
            _ => {}
        }
        cancellation
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn work_that_is_under_way_stops_at_its_next_item() {
        let mut open = OpenRequests::default();
        let request = open.note(&lsp_server::Request::new(7.into(), "any".into(), ()).into());
        let cancel = lsp_server::Notification::new(Cancel::METHOD.into(), json!({"id": 7})).into();
        let mut made = 0;
        let work = (1..100).inspect(|&item| {
            made = item;
            if item == 3 {
                open.note(&cancel);
            }
        });
        assert_eq!(request.collect(work).unwrap_err().code, ErrorCode::RequestCanceled as i32);
        assert_eq!(made, 3);
    }
}
