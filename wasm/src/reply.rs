//! How a call's outcome crosses to JavaScript: as `{ result }`, or as `{ refusal }`.

use alloc::vec::Vec;

use quorate::{Error, Side};

use crate::value::Value;

/// An error and, where a call takes two bundles, which of them it is about.
pub(crate) struct Refusal {
    pub error: Error,
    pub side: Option<Side>,
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self { error, side: None }
    }
}

impl From<Refusal> for Value {
    fn from(Refusal { error, side }: Refusal) -> Self {
        Self::object()
            .with("code", error.code().as_str())
            .with("message", Self::display(&error))
            .with_some("side", side)
    }
}

/// The reply for what `work` returns.
pub(crate) fn reply<T: Into<Value>>(work: impl FnOnce() -> Result<T, Refusal>) -> Vec<u8> {
    encode(work().map(T::into))
}

fn encode(outcome: Result<Value, Refusal>) -> Vec<u8> {
    match outcome {
        Ok(result) => Value::object().with("result", result),
        Err(refusal) => Value::object().with("refusal", refusal),
    }
    .into_bytes()
}
