//! Proving entries with a client
//!
//! These are `quorate_commit_include` for a commit that the client has verified. A frozen or expired
//! client refuses, and one that does not hold the commit answers `QUORATE_ERROR_UNKNOWN_COMMIT`.
//! It remembers its answers, so as never to give two for one index: save the state after these calls.

use std::mem::MaybeUninit;

use crate::boundary::{call, give, input};
use crate::client::lock;
use crate::handles::{quorate_client, quorate_entry, quorate_error, quorate_result};

/// Proves an entry: in "native" against the latest commit, and elsewhere against the proof's own
/// ledger info. That is first taken as an update, as by `quorate_client_include_in`.
#[must_use]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quorate_client_include(
    client: Option<&quorate_client>,
    proof: *const u8,
    proof_len: usize,
    index: Option<&u64>,
    now: u64,
    out: Option<&mut MaybeUninit<Box<quorate_entry>>>,
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    call(error, || {
        // SAFETY: C passes bytes that are valid for the call, or NULL.
        let proof = unsafe { input(proof, proof_len, "proof") }?;
        give(out, || Ok(quorate_entry(lock(client)?.prove(proof, index.copied(), now)?)))
    })
}

/// Proves an entry against the commit of this epoch and round. The client holds the commits that it
/// remembers accepting, and the newest of each remembered epoch.
#[must_use]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quorate_client_include_at(
    client: Option<&quorate_client>,
    epoch: u64,
    round: u64,
    proof: *const u8,
    proof_len: usize,
    index: Option<&u64>,
    now: u64,
    out: Option<&mut MaybeUninit<Box<quorate_entry>>>,
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    call(error, || {
        // SAFETY: C passes bytes that are valid for the call, or NULL.
        let proof = unsafe { input(proof, proof_len, "proof") }?;
        give(out, || {
            Ok(quorate_entry(lock(client)?.prove_at(epoch, round, proof, index.copied(), now)?))
        })
    })
}

/// Proves an entry against the commit of `bundle`, which may be an older one.
///
/// The bundle is first taken as an update, and what that changes stays even if the proof then fails.
/// Save the state either way.
#[must_use]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quorate_client_include_in(
    client: Option<&quorate_client>,
    bundle: *const u8,
    bundle_len: usize,
    proof: *const u8,
    proof_len: usize,
    index: Option<&u64>,
    now: u64,
    out: Option<&mut MaybeUninit<Box<quorate_entry>>>,
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    call(error, || {
        // SAFETY: C passes bytes that are valid for the call, or NULL.
        let (bundle, proof) =
            unsafe { (input(bundle, bundle_len, "bundle")?, input(proof, proof_len, "proof")?) };
        let index = index.copied();
        give(out, || Ok(quorate_entry(lock(client)?.include_in(bundle, proof, index, now)?)))
    })
}
