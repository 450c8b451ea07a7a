//! Gets what a [`quorate`] light client verifies, from a chain's backups, its peers or a gateway.
//!
//! No source is trusted, and nothing here decides: every verdict is the verifier's.

#![forbid(unsafe_code)]

mod backup;
mod call;
mod chunk;
mod claim;
mod error;
mod read;
mod source;

use std::sync::{Mutex, MutexGuard, PoisonError};

pub use backup::ending_chunks;
pub use call::{Call, Options};
pub use error::{Error, ErrorKind};
pub use source::{PAGE, Source, open};

/// A key of the state.
pub type StateKey = Vec<u8>;

/// What a mutex here guards is whole between any two statements, so a panic elsewhere spoils nothing.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
