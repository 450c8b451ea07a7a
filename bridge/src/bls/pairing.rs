//! The check of an aggregate signature, by the host's BLS12-381 functions.
//!
//! The host refuses a point that is not canonical or not in its subgroup. It takes the identity, and
//! does not know where one key ends, so those two checks are here.

use cosmwasm_std::{Api, BLS12_381_G1_GENERATOR, HashFunction};
use quorate::host::Aggregate;

/// The flag, in a point's first byte, that marks the identity.
const INFINITY: u8 = 0x40;

pub(crate) fn verify(api: &dyn Api, aggregate: &Aggregate<'_>) -> bool {
    pairings_match(api, aggregate) == Some(true)
}

fn pairings_match(api: &dyn Api, aggregate: &Aggregate<'_>) -> Option<bool> {
    let keys: Vec<_> = aggregate.keys().map(as_key).collect::<Option<_>>()?;
    let sum = api.bls12_381_aggregate_g1(keys.as_flattened()).ok()?;
    // Keys that cancel would make the identity a signature on everything.
    let key = as_key(&sum)?;
    let (message, signature) = (aggregate.message(), aggregate.signature());
    let point =
        api.bls12_381_hash_to_g2(HashFunction::Sha256, message, Aggregate::CIPHERSUITE).ok()?;
    api.bls12_381_pairing_equality(&key, &point, &BLS12_381_G1_GENERATOR, signature).ok()
}

fn as_key(bytes: &[u8]) -> Option<[u8; 48]> {
    bytes.try_into().ok().filter(|key: &[u8; 48]| key[0] & INFINITY == 0)
}
