//! Prepared epochs

use std::ffi::c_char;
use std::mem::MaybeUninit;

use quorate::Member;

use crate::anchor::anchor;
use crate::boundary::{Filled, call, copy_out, fill, give, input, item, padded, required, text};
use crate::handles::{quorate_commit, quorate_epoch, quorate_error, quorate_result};
use crate::library::{QUORATE_CHAIN_SIZE, QUORATE_NAME_SIZE, QUORATE_TRUST_SIZE};

/// What an epoch is.
#[repr(C)]
pub struct quorate_epoch_info {
    /// Its number.
    number: u64,
    /// The power of all the members together.
    total_power: u64,
    /// How many members it has.
    member_count: u32,
    /// How many bytes of `chain` count.
    chain_len: u32,
    /// The chain's name, or else the network's, in UTF-8. Not a C string: it may hold NUL.
    chain: [u8; QUORATE_CHAIN_SIZE],
    /// The network's name.
    network: [c_char; QUORATE_NAME_SIZE],
    /// The epoch hash or waypoint that names it.
    trust: [c_char; QUORATE_TRUST_SIZE],
}

impl Filled for quorate_epoch_info {
    const FIRST_SIZE: usize = 200;
}

/// A validator.
#[repr(C)]
pub struct quorate_member {
    /// Its voting power.
    power: u64,
    /// Its place in the epoch's list, from 0.
    index: u32,
    /// How many bytes of `key` count: 32 for Ed25519, 48 for BLS.
    key_len: u16,
    /// How many bytes of `address` count: 0 on a network that has no addresses.
    address_len: u16,
    /// Its public key.
    key: [u8; 48],
    /// Its account address.
    address: [u8; 32],
}

impl Filled for quorate_member {
    const FIRST_SIZE: usize = 96;
}

impl From<&Member> for quorate_member {
    fn from(member: &Member) -> Self {
        let address = member.address.as_deref().unwrap_or_default();
        Self {
            power: member.power,
            index: member.index as u32,
            key_len: member.key.len() as u16,
            address_len: address.len() as u16,
            key: padded(&member.key),
            address: padded(address),
        }
    }
}

/// Prepares an epoch. The arguments are those of `quorate_anchor_new`, but `config` may not be NULL.
#[must_use]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quorate_epoch_new(
    network: *const c_char,
    trust: *const c_char,
    config: *const u8,
    config_len: usize,
    out: Option<&mut MaybeUninit<Box<quorate_epoch>>>,
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    call(error, || {
        // SAFETY: C passes strings and bytes that are valid for the call, or NULL.
        let anchor = unsafe { anchor(network, trust, config, config_len) }?;
        give(out, || Ok(quorate_epoch(required(anchor.epoch(), "config")?.clone())))
    })
}

/// Tells which block `bundle` commits, or the first rule that it breaks. The bundle may leave the
/// validator set out.
#[must_use]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quorate_epoch_verify(
    epoch: Option<&quorate_epoch>,
    bundle: *const u8,
    bundle_len: usize,
    out: Option<&mut MaybeUninit<Box<quorate_commit>>>,
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    call(error, || {
        // SAFETY: C passes bytes that are valid for the call, or NULL.
        let bundle = unsafe { input(bundle, bundle_len, "bundle") }?;
        give(out, || Ok(quorate_commit(required(epoch, "epoch")?.0.verify(bundle)?)))
    })
}

/// Describes an epoch.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quorate_epoch_describe(
    epoch: Option<&quorate_epoch>,
    out: *mut quorate_epoch_info,
    out_size: usize,
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    call(error, || {
        let epoch = &required(epoch, "epoch")?.0;
        let info = quorate_epoch_info {
            number: epoch.number(),
            total_power: epoch.total_power(),
            member_count: epoch.members().len() as u32,
            chain_len: epoch.chain().len() as u32,
            chain: padded(epoch.chain().as_bytes()),
            network: text(&epoch.network()),
            trust: text(&epoch.trust()),
        };
        // SAFETY: C passes a struct of `out_size` bytes, or NULL.
        unsafe { fill(info, out, out_size) }
    })
}

/// The member at `index`, which is below `member_count`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quorate_epoch_member(
    epoch: Option<&quorate_epoch>,
    index: usize,
    out: *mut quorate_member,
    out_size: usize,
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    call(error, || {
        let member = item(required(epoch, "epoch")?.0.members(), index)?;
        // SAFETY: C passes a struct of `out_size` bytes, or NULL.
        unsafe { fill(member.into(), out, out_size) }
    })
}

/// Copies out the validator set, as the `config` that `quorate_epoch_new` takes.
#[must_use]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quorate_epoch_encode(
    epoch: Option<&quorate_epoch>,
    buffer: *mut u8,
    capacity: usize,
    len: Option<&mut MaybeUninit<usize>>,
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    call(error, || {
        let config = required(epoch, "epoch")?.0.encode();
        // SAFETY: C passes a buffer of its own with `capacity` bytes, or NULL.
        unsafe { copy_out(&config, buffer, capacity, len) }
    })
}

/// Frees an epoch.
#[unsafe(no_mangle)]
pub extern "C" fn quorate_epoch_free(epoch: Option<Box<quorate_epoch>>) {
    drop(epoch);
}
