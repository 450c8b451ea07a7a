//! The verifier for C. The manual is `include/quorate.h`.
//!
//! cbindgen makes that header from these modules, a section from each, so their comments speak to C
//! programmers. Pointers arrive as `Option<&T>` and `Option<Box<T>>` wherever C's layout allows, and
//! the rest are read and written only by `boundary`.

#![allow(non_camel_case_types, reason = "the types have the names that C sees")]
#![allow(clippy::too_many_arguments, reason = "C passes each slice as two")]

#[cfg(not(panic = "unwind"))]
compile_error!("panics must unwind to be caught: with panic = \"abort\" one would end the app");

mod anchor;
mod answer;
mod asking;
mod body;
mod boundary;
mod client;
mod commit;
mod comparison;
mod entry;
mod epoch;
mod events;
mod evidence;
mod handles;
mod library;
mod payment;
mod proving;
mod question;
mod result;
mod saving;
