//! Stands in for `bls.rs` in a build with no network that signs so.

use std::prelude::v1::*;

pub(super) enum Key {}

pub(super) fn decode_key(_bytes: &[u8]) -> Result<Key, &'static str> {
    Err("is of a scheme that this build leaves out")
}

pub(super) struct Keys;

impl From<Vec<Key>> for Keys {
    fn from(_keys: Vec<Key>) -> Self {
        Self
    }
}

impl Keys {
    pub fn verify(&self, _: &[u64], _: &[u8], _: &[u8], _: &[u8; 96]) -> bool {
        false
    }
}
