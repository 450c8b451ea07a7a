//! The light client
//!
//! A client never moves back, a refused update changes nothing, and a verified conflict freezes it
//! for good. It has no clock: `now` is seconds since 1970.

use std::ffi::c_char;
use std::mem::MaybeUninit;
use std::sync::{Mutex, MutexGuard, PoisonError};

use quorate::{Error, LightClient, Status, Update};

use crate::boundary::{
    Filled, Result, call, fill, give, input, optional_text, parse, required, text,
};
use crate::commit::quorate_checkpoint;
use crate::handles::{quorate_anchor, quorate_client, quorate_error, quorate_result};
use crate::library::{QUORATE_NAME_SIZE, QUORATE_TRUST_SIZE};

/// There is a newer commit, in the same epoch.
pub const QUORATE_UPDATE_ADVANCED: i32 = 1;
/// An epoch ended, and the next is now the trusted one.
pub const QUORATE_UPDATE_EPOCH_CHANGED: i32 = 2;
/// The commit is the latest one, or older.
pub const QUORATE_UPDATE_KNOWN: i32 = 3;
/// The commit conflicts with one that the client held. It is frozen: see `quorate_client_evidence`.
pub const QUORATE_UPDATE_CONFLICT: i32 = 4;

/// The client takes updates and proves entries.
pub const QUORATE_STATUS_ACTIVE: i32 = 1;
/// Its trust has run out. It does neither, and needs a new anchor.
pub const QUORATE_STATUS_EXPIRED: i32 = 2;
/// It has verified a conflict. It does neither, for good.
pub const QUORATE_STATUS_FROZEN: i32 = 3;

/// Where a client stands.
#[repr(C)]
pub struct quorate_client_info {
    /// `QUORATE_STATUS_*`.
    status: i32,
    /// Whether `epoch` is known. An anchor that is only a hash does not tell it.
    has_epoch: bool,
    /// Whether there is a commit for `quorate_client_latest`.
    has_latest: bool,
    reserved: [u8; 2],
    /// The number of the epoch whose commits come next.
    epoch: u64,
    /// When trust runs out unless a newer commit comes, in seconds since 1970; UINT64_MAX for never.
    expires_at: u64,
    /// The network's name.
    network: [c_char; QUORATE_NAME_SIZE],
    /// How long trust lasts, such as "14d".
    trusting_period: [c_char; QUORATE_NAME_SIZE],
    /// The name of that epoch, from which another client can start.
    trust: [c_char; QUORATE_TRUST_SIZE],
    /// The waypoint of the newest epoch ending, or else the anchor's; "" if there is none.
    waypoint: [c_char; QUORATE_TRUST_SIZE],
}

impl Filled for quorate_client_info {
    const FIRST_SIZE: usize = 248;
}

/// Waits for this thread's turn. A panic under the lock changed nothing, so poison is ignored.
pub(crate) fn lock(client: Option<&quorate_client>) -> Result<MutexGuard<'_, LightClient>> {
    Ok(required(client, "client")?.0.lock().unwrap_or_else(PoisonError::into_inner))
}

/// Starts a client from `anchor`.
///
/// `trusting_period` is how long after its newest commit the client believes a validator set: like
/// "14d", "12h", "30m" or "90s", or NULL for 14 days. At first it runs from the time of a waypoint's
/// ending, or else from `now`. Keep it below the time for which validators who leave still have
/// something to lose. "none" is for archives, not for money.
#[must_use]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quorate_client_new(
    anchor: Option<&quorate_anchor>,
    trusting_period: *const c_char,
    now: u64,
    out: Option<&mut MaybeUninit<Box<quorate_client>>>,
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    call(error, || {
        // SAFETY: C passes a string that is valid for the call, or NULL.
        let period = unsafe { parse(trusting_period) }?.unwrap_or_default();
        let client = LightClient::new(&required(anchor, "anchor")?.0, period, now);
        give(out, || Ok(quorate_client(Mutex::new(client))))
    })
}

/// Verifies `bundle`, compares it with what the client holds, and moves on if it is newer. A file of
/// several epoch endings is taken whole or not at all.
///
/// `out` gets a `QUORATE_UPDATE_*`. Look at it: finding a conflict is a success.
#[must_use]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quorate_client_update(
    client: Option<&quorate_client>,
    bundle: *const u8,
    bundle_len: usize,
    now: u64,
    out: Option<&mut MaybeUninit<i32>>,
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    call(error, || {
        // SAFETY: C passes bytes that are valid for the call, or NULL.
        let bundle = unsafe { input(bundle, bundle_len, "bundle") }?;
        let out = required(out, "out")?;
        out.write(match lock(client)?.update(bundle, now)? {
            Update::Advanced => QUORATE_UPDATE_ADVANCED,
            Update::EpochChanged => QUORATE_UPDATE_EPOCH_CHANGED,
            Update::Known => QUORATE_UPDATE_KNOWN,
            Update::Conflict(_) => QUORATE_UPDATE_CONFLICT,
        });
        Ok(())
    })
}

/// Describes the client at `now`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quorate_client_describe(
    client: Option<&quorate_client>,
    now: u64,
    out: *mut quorate_client_info,
    out_size: usize,
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    call(error, || {
        let client = lock(client)?;
        let info = quorate_client_info {
            status: match client.status(now) {
                Status::Active => QUORATE_STATUS_ACTIVE,
                Status::Expired => QUORATE_STATUS_EXPIRED,
                Status::Frozen => QUORATE_STATUS_FROZEN,
            },
            has_epoch: client.epoch().is_some(),
            has_latest: client.latest().is_some(),
            reserved: [0; 2],
            epoch: client.epoch().unwrap_or(0),
            expires_at: client.expires_at().unwrap_or(u64::MAX),
            network: text(&client.network()),
            trusting_period: text(&client.trusting_period()),
            trust: text(&client.trust()),
            waypoint: optional_text(client.waypoint()),
        };
        // SAFETY: C passes a struct of `out_size` bytes, or NULL.
        unsafe { fill(info, out, out_size) }
    })
}

/// The newest commit, or `QUORATE_ERROR_UNKNOWN_COMMIT` before the first. A frozen or expired client
/// still shows it, so check the status too.
#[must_use]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quorate_client_latest(
    client: Option<&quorate_client>,
    out: *mut quorate_checkpoint,
    out_size: usize,
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    call(error, || {
        let latest = lock(client)?.latest().ok_or(Error::UnknownCommit)?.into();
        // SAFETY: C passes a struct of `out_size` bytes, or NULL.
        unsafe { fill(latest, out, out_size) }
    })
}

/// Changes how long trust lasts; the text is as for `quorate_client_new`. A longer period can revive
/// an expired client, never a frozen one.
#[must_use]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quorate_client_set_trusting_period(
    client: Option<&quorate_client>,
    trusting_period: *const c_char,
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    call(error, || {
        // SAFETY: C passes a string that is valid for the call, or NULL.
        let period = unsafe { parse(trusting_period) }?.unwrap_or_default();
        lock(client)?.set_trusting_period(period);
        Ok(())
    })
}

/// Frees a client.
#[unsafe(no_mangle)]
pub extern "C" fn quorate_client_free(client: Option<Box<quorate_client>>) {
    drop(client);
}
