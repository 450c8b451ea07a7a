//! The one error type, and its messages.

mod code;
mod record_kind;

use std::fmt;
use std::prelude::v1::*;

pub use code::ErrorCode;
pub use record_kind::RecordKind;

pub(crate) type Result<T, E = Error> = core::result::Result<T, E>;

/// Why something was refused. Programs branch on [`Error::code`]; people read the message, which
/// says where and why, and never repeats control characters from the input.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's sentence describes its fields")]
pub enum Error {
    /// The bytes do not decode.
    #[non_exhaustive]
    Malformed { reason: String },
    /// The `what` is in version `found` of its format, which this release does not read.
    #[non_exhaustive]
    UnsupportedVersion { what: &'static str, found: u64 },
    /// There are more than `limit` of `what`.
    #[non_exhaustive]
    TooLarge { what: &'static str, limit: usize },
    /// There is no validator set to check against.
    #[non_exhaustive]
    MissingConfig { reason: &'static str },
    /// The validator set is not the trusted one.
    #[non_exhaustive]
    UntrustedConfig { reason: String },
    /// The validator set breaks a rule of `EpochConfig`.
    #[non_exhaustive]
    InvalidConfig { reason: String },
    /// The `record` of `round` does not extend the one before it.
    #[non_exhaustive]
    BrokenChain { record: RecordKind, round: u64, reason: &'static str },
    /// The block of `round` does not follow its parent.
    #[non_exhaustive]
    InvalidHeader { round: u64, reason: String },
    /// The records do not meet the commit rule.
    #[non_exhaustive]
    NoCommit { reason: String },
    /// The QC of `round` has a vote from `member` (an index or an address), who is not in the epoch.
    #[non_exhaustive]
    UnknownMember { round: u64, member: String },
    /// The QC of `round` has two votes from `member`.
    #[non_exhaustive]
    DuplicateVote { round: u64, member: usize },
    /// The signers of the QC of `round` hold `power`, which is not over `two_thirds` of `total`.
    #[non_exhaustive]
    NoQuorum { round: u64, power: u64, total: u64, two_thirds: u64 },
    /// Nobody signed the ending of `epoch`, as at genesis or after a rescue.
    #[non_exhaustive]
    UnsignedEnding { epoch: u64 },
    /// In the QC of `round`, the signature of `member`, or the aggregate one, does not verify. That
    /// blames nobody: anyone can write a bad signature.
    #[non_exhaustive]
    BadSignature { round: u64, member: Option<usize> },
    /// The proof does not place its entry in the committed log.
    #[non_exhaustive]
    NotIncluded { reason: String },
    /// The bundle is of epoch `found`, and the client has not seen epoch `current` end.
    #[non_exhaustive]
    MissingEpoch { current: u64, found: u64 },
    /// The bundle says that it is of `epoch`, which is too far back to check. It may be good.
    #[non_exhaustive]
    ForgottenEpoch { epoch: u64 },
    /// The client's trust ran out `at` this many seconds since 1970.
    #[non_exhaustive]
    Expired { at: u64 },
    /// The commit of `round` is dated `ahead` seconds after the caller's clock, and `allowed` are.
    #[non_exhaustive]
    FutureCommit { round: u64, ahead: u64, allowed: u64 },
    /// The client has verified a conflict, and answers nothing more.
    Frozen,
    /// The saved state is damaged, or is not a saved state.
    #[non_exhaustive]
    InvalidState { reason: String },
    /// The client does not hold the commit that the question is about.
    UnknownCommit,
    /// Two bundles were submitted as evidence, and do not conflict.
    NoConflict,
    /// It contradicts the commit of `round` in `epoch`, which the client accepted. The client does not
    /// hold the records that would prove the conflict.
    #[non_exhaustive]
    NeedsEvidence { epoch: u64, round: u64 },
    /// The call itself is wrong, whatever the bytes hold.
    #[non_exhaustive]
    InvalidArgument { reason: String },
    /// A network's `what` has a `tag` that this release does not know.
    #[non_exhaustive]
    UnknownTag { what: &'static str, tag: u64 },
    /// The state is proven, and was signed `age` seconds ago, which is more than `max_age`.
    #[non_exhaustive]
    TooOld { age: u64, max_age: u64 },
    /// The transaction is proven, and its events do not settle the question.
    #[non_exhaustive]
    CannotTell { reason: String },
}

impl Error {
    pub(crate) fn malformed(reason: impl Into<String>) -> Self {
        Self::Malformed { reason: reason.into() }
    }

    pub(crate) fn untrusted(reason: impl Into<String>) -> Self {
        Self::UntrustedConfig { reason: reason.into() }
    }

    pub(crate) fn invalid_config(reason: impl Into<String>) -> Self {
        Self::InvalidConfig { reason: reason.into() }
    }

    pub(crate) fn no_commit(reason: impl Into<String>) -> Self {
        Self::NoCommit { reason: reason.into() }
    }

    pub(crate) fn not_included(reason: impl Into<String>) -> Self {
        Self::NotIncluded { reason: reason.into() }
    }

    pub(crate) fn invalid_state(reason: impl Into<String>) -> Self {
        Self::InvalidState { reason: reason.into() }
    }

    pub(crate) fn argument(reason: impl Into<String>) -> Self {
        Self::InvalidArgument { reason: reason.into() }
    }

    pub(crate) fn cannot_tell(reason: impl Into<String>) -> Self {
        Self::CannotTell { reason: reason.into() }
    }

    /// Says in which part of the input a decoding error lies.
    pub(crate) fn within(self, place: &dyn fmt::Display) -> Self {
        match self {
            Self::Malformed { reason } => Self::malformed(format!("{place}: {reason}")),
            other => other,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Malformed { reason } => write!(f, "malformed {reason}"),
            Self::UnsupportedVersion { what, found } => {
                write!(
                    f,
                    "the {what} is in format version {found}, which this release does not read"
                )
            }
            Self::TooLarge { what, limit } => write!(f, "too large: more than {limit} {what}"),
            Self::MissingConfig { reason } => write!(f, "no config: {reason}"),
            Self::UntrustedConfig { reason } => write!(f, "untrusted config: {reason}"),
            Self::InvalidConfig { reason } => write!(f, "invalid config: {reason}"),
            Self::BrokenChain { record, round, reason } => {
                write!(f, "{record} of round {round}: {reason}")
            }
            Self::InvalidHeader { round, reason } => {
                write!(f, "block of round {round} does not follow its parent: {reason}")
            }
            Self::NoCommit { reason } => write!(f, "nothing is committed: {reason}"),
            Self::UnknownMember { round, member } => {
                write!(f, "QC of round {round}: the epoch has no member {member}")
            }
            Self::DuplicateVote { round, member } => {
                write!(f, "QC of round {round}: member {member} votes twice")
            }
            Self::NoQuorum { round, power, total, two_thirds } => write!(
                f,
                "QC of round {round}: signers hold {power} of {total}, more than {two_thirds} needed"
            ),
            Self::UnsignedEnding { epoch } => write!(
                f,
                "nobody signed the ending of epoch {epoch}, so it cannot be followed: if the network \
                 was restarted there, start again from a new waypoint, from a source that you trust"
            ),
            Self::BadSignature { round, member: Some(member) } => {
                write!(f, "QC of round {round}: the signature of member {member} does not verify")
            }
            Self::BadSignature { round, member: None } => {
                write!(f, "QC of round {round}: the aggregate signature does not verify")
            }
            Self::NotIncluded { reason } => write!(f, "not included: {reason}"),
            Self::MissingEpoch { current, found } => write!(
                f,
                "the bundle is of epoch {found}, and the hand-over from epoch {current} to epoch {} \
                 is missing",
                current.saturating_add(1)
            ),
            Self::ForgottenEpoch { epoch } => {
                write!(f, "cannot tell: epoch {epoch} is before those that the client still trusts")
            }
            Self::Expired { at } => write!(
                f,
                "the client's trust expired at {at} (seconds since 1970): it needs a new anchor"
            ),
            Self::FutureCommit { round, ahead, allowed } => write!(
                f,
                "the commit of round {round} is dated {ahead} seconds in the future, and at most \
                 {allowed} are allowed"
            ),
            Self::Frozen => f.write_str("the client is frozen: it has verified a conflict"),
            Self::InvalidState { reason } => write!(f, "the saved state is damaged: {reason}"),
            Self::UnknownCommit => f.write_str("cannot tell: the client holds no such commit"),
            Self::NoConflict => f.write_str("both bundles verify, and they do not conflict"),
            Self::NeedsEvidence { epoch, round } => write!(
                f,
                "it contradicts the commit of round {round} in epoch {epoch}, which is on record: \
                 submit both bundles as evidence, with the blocks between them"
            ),
            Self::InvalidArgument { reason } => f.write_str(reason),
            Self::UnknownTag { what, tag } => {
                write!(f, "the {what} has tag {tag}, which is newer than this release of quorate")
            }
            Self::TooOld { age, max_age } => {
                write!(
                    f,
                    "the state was signed {age} seconds ago, and at most {max_age} are allowed"
                )
            }
            Self::CannotTell { reason } => write!(f, "cannot tell: {reason}"),
        }
    }
}

impl core::error::Error for Error {}
