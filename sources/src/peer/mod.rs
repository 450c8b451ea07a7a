//! A node of Aptos or 0L as a source, by the protocol in which nodes sync from each other.
//!
//! | module | job |
//! | --- | --- |
//! | `address`, `dial`, `noise`, `frame` | from an address to messages |
//! | `connection`, `link`, `failure` | requests side by side, and again after a drop |
//! | `storage`, `list` | the requests, and their answers |
//! | `state`, `search`, `tree` | state by key |

mod address;
mod connection;
mod dial;
mod failure;
mod frame;
mod link;
mod list;
mod noise;
mod search;
mod state;
mod storage;
#[cfg(test)]
mod tests;
mod tree;
mod wire;

use std::cmp::Ordering;
use std::io;

use quorate::Network;
use quorate::wallet::StateKey;

use self::address::Address;
use self::link::Link;
use self::storage::GetSummary;
use crate::call::Call;
use crate::cut;
use crate::error::{Error, Result};
use crate::source::{PAGE, Source, refuse};

/// How many endings are asked for side by side to find one by its version. Four rounds then cover
/// 75,000 epochs.
const PROBES: u64 = 20;

/// One node, over one connection that all callers share.
#[derive(Debug)]
pub struct Peer {
    name: String,
    link: Link,
}

impl Peer {
    pub fn open(network: Network, text: &str) -> io::Result<Self> {
        if !cut::has_details(network) {
            return Err(refuse(format!("only aptos and open-libra have peers, and not {network}")));
        }
        Ok(Self { name: text.into(), link: Link::new(network, Address::parse(text)?) })
    }
}

impl Source for Peer {
    fn name(&self) -> &str {
        &self.name
    }

    fn endings(&self, epoch: u64, call: &Call) -> Result<Vec<Vec<u8>>> {
        let node = self.link.caller(call);
        let summary = node.ask(GetSummary)?;
        if epoch > *summary.epochs()?.end() {
            return Ok(Vec::new());
        }
        let endings = node.ask(summary.endings(epoch, PAGE as u64)?)?;
        Ok(endings.into_iter().map(|ending| ending.bytes).collect())
    }

    /// Endings are served by epoch, and their versions rise. Each round asks for both ends of the
    /// epochs that are left, since most waypoints are of genesis or are recent, and for some between.
    fn ending_at(&self, version: u64, call: &Call) -> Result<Vec<u8>> {
        let node = self.link.caller(call);
        let summary = node.ask(GetSummary)?;
        let newest = summary.newest()?.version;
        if version > newest {
            return Err(Error::missing(format_args!(
                "it is at version {newest}, before {version}"
            )));
        }
        // Each epoch has a version of its own, and genesis is 0.
        let (low, high) = summary.epochs()?.into_inner();
        let mut left = low..high.min(version).saturating_add(1);
        let mut found = None;
        while found.is_none() && !left.is_empty() {
            let (low, span) = (left.start, u128::from(left.end - left.start - 1));
            let place = |probe| low + (span * u128::from(probe) / u128::from(PROBES - 1)) as u64;
            let mut epochs: Vec<_> = (0..PROBES).map(place).collect();
            epochs.dedup();
            let requests = epochs.iter().map(|&epoch| summary.endings(epoch, 1));
            node.ask_all(requests.collect::<Result<Vec<_>>>()?, |mut endings| {
                let ending = endings.swap_remove(0);
                match ending.version.cmp(&version) {
                    Ordering::Less => left.start = ending.epoch + 1,
                    Ordering::Equal => found = Some(ending.bytes),
                    Ordering::Greater => left.end = left.end.min(ending.epoch),
                }
                Ok(())
            })?;
        }
        found.ok_or_else(|| {
            Error::missing(format_args!("no epoch of its chain ends at version {version}"))
        })
    }

    fn latest(&self, call: &Call) -> Result<Vec<u8>> {
        Ok(self.link.caller(call).ask(GetSummary)?.newest()?.bytes.clone())
    }

    fn transaction(&self, version: u64, call: &Call) -> Result<Vec<u8>> {
        let node = self.link.caller(call);
        let summary = node.ask(GetSummary)?;
        let ledger = summary.newest()?;
        let list = node.ask(summary.transaction(version, ledger.version, true)?)?;
        Ok(list::whole(node.network(), &list, version, ledger)?.encode())
    }

    fn state(&self, keys: &[StateKey], call: &Call) -> Result<Vec<u8>> {
        Ok(state::prove(&self.link.caller(call), keys)?.encode())
    }
}
