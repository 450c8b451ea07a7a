//! The WebAssembly half of the npm package. Its only caller is the TypeScript in `../js`.
//!
//! The boundary is thin: bytes, text and numbers go in, and each call returns
//! one reply, as bytes. Anchors and clients stay here in numbered slots, which the caller uses as a
//! cache: it keeps the bytes that they are made from, and may drop this whole instance at any time.

#![cfg_attr(target_arch = "wasm32", no_std)]
#![forbid(unsafe_code)]

extern crate alloc;

mod anchor;
mod client;
mod reply;
mod results;
mod slots;
mod value;
#[cfg(feature = "wallet")]
mod wallet;

use alloc::vec::Vec;

use quorate::Network;
use wasm_bindgen::prelude::wasm_bindgen;

use crate::{reply::reply, value::Value};

/// The version of this build, and its networks.
#[wasm_bindgen]
pub fn about() -> Vec<u8> {
    let networks = Value::from_iter(Network::ALL.iter().map(|network| network.as_str()));
    reply(|| {
        Ok(Value::object().with("version", env!("CARGO_PKG_VERSION")).with("networks", networks))
    })
}

/// What `std` would bring, without the code that formats panics for a stream that is not there.
#[cfg(target_arch = "wasm32")]
mod runtime {
    #[global_allocator]
    static ALLOCATOR: dlmalloc::GlobalDlmalloc = dlmalloc::GlobalDlmalloc;

    #[panic_handler]
    fn trap(_: &core::panic::PanicInfo<'_>) -> ! {
        core::arch::wasm32::unreachable()
    }
}
