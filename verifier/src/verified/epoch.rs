//! An epoch's validator set: the paper's `EpochConfig`.

use std::prelude::v1::*;
use std::{fmt, sync::Arc};

use crate::base::error::{Error, Result};
use crate::base::hash::Hex;
use crate::base::limits::MAX_CHAIN_BYTES;
use crate::formats::config::EpochConfig;
use crate::formats::network::Network;
use crate::formats::trust::Trust;
use crate::model::{Committee, Member, total_power};
use crate::signature::{Decoded, Keys};

/// A trusted and validated set of validators, prepared once for any number of bundles.
///
/// It comes from an [`Anchor`](crate::Anchor) or a [`Commit`](crate::Commit). Clones share it, also across threads.
#[derive(Clone)]
pub struct Epoch(Arc<Prepared>);

struct Prepared {
    config: EpochConfig,
    total_power: u64,
    keys: Decoded,
}

impl Epoch {
    /// Checks a config that is new to us. What was learned of a `previous` epoch's keys is kept.
    ///
    /// A network's set is taken as the network takes it, or one validator could stop every client. Its
    /// members may share a key or have no power, and one whose key cannot be used never signs.
    pub(crate) fn validate(config: EpochConfig, previous: Option<&Self>) -> Result<Self> {
        let epoch = Self::restore(config)?;
        if epoch.network() == Network::Native {
            epoch.check_native_rules(previous)?;
        }
        Ok(epoch.sharing_keys_with(previous))
    }

    /// Takes back a config that was validated before.
    pub(crate) fn restore(config: EpochConfig) -> Result<Self> {
        let total_power = total_power(&config.members)?;
        Ok(Self(Arc::new(Prepared { config, total_power, keys: Decoded::default() })))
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

    pub(crate) fn sharing_keys_with(self, other: Option<&Self>) -> Self {
        if let Some(other) = other {
            self.keys().share(other.keys());
        }
        self
    }

    /// The chain has a name, and each member has power and a usable key of its own.
    fn check_native_rules(&self, previous: Option<&Self>) -> Result<()> {
        check_name(self.chain())?;
        check_distinct_keys(self.members())?;
        if let Some(member) = self.members().iter().find(|member| member.power == 0) {
            return Err(Error::invalid_config(format!("member {} has no power", member.index)));
        }
        let Some(previous) = previous else { return self.keys().require_usable() };
        let known = sorted_keys(previous.members());
        let is_new = |member: &&Member| known.binary_search(&member.key.as_slice()).is_err();
        let members = &self.members().iter().filter(is_new).cloned().collect::<Vec<_>>();
        Keys { members, decoded: &Decoded::default() }.require_usable()
    }

    pub(crate) fn config(&self) -> &EpochConfig {
        &self.0.config
    }

    pub(crate) fn committee(&self) -> Committee<'_> {
        Committee { members: self.members(), total_power: self.total_power() }
    }

    pub(crate) fn keys(&self) -> Keys<'_> {
        Keys { members: self.members(), decoded: &self.0.keys }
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
        Some((key, _)) => Err(Error::invalid_config(format!("key {} is listed twice", Hex(key)))),
        None => Ok(()),
    }
}

fn sorted_keys(members: &[Member]) -> Vec<&[u8]> {
    let mut keys: Vec<&[u8]> = members.iter().map(|member| member.key.as_slice()).collect();
    keys.sort_unstable();
    keys
}
