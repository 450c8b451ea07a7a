//! The receiving end of a bridge: [`quorate::LightClient`] as a CosmWasm contract.
//!
//! The contract lends the client its storage, its block time and the host's signature checks. Anyone
//! may relay a bundle, submit evidence of a fork, or deliver a proven log entry to the receiver. There
//! is no admin and no `migrate`. Only the chain itself, through [`sudo`], can give it another anchor.
//!
//! A contract that talks to the bridge needs only [`msg`]. It depends on this crate with the feature
//! `library`, which leaves the entry points out.

#![forbid(unsafe_code)]

mod anchor;
#[cfg(feature = "bls-networks")]
pub mod bls;
mod entry;
mod error;
mod event;
mod execute;
mod host;
pub mod msg;
mod query;
mod store;

pub use anchor::{instantiate, sudo};
pub use error::Error;
pub use execute::execute;
pub use query::query;
