//! What a BLS check is given.

use std::borrow::Cow;
use std::fmt;
use std::prelude::v1::*;
use std::sync::Arc;

use once_cell::race::OnceBox;

use super::{backend, equation};

/// A member's key. Decoding it costs a tenth of a signature, so that waits until it first signs, and
/// the epochs that list it share the result.
pub(crate) struct Key {
    pub bytes: Vec<u8>,
    point: OnceBox<Option<backend::Point>>,
}

impl Key {
    pub fn new(bytes: &[u8]) -> Self {
        Self { bytes: bytes.into(), point: OnceBox::new() }
    }

    /// `None` for a key that cannot be used.
    pub(super) fn point(&self) -> Option<&backend::Point> {
        let decode = || backend::decode_key(self.bytes.as_slice().try_into().ok()?);
        self.point.get_or_init(|| Box::new(decode())).as_ref()
    }
}

/// One BLS signature by several members of an epoch.
pub struct Aggregate<'a> {
    pub(crate) keys: Vec<Arc<Key>>,
    pub(crate) message: Cow<'a, [u8]>,
    pub(crate) signature: [u8; 96],
}

impl Aggregate<'_> {
    /// The domain tag with which the message is hashed to G2.
    pub const CIPHERSUITE: &'static [u8] = equation::CIPHERSUITE;

    /// The signers' keys, as 48 compressed bytes each. There is at least one, and none is checked.
    pub fn keys(&self) -> impl Iterator<Item = &[u8]> {
        self.keys.iter().map(|key| key.bytes.as_slice())
    }

    /// What was signed.
    pub fn message(&self) -> &[u8] {
        &self.message
    }

    /// The signature, compressed.
    pub fn signature(&self) -> &[u8; 96] {
        &self.signature
    }
}

impl fmt::Debug for Aggregate<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Aggregate").field("signers", &self.keys.len()).finish_non_exhaustive()
    }
}
