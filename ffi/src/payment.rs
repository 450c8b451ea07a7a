//! Payments
//!
//! An address is hex, short or long: "0xa". An `asset` is a fungible asset's address, or NULL for
//! the network's coin. Amounts are in its smallest unit.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use crate::boundary::{Filled, call, fill, parse, parse_required, required, text};
use crate::handles::{quorate_entry, quorate_error, quorate_result};

/// Room for an amount in decimal, and its NUL.
pub const QUORATE_AMOUNT_SIZE: usize = 40;

/// A number of 128 bits.
#[repr(C)]
pub struct quorate_amount {
    /// Its lower 64 bits.
    low: u64,
    /// Its higher 64 bits.
    high: u64,
    /// All of it, in decimal.
    text: [c_char; QUORATE_AMOUNT_SIZE],
}

impl Filled for quorate_amount {
    const FIRST_SIZE: usize = 56;
}

impl From<u128> for quorate_amount {
    fn from(amount: u128) -> Self {
        Self { low: amount as u64, high: (amount >> 64) as u64, text: text(&amount) }
    }
}

/// Tells whether the entry's transaction paid `to` at least this amount, less what it took back.
/// For an amount that fits 64 bits, `amount_high` is 0.
///
/// `out` gets the answer. Look at it: "no" is a success, as for a transaction that failed. A proof
/// without events is `QUORATE_ERROR_NOT_INCLUDED`. Record the entry's index, to count it only once.
#[must_use]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quorate_entry_paid(
    entry: Option<&quorate_entry>,
    to: *const c_char,
    asset: *const c_char,
    amount_low: u64,
    amount_high: u64,
    out: Option<&mut MaybeUninit<bool>>,
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    call(error, || {
        // SAFETY: C passes strings that are valid for the call, or NULL.
        let (to, asset) = unsafe { (parse_required(to, "to")?, parse(asset)?) };
        let amount = u128::from(amount_high) << 64 | u128::from(amount_low);
        required(out, "out")?.write(required(entry, "entry")?.0.paid(to, asset, amount)?);
        Ok(())
    })
}

/// How much it paid `to`, by the same rule: 0 if it failed, or took more than it gave.
#[must_use]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quorate_entry_received(
    entry: Option<&quorate_entry>,
    to: *const c_char,
    asset: *const c_char,
    out: *mut quorate_amount,
    out_size: usize,
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    call(error, || {
        // SAFETY: C passes strings that are valid for the call, or NULL.
        let (to, asset) = unsafe { (parse_required(to, "to")?, parse(asset)?) };
        let amount = required(entry, "entry")?.0.received(to, asset)?;
        // SAFETY: C passes a struct of `out_size` bytes, or NULL.
        unsafe { fill(amount.into(), out, out_size) }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_amount_fits() {
        let quorate_amount { low, high, text } = (u128::MAX - 1).into();
        assert_eq!((low, high), (u64::MAX - 1, u64::MAX));
        assert_eq!(text.map(|c| c.to_ne_bytes()[0]), *b"340282366920938463463374607431768211454\0");
    }
}
