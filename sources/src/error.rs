//! Why a source gave no answer.

use std::{fmt, io};

/// The most characters in a message, some of which a source may have chosen.
const MAX_MESSAGE: usize = 500;

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// What was wrong with a source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// `down`: it cannot be reached, refused the question, or broke off.
    Down,
    /// `slow`: it went silent, or took too long.
    Slow,
    /// `behind`: the chain is known to be further on. It lags, or withholds.
    Behind,
    /// `missing`: it does not have, or does not serve, what was asked for.
    Missing,
    /// `invalid`: what it sent is garbled, too large, or does not verify.
    Invalid,
}

impl ErrorKind {
    /// The stable name, such as `behind`.
    pub const fn as_str(self) -> &'static str {
        match self {
            Self::Down => "down",
            Self::Slow => "slow",
            Self::Behind => "behind",
            Self::Missing => "missing",
            Self::Invalid => "invalid",
        }
    }
}

/// Why one source gave no answer. The message is short, and has no control characters.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    refusal: Option<quorate::Error>,
}

impl Error {
    /// An error of this kind. The message need not name the source.
    pub fn new(kind: ErrorKind, message: impl fmt::Display) -> Self {
        let plain = |c: char| if c.is_control() { char::REPLACEMENT_CHARACTER } else { c };
        let message = message.to_string().chars().take(MAX_MESSAGE).map(plain).collect();
        Self { kind, message, refusal: None }
    }

    /// What was wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The verifier's reason, if it refused what the source sent.
    pub fn refusal(&self) -> Option<&quorate::Error> {
        self.refusal.as_ref()
    }

    pub(crate) fn invalid(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Invalid, message)
    }

    pub(crate) fn missing(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Missing, message)
    }

    /// Says which file or request it is about.
    pub(crate) fn within(self, place: impl fmt::Display) -> Self {
        let placed = Self::new(self.kind, format_args!("{place}: {}", self.message));
        Self { refusal: self.refusal, ..placed }
    }
}

/// The verifier's refusal of what a source sent.
impl From<quorate::Error> for Error {
    fn from(refusal: quorate::Error) -> Self {
        use quorate::ErrorCode::{ForgottenEpoch, MissingEpoch, TooOld, UnknownCommit};
        let kind = match refusal.code() {
            ForgottenEpoch | TooOld => ErrorKind::Behind,
            MissingEpoch | UnknownCommit => ErrorKind::Missing,
            _ => ErrorKind::Invalid,
        };
        let error = Self::new(kind, &refusal);
        Self { refusal: Some(refusal), ..error }
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        use io::ErrorKind::{InvalidData, InvalidInput, NotFound, TimedOut, WouldBlock};
        error.downcast().unwrap_or_else(|error: io::Error| match error.kind() {
            TimedOut | WouldBlock => Self::new(ErrorKind::Slow, "it went silent"),
            InvalidData | InvalidInput => Self::invalid(error),
            NotFound => Self::missing(error),
            _ => Self::new(ErrorKind::Down, error),
        })
    }
}

/// Carries an error through a reader, from which it comes back whole.
impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        Self::other(error)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
