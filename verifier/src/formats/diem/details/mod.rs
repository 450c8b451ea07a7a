//! What the hashes of a `TransactionInfo` cover on Aptos and 0L: the transaction, its events and the state.

pub(crate) mod address;
pub(crate) mod body;
pub(crate) mod container;
pub(crate) mod events;
pub(crate) mod layout;
mod parse;
pub(crate) mod state;
mod tree;
pub(crate) mod types;

use std::prelude::v1::*;

use self::container::{DetailedProof, StateItem};
use self::state::StateKey;
use super::Dialect;
use super::bcs::Reader;
use super::info::Info;
use crate::base::error::{Error, Result};
use crate::base::hash::Hash;
use crate::formats::network::Network;
use crate::formats::proven::{Parts, Shown};

impl Dialect {
    /// The dialect of a network that has detailed proofs.
    pub(crate) fn with_details(network: Network) -> Result<Self> {
        Self::of(network).filter(|dialect| !dialect.is_ed25519()).ok_or_else(|| {
            Error::argument(format!(
                "events and state are read on aptos and open-libra, not {network}"
            ))
        })
    }

    pub(crate) fn is_aptos(&self) -> bool {
        self.network == Network::Aptos
    }
}

/// What a detailed proof adds to its transaction proof.
pub(super) struct Details(DetailedProof);

impl Details {
    /// Takes the transaction proof out of `bytes`, unless they are not meant as a detailed proof.
    pub fn open(dialect: Dialect, bytes: &[u8]) -> Option<Result<(Vec<u8>, Self)>> {
        if dialect.is_ed25519() {
            return None;
        }
        // In CBOR, a map whose first key is text.
        let is_meant = matches!(bytes, [0xa0..=0xbf, 0x60..=0x7f, ..]);
        match DetailedProof::decode(bytes) {
            Ok(mut file) => Some(Ok((std::mem::take(&mut file.proof), Self(file)))),
            Err(error) => is_meant.then_some(Err(error)),
        }
    }

    pub fn index(&self) -> u64 {
        self.0.index
    }

    /// Holds every part to `info`, which is proven to be at the index, in a log that ends at `last`.
    pub fn check(self, dialect: Dialect, info: &Info, last: u64) -> Result<Parts> {
        let DetailedProof { index, transaction, events, state, proof: _ } = self.0;
        if let Some(bytes) = &transaction {
            let hash = dialect.hash("Transaction", bytes);
            part("the transaction", require(hash, info.transaction_hash))?;
        }
        if let Some(bytes) = &events {
            let root = events::root(dialect, bytes);
            part("the events", root.and_then(|root| require(root, info.event_root)))?;
        }
        let state = state.into_iter().enumerate().map(|(place, item)| {
            let root = state_root(info, index, last)?;
            part(&format!("state item {place}"), check_item(dialect, root, item))
        });
        Ok(Parts { transaction, events, state: state.collect::<Result<_>>()? })
    }
}

/// An earlier checkpoint's state is as well proven, but the signed time would not be its time.
fn state_root(info: &Info, index: u64, last: u64) -> Result<Hash> {
    if index != last {
        return Err(Error::not_included(format!(
            "the state is of version {index}, and is taken only at the commit's own, which is {last}"
        )));
    }
    let none = || Error::not_included(format!("version {index} has no state root"));
    info.state_root.ok_or_else(none)
}

fn check_item(dialect: Dialect, root: Hash, item: StateItem) -> Result<Shown> {
    let StateItem { key, value, path } = item;
    let input = &mut Reader::new(dialect, &key);
    let key_hash = StateKey::read(input)?.hash();
    input.end()?;
    let value_hash = value.as_ref().map(|value| dialect.hash("StateValue", value));
    tree::check(dialect, root, key_hash, value_hash, &path)?;
    Ok(Shown { key, value })
}

fn require(found: Hash, proven: Hash) -> Result<()> {
    if found != proven {
        return Err(Error::not_included("the log has another hash"));
    }
    Ok(())
}

/// A part that does not decode is not in the log, any more than one with the wrong hash. One that is
/// too new or too large for us may be, and keeps its own error.
fn part<T>(name: &str, outcome: Result<T>) -> Result<T> {
    outcome.map_err(|error| match error {
        Error::Malformed { reason } | Error::NotIncluded { reason } => {
            Error::not_included(format!("{name}: {reason}"))
        }
        other => other,
    })
}
