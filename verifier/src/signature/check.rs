//! The seam at which a host can check signatures in place of this crate.

use std::{fmt, slice};

use super::bls::{self, Aggregate};
use super::keys::Keys;
use super::signed::Signed;
use super::threads;

/// Checks signatures.
pub trait SignatureCheck {
    /// Whether **every** signature in `batch` is valid under ZIP-215: S below the group order, R any
    /// encoding of a curve point, and the cofactored equation. Under any other rule, two verifiers
    /// can be made to disagree on a commit.
    ///
    /// A batch is never empty, and its keys are canonical and not of small order. If one is no point
    /// of the curve, or the check cannot be made, answer `false`.
    fn verify_batch(&self, batch: &Batch<'_>) -> bool;

    /// Whether `aggregate` is valid under BLS12-381's `FastAggregateVerify`: each key is the canonical
    /// encoding of a point of G1 other than the identity, their sum is not the identity either, the
    /// signature is in G2, and the pairings match. If the check cannot be made, answer `false`.
    ///
    /// A host that leaves this out links this crate's own arithmetic, of the feature `bls-networks`.
    fn verify_aggregate(&self, aggregate: &Aggregate<'_>) -> bool {
        bls::verify(slice::from_ref(aggregate))
    }

    /// Whether **every** one of `aggregates` is valid, for a host that can check several for less.
    fn verify_aggregates(&self, aggregates: &[Aggregate<'_>]) -> bool {
        aggregates.iter().all(|aggregate| self.verify_aggregate(aggregate))
    }
}

/// No host: this crate checks the signatures, and a client keeps its state in memory.
#[derive(Clone, Copy, Debug, Default)]
pub struct Standalone;

impl SignatureCheck for Standalone {
    fn verify_batch(&self, batch: &Batch<'_>) -> bool {
        let keys = batch.keys.ed25519();
        threads::all(batch.items, &|share| keys.verify(share))
    }

    fn verify_aggregates(&self, aggregates: &[Aggregate<'_>]) -> bool {
        bls::verify(aggregates)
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
