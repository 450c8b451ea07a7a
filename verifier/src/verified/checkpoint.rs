//! What remains of a commit once its records are put away.

use std::prelude::v1::*;

use crate::base::hash::Hash;
use crate::formats::network::Network;
use crate::formats::seam::Bundle;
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
    /// The ending in `bundle`, if `waypoint` names it. No signature is checked, so it comes without its
    /// round and id, which a waypoint does not cover.
    pub(crate) fn named_by(
        waypoint: &Trust,
        network: Network,
        bundle: &dyn Bundle,
    ) -> Option<Self> {
        let (epoch, ending) = bundle.claim()?;
        let named = network.format().successor(&ending).filter(|named| waypoint.names(named))?;
        let header = Header { round: 0, id: Hash::default(), digest: named.hash, ..ending };
        Some(Self {
            network,
            chain: network.as_str().into(),
            epoch,
            header,
            basis: Basis::Waypoint,
        })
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
