//! BLS12-381 with keys in G1: `FastAggregateVerify` of the proof-of-possession ciphersuite.
//!
//! An aggregate signature `S` on message `M` is valid when
//!
//! - each signer's key is the canonical encoding of a point of G1 other than the identity,
//! - their sum `K` is not the identity, which would make the identity a signature on everything,
//! - `S` is the canonical encoding of a point of G2, and
//! - `e(K, H(M)) = e(G, S)`.
//!
//! Several are checked as one product of those equations, each with a weight `z` of 128 random bits:
//!
//! ```text
//! Π e([z]K, H(M)) = e(G, Σ [z]S)
//! ```
//!
//! Every point is still checked for its subgroup alone. The weights come from a hash of the whole
//! batch, so one with a bad signature passes with chance ≤ 2⁻¹²⁸. The first weight can be 1.
//!
//! Summing keys is sound only if each holder has proven that it knows the secret. Those proofs are
//! not in a light client's files: the chain checks them when a validator joins.

mod aggregate;
#[allow(dead_code, reason = "the tests only compare with it")]
#[cfg(all(test, feature = "blst", feature = "bls-networks"))]
mod arkworks;
#[cfg_attr(feature = "blst", path = "blst.rs")]
#[cfg_attr(all(feature = "bls-networks", not(feature = "blst")), path = "arkworks.rs")]
#[cfg_attr(not(any(feature = "bls-networks", feature = "blst")), path = "absent.rs")]
mod backend;
mod equation;
#[cfg(all(test, feature = "blst", feature = "bls-networks"))]
mod tests;

use std::iter;
use std::prelude::v1::*;

pub use aggregate::Aggregate;
pub(super) use aggregate::Key;
use equation::Equation;
use sha2::{Digest, Sha256};

use super::weights;

/// Whether a network of this build signs with BLS. If none does, asking first leaves the code unlinked.
pub(super) const IS_USED: bool = backend::IS_PRESENT;

/// Whether every one of `aggregates` is valid.
pub(super) fn verify(aggregates: &[Aggregate<'_>]) -> bool {
    if !IS_USED {
        return aggregates.is_empty();
    }
    let seed = seed(aggregates);
    let weighted = aggregates.iter().zip(iter::once(1).chain(weights::draw(&seed)));
    let equations = weighted.map(|(Aggregate { keys, message, signature }, weight)| {
        let keys = keys.iter().map(|key| key.point()).collect::<Option<_>>()?;
        Some(Equation { keys, message, signature, weight })
    });
    aggregates.is_empty()
        || equations.collect::<Option<Vec<_>>>().and_then(|all| backend::holds(&all)) == Some(true)
}

fn seed(aggregates: &[Aggregate<'_>]) -> [u8; 32] {
    let mut transcript = Sha256::new_with_prefix(b"quorate.v1.aggregates\0");
    for aggregate in aggregates {
        for count in [aggregate.keys.len(), aggregate.message.len()] {
            transcript.update((count as u64).to_le_bytes());
        }
        aggregate.keys().for_each(|key| transcript.update(key));
        transcript.update(&aggregate.message);
        transcript.update(aggregate.signature);
    }
    transcript.finalize().into()
}
