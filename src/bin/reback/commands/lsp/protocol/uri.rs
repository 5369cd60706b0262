//! The name of a document.

use std::path::PathBuf;

use percent_encoding::percent_decode_str;
use serde::{Deserialize, Serialize};

/// A URI exactly as the client wrote it. It is neither checked nor normalised: clients leave characters
/// such as `[`, `é` and spaces unescaped, and recognise a document only by their own spelling.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Uri(String);

impl Uri {
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// The path in it, for choosing a language and finding grammars. Any text has one.
    pub fn path(&self) -> PathBuf {
        let rest = self.0.split_once(':').map_or(&*self.0, |(_scheme, rest)| rest);
        let rest = rest.strip_prefix("//").map_or(rest, |rest| &rest[rest.find('/').unwrap_or(rest.len())..]);
        let path = percent_decode_str(rest.split(['?', '#']).next().unwrap_or(rest)).decode_utf8_lossy();
        let has_drive = cfg!(windows) && path.as_bytes().get(2) == Some(&b':');
        PathBuf::from(if has_drive { path.trim_start_matches('/') } else { &*path })
    }
}
