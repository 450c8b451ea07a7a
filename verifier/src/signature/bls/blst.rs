//! The back end that Aptos itself uses, for targets with a C compiler.

use std::prelude::v1::*;

use blst::min_pk::{PublicKey, Signature};
use blst::{BLST_ERROR, MultiPoint};

use super::equation::{CIPHERSUITE, Equation};

const WEIGHT_BITS: usize = u128::BITS as usize;

pub(super) const IS_PRESENT: bool = true;

pub(super) type Point = PublicKey;

pub(super) fn decode_key(bytes: &[u8; 48]) -> Option<Point> {
    PublicKey::uncompress(bytes).ok().filter(|key| key.validate().is_ok())
}

/// Whether the weighted product holds, or `None` if a point is refused.
pub(super) fn holds(equations: &[Equation<'_, Point>]) -> Option<bool> {
    let (mut keys, mut signatures) = (Vec::new(), Vec::new());
    for Equation { keys: signers, signature, weight, .. } in equations {
        let signers: Vec<_> = signers.iter().map(|&&key| key).collect();
        // The library panics on a sum of no points.
        signers.first()?;
        let key = signers.add().to_public_key();
        keys.push([key].mult(&weight.to_le_bytes(), WEIGHT_BITS).to_public_key());
        signatures.push(Signature::uncompress(*signature).ok().filter(Signature::subgroup_check)?);
    }
    signatures.first()?;
    let weights: Vec<_> = equations.iter().flat_map(|it| it.weight.to_le_bytes()).collect();
    let sum = signatures.mult(&weights, WEIGHT_BITS).to_signature();
    let messages: Vec<_> = equations.iter().map(|equation| equation.message).collect();
    // No point needs its subgroup checked again. A key that is the identity is refused regardless.
    let keys: Vec<_> = keys.iter().collect();
    Some(
        sum.aggregate_verify(false, &messages, CIPHERSUITE, &keys, false)
            == BLST_ERROR::BLST_SUCCESS,
    )
}
