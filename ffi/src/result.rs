//! Results and errors
//!
//! The numbers never change. Those from 1 to 999 are the verifier's, with the same names in Rust, in
//! JavaScript and on the command line; those from 1000 are C's own. A later release may add codes, so
//! take anything but `QUORATE_OK` as a refusal.

#![allow(dead_code, reason = "the verifier's codes are listed for C, and tested in `header.rs`")]

use std::ffi::c_char;

use quorate::ErrorCode;

use crate::handles::{quorate_error, quorate_result};

/// The call did what it says.
pub const QUORATE_OK: quorate_result = 0;
/// The bytes do not decode.
pub const QUORATE_ERROR_MALFORMED: quorate_result = 1;
/// The input is in a format version that this release does not read.
pub const QUORATE_ERROR_UNSUPPORTED_VERSION: quorate_result = 2;
/// The input, or a list in it, is over a limit.
pub const QUORATE_ERROR_TOO_LARGE: quorate_result = 3;
/// There is no validator set to check against.
pub const QUORATE_ERROR_MISSING_CONFIG: quorate_result = 4;
/// The validator set is not the trusted one.
pub const QUORATE_ERROR_UNTRUSTED_CONFIG: quorate_result = 5;
/// The validator set breaks a rule, as with a key that is listed twice.
pub const QUORATE_ERROR_INVALID_CONFIG: quorate_result = 6;
/// A record does not extend the one before it.
pub const QUORATE_ERROR_BROKEN_CHAIN: quorate_result = 7;
/// A block's time, log or hand-over cannot follow its parent's.
pub const QUORATE_ERROR_INVALID_HEADER: quorate_result = 8;
/// The records do not meet the commit rule.
pub const QUORATE_ERROR_NO_COMMIT: quorate_result = 9;
/// A QC has a vote from someone who is not in the epoch.
pub const QUORATE_ERROR_UNKNOWN_MEMBER: quorate_result = 10;
/// A QC has two votes from one member.
pub const QUORATE_ERROR_DUPLICATE_VOTE: quorate_result = 11;
/// The signers of a QC do not hold over two thirds of the power.
pub const QUORATE_ERROR_NO_QUORUM: quorate_result = 12;
/// A signature does not verify. That blames nobody: anyone can write a bad one.
pub const QUORATE_ERROR_BAD_SIGNATURE: quorate_result = 13;
/// The proof does not place its entry in the committed log.
pub const QUORATE_ERROR_NOT_INCLUDED: quorate_result = 14;
/// The client has not seen the hand-over to the bundle's epoch.
pub const QUORATE_ERROR_MISSING_EPOCH: quorate_result = 15;
/// Cannot tell: the bundle's epoch is too far back for the client to check.
pub const QUORATE_ERROR_FORGOTTEN_EPOCH: quorate_result = 16;
/// The client's trust has run out, and it needs a new anchor.
pub const QUORATE_ERROR_EXPIRED: quorate_result = 17;
/// The commit is dated too far after `now`.
pub const QUORATE_ERROR_FUTURE_COMMIT: quorate_result = 18;
/// The client has verified a conflict, and answers nothing more.
pub const QUORATE_ERROR_FROZEN: quorate_result = 19;
/// The saved state is damaged, or is not a saved state.
pub const QUORATE_ERROR_INVALID_STATE: quorate_result = 20;
/// Cannot tell: the client does not hold the commit in question.
pub const QUORATE_ERROR_UNKNOWN_COMMIT: quorate_result = 21;
/// There is no conflict to take or to show.
pub const QUORATE_ERROR_NO_CONFLICT: quorate_result = 22;
/// It contradicts what the client remembers. Submit both bundles as evidence.
pub const QUORATE_ERROR_NEEDS_EVIDENCE: quorate_result = 23;
/// The call is wrong, whatever the bytes hold: an unknown network, say.
pub const QUORATE_ERROR_INVALID_ARGUMENT: quorate_result = 24;
/// The state is older than the greatest age that you set.
pub const QUORATE_ERROR_TOO_OLD: quorate_result = 25;
/// Cannot tell: an event does not say which coin it moved.
pub const QUORATE_ERROR_CANNOT_TELL: quorate_result = 26;
/// A pointer is NULL that may not be.
pub const QUORATE_ERROR_NULL_ARGUMENT: quorate_result = 1000;
/// A buffer or a struct has too little room, and is left as it was.
pub const QUORATE_ERROR_BUFFER_TOO_SMALL: quorate_result = 1001;
/// A bug in this library was caught. Your handles are still good.
pub const QUORATE_ERROR_PANIC: quorate_result = 1002;

/// The verifier's names, each followed by NULs.
static NAMES: [[u8; 32]; ErrorCode::ALL.len()] = {
    let mut names = [[0; 32]; ErrorCode::ALL.len()];
    let mut i = 0;
    while i < names.len() {
        let name = ErrorCode::ALL[i].as_str().as_bytes();
        assert!(name.len() < names[i].len());
        names[i].split_at_mut(name.len()).0.copy_from_slice(name);
        i += 1;
    }
    names
};

/// A result's name, such as "ok" or "no_quorum", or "unknown" for any other number. It is static.
#[unsafe(no_mangle)]
pub extern "C" fn quorate_result_name(result: quorate_result) -> *const c_char {
    match result {
        QUORATE_OK => c"ok".as_ptr(),
        QUORATE_ERROR_NULL_ARGUMENT => c"null_argument".as_ptr(),
        QUORATE_ERROR_BUFFER_TOO_SMALL => c"buffer_too_small".as_ptr(),
        QUORATE_ERROR_PANIC => c"panic".as_ptr(),
        _ => (ErrorCode::ALL.iter().zip(&NAMES))
            .find(|(code, _)| **code as quorate_result == result)
            .map_or(c"unknown".as_ptr(), |(_, name)| name.as_ptr().cast()),
    }
}

/// What the failed call returned, or `QUORATE_ERROR_NULL_ARGUMENT` for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn quorate_error_code(error: Option<&quorate_error>) -> quorate_result {
    error.map_or(QUORATE_ERROR_NULL_ARGUMENT, |error| error.code)
}

/// Where and why it failed, in one line for people; "" for NULL. It lasts as long as `error`.
///
/// For example: "QC of round 9: signers hold 2 of 4, more than 2 needed". The words may change.
#[unsafe(no_mangle)]
pub extern "C" fn quorate_error_message(error: Option<&quorate_error>) -> *const c_char {
    error.map_or(c"".as_ptr(), |error| error.message.as_ptr())
}

/// Frees an error, and its message.
#[unsafe(no_mangle)]
pub extern "C" fn quorate_error_free(error: Option<Box<quorate_error>>) {
    drop(error);
}
