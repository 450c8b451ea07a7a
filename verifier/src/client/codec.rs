//! The client's own stored records, in CBOR. Every later release must read these.
//!
//! Version 1 differs in its head, which lists the ended epochs where version 2 counts them.

use std::prelude::v1::*;

use super::TrustingPeriod;
use super::head::{Ended, Head, Slot};
use crate::base::error::{Error, Result};
use crate::base::hash::Hash;
use crate::base::limits::PAST_EPOCHS;
use crate::formats::cbor::Value::{self, Bytes, Text, Uint};
use crate::formats::cbor::{self, Item};
use crate::formats::network::Network;
use crate::formats::trust::Trust;
use crate::model::{Basis, Header};
use crate::verified::checkpoint::Checkpoint;

const VERSION: u16 = 2;

/// The most ended epochs in a head of version 1.
const LISTED_EPOCHS: usize = 16;

const NO_TRUST: Trust = Trust { hash: Hash([0; 32]), version: None };
const NO_SLOT: Slot = Slot { trust: NO_TRUST, number: None };

/// The head starts with the version of the whole state, as two big-endian bytes.
pub(super) fn encode_head(head: &Head) -> Vec<u8> {
    let period = match head.period {
        TrustingPeriod::Seconds(seconds) => Uint(seconds),
        TrustingPeriod::Unlimited => Value::Absent,
    };
    let fields = Value::map([
        ("network", Text(head.network.as_str())),
        ("anchor", trust_value(&head.anchor)),
        ("period", period),
        ("since", Uint(head.trusted_since)),
        ("current", slot_value(&head.current, None)),
        ("past", Uint(head.past)),
        ("bytes", Uint(head.past_bytes)),
        ("latest", Value::optional(head.latest.as_ref().map(|it| checkpoint_value(it, None)))),
        ("waypoint", Value::optional(head.waypoint.as_ref().map(trust_value))),
        ("frozen", Uint(head.frozen.into())),
    ]);
    with_version(&fields.encode())
}

/// The version, if this release reads it, and what follows.
pub(super) fn split_version(bytes: &[u8]) -> Result<(u16, &[u8])> {
    let (version, rest) =
        bytes.split_first_chunk().ok_or_else(|| Error::invalid_state("it is empty"))?;
    match u16::from_be_bytes(*version) {
        version @ 1..=VERSION => Ok((version, rest)),
        found => Err(Error::UnsupportedVersion { what: "saved state", found: found.into() }),
    }
}

pub(super) fn with_version(body: &[u8]) -> Vec<u8> {
    [&VERSION.to_be_bytes(), body].concat()
}

/// The head and, in version 1, the ended epochs that it lists.
pub(super) fn decode_head(bytes: &[u8]) -> Result<(Head, Option<Vec<Ended>>)> {
    let (version, bytes) = split_version(bytes)?;
    let (mut network, mut listed) = (String::new(), None);
    let mut head = Head {
        network: Network::Native,
        anchor: NO_TRUST,
        period: TrustingPeriod::Unlimited,
        trusted_since: 0,
        current: NO_SLOT,
        past: 0,
        past_bytes: 0,
        latest: None,
        waypoint: None,
        frozen: false,
    };
    let required = ["network", "anchor", "since", "current", "past", "frozen"];
    read_map(bytes, &required, &["bytes", "period", "latest", "waypoint"], &mut |key, value| {
        match key {
            "network" => network = value.text()?.into(),
            "anchor" => head.anchor = trust(value)?,
            "period" => head.period = TrustingPeriod::Seconds(value.uint()?),
            "since" => head.trusted_since = value.uint()?,
            "current" => head.current = slot(value)?.slot,
            "past" if version == 1 => {
                head.past =
                    listed.insert(value.list(LISTED_EPOCHS, "past epochs", slot)?).len() as u64;
            }
            "past" => head.past = value.uint()?,
            "bytes" => head.past_bytes = value.uint()?,
            "latest" => head.latest = Some(checkpoint(value)?.commit),
            "waypoint" => head.waypoint = Some(trust(value)?),
            _ => head.frozen = value.uint()? != 0,
        }
        Ok(())
    })?;
    // A build without this network cannot open the state, but the state is not damaged.
    head.network = network.parse()?;
    if let Some(latest) = &mut head.latest {
        latest.network = head.network;
    }
    if head.past > head.current.number.unwrap_or(0).min(PAST_EPOCHS as u64) {
        return Err(Error::invalid_state("it remembers too many epochs"));
    }
    Ok((head, listed))
}

pub(super) fn encode_ended(ended: &Ended) -> Vec<u8> {
    slot_value(&ended.slot, Some(ended.at)).encode()
}

pub(super) fn decode_ended(bytes: &[u8], number: u64) -> Result<Ended> {
    Some(read_whole(bytes, slot)?)
        .filter(|ended| ended.slot.number == Some(number))
        .ok_or_else(|| Error::invalid_state("an ended epoch has another's number"))
}

/// A commit, and the round of the next lower one that was accepted in its epoch.
pub(super) struct Accepted {
    pub commit: Checkpoint,
    pub below: Option<u64>,
}

pub(super) fn encode_accepted(accepted: &Accepted) -> Vec<u8> {
    checkpoint_value(&accepted.commit, accepted.below).encode()
}

pub(super) fn decode_accepted(bytes: &[u8], network: Network) -> Result<Accepted> {
    let Accepted { commit, below } = read_whole(bytes, checkpoint)?;
    Ok(Accepted { commit: Checkpoint { network, ..commit }, below })
}

/// The hash of an entry, and the commit against which it was first proven.
#[derive(Default)]
pub(super) struct Answer {
    pub hash: Hash,
    pub epoch: u64,
    pub round: u64,
}

pub(super) fn encode_answer(Answer { hash, epoch, round }: &Answer) -> Vec<u8> {
    Value::map([("hash", Value::hash(hash)), ("epoch", Uint(*epoch)), ("round", Uint(*round))])
        .encode()
}

pub(super) fn decode_answer(bytes: &[u8]) -> Result<Answer> {
    let mut answer = Answer::default();
    read_map(bytes, &["hash", "epoch", "round"], &[], &mut |key, value| {
        match key {
            "hash" => answer.hash = value.hash()?,
            "epoch" => answer.epoch = value.uint()?,
            _ => answer.round = value.uint()?,
        }
        Ok(())
    })?;
    Ok(answer)
}

pub(super) fn encode_evidence(epoch: u64, a: &[u8], b: &[u8]) -> Vec<u8> {
    Value::map([("epoch", Uint(epoch)), ("a", Bytes(a)), ("b", Bytes(b))]).encode()
}

pub(super) fn decode_evidence(bytes: &[u8]) -> Result<(u64, Vec<u8>, Vec<u8>)> {
    let (mut epoch, mut a, mut b) = (0, Vec::new(), Vec::new());
    read_map(bytes, &["epoch", "a", "b"], &[], &mut |key, value| {
        match key {
            "epoch" => epoch = value.uint()?,
            "a" => a = value.bytes()?.to_vec(),
            _ => b = value.bytes()?.to_vec(),
        }
        Ok(())
    })?;
    Ok((epoch, a, b))
}

pub(super) fn read_whole<T>(bytes: &[u8], read: fn(Item<'_>) -> Result<T>) -> Result<T> {
    let mut found = None;
    cbor::read(bytes, &mut |item| read(item).map(|read| found = Some(read))).map_err(damaged)?;
    found.ok_or_else(|| Error::invalid_state("a part is empty"))
}

fn read_map(
    bytes: &[u8],
    required: &[&'static str],
    optional: &[&'static str],
    read: &mut dyn FnMut(&'static str, Item<'_>) -> Result<()>,
) -> Result<()> {
    cbor::read(bytes, &mut |item| item.fields(required, optional, read)).map_err(damaged)
}

fn trust_value(trust: &Trust) -> Value<'_> {
    let version = Value::optional(trust.version.map(Uint));
    Value::map([("hash", Value::hash(&trust.hash)), ("version", version)])
}

fn trust(item: Item<'_>) -> Result<Trust> {
    let mut trust = NO_TRUST;
    item.fields(&["hash"], &["version"], &mut |key, value| {
        match key {
            "hash" => trust.hash = value.hash()?,
            _ => trust.version = Some(value.uint()?),
        }
        Ok(())
    })?;
    Ok(trust)
}

fn slot_value(slot: &Slot, ended: Option<u64>) -> Value<'_> {
    Value::map([
        ("trust", trust_value(&slot.trust)),
        ("epoch", Value::optional(slot.number.map(Uint))),
        ("ended", Value::optional(ended.map(Uint))),
    ])
}

fn slot(item: Item<'_>) -> Result<Ended> {
    let mut ended = Ended { slot: NO_SLOT, at: 0 };
    item.fields(&["trust"], &["epoch", "ended"], &mut |key, value| {
        match key {
            "trust" => ended.slot.trust = trust(value)?,
            "epoch" => ended.slot.number = Some(value.uint()?),
            _ => ended.at = value.uint()?,
        }
        Ok(())
    })?;
    Ok(ended)
}

fn checkpoint_value(commit: &Checkpoint, below: Option<u64>) -> Value<'_> {
    let Checkpoint { chain, epoch, header, basis, .. } = commit;
    Value::map([
        ("chain", Text(chain)),
        ("epoch", Uint(*epoch)),
        ("round", Uint(header.round)),
        ("id", Value::hash(&header.id)),
        ("timestamp", Uint(header.timestamp)),
        ("size", Uint(header.size)),
        ("root", Value::hash(&header.root)),
        ("next_epoch", Value::optional(header.next_epoch.as_ref().map(Value::hash))),
        ("digest", Value::hash(&header.digest)),
        ("basis", Text(basis.as_str())),
        ("below", Value::optional(below.map(Uint))),
    ])
}

/// The network is not stored with it, and is left for the caller to set.
fn checkpoint(item: Item<'_>) -> Result<Accepted> {
    let mut below = None;
    let (mut chain, mut epoch, mut basis) = (String::new(), 0, Basis::ThreeChain);
    let (id, root, digest) = Default::default();
    let mut header = Header { round: 0, id, timestamp: 0, size: 0, root, next_epoch: None, digest };
    let required =
        ["chain", "epoch", "round", "id", "timestamp", "size", "root", "digest", "basis"];
    item.fields(&required, &["next_epoch", "below"], &mut |key, value| {
        match key {
            "chain" => chain = value.text()?.into(),
            "epoch" => epoch = value.uint()?,
            "round" => header.round = value.uint()?,
            "id" => header.id = value.hash()?,
            "timestamp" => header.timestamp = value.uint()?,
            "size" => header.size = value.uint()?,
            "root" => header.root = value.hash()?,
            "next_epoch" => header.next_epoch = Some(value.hash()?),
            "below" => below = Some(value.uint()?),
            "digest" => header.digest = value.hash()?,
            _ => {
                let (name, all) = (value.text()?, [Basis::ThreeChain, Basis::LedgerInfo]);
                let found = all.into_iter().find(|basis| basis.as_str() == name);
                basis = found.ok_or_else(|| Error::malformed("no such basis"))?;
            }
        }
        Ok(())
    })?;
    Ok(Accepted {
        commit: Checkpoint { network: Network::Native, chain, epoch, header, basis },
        below,
    })
}

/// A stored part that breaks a rule is the state's fault, and must not look like a bundle's.
pub(super) fn damaged(error: Error) -> Error {
    Error::invalid_state(format!("{error}"))
}
