//! Events
//!
//! Anyone can emit an event that looks like a payment. For that question, use `quorate_entry_paid`.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use crate::boundary::{
    Filled, c_string, call, copy_out, fill, give, item, optional_text, required,
};
use crate::handles::{quorate_entry, quorate_error, quorate_events, quorate_result};
use crate::library::QUORATE_ADDRESS_SIZE;
use crate::result::QUORATE_ERROR_NOT_INCLUDED;

/// The stream that an event belongs to. Only the older kind has one: for the other, all of it is 0.
#[repr(C)]
pub struct quorate_event_info {
    /// Which of its account's streams it is.
    creation_number: u64,
    /// The event's place in the stream.
    sequence_number: u64,
    /// The address of that account, or "".
    account: [c_char; QUORATE_ADDRESS_SIZE],
}

impl Filled for quorate_event_info {
    const FIRST_SIZE: usize = 88;
}

/// All of the entry's events, or `QUORATE_ERROR_NOT_INCLUDED` if the proof did not carry them.
#[must_use]
#[unsafe(no_mangle)]
pub extern "C" fn quorate_entry_events(
    entry: Option<&quorate_entry>,
    out: Option<&mut MaybeUninit<Box<quorate_events>>>,
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    let left_out = || quorate_error::new(QUORATE_ERROR_NOT_INCLUDED, "the proof has no events");
    call(error, || {
        give(out, || {
            let events = required(entry, "entry")?.0.events().ok_or_else(left_out)?;
            let types = events.iter().map(|event| c_string(event.type_tag())).collect();
            Ok(quorate_events { events, types })
        })
    })
}

/// How many events there are, or 0 for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn quorate_events_count(events: Option<&quorate_events>) -> usize {
    events.map_or(0, |events| events.events.len())
}

/// The type of the event at `index`; "" for NULL or past the end. It lasts as long as `events`.
#[unsafe(no_mangle)]
pub extern "C" fn quorate_events_type(
    events: Option<&quorate_events>,
    index: usize,
) -> *const c_char {
    events.and_then(|events| events.types.get(index)).map_or(c"".as_ptr(), |name| name.as_ptr())
}

/// Copies out the data of the event at `index`, in BCS.
#[must_use]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quorate_events_data(
    events: Option<&quorate_events>,
    index: usize,
    buffer: *mut u8,
    capacity: usize,
    len: Option<&mut MaybeUninit<usize>>,
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    call(error, || {
        let event = item(&required(events, "events")?.events, index)?;
        // SAFETY: C passes a buffer of its own with `capacity` bytes, or NULL.
        unsafe { copy_out(event.data(), buffer, capacity, len) }
    })
}

/// Describes the event at `index`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn quorate_events_describe(
    events: Option<&quorate_events>,
    index: usize,
    out: *mut quorate_event_info,
    out_size: usize,
    error: Option<&mut MaybeUninit<Box<quorate_error>>>,
) -> quorate_result {
    call(error, || {
        let event = item(&required(events, "events")?.events, index)?;
        let info = quorate_event_info {
            creation_number: event.key().map_or(0, |(_, number)| number),
            sequence_number: event.sequence_number().unwrap_or(0),
            account: optional_text(event.key().map(|(account, _)| account)),
        };
        // SAFETY: C passes a struct of `out_size` bytes, or NULL.
        unsafe { fill(info, out, out_size) }
    })
}

/// Frees events, and their types.
#[unsafe(no_mangle)]
pub extern "C" fn quorate_events_free(events: Option<Box<quorate_events>>) {
    drop(events);
}
