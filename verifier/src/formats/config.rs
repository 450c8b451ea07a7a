//! A validator set, as it crosses the seam.

use std::prelude::v1::*;

use super::network::Network;
use super::trust::Trust;
use crate::base::error::{Error, Result};
use crate::model::Member;

/// A validator set as a format decoded it, neither trusted nor validated.
#[derive(Clone)]
pub(crate) struct EpochConfig {
    pub network: Network,
    pub chain: String,
    pub number: u64,
    pub members: Vec<Member>,
    /// Computed from the rest, so that trusting it is trusting them.
    pub trust: Trust,
    pub waypoint: Option<Trust>,
    /// When the epoch began, in microseconds since 1970, where `trust` covers that.
    pub began: Option<u64>,
    /// The encoding, for a format that cannot make it again from the rest.
    pub source: Vec<u8>,
}

/// An epoch hands over to the one with the next number.
pub(crate) fn check_succession(ended: u64, next: u64) -> Result<()> {
    if ended.checked_add(1) != Some(next) {
        return Err(Error::invalid_config(format!("epoch {ended} hands over to epoch {next}")));
    }
    Ok(())
}
