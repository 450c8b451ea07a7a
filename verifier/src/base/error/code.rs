//! The stable codes that every binding reports.

use std::fmt;

use super::Error;

macro_rules! codes {
    ($($variant:ident = $number:literal, $name:literal, $($error:ident)|+;)*) => {
        /// The kind of an [`Error`]. Names and numbers never change, and are the same in Rust,
        /// JavaScript, C, the contract and on the command line.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum ErrorCode {
            $(
                #[doc = concat!("`", $name, "`:", $(" [`Error::", stringify!($error), "`]",)+)]
                $variant = $number,
            )*
        }

        impl ErrorCode {
            /// Every code, in the order of their numbers.
            pub const ALL: &'static [Self] = &[$(Self::$variant),*];

            /// The code's name, such as `no_quorum`.
            pub const fn as_str(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }

        impl Error {
            /// The stable code of this error.
            pub const fn code(&self) -> ErrorCode {
                match self {
                    $($(Self::$error { .. })|+ => ErrorCode::$variant,)*
                }
            }
        }
    };
}

codes! {
    Malformed = 1, "malformed", Malformed;
    UnsupportedVersion = 2, "unsupported_version", UnsupportedVersion | UnknownTag;
    TooLarge = 3, "too_large", TooLarge;
    MissingConfig = 4, "missing_config", MissingConfig;
    UntrustedConfig = 5, "untrusted_config", UntrustedConfig;
    InvalidConfig = 6, "invalid_config", InvalidConfig;
    BrokenChain = 7, "broken_chain", BrokenChain;
    InvalidHeader = 8, "invalid_header", InvalidHeader;
    NoCommit = 9, "no_commit", NoCommit;
    UnknownMember = 10, "unknown_member", UnknownMember;
    DuplicateVote = 11, "duplicate_vote", DuplicateVote;
    NoQuorum = 12, "no_quorum", NoQuorum | UnsignedEnding;
    BadSignature = 13, "bad_signature", BadSignature;
    NotIncluded = 14, "not_included", NotIncluded;
    MissingEpoch = 15, "missing_epoch", MissingEpoch;
    ForgottenEpoch = 16, "forgotten_epoch", ForgottenEpoch;
    Expired = 17, "expired", Expired;
    FutureCommit = 18, "future_commit", FutureCommit;
    Frozen = 19, "frozen", Frozen;
    InvalidState = 20, "invalid_state", InvalidState;
    UnknownCommit = 21, "unknown_commit", UnknownCommit;
    NoConflict = 22, "no_conflict", NoConflict;
    NeedsEvidence = 23, "needs_evidence", NeedsEvidence;
    InvalidArgument = 24, "invalid_argument", InvalidArgument;
    TooOld = 25, "too_old", TooOld;
    CannotTell = 26, "cannot_tell", CannotTell;
}

impl fmt::Display for ErrorCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}
