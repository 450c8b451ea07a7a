//! What an Ed25519 check is given.

/// One Ed25519 signature to check.
#[derive(Clone, Copy, Debug)]
pub struct Signed<'a> {
    /// The signer's public key.
    pub key: &'a [u8; 32],
    /// What was signed.
    pub message: &'a [u8],
    /// The signature.
    pub signature: &'a [u8; 64],
    pub(super) member: usize,
    pub(super) round: u64,
}
