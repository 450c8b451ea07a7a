//! The back end in pure Rust, for every target.

use std::prelude::v1::*;

use ark_bls12_381::{Bls12_381, G1Affine, G1Projective, G2Affine, G2Projective, g2};
use ark_ec::hashing::curve_maps::wb::WBMap;
use ark_ec::hashing::{HashToCurve, map_to_curve_hasher::MapToCurveBasedHasher};
use ark_ec::{AffineRepr, CurveGroup, PrimeGroup, VariableBaseMSM, pairing::Pairing};
use ark_ff::{Zero, field_hashers::DefaultFieldHasher};
use ark_serialize::CanonicalDeserialize;
use sha2_for_bls::Sha256;

use super::equation::{CIPHERSUITE, Equation};

type HashToG2 = MapToCurveBasedHasher<G2Projective, DefaultFieldHasher<Sha256>, WBMap<g2::Config>>;

pub(super) const IS_PRESENT: bool = true;

pub(super) type Point = G1Affine;

/// Decoding checks the subgroup, here and for a signature.
pub(super) fn decode_key(bytes: &[u8; 48]) -> Option<Point> {
    G1Affine::deserialize_compressed(bytes.as_slice()).ok().filter(|key| !key.is_zero())
}

/// Whether the weighted product holds, or `None` if a point is refused.
pub(super) fn holds(equations: &[Equation<'_, Point>]) -> Option<bool> {
    let hasher = HashToG2::new(CIPHERSUITE).ok()?;
    let (mut keys, mut points, mut signatures) = (Vec::new(), Vec::new(), Vec::new());
    for Equation { keys: signers, message, signature, weight } in equations {
        let key = Some(signers.iter().copied().sum::<G1Projective>()).filter(|it| !it.is_zero())?;
        keys.push(key.mul_bigint([*weight as u64, (weight >> 64) as u64]));
        signatures.push(G2Affine::deserialize_compressed(signature.as_slice()).ok()?);
        points.push(hasher.hash(message).ok()?);
    }
    let weights: Vec<_> = equations.iter().map(|equation| equation.weight.into()).collect();
    keys.push(-G1Projective::generator());
    points.push(G2Projective::msm(&signatures, &weights).ok()?.into_affine());
    let product = Bls12_381::multi_miller_loop(G1Projective::normalize_batch(&keys), points);
    Some(Bls12_381::final_exponentiation(product)?.is_zero())
}
