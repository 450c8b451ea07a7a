//! A client's whole state as one run of bytes.
//!
//! ```text
//! "quorate state\0" ‖ version (u16, big-endian) ‖ body ‖ SHA3-256 of all that comes before
//! ```
//!
//! That frame is the same in every version, so damage can be told from a newer release. The body
//! is a CBOR array of `{"key": text, "value": bytes}`, the head first: what a host would hold in its storage.

use std::prelude::v1::*;
use std::sync::Arc;

use super::LightClient;
use super::codec::{self, Accepted};
use super::parts::{HEAD, Key, Store, gather};
use super::state::State;
use crate::base::error::{Error, Result};
use crate::base::hash::Hash;
use crate::base::limits::{
    MAX_STATE_BYTES, PAST_EPOCHS, REMEMBERED_COMMITS, REMEMBERED_ENTRIES, at_most,
};
use crate::formats::cbor::{Item, Value};
use crate::signature::Standalone;

const MAGIC: &[u8] = b"quorate state\0";

/// The head, the evidence, a config that others are packed on, and three parts for each epoch.
const MAX_PARTS: usize = 3 + 3 * (PAST_EPOCHS + 1) + REMEMBERED_COMMITS + REMEMBERED_ENTRIES;

impl LightClient {
    /// The whole state, which every later release will [`import`](Self::import).
    ///
    /// Its size has a bound: see [`limits`](crate::base::limits). It holds no secrets, but
    /// it is the root of trust, and its checksum finds only accidents: keep it where others cannot
    /// write.
    pub fn export(&self) -> Vec<u8> {
        let head = codec::encode_head(&self.head);
        let parts = self.store.parts().iter();
        let parts: Vec<_> =
            parts.filter_map(|(key, value)| Some((key.to_string(), value.as_deref()?))).collect();
        let parts = parts.iter().map(|(key, value)| (key.as_str(), *value));
        let parts = [(HEAD, head.as_slice())].into_iter().chain(parts).map(|(key, value)| {
            Value::map([("key", Value::Text(key)), ("value", Value::Bytes(value))])
        });
        let mut bytes =
            [MAGIC, &codec::with_version(&Value::Array(parts.collect()).encode())].concat();
        bytes.extend(Hash::of(&[&bytes]).0);
        bytes
    }

    /// Opens what [`export`](Self::export) wrote.
    ///
    /// # Errors
    ///
    /// `invalid_state` if it is damaged, and `unsupported_version` if a newer release wrote it. Do not
    /// answer either by starting afresh: that would forget a freeze.
    pub fn import(bytes: &[u8]) -> Result<Self> {
        let (version, body) = codec::split_version(unframe(bytes)?)?;
        let entries = codec::read_whole(body, |item| item.list(MAX_PARTS, "parts", entry))?;
        let mut entries = entries.into_iter();
        let Some((None, head)) = entries.next() else {
            return Err(Error::invalid_state("it has no head"));
        };
        let parts = entries.map(|(key, value)| Some((key?, Some(value))));
        let parts = gather(parts.collect::<Option<Vec<_>>>().ok_or_else(disagreement)?);
        let mut client = Self::open(Standalone, &head, Store::Memory(parts))?;
        client.step(0, |step| {
            if version == 1 {
                accept_held_commits(&mut step.state)?;
            }
            check_whole(&mut step.state)
        })?;
        Ok(client)
    }
}

fn unframe(bytes: &[u8]) -> Result<&[u8]> {
    at_most(bytes.len(), MAX_STATE_BYTES, "bytes of saved state")?;
    let framed = bytes.strip_prefix(MAGIC);
    match framed
        .ok_or_else(|| Error::invalid_state("it does not start like one"))?
        .split_last_chunk()
    {
        Some((body, checksum)) if Hash::of(&[MAGIC, body]).0 == *checksum => Ok(body),
        _ => Err(Error::invalid_state("its checksum does not match")),
    }
}

/// A part and its key, which is `None` for the head.
fn entry(item: Item<'_>) -> Result<(Option<Key>, Arc<[u8]>)> {
    let (mut key, mut bytes) = (None, None);
    item.fields(&["key", "value"], &[], &mut |field, value| {
        match field {
            "key" => {
                let text = value.text()?;
                key = Key::parse(text);
                if key.is_none() && text != HEAD {
                    return Err(Error::malformed("no such part"));
                }
            }
            _ => bytes = Some(value.bytes()?.into()),
        }
        Ok(())
    })?;
    Ok((key, bytes.unwrap_or_default()))
}

/// Version 1 remembered only each epoch's newest commit, as its held bundle.
fn accept_held_commits(state: &mut State<'_>) -> Result<()> {
    for epoch in state.head.past_epochs().chain(state.head.current.number) {
        if let Some(commit) = state.newest_of(epoch)? {
            state.keep_accepted(&Accepted { commit, below: None });
        }
    }
    Ok(())
}

/// The parts are those that the head calls for, and the newest agree with it. The others are decoded
/// when they are needed, so that a long memory does not make a client slow to open.
fn check_whole(state: &mut State<'_>) -> Result<()> {
    let (head, past) = (&state.head, state.head.past_epochs());
    let is_remembered = |epoch| past.contains(&epoch) || head.current.number == Some(epoch);
    let base = state.base_of(past.start);
    let is_called_for = |key: &Key| match *key {
        Key::Evidence => head.frozen,
        Key::Ended(epoch) => past.contains(&epoch),
        Key::Config(epoch) => is_remembered(epoch) || epoch == base,
        Key::Bundle(epoch) | Key::Commit(epoch, _) => {
            is_remembered(epoch) && head.has_commit_of(epoch)
        }
        Key::Entry(_) => true,
    };
    let has_each = |key: fn(u64) -> Key| {
        let held = state.store.parts().range(key(past.start)..key(past.end));
        held.count() as u64 == head.past
    };
    if !state.store.parts().keys().all(is_called_for)
        || ![Key::Ended, Key::Config, Key::Bundle].into_iter().all(has_each)
    {
        return Err(disagreement());
    }
    state.prepared = state.epoch(&state.head.current)?;
    let newest = match &state.head.latest {
        Some(latest) => {
            state.numbered(latest.epoch)?.map(|epoch| state.held(&epoch)).transpose()?
        }
        None => None,
    };
    let is_lost = state.head.latest.is_none()
        && state.head.current.number.is_some()
        && state.prepared.is_none();
    if is_lost
        || newest.flatten().as_ref().map(|it| it.commit.checkpoint()) != state.head.latest.as_ref()
    {
        return Err(disagreement());
    }
    state.evidence().map(drop)
}

fn disagreement() -> Error {
    Error::invalid_state("its parts do not agree with its head")
}
