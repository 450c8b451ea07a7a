//! Evidence
//!
//! Anyone can verify and compare the two bundles that froze a client, and gets the same conflict.

use std::mem::MaybeUninit;

use quorate::Relation;

use crate::boundary::{call, copy_out, give, input, required};
use crate::client::lock;
use crate::comparison::{QUORATE_SIDE_A, QUORATE_SIDE_B};
use crate::handles::{
    quorate_client, quorate_comparison, quorate_epoch, quorate_error, quorate_evidence,
    quorate_result,
};
use crate::result::{QUORATE_ERROR_INVALID_ARGUMENT, QUORATE_ERROR_NO_CONFLICT};

/// Freezes the client with two bundles of a remembered epoch that conflict with each other. If they
/// do not, the result is `QUORATE_ERROR_NO_CONFLICT`.
#[must_use]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quorate_client_submit_evidence(
    client: Option<&quorate_client>,
    a: *const u8,
    a_len: usize,
    b: *const u8,
    b_len: usize,
    now: u64,
    out: Option<&mut MaybeUninit<Box<quorate_comparison>>>,
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    call(error, || {
        // SAFETY: C passes bytes that are valid for the call, or NULL.
        let (a, b) = unsafe { (input(a, a_len, "a")?, input(b, b_len, "b")?) };
        give(out, || {
            let conflict = lock(client)?.submit_evidence(a, b, now)?;
            Ok(quorate_comparison::new(Relation::Conflict(conflict)))
        })
    })
}

/// What froze the client, or `QUORATE_ERROR_NO_CONFLICT` if it is not frozen.
#[must_use]
#[unsafe(no_mangle)]
pub extern "C" fn quorate_client_evidence(
    client: Option<&quorate_client>,
    out: Option<&mut MaybeUninit<Box<quorate_evidence>>>,
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    let not_frozen = || quorate_error::new(QUORATE_ERROR_NO_CONFLICT, "the client is not frozen");
    call(error, || {
        give(out, || lock(client)?.evidence()?.map(quorate_evidence).ok_or_else(not_frozen))
    })
}

/// The conflict that the two bundles show.
#[must_use]
#[unsafe(no_mangle)]
pub extern "C" fn quorate_evidence_comparison(
    evidence: Option<&quorate_evidence>,
    out: Option<&mut MaybeUninit<Box<quorate_comparison>>>,
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    call(error, || {
        let conflict = required(evidence, "evidence")?.0.conflict.clone();
        give(out, || Ok(quorate_comparison::new(Relation::Conflict(conflict))))
    })
}

/// Their epoch. Its `trust` and `quorate_epoch_encode` make the anchor that someone else needs.
#[must_use]
#[unsafe(no_mangle)]
pub extern "C" fn quorate_evidence_epoch(
    evidence: Option<&quorate_evidence>,
    out: Option<&mut MaybeUninit<Box<quorate_epoch>>>,
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    call(error, || give(out, || Ok(quorate_epoch(required(evidence, "evidence")?.0.epoch.clone()))))
}

/// Copies out the bundle of `QUORATE_SIDE_A` or `QUORATE_SIDE_B`.
#[must_use]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quorate_evidence_bundle(
    evidence: Option<&quorate_evidence>,
    side: i32,
    buffer: *mut u8,
    capacity: usize,
    len: Option<&mut MaybeUninit<usize>>,
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    call(error, || {
        let evidence = &required(evidence, "evidence")?.0;
        let bundle = match side {
            QUORATE_SIDE_A => &evidence.a,
            QUORATE_SIDE_B => &evidence.b,
            _ => {
                let message = format!("there is no side {side}");
                return Err(quorate_error::new(QUORATE_ERROR_INVALID_ARGUMENT, message));
            }
        };
        // SAFETY: C passes a buffer of its own with `capacity` bytes, or NULL.
        unsafe { copy_out(bundle, buffer, capacity, len) }
    })
}

/// Frees evidence.
#[unsafe(no_mangle)]
pub extern "C" fn quorate_evidence_free(evidence: Option<Box<quorate_evidence>>) {
    drop(evidence);
}
