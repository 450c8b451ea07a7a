//! What following tells its caller.

use std::{fmt, io};

use quorate::{ErrorCode, LightClient, Update};

use crate::error::Error;

/// Something that happened while following. Each names its source.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's sentence describes its fields")]
pub enum Event<'a> {
    /// `done` bytes of a download have come, of `total` if that is known.
    Progress { source: &'a str, done: u64, total: Option<u64> },
    /// The `client` accepted `count` ledger infos, and `update` is the most that any did. `file` is
    /// what it read, and `name` a name to save it under.
    Taken {
        source: &'a str,
        client: &'a LightClient,
        update: &'a Update,
        file: &'a [u8],
        name: &'a str,
        count: usize,
    },
    /// The source was down, slow, behind or lying, or lacks what was asked for.
    Failed { source: &'a str, error: &'a Error },
}

/// Why following stopped.
#[derive(Debug)]
pub enum Failure {
    /// No source served. Each is named, with what was last wrong with it.
    Sources(Vec<(String, Error)>),
    /// The client refused for a reason that no other source could mend, such as `expired`.
    Client(quorate::Error),
    /// The observer failed, or with `InvalidInput` the call itself is wrong.
    Io(io::Error),
}

/// The source's fault, if a refusal of its bytes is that. Those that are not come before the bytes
/// are read, or after their signatures have verified.
pub(super) fn fault(refusal: quorate::Error) -> Result<Error, Failure> {
    use ErrorCode::{
        CannotTell, Expired, Frozen, FutureCommit, InvalidArgument, InvalidState, NeedsEvidence,
    };
    match refusal.code() {
        Expired | Frozen | InvalidState | InvalidArgument | FutureCommit | NeedsEvidence
        | CannotTell => Err(Failure::Client(refusal)),
        _ => Ok(refusal.into()),
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Sources(faults) => {
                f.write_str("no source served")?;
                faults.iter().try_for_each(|(source, error)| {
                    write!(f, "; {source} ({}): {error}", error.kind().as_str())
                })
            }
            Self::Client(error) => error.fmt(f),
            Self::Io(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for Failure {}
