//! Commits
//!
//! A commit holds as long as no more than a third of its epoch's power is faulty.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use quorate::{Basis, Checkpoint, Header};

use crate::boundary::{Filled, call, fill, give, item, optional_text, padded, required, text};
use crate::handles::{quorate_commit, quorate_epoch, quorate_error, quorate_result};
use crate::library::{QUORATE_CHAIN_SIZE, QUORATE_NAME_SIZE, QUORATE_TRUST_SIZE};

/// The verifier saw three linked blocks in consecutive rounds, and a QC on the last.
pub const QUORATE_BASIS_THREE_CHAIN: i32 = 1;
/// A quorum signed that the block is committed, by a rule that the verifier does not see.
pub const QUORATE_BASIS_LEDGER_INFO: i32 = 2;
/// It is the epoch ending that the anchor's waypoint names. That covers no round or id: they are 0.
pub const QUORATE_BASIS_WAYPOINT: i32 = 3;

/// A block. This struct is a part of another, so it alone will never grow.
#[repr(C)]
pub struct quorate_header {
    /// The round in which it was proposed.
    round: u64,
    /// Microseconds since 1970.
    timestamp: u64,
    /// How many entries the log holds. Outside "native", the ledger version plus one.
    size: u64,
    /// Its id.
    id: [u8; 32],
    /// The Merkle root of the log.
    root: [u8; 32],
    /// If it ends its epoch, the next epoch's hash, or the hash in its waypoint.
    next_epoch: [u8; 32],
    /// Whether it does.
    ends_epoch: bool,
    reserved: [u8; 7],
}

impl Filled for quorate_header {
    const FIRST_SIZE: usize = 128;
}

impl From<&Header> for quorate_header {
    fn from(header: &Header) -> Self {
        Self {
            round: header.round,
            timestamp: header.timestamp,
            size: header.size,
            id: header.id.0,
            root: header.root.0,
            next_epoch: header.next_epoch.unwrap_or_default().0,
            ends_epoch: header.next_epoch.is_some(),
            reserved: [0; 7],
        }
    }
}

/// A committed block, and its place in a chain.
#[repr(C)]
pub struct quorate_checkpoint {
    /// The block.
    header: quorate_header,
    /// The number of the epoch that committed it.
    epoch: u64,
    /// What the commit rests on: `QUORATE_BASIS_*`.
    basis: i32,
    /// How many bytes of `chain` count.
    chain_len: u32,
    /// The chain's name, or else the network's, in UTF-8. Not a C string: it may hold NUL.
    chain: [u8; QUORATE_CHAIN_SIZE],
    /// The network's name.
    network: [c_char; QUORATE_NAME_SIZE],
    /// If the block ends its epoch, the epoch hash or waypoint that names the next; else "".
    successor: [c_char; QUORATE_TRUST_SIZE],
}

impl Filled for quorate_checkpoint {
    const FIRST_SIZE: usize = 320;
}

impl From<&Checkpoint> for quorate_checkpoint {
    fn from(checkpoint: &Checkpoint) -> Self {
        Self {
            header: checkpoint.header().into(),
            epoch: checkpoint.epoch(),
            basis: match checkpoint.basis() {
                Basis::ThreeChain => QUORATE_BASIS_THREE_CHAIN,
                Basis::LedgerInfo => QUORATE_BASIS_LEDGER_INFO,
                Basis::Waypoint => QUORATE_BASIS_WAYPOINT,
                other => unreachable!("C has no number for {other}"),
            },
            chain_len: checkpoint.chain().len() as u32,
            chain: padded(checkpoint.chain().as_bytes()),
            network: text(&checkpoint.network()),
            successor: optional_text(checkpoint.successor()),
        }
    }
}

/// The committed block.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quorate_commit_checkpoint(
    commit: Option<&quorate_commit>,
    out: *mut quorate_checkpoint,
    out_size: usize,
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    call(error, || {
        let checkpoint = required(commit, "commit")?.0.checkpoint();
        // SAFETY: C passes a struct of `out_size` bytes, or NULL.
        unsafe { fill(checkpoint.into(), out, out_size) }
    })
}

/// The power of the signers of the QC that makes the commit, or 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn quorate_commit_power(commit: Option<&quorate_commit>) -> u64 {
    commit.map_or(0, |commit| commit.0.power())
}

/// The power of the whole epoch, or 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn quorate_commit_total_power(commit: Option<&quorate_commit>) -> u64 {
    commit.map_or(0, |commit| commit.0.epoch().total_power())
}

/// How many blocks of the bundle come before the committed one, or 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn quorate_commit_ancestor_count(commit: Option<&quorate_commit>) -> usize {
    commit.map_or(0, |commit| commit.0.ancestors().len())
}

/// One of those blocks, the oldest at 0. They are committed too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quorate_commit_ancestor(
    commit: Option<&quorate_commit>,
    index: usize,
    out: *mut quorate_header,
    out_size: usize,
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    call(error, || {
        let header = item(required(commit, "commit")?.0.ancestors(), index)?;
        // SAFETY: C passes a struct of `out_size` bytes, or NULL.
        unsafe { fill(header.into(), out, out_size) }
    })
}

/// The epoch that committed the block, prepared for more bundles. No work is done again.
#[must_use]
#[unsafe(no_mangle)]
pub extern "C" fn quorate_commit_epoch(
    commit: Option<&quorate_commit>,
    out: Option<&mut MaybeUninit<Box<quorate_epoch>>>,
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    call(error, || give(out, || Ok(quorate_epoch(required(commit, "commit")?.0.epoch().clone()))))
}

/// Frees a commit.
#[unsafe(no_mangle)]
pub extern "C" fn quorate_commit_free(commit: Option<Box<quorate_commit>>) {
    drop(commit);
}
