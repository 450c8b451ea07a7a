//! A light-client commit verifier for HotStuff / LibraBFT chains.
//!
//! Someone outside consensus is sent a few blocks and signed quorum certificates (QCs). This crate
//! tells them which block is committed, whether two commits conflict, and which validators caused it.
//!
//! ```
//! use quorate::{Anchor, Error, Hash, Relation};
//!
//! fn check(epoch_hash: Hash, first: &[u8], second: &[u8]) -> Result<(), Error> {
//!     let a = Anchor::from(epoch_hash).verify(first)?;
//!     println!("round {} is committed: {}", a.header().round, a.header().id);
//!
//!     // The validator set is prepared now, and later bundles may leave it out.
//!     let b = a.epoch().verify(second)?;
//!     if let Relation::Conflict(conflict) = a.compare(&b)? {
//!         println!("{conflict}");
//!     }
//!     Ok(())
//! }
//! ```
//!
//! | to | use |
//! | --- | --- |
//! | say what you trust | [`Anchor`] |
//! | learn which block is committed | [`Anchor::verify`], [`Epoch::verify`] |
//! | find a fork and its culprits | [`Commit::compare`] |
//! | prove that an entry is in the log | [`Commit::include`] |
//! | follow a chain across epochs | [`LightClient`] |
//! | produce bundles and proofs | [`native`] |
//! | run in a contract | [`host`] |
//!
//! The crate is `no_std` with `alloc`. It has no I/O, clock, randomness or `unsafe`, and no input
//! makes it panic. Names in `code style` that are not items here, such as `CommitRuleFrom`, are those
//! of Carr, Jenkins, Moir, Miraldo and Silva, *Towards Formal Verification of HotStuff-based Byzantine
//! Fault Tolerant Consensus in Agda* (NFM 2022). Its proofs are about the model, not about this code.
//!
//! # Features
//!
//! | feature | adds |
//! | --- | --- |
//! | `std` (default) | nothing to the API. Turn it off for a target without `std`; keep it wherever another crate gives `serde` its `std`, or `serde_cbor` does not compile |
//! | `ed25519-networks` | the `libra` and `diem` networks |
//! | `bls-networks` | the `open-libra` and `aptos` networks, the module `wallet` for their balances and payments, and `gzip` |
//! | `bls-on-host` | `bls-networks` with no arithmetic, for a contract whose [`host`] has the pairing. Any other check of a BLS signature fails |
//! | `blst` | `bls-networks`, checked by `blst` in place of arkworks: faster, and it needs a C compiler |
//! | `gzip` | a network's files may be gzipped |
//! | `threads` | a large batch of Ed25519 signatures is shared among the cores; needs `std` |

#![no_std]
#![forbid(unsafe_code)]
#![cfg_attr(
    not(all(feature = "ed25519-networks", feature = "bls-networks")),
    allow(dead_code, unused_imports, reason = "the linker drops what no network reaches")
)]
#![cfg_attr(
    not(test),
    warn(
        clippy::expect_used,
        clippy::float_arithmetic,
        clippy::indexing_slicing,
        clippy::panic,
        clippy::unreachable,
        clippy::unwrap_used
    )
)]

extern crate no_std_compat as std;

// The layers, lowest first. Each uses only those before it.
mod base;

mod model;

mod signature;

mod formats;

mod verified;

mod client;

pub mod host;

pub use base::error::{Error, ErrorCode, RecordKind};
pub use base::{hash::Hash, limits};
pub use client::{Evidence, LightClient, Status, TrustingPeriod, Update};
#[cfg(any(feature = "ed25519-networks", feature = "bls-on-host"))]
pub use formats::diem;
pub use formats::proven::{Transaction, TransactionStatus};
pub use formats::{native, network::Network, trust::Trust};
pub use model::{
    Basis, Certificate, Conflict, ConflictKind, Header, Member, Missing, Relation, Side,
};
#[cfg(feature = "bls-on-host")]
pub use verified::wallet;
pub use verified::{
    anchor::Anchor, checkpoint::Checkpoint, commit::Commit, entry::Entry, epoch::Epoch,
};
