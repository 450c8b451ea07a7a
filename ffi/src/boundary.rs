//! The rules at the top of the header, each carried out in one place.

use std::ffi::{CStr, CString, c_char};
use std::fmt::Display;
use std::mem::MaybeUninit;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::str::FromStr;
use std::{ptr, slice};

use crate::handles::{quorate_error, quorate_result};
use crate::result::{
    QUORATE_ERROR_BUFFER_TOO_SMALL, QUORATE_ERROR_INVALID_ARGUMENT, QUORATE_ERROR_NULL_ARGUMENT,
    QUORATE_ERROR_PANIC, QUORATE_ERROR_TOO_LARGE, QUORATE_OK,
};

pub type Result<T = ()> = std::result::Result<T, quorate_error>;

impl quorate_error {
    pub fn new(code: quorate_result, message: impl Display) -> Self {
        Self { code, message: c_string(&message) }
    }
}

impl From<quorate::Error> for quorate_error {
    fn from(error: quorate::Error) -> Self {
        Self::new(error.code() as quorate_result, error)
    }
}

/// Runs the body of an exported function, and turns its error or panic into a result code.
pub fn call(
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
    body: impl FnOnce() -> Result,
) -> quorate_result {
    // A panic leaves nothing half changed: only a client ever changes, once a step has succeeded.
    report(error, catch_unwind(AssertUnwindSafe(body)))
}

fn report(
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
    outcome: std::thread::Result<Result>,
) -> quorate_result {
    let failure = match outcome {
        Ok(Ok(())) => return QUORATE_OK,
        Ok(Err(failure)) => failure,
        Err(panic) => {
            let text = panic.downcast_ref::<String>().map(String::as_str);
            let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
            quorate_error::new(QUORATE_ERROR_PANIC, format_args!("quorate panicked: {text}"))
        }
    };
    let code = failure.code;
    if let Some(error) = error {
        error.write(Box::new(failure));
    }
    code
}

/// An argument that may not be NULL.
pub fn required<T>(argument: Option<T>, name: &str) -> Result<T> {
    argument.ok_or_else(|| null(name))
}

fn null(name: &str) -> quorate_error {
    quorate_error::new(QUORATE_ERROR_NULL_ARGUMENT, format_args!("`{name}` is NULL"))
}

/// Hands out what `make` makes. A NULL `out` is refused first, so that such a call changes nothing.
pub fn give<T>(out: Option<&mut MaybeUninit<Box<T>>>, make: impl FnOnce() -> Result<T>) -> Result {
    required(out, "out")?.write(Box::new(make()?));
    Ok(())
}

/// The item at an index that C chose.
pub fn item<T>(items: &[T], index: usize) -> Result<&T> {
    items.get(index).ok_or_else(|| {
        let message = format!("index {index} is past the end of a list of {}", items.len());
        quorate_error::new(QUORATE_ERROR_INVALID_ARGUMENT, message)
    })
}

/// Input bytes.
///
/// # Safety
///
/// `data` is NULL, or has `len` bytes that are readable and unchanged for `'a`.
pub unsafe fn input<'a>(data: *const u8, len: usize, name: &str) -> Result<&'a [u8]> {
    if len == 0 {
        return Ok(&[]);
    }
    if data.is_null() {
        return Err(null(name));
    }
    // No object is this long. It is what a failed `read` or `ftell` becomes as a `size_t`.
    if isize::try_from(len).is_err() {
        let message = format!("too large: `{name}` is said to have {len} bytes");
        return Err(quorate_error::new(QUORATE_ERROR_TOO_LARGE, message));
    }
    // SAFETY: `data` is not NULL and `len` fits an `isize`; the caller answers for the memory.
    Ok(unsafe { slice::from_raw_parts(data, len) })
}

/// Input text, parsed by the verifier, or `None` for NULL.
///
/// # Safety
///
/// `text` is NULL or a NUL-terminated string.
pub unsafe fn parse<T: FromStr<Err = quorate::Error>>(text: *const c_char) -> Result<Option<T>> {
    if text.is_null() {
        return Ok(None);
    }
    // SAFETY: `text` is not NULL, so the caller answers for its NUL.
    let text = unsafe { CStr::from_ptr(text) };
    Ok(Some(text.to_string_lossy().parse()?))
}

/// As [`parse`], for text that may not be NULL.
///
/// # Safety
///
/// As [`parse`].
pub unsafe fn parse_required<T: FromStr<Err = quorate::Error>>(
    text: *const c_char,
    name: &str,
) -> Result<T> {
    // SAFETY: the caller answers for `text`.
    required(unsafe { parse(text) }?, name)
}

/// Copies `bytes` to the caller's buffer, or tells how much room they need.
///
/// # Safety
///
/// `buffer` is NULL, or has `capacity` writable bytes, none of which is in `bytes`.
pub unsafe fn copy_out(
    bytes: &[u8],
    buffer: *mut u8,
    capacity: usize,
    len: Option<&mut MaybeUninit<usize>>,
) -> Result {
    if buffer.is_null() && capacity > 0 {
        return Err(null("buffer"));
    }
    required(len, "len")?.write(bytes.len());
    check_room(bytes.len(), capacity)?;
    // SAFETY: the bytes fit, and a NULL `buffer` gets none: a copy of nothing takes any pointer.
    unsafe { ptr::copy_nonoverlapping(bytes.as_ptr(), buffer, bytes.len()) };
    Ok(())
}

/// A struct that C allocates and we fill. It has no padding, so every byte that C gets is defined.
pub trait Filled: Sized {
    /// Its size in the release that introduced it. This stays as it is when fields are added.
    const FIRST_SIZE: usize;
}

/// Fills the caller's struct, which may be of an older or a newer release than `value`.
///
/// # Safety
///
/// `out` is NULL, or has `size` writable bytes.
pub unsafe fn fill<T: Filled>(value: T, out: *mut T, size: usize) -> Result {
    if out.is_null() {
        return Err(null("out"));
    }
    check_room(T::FIRST_SIZE, size)?;
    let (out, shared) = (out.cast::<u8>(), size.min(size_of::<T>()));
    // SAFETY: `shared` bytes are in both, `value` is our own, and the two writes end at `size`.
    unsafe {
        ptr::copy_nonoverlapping(ptr::from_ref(&value).cast(), out, shared);
        out.add(shared).write_bytes(0, size - shared);
    }
    Ok(())
}

fn check_room(needed: usize, given: usize) -> Result {
    if given < needed {
        let message = format!("{needed} bytes are needed, and there is room for {given}");
        return Err(quorate_error::new(QUORATE_ERROR_BUFFER_TOO_SMALL, message));
    }
    Ok(())
}

/// `bytes` and then zeros, for a field whose length is given beside it.
pub fn padded<const N: usize>(bytes: &[u8]) -> [u8; N] {
    let mut field = [0; N];
    field[..bytes.len()].copy_from_slice(bytes);
    field
}

/// `value` as text and then at least one NUL.
pub fn text<const N: usize>(value: &dyn Display) -> [c_char; N] {
    padded(c_string(value).as_bytes_with_nul()).map(|byte| c_char::from_ne_bytes([byte]))
}

/// As [`text`], and empty for `None`.
pub fn optional_text<const N: usize>(value: Option<impl Display>) -> [c_char; N] {
    value.map_or([0; N], |value| text(&value))
}

pub fn c_string(value: &dyn Display) -> CString {
    CString::new(value.to_string().replace('\0', "?")).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use quorate::{Hash, Network, Trust, TrustingPeriod};

    use super::*;

    #[test]
    fn a_caller_from_before_a_struct_grew_gets_only_the_fields_that_it_knows() {
        #[repr(C)]
        struct Grown([u32; 2]);
        impl Filled for Grown {
            const FIRST_SIZE: usize = 4;
        }
        for (size, expected) in [(3, [9, 9, 9]), (4, [1, 9, 9]), (8, [1, 2, 9]), (12, [1, 2, 0])] {
            let mut out = [9u32; 3];
            // SAFETY: `out` has 12 bytes.
            let outcome = unsafe { fill(Grown([1, 2]), out.as_mut_ptr().cast(), size) };
            assert_eq!((outcome.is_ok(), out), (size >= 4, expected));
        }
    }

    #[test]
    fn every_kind_of_panic_becomes_an_error() {
        let panics: [(fn() -> Result, _); 3] = [
            (|| panic!("fixed"), c"quorate panicked: fixed"),
            (|| std::panic::panic_any(String::from("a\0b")), c"quorate panicked: a?b"),
            (|| std::panic::panic_any(7), c"quorate panicked: no message"),
        ];
        for (body, message) in panics {
            let mut error = MaybeUninit::uninit();
            assert_eq!(call(Some(&mut error), body), QUORATE_ERROR_PANIC);
            // SAFETY: a call that fails writes its error.
            assert_eq!(unsafe { error.assume_init() }.message.as_c_str(), message);
        }
    }

    #[test]
    fn the_longest_texts_fit_their_fields() {
        use crate::library::{QUORATE_ADDRESS_SIZE, QUORATE_NAME_SIZE, QUORATE_TRUST_SIZE};

        let waypoint = Trust { hash: Hash([0xff; 32]), version: Some(u64::MAX) };
        assert!(waypoint.to_string().len() < QUORATE_TRUST_SIZE);
        assert!(quorate::wallet::Address([0xff; 32]).to_string().len() < QUORATE_ADDRESS_SIZE);
        assert!(TrustingPeriod::Seconds(u64::MAX).to_string().len() < QUORATE_NAME_SIZE);
        assert!(Network::ALL.iter().all(|network| network.as_str().len() < QUORATE_NAME_SIZE));
    }
}
