//! CBOR, for the native format, detailed proofs and the client's saved state.
//!
//! This is the only module that names `serde_cbor`, which is unmaintained (RUSTSEC-2021-0127). It
//! does the syntax and nothing more. Derived `Deserialize` would also take arrays for maps, numbers
//! for keys and bytes for text, so the types are checked here, in [`Item`].

mod item;
mod read;
mod version;
mod write;

pub(crate) use item::Item;
pub(crate) use read::read;
pub(crate) use version::{VERSION, version, versioned};
pub(crate) use write::Value;
