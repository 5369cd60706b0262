//! How an edit says no.

use crate::Error;

/// The reason why an edit cannot be made.
pub(super) fn refusal<T>(reason: impl Into<String>) -> Result<T, Error> {
    Err(Error::plain(reason.into()))
}
