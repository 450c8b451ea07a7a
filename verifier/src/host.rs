//! What a contract lends to the verifier: its signature check and its storage.
//!
//! Wallets and apps need none of this. See [`LightClient::start_on`](crate::LightClient::start_on).

use std::prelude::v1::*;

pub use crate::signature::{Batch, Signed};

/// Checks Ed25519 signatures.
pub trait SignatureCheck {
    /// Whether **every** signature in `batch` is valid under ZIP-215: S below the group order, R any
    /// encoding of a curve point, and the cofactored equation. Under any other rule, two verifiers
    /// can be made to disagree on a commit.
    ///
    /// A batch is never empty, and its keys are canonical and not of small order. If the check
    /// cannot be made, answer `false`.
    fn verify_batch(&self, batch: &Batch<'_>) -> bool;
}

/// Gives back what was written from [`LightClient::changes`](crate::LightClient::changes).
///
/// The client trusts what it reads here, so nothing else may write to these keys.
pub trait Storage {
    /// The value last written under `key`, unless it was removed since.
    fn read(&self, key: &str) -> Option<Vec<u8>>;
}

/// No host: this crate checks the signatures, and a client keeps its state in memory.
#[derive(Clone, Copy, Debug, Default)]
pub struct Standalone;

impl SignatureCheck for Standalone {
    fn verify_batch(&self, batch: &Batch<'_>) -> bool {
        batch.verify()
    }
}

impl Storage for Standalone {
    fn read(&self, _key: &str) -> Option<Vec<u8>> {
        None
    }
}
