//! Why a command gave no answer, and the exit status that says so.

use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use quorate::{Error, ErrorCode};

use crate::dates::date;

/// The exit status.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    Good = 0,
    Refused = 1,
    UsageOrIo = 2,
    Conflict = 3,
}

impl From<Exit> for ExitCode {
    fn from(exit: Exit) -> Self {
        Self::from(exit as u8)
    }
}

/// The verifier's codes, and those that only a command can have.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Code {
    Verifier(ErrorCode),
    Usage,
    Io,
    #[allow(dead_code, reason = "a build with only the native format knows no payments")]
    NotPaid,
}

impl Code {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Verifier(code) => code.as_str(),
            Self::Usage => "usage",
            Self::Io => "io",
            Self::NotPaid => "not_paid",
        }
    }

    pub fn exit(self) -> Exit {
        match self {
            Self::Usage | Self::Io | Self::Verifier(ErrorCode::InvalidArgument) => Exit::UsageOrIo,
            Self::Verifier(ErrorCode::Frozen) => Exit::Conflict,
            Self::Verifier(_) | Self::NotPaid => Exit::Refused,
        }
    }
}

pub struct Failure {
    pub code: Code,
    pub reason: String,
    /// The file that it is about.
    pub file: Option<PathBuf>,
    /// The likely mistake, or what to do next.
    pub hint: Option<String>,
}

impl Failure {
    pub fn new(code: Code, reason: impl Into<String>) -> Self {
        Self { code, reason: reason.into(), file: None, hint: None }
    }

    pub fn usage(reason: impl Into<String>) -> Self {
        Self::new(Code::Usage, reason)
    }

    /// `action` is a verb, such as "read".
    pub fn io(action: &str, file: &Path, error: &io::Error) -> Self {
        Self::new(Code::Io, format!("cannot {action} it: {error}")).about(file)
    }

    pub fn about(self, file: &Path) -> Self {
        Self { file: Some(file.into()), ..self }
    }

    /// Replaces the hint, unless `hint` is `None`.
    pub fn hint(self, hint: impl Into<Option<String>>) -> Self {
        Self { hint: hint.into().or(self.hint), ..self }
    }

    pub fn is(&self, code: ErrorCode) -> bool {
        self.code == Code::Verifier(code)
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let reason = match error {
            // The verifier has no calendar, and gives seconds.
            Error::Expired { at, .. } => {
                format!("the client's trust expired at {}: it needs a new anchor", date(at))
            }
            _ => error.to_string(),
        };
        Self::new(Code::Verifier(error.code()), reason)
    }
}
