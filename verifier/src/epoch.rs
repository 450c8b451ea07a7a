//! An epoch's validator set: the paper's `EpochConfig`.

use std::prelude::v1::*;
use std::{fmt, sync::Arc};

use once_cell::race::OnceBox;

use crate::commit::Commit;
use crate::error::{Error, Result};
use crate::host::Standalone;
use crate::limits::MAX_CHAIN_BYTES;
use crate::network::Network;
use crate::signature::{Keys, Scheme};
use crate::trust::Trust;

/// A validator in an epoch.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Member {
    /// Its place in the epoch's list, from 0.
    pub index: usize,
    /// Its public key: 32 bytes for Ed25519, 48 for BLS.
    pub key: Vec<u8>,
    /// Its voting power.
    pub power: u64,
    /// Its account address, on the networks that have them.
    pub address: Option<Vec<u8>>,
}

/// A validator set as a format decoded it, neither trusted nor validated.
#[derive(Clone)]
pub(crate) struct EpochConfig {
    pub network: Network,
    pub scheme: Scheme,
    pub chain: String,
    pub number: u64,
    pub members: Vec<Member>,
    /// Computed from the rest, so that trusting it is trusting them.
    pub trust: Trust,
    pub waypoint: Option<Trust>,
    /// The encoding, for a format that cannot make it again from the rest.
    #[cfg(any(feature = "ed25519-networks", feature = "bls-networks"))]
    pub source: Vec<u8>,
}

/// A trusted and validated set of validators, prepared once for any number of bundles.
///
/// It comes from an [`Anchor`](crate::Anchor) or a [`Commit`]. Clones share it, also across threads.
#[derive(Clone)]
pub struct Epoch(Arc<Prepared>);

struct Prepared {
    config: EpochConfig,
    total_power: u64,
    /// Left empty for as long as a host checks the signatures.
    keys: OnceBox<Keys>,
}

impl Epoch {
    /// Checks a config that is new to us. The keys of a `previous` epoch are not checked again.
    pub(crate) fn validate(config: EpochConfig, previous: Option<&Self>) -> Result<Self> {
        check_name(&config.chain)?;
        check_distinct_keys(&config.members)?;
        let epoch = Self::restore(config)?;
        if let Some(previous) = previous {
            let known = sorted_keys(previous.members());
            let is_new = |member: &&Member| known.binary_search(&member.key.as_slice()).is_err();
            Keys::new(epoch.config().scheme, epoch.members().iter().filter(is_new))?;
        } else {
            epoch.keys()?;
        }
        Ok(epoch)
    }

    /// Takes back a config that was validated before.
    pub(crate) fn restore(config: EpochConfig) -> Result<Self> {
        let total_power = total_power(&config.members)?;
        Ok(Self(Arc::new(Prepared { config, total_power, keys: OnceBox::new() })))
    }

    /// Tells which block `bundle` commits. The bundle may leave its config out.
    ///
    /// # Errors
    ///
    /// The first rule that the bundle breaks, in the order of [`ErrorCode`](crate::ErrorCode).
    pub fn verify(&self, bundle: &[u8]) -> Result<Commit> {
        Commit::verify(self, &*self.network().format().bundle(bundle)?, &Standalone)
    }

    /// The network whose format this epoch reads.
    pub fn network(&self) -> Network {
        self.config().network
    }

    /// The chain's name, or the network's where chains have none. It may hold any characters.
    pub fn chain(&self) -> &str {
        &self.config().chain
    }

    /// The epoch's number.
    pub fn number(&self) -> u64 {
        self.config().number
    }

    /// The epoch hash or waypoint that names this epoch.
    pub fn trust(&self) -> Trust {
        self.config().trust
    }

    /// The validators, in the order of their indices.
    pub fn members(&self) -> &[Member] {
        &self.config().members
    }

    /// The power of all the members together.
    pub fn total_power(&self) -> u64 {
        self.0.total_power
    }

    /// The validator set as a file that [`Anchor::new`](crate::Anchor::new) takes for its config.
    pub fn encode(&self) -> Vec<u8> {
        self.network().format().encode_config(self.config())
    }

    pub(crate) fn config(&self) -> &EpochConfig {
        &self.0.config
    }

    pub(crate) fn keys(&self) -> Result<&Keys> {
        let prepare = || Keys::new(self.config().scheme, self.members().iter()).map(Box::new);
        self.0.keys.get_or_try_init(prepare)
    }
}

/// Two epochs are equal when their members' signatures mean the same, however each was anchored.
impl PartialEq for Epoch {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
            || (self.network(), self.chain(), self.number(), self.members())
                == (other.network(), other.chain(), other.number(), other.members())
    }
}

impl Eq for Epoch {}

impl fmt::Debug for Epoch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Epoch")
            .field("chain", &self.chain())
            .field("number", &self.number())
            .field("trust", &self.trust())
            .finish_non_exhaustive()
    }
}

fn check_name(chain: &str) -> Result<()> {
    if !(1..=MAX_CHAIN_BYTES).contains(&chain.len()) {
        return Err(Error::invalid_config(format!(
            "the chain's name has {} bytes, and needs 1 to {MAX_CHAIN_BYTES}",
            chain.len()
        )));
    }
    Ok(())
}

/// A key listed twice would let one signature count twice.
fn check_distinct_keys(members: &[Member]) -> Result<()> {
    let keys = sorted_keys(members);
    match keys.iter().zip(keys.iter().skip(1)).find(|(a, b)| a == b) {
        Some((key, _)) => {
            Err(Error::invalid_config(format!("key {} is listed twice", crate::hash::Hex(key))))
        }
        None => Ok(()),
    }
}

fn sorted_keys(members: &[Member]) -> Vec<&[u8]> {
    let mut keys: Vec<&[u8]> = members.iter().map(|member| member.key.as_slice()).collect();
    keys.sort_unstable();
    keys
}

/// The total fits in 64 bits, so no sum over distinct members can overflow afterwards.
pub(crate) fn total_power(members: &[Member]) -> Result<u64> {
    if members.is_empty() {
        return Err(Error::invalid_config("it has no validators"));
    }
    members.iter().try_fold(0u64, |total, member| {
        if member.power == 0 {
            return Err(Error::invalid_config(format!("member {} has no power", member.index)));
        }
        let total = total.checked_add(member.power);
        total.ok_or_else(|| Error::invalid_config("the total power does not fit in 64 bits"))
    })
}

/// An epoch hands over to the one with the next number.
pub(crate) fn check_succession(ended: u64, next: u64) -> Result<()> {
    if ended.checked_add(1) != Some(next) {
        return Err(Error::invalid_config(format!("epoch {ended} hands over to epoch {next}")));
    }
    Ok(())
}
