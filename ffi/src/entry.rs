//! Inclusion

use std::mem::MaybeUninit;

use quorate::{Entry, TransactionStatus};

use crate::boundary::{Filled, call, copy_out, fill, give, input, required};
use crate::commit::quorate_checkpoint;
use crate::handles::{quorate_commit, quorate_entry, quorate_error, quorate_result};

/// The entry is not a transaction: to the verifier, a native entry is only bytes.
pub const QUORATE_TRANSACTION_NONE: i32 = 0;
/// The transaction was executed to its end.
pub const QUORATE_TRANSACTION_SUCCESS: i32 = 1;
/// It ran out of gas.
pub const QUORATE_TRANSACTION_OUT_OF_GAS: i32 = 2;
/// Its code aborted.
pub const QUORATE_TRANSACTION_MOVE_ABORT: i32 = 3;
/// The virtual machine stopped it.
pub const QUORATE_TRANSACTION_EXECUTION_FAILURE: i32 = 4;
/// It failed in another way.
pub const QUORATE_TRANSACTION_MISCELLANEOUS_ERROR: i32 = 5;

/// What a proven entry is. A field that does not apply is 0.
#[derive(Default)]
#[repr(C)]
pub struct quorate_entry_info {
    /// Its place in the log, from 0.
    index: u64,
    /// The hash of its transaction.
    transaction_hash: [u8; 32],
    /// The gas that the transaction used.
    gas_used: u64,
    /// The code with which it aborted.
    abort_code: u64,
    /// `QUORATE_TRANSACTION_*`. A transaction that failed is in the log too.
    status: i32,
    reserved: u32,
}

impl Filled for quorate_entry_info {
    const FIRST_SIZE: usize = 64;
}

impl From<&Entry> for quorate_entry_info {
    fn from(entry: &Entry) -> Self {
        let info =
            Self { index: entry.index(), status: QUORATE_TRANSACTION_NONE, ..Self::default() };
        let Some(transaction) = entry.transaction() else { return info };
        let (status, abort_code) = match transaction.status {
            TransactionStatus::Success => (QUORATE_TRANSACTION_SUCCESS, 0),
            TransactionStatus::OutOfGas => (QUORATE_TRANSACTION_OUT_OF_GAS, 0),
            TransactionStatus::MoveAbort(code) => (QUORATE_TRANSACTION_MOVE_ABORT, code),
            TransactionStatus::ExecutionFailure => (QUORATE_TRANSACTION_EXECUTION_FAILURE, 0),
            _ => (QUORATE_TRANSACTION_MISCELLANEOUS_ERROR, 0),
        };
        let (transaction_hash, gas_used) = (transaction.hash.0, transaction.gas_used);
        Self { transaction_hash, gas_used, abort_code, status, ..info }
    }
}

/// Checks that the entry in `proof` is in the committed block's log.
///
/// A native or a detailed proof holds its entry's index, so `index` may be NULL. The others need it.
/// Success says that some entry is there: go on to check that it is the one that you expect.
#[must_use]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quorate_commit_include(
    commit: Option<&quorate_commit>,
    proof: *const u8,
    proof_len: usize,
    index: Option<&u64>,
    out: Option<&mut MaybeUninit<Box<quorate_entry>>>,
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    call(error, || {
        // SAFETY: C passes bytes that are valid for the call, or NULL.
        let proof = unsafe { input(proof, proof_len, "proof") }?;
        let commit = &required(commit, "commit")?.0;
        give(out, || Ok(quorate_entry(commit.include(proof, index.copied())?)))
    })
}

/// Describes an entry.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quorate_entry_describe(
    entry: Option<&quorate_entry>,
    out: *mut quorate_entry_info,
    out_size: usize,
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    call(error, || {
        let entry = &required(entry, "entry")?.0;
        // SAFETY: C passes a struct of `out_size` bytes, or NULL.
        unsafe { fill(entry.into(), out, out_size) }
    })
}

/// Copies out the entry itself. Outside "native" it is an encoded TransactionInfo.
#[must_use]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quorate_entry_bytes(
    entry: Option<&quorate_entry>,
    buffer: *mut u8,
    capacity: usize,
    len: Option<&mut MaybeUninit<usize>>,
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    call(error, || {
        let bytes = required(entry, "entry")?.0.bytes();
        // SAFETY: C passes a buffer of its own with `capacity` bytes, or NULL.
        unsafe { copy_out(bytes, buffer, capacity, len) }
    })
}

/// The commit that the entry was proven against.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quorate_entry_checkpoint(
    entry: Option<&quorate_entry>,
    out: *mut quorate_checkpoint,
    out_size: usize,
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    call(error, || {
        let checkpoint = required(entry, "entry")?.0.commit();
        // SAFETY: C passes a struct of `out_size` bytes, or NULL.
        unsafe { fill(checkpoint.into(), out, out_size) }
    })
}

/// Frees an entry.
#[unsafe(no_mangle)]
pub extern "C" fn quorate_entry_free(entry: Option<Box<quorate_entry>>) {
    drop(entry);
}
