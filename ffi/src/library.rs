//! The library

use std::ffi::c_char;
use std::mem::MaybeUninit;

use crate::boundary::call;
use crate::handles::{quorate_error, quorate_result};

/// Room for a network's name or a trusting period, and its NUL.
pub const QUORATE_NAME_SIZE: usize = 24;
/// Room for an epoch hash or a waypoint as text, and its NUL.
pub const QUORATE_TRUST_SIZE: usize = 88;
/// Room for an account's address as text, and its NUL.
pub const QUORATE_ADDRESS_SIZE: usize = 72;
/// The most bytes in a chain's name.
pub const QUORATE_CHAIN_SIZE: usize = 64;

const _: () = assert!(quorate::limits::MAX_CHAIN_BYTES <= QUORATE_CHAIN_SIZE);

/// The release that is linked, such as "1.2.3". It is static. `QUORATE_VERSION` is this header's.
#[unsafe(no_mangle)]
pub extern "C" fn quorate_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// Panics on purpose, and so returns `QUORATE_ERROR_PANIC`.
///
/// Catching a panic takes the unwind tables, which a linker can be told to drop. Call this from your
/// app's tests to see that yours were kept.
#[unsafe(no_mangle)]
pub extern "C" fn quorate_test_panic(
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    call(error, || panic!("this is a test"))
}
