//! The seam at which a host can check signatures in place of this crate.

use std::fmt;

use super::keys::Keys;
use super::signed::Signed;
use super::threads;

/// Checks signatures.
pub trait SignatureCheck {
    /// Whether **every** signature in `batch` is valid under ZIP-215: S below the group order, R any
    /// encoding of a curve point, and the cofactored equation. Under any other rule, two verifiers
    /// can be made to disagree on a commit.
    ///
    /// A batch is never empty, and its keys are canonical and not of small order. If the check
    /// cannot be made, answer `false`.
    fn verify_batch(&self, batch: &Batch<'_>) -> bool;

    /// Whether `aggregate` is valid under BLS12-381's `FastAggregateVerify`: each key is the canonical
    /// encoding of a point of G1 other than the identity, their sum is not the identity either, the
    /// signature is in G2, and the pairings match. If the check cannot be made, answer `false`.
    ///
    /// A host that leaves this out links this crate's own arithmetic.
    fn verify_aggregate(&self, aggregate: &Aggregate<'_>) -> bool {
        let Aggregate { keys, members, message, signature } = aggregate;
        keys.bls()
            .is_ok_and(|keys| keys.verify(members, Aggregate::CIPHERSUITE, message, signature))
    }
}

/// No host: this crate checks the signatures, and a client keeps its state in memory.
#[derive(Clone, Copy, Debug, Default)]
pub struct Standalone;

impl SignatureCheck for Standalone {
    fn verify_batch(&self, batch: &Batch<'_>) -> bool {
        let Ok(keys) = batch.keys.ed25519() else { return false };
        threads::all(batch.items, &|share| keys.verify(share))
    }
}

/// Ed25519 signatures by members of one epoch, to be checked together.
pub struct Batch<'a> {
    pub(super) keys: Keys<'a>,
    pub(super) items: &'a [Signed<'a>],
}

impl<'a> Batch<'a> {
    /// The signatures. Those of one QC come in runs, and share their message.
    pub fn items(&self) -> &'a [Signed<'a>] {
        self.items
    }
}

impl fmt::Debug for Batch<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.items).finish()
    }
}

/// One BLS signature by several members of an epoch.
pub struct Aggregate<'a> {
    pub(super) keys: Keys<'a>,
    pub(super) members: &'a [u64],
    pub(super) message: &'a [u8],
    pub(super) signature: &'a [u8; 96],
}

impl<'a> Aggregate<'a> {
    /// The domain tag with which the message is hashed to G2.
    pub const CIPHERSUITE: &'static [u8] = b"BLS_SIG_BLS12381G2_XMD:SHA-256_SSWU_RO_POP_";

    /// The signers' keys, as 48 compressed bytes each. There is at least one, and none is checked.
    pub fn keys(&self) -> impl Iterator<Item = &'a [u8]> + use<'a> {
        let keys = self.keys;
        self.members.iter().map(move |&member| keys.of(member))
    }

    /// What was signed.
    pub fn message(&self) -> &'a [u8] {
        self.message
    }

    /// The signature, compressed.
    pub fn signature(&self) -> &'a [u8; 96] {
        self.signature
    }
}

impl fmt::Debug for Aggregate<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Aggregate").field("members", &self.members).finish_non_exhaustive()
    }
}
