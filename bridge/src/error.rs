//! Refusals, in a form that survives being wrapped in a chain's own error text.

use std::fmt;

use cosmwasm_std::StdError;
use quorate::ErrorCode;

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Why the contract refused. As text it is `quorate[CODE]: MESSAGE`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    code: &'static str,
    message: String,
}

impl Error {
    /// The name of an [`ErrorCode`], or one of the two that only a bridge has: `already_delivered`
    /// and `no_receiver`.
    pub fn code(&self) -> &'static str {
        self.code
    }

    pub(crate) fn new(code: ErrorCode, message: impl Into<String>) -> Self {
        Self { code: code.as_str(), message: message.into() }
    }

    pub(crate) fn already_delivered(index: u64) -> Self {
        Self { code: "already_delivered", message: format!("entry {index} was delivered before") }
    }

    pub(crate) fn no_receiver() -> Self {
        Self { code: "no_receiver", message: "the bridge was instantiated without one".into() }
    }

    /// The contract's own JSON could not be written.
    pub(crate) fn json(error: StdError) -> Self {
        Self::new(ErrorCode::InvalidState, error.to_string())
    }
}

impl From<quorate::Error> for Error {
    fn from(error: quorate::Error) -> Self {
        Self::new(error.code(), error.to_string())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "quorate[{}]: {}", self.code, self.message)
    }
}

impl std::error::Error for Error {}
