//! What a transaction asked for
//!
//! On "aptos" and "open-libra", a detailed proof can carry the transaction itself. It is taken
//! wherever a proof is. Names are printable ASCII, as Aptos's REST API writes them, and are a
//! stranger's text: never show them as markup.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use quorate::wallet::Call;

use crate::boundary::{
    Filled, c_string, call, copy_out, fill, give, item, optional_text, required,
};
use crate::handles::{quorate_body, quorate_entry, quorate_error, quorate_result};
use crate::library::QUORATE_ADDRESS_SIZE;
use crate::result::QUORATE_ERROR_NOT_INCLUDED;

/// Who sent a transaction, and whether its call was read.
#[repr(C)]
pub struct quorate_body_info {
    /// How many type arguments the call has.
    type_argument_count: u32,
    /// How many arguments it has.
    argument_count: u32,
    /// Whether it was read. A script, say, is proven all the same, and may have done anything.
    has_call: bool,
    reserved: [u8; 7],
    /// The sender's address; "" unless the transaction is a user's.
    sender: [c_char; QUORATE_ADDRESS_SIZE],
}

impl Filled for quorate_body_info {
    const FIRST_SIZE: usize = 88;
}

impl quorate_body {
    fn arguments(&self) -> &[Vec<u8>] {
        self.body.call().map_or(&[], Call::arguments)
    }
}

/// The entry's transaction, or `QUORATE_ERROR_NOT_INCLUDED` if the proof did not carry it.
#[must_use]
#[unsafe(no_mangle)]
pub extern "C" fn quorate_entry_body(
    entry: Option<&quorate_entry>,
    out: Option<&mut MaybeUninit<Box<quorate_body>>>,
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    let left_out =
        || quorate_error::new(QUORATE_ERROR_NOT_INCLUDED, "the proof has no transaction");
    call(error, || {
        give(out, || {
            let body = required(entry, "entry")?.0.body().ok_or_else(left_out)?;
            let function = c_string(&body.call().map_or("", Call::function));
            let types = body.call().map_or(&[][..], Call::type_arguments);
            let type_arguments = types.iter().map(|name| c_string(name)).collect();
            Ok(quorate_body { body, function, type_arguments })
        })
    })
}

/// Describes a transaction.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quorate_body_describe(
    body: Option<&quorate_body>,
    out: *mut quorate_body_info,
    out_size: usize,
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    call(error, || {
        let body = required(body, "body")?;
        let info = quorate_body_info {
            type_argument_count: body.type_arguments.len() as u32,
            argument_count: body.arguments().len() as u32,
            has_call: body.body.call().is_some(),
            reserved: [0; 7],
            sender: optional_text(body.body.sender()),
        };
        // SAFETY: C passes a struct of `out_size` bytes, or NULL.
        unsafe { fill(info, out, out_size) }
    })
}

/// The function called, such as "0x1::coin::transfer"; "" for NULL or with no call. It lasts as long
/// as `body`.
#[unsafe(no_mangle)]
pub extern "C" fn quorate_body_function(body: Option<&quorate_body>) -> *const c_char {
    body.map_or(c"".as_ptr(), |body| body.function.as_ptr())
}

/// The type argument at `index`; "" for NULL or past the end. It lasts as long as `body`.
#[unsafe(no_mangle)]
pub extern "C" fn quorate_body_type_argument(
    body: Option<&quorate_body>,
    index: usize,
) -> *const c_char {
    body.and_then(|body| body.type_arguments.get(index)).map_or(c"".as_ptr(), |name| name.as_ptr())
}

/// Copies out the argument at `index`, in BCS.
#[must_use]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quorate_body_argument(
    body: Option<&quorate_body>,
    index: usize,
    buffer: *mut u8,
    capacity: usize,
    len: Option<&mut MaybeUninit<usize>>,
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    call(error, || {
        let argument = item(required(body, "body")?.arguments(), index)?;
        // SAFETY: C passes a buffer of its own with `capacity` bytes, or NULL.
        unsafe { copy_out(argument, buffer, capacity, len) }
    })
}

/// Frees a transaction, and its names.
#[unsafe(no_mangle)]
pub extern "C" fn quorate_body_free(body: Option<Box<quorate_body>>) {
    drop(body);
}
