//! BLS12-381 with keys in G1: `FastAggregateVerify` of the proof-of-possession ciphersuite.
//!
//! Summing keys is sound only if each holder has proven that it knows the secret. Those proofs are
//! not in a light client's files: the chain checks them when a validator joins.

use std::prelude::v1::*;

use ark_bls12_381::{Bls12_381, G1Affine, G1Projective, G2Affine, G2Projective, g2};
use ark_ec::hashing::curve_maps::wb::WBMap;
use ark_ec::hashing::{HashToCurve, map_to_curve_hasher::MapToCurveBasedHasher};
use ark_ec::{AffineRepr, CurveGroup, pairing::Pairing};
use ark_ff::{Zero, field_hashers::DefaultFieldHasher};
use ark_serialize::CanonicalDeserialize;
use sha2_for_bls::Sha256;

type HashToG2 = MapToCurveBasedHasher<G2Projective, DefaultFieldHasher<Sha256>, WBMap<g2::Config>>;

/// `KeyValidate`: a canonical encoding of a point in the subgroup, other than the identity.
pub(super) fn decode_key(bytes: &[u8]) -> Result<G1Affine, &'static str> {
    let key = G1Affine::deserialize_compressed(bytes).map_err(|_| "is not a point of G1")?;
    if key.is_zero() {
        return Err("is the identity");
    }
    Ok(key)
}

/// An epoch's keys, by member.
pub(crate) struct Keys(Vec<G1Affine>);

impl From<Vec<G1Affine>> for Keys {
    fn from(keys: Vec<G1Affine>) -> Self {
        Self(keys)
    }
}

impl Keys {
    /// Whether all of `members` signed `message`.
    pub(super) fn verify(
        &self,
        members: &[u64],
        domain: &[u8],
        message: &[u8],
        signature: &[u8; 96],
    ) -> bool {
        self.pairings_match(members, domain, message, signature) == Some(true)
    }

    fn pairings_match(
        &self,
        members: &[u64],
        domain: &[u8],
        message: &[u8],
        signature: &[u8; 96],
    ) -> Option<bool> {
        // Decoding checks the subgroup.
        let signature = G2Affine::deserialize_compressed(signature.as_slice()).ok()?;
        let keys = members.iter().map(|&member| self.0.get(usize::try_from(member).ok()?));
        let key = keys.sum::<Option<G1Projective>>()?;
        if key.is_zero() {
            // Keys that cancel would make the identity a signature on everything.
            return None;
        }
        let point = HashToG2::new(domain).ok()?.hash(message).ok()?;
        let product = Bls12_381::multi_miller_loop(
            [key.into_affine(), -G1Affine::generator()],
            [point, signature],
        );
        Some(Bls12_381::final_exponentiation(product)?.is_zero())
    }
}
