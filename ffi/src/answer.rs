//! Answers

use std::mem::MaybeUninit;

use crate::boundary::{Filled, call, copy_out, fill, required};
use crate::commit::quorate_checkpoint;
use crate::handles::{Answered, quorate_answer, quorate_error, quorate_result};
use crate::payment::quorate_amount;
use crate::result::QUORATE_ERROR_INVALID_ARGUMENT;

/// It is a balance: see `quorate_answer_balance`.
pub const QUORATE_ANSWER_BALANCE: i32 = 1;
/// The resource, member or item exists: see `quorate_answer_value`.
pub const QUORATE_ANSWER_PRESENT: i32 = 2;
/// It is proven not to exist.
pub const QUORATE_ANSWER_ABSENT: i32 = 3;

/// What an answer is, and when it was true.
#[repr(C)]
pub struct quorate_answer_info {
    /// The signed time of the state, in microseconds since 1970.
    timestamp: u64,
    /// `QUORATE_ANSWER_*`.
    kind: i32,
    reserved: u32,
}

impl Filled for quorate_answer_info {
    const FIRST_SIZE: usize = 16;
}

fn has_no(what: &str) -> quorate_error {
    quorate_error::new(QUORATE_ERROR_INVALID_ARGUMENT, format_args!("the answer has no {what}"))
}

/// Describes an answer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quorate_answer_describe(
    answer: Option<&quorate_answer>,
    out: *mut quorate_answer_info,
    out_size: usize,
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    call(error, || {
        let (timestamp, kind) = match &required(answer, "answer")?.0 {
            Answered::Balance(balance) => (balance.timestamp(), QUORATE_ANSWER_BALANCE),
            Answered::Value(value) => match value.data() {
                Some(_) => (value.timestamp(), QUORATE_ANSWER_PRESENT),
                None => (value.timestamp(), QUORATE_ANSWER_ABSENT),
            },
        };
        // SAFETY: C passes a struct of `out_size` bytes, or NULL.
        unsafe { fill(quorate_answer_info { timestamp, kind, reserved: 0 }, out, out_size) }
    })
}

/// The balance. Any other kind of answer is `QUORATE_ERROR_INVALID_ARGUMENT`.
#[must_use]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quorate_answer_balance(
    answer: Option<&quorate_answer>,
    out: *mut quorate_amount,
    out_size: usize,
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    call(error, || match &required(answer, "answer")?.0 {
        // SAFETY: C passes a struct of `out_size` bytes, or NULL.
        Answered::Balance(balance) => unsafe { fill(balance.amount().into(), out, out_size) },
        Answered::Value(_) => Err(has_no("balance")),
    })
}

/// Copies out a value that is present, in BCS. Any other kind of answer is
/// `QUORATE_ERROR_INVALID_ARGUMENT`.
#[must_use]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quorate_answer_value(
    answer: Option<&quorate_answer>,
    buffer: *mut u8,
    capacity: usize,
    len: Option<&mut MaybeUninit<usize>>,
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    call(error, || {
        let data = match &required(answer, "answer")?.0 {
            Answered::Value(value) => value.data(),
            Answered::Balance(_) => None,
        };
        // SAFETY: C passes a buffer of its own with `capacity` bytes, or NULL.
        unsafe { copy_out(data.ok_or_else(|| has_no("value"))?, buffer, capacity, len) }
    })
}

/// The commit whose state it is.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quorate_answer_checkpoint(
    answer: Option<&quorate_answer>,
    out: *mut quorate_checkpoint,
    out_size: usize,
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    call(error, || {
        let checkpoint = match &required(answer, "answer")?.0 {
            Answered::Balance(balance) => balance.commit(),
            Answered::Value(value) => value.commit(),
        };
        // SAFETY: C passes a struct of `out_size` bytes, or NULL.
        unsafe { fill(checkpoint.into(), out, out_size) }
    })
}

/// Frees an answer.
#[unsafe(no_mangle)]
pub extern "C" fn quorate_answer_free(answer: Option<Box<quorate_answer>>) {
    drop(answer);
}
