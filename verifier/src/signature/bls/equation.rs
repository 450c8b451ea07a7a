//! What a back end is given.

use std::prelude::v1::*;

/// The domain tag with which a message is hashed to G2.
pub(super) const CIPHERSUITE: &[u8] = b"BLS_SIG_BLS12381G2_XMD:SHA-256_SSWU_RO_POP_";

/// One aggregate signature, with its signers' keys decoded.
pub(super) struct Equation<'a, Point> {
    pub keys: Vec<&'a Point>,
    pub message: &'a [u8],
    pub signature: &'a [u8; 96],
    pub weight: u128,
}
