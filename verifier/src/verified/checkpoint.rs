//! What remains of a commit once its records are put away.

use std::prelude::v1::*;

use crate::base::hash::Hash;
use crate::formats::network::Network;
use crate::formats::trust::Trust;
use crate::model::{Basis, Header};

/// A block that was verified as committed, and its place in a chain.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Checkpoint {
    pub(crate) network: Network,
    pub(crate) chain: String,
    pub(crate) epoch: u64,
    pub(crate) header: Header,
    pub(crate) basis: Basis,
}

impl Checkpoint {
    /// The ending that a trusted `waypoint` names, without the round and id, which it does not cover.
    pub(crate) fn at_waypoint(
        network: Network,
        epoch: u64,
        ending: Header,
        waypoint: Trust,
    ) -> Self {
        let header = Header { round: 0, id: Hash::default(), digest: waypoint.hash, ..ending };
        Self { network, chain: network.as_str().into(), epoch, header, basis: Basis::Waypoint }
    }

    /// The network that the block is from.
    pub fn network(&self) -> Network {
        self.network
    }

    /// The chain's name, or the network's where chains have none. It may hold any characters.
    pub fn chain(&self) -> &str {
        &self.chain
    }

    /// The number of the epoch that committed the block.
    pub fn epoch(&self) -> u64 {
        self.epoch
    }

    /// The block.
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// Whether the verifier saw the 3-chain, or took the signers' word for it.
    pub fn basis(&self) -> Basis {
        self.basis
    }

    /// If the block ends its epoch, the epoch hash or waypoint that names the next.
    pub fn successor(&self) -> Option<Trust> {
        self.network.format().successor(&self.header)
    }
}
