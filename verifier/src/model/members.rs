//! Who votes, and with what power.

use std::prelude::v1::*;

use crate::base::error::{Error, Result};

/// A validator in an epoch.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Member {
    /// Its place in the epoch's list, from 0.
    pub index: usize,
    /// Its public key: 32 bytes for Ed25519, 48 for BLS. On Diem and its descendants, another member
    /// may list it too.
    pub key: Vec<u8>,
    /// Its voting power.
    pub power: u64,
    /// Its account address, on the networks that have them.
    pub address: Option<Vec<u8>>,
}

/// An epoch's members, and their [`total_power`].
#[derive(Clone, Copy)]
pub(crate) struct Committee<'a> {
    pub members: &'a [Member],
    pub total_power: u64,
}

/// The total fits in 64 bits, so no sum over distinct members can overflow afterwards.
pub(crate) fn total_power(members: &[Member]) -> Result<u64> {
    if members.is_empty() {
        return Err(Error::invalid_config("it has no validators"));
    }
    match members.iter().try_fold(0u64, |total, member| total.checked_add(member.power)) {
        Some(0) => Err(Error::invalid_config("no member has any power")),
        Some(total) => Ok(total),
        None => Err(Error::invalid_config("the total power does not fit in 64 bits")),
    }
}
