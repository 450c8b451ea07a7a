//! What differs between the networks of the family.

use crate::base::hash::Hash;
use crate::formats::network::Network;
use crate::signature::Scheme;

/// One network of the family.
///
/// The scheme also fixes the layout. With Ed25519, an address has 16 bytes and a hash has a length
/// in front. With BLS, an address has 32 and a hash is bare.
#[derive(Clone, Copy)]
pub(crate) struct Dialect {
    pub(super) network: Network,
    pub(super) scheme: Scheme,
    prefix: &'static str,
}

impl Dialect {
    #[inline]
    pub fn of(network: Network) -> Option<Self> {
        network.dialect().map(|(scheme, prefix)| Self { network, scheme, prefix })
    }

    pub(super) const fn is_ed25519(&self) -> bool {
        matches!(self.scheme, Scheme::Ed25519)
    }

    pub(super) const fn address_len(&self) -> usize {
        if self.is_ed25519() { 16 } else { 32 }
    }

    /// What goes in front of a value of the type `name`, to hash it or to sign it.
    pub(super) fn seed(&self, name: &str) -> Hash {
        Hash::of(&[self.prefix.as_bytes(), name.as_bytes()])
    }

    pub(super) fn hash(&self, name: &str, value: &[u8]) -> Hash {
        Hash::of(&[&self.seed(name).0, value])
    }
}
