//! Saving a client

use std::mem::MaybeUninit;
use std::sync::Mutex;

use quorate::LightClient;

use crate::boundary::{call, copy_out, give, input, required};
use crate::client::lock;
use crate::handles::{quorate_anchor, quorate_client, quorate_error, quorate_result};

/// Copies out the client's whole state, which every later release will import.
///
/// It holds no secrets, but it is the root of trust, and its checksum finds only accidents: keep it
/// where others cannot write. An update on another thread can change its length between two calls.
#[must_use]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quorate_client_export(
    client: Option<&quorate_client>,
    buffer: *mut u8,
    capacity: usize,
    len: Option<&mut MaybeUninit<usize>>,
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    call(error, || {
        let state = lock(client)?.export();
        // SAFETY: C passes a buffer of its own with `capacity` bytes, or NULL.
        unsafe { copy_out(&state, buffer, capacity, len) }
    })
}

/// Opens an exported state. Do not answer a failure by starting afresh: that would forget a freeze.
#[must_use]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quorate_client_import(
    state: *const u8,
    state_len: usize,
    out: Option<&mut MaybeUninit<Box<quorate_client>>>,
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    call(error, || {
        // SAFETY: C passes bytes that are valid for the call, or NULL.
        let state = unsafe { input(state, state_len, "state") }?;
        give(out, || Ok(quorate_client(Mutex::new(LightClient::import(state)?))))
    })
}

/// Checks that the client started from `anchor`, or remembers its epoch. If not, the result is
/// `QUORATE_ERROR_UNTRUSTED_CONFIG`, and an imported state may be another chain's.
#[must_use]
#[unsafe(no_mangle)]
pub extern "C" fn quorate_client_check_anchor(
    client: Option<&quorate_client>,
    anchor: Option<&quorate_anchor>,
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    call(error, || Ok(lock(client)?.check_anchor(&required(anchor, "anchor")?.0)?))
}

/// As `quorate_client_check_anchor`, and the client keeps the anchor's validator set if it lacks it.
///
/// A client that holds no commit yet starts afresh at `now`, so a wrong clock at first use is not fatal.
#[must_use]
#[unsafe(no_mangle)]
pub extern "C" fn quorate_client_take_anchor(
    client: Option<&quorate_client>,
    anchor: Option<&quorate_anchor>,
    now: u64,
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    call(error, || Ok(lock(client)?.take_anchor(&required(anchor, "anchor")?.0, now)?))
}
