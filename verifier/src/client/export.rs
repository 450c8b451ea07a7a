//! A client's whole state as one run of bytes.
//!
//! ```text
//! "quorate state\0" ‖ version (u16, big-endian) ‖ body ‖ SHA3-256 of all that comes before
//! ```
//!
//! That frame is the same in every version, so damage can be told from a newer release. In version 1
//! the body is a CBOR array of `{"key": text, "value": bytes}`: what a host would hold in its storage.

use std::prelude::v1::*;

use super::codec::damaged;
use super::parts::{EVIDENCE, HEAD, Parts, bundle_key, config_key};
use super::state::State;
use super::{LightClient, codec};
use crate::base::error::{Error, Result};
use crate::base::hash::Hash;
use crate::base::limits::{MAX_STATE_BYTES, PAST_EPOCHS, at_most};
use crate::formats::cbor::{self, Item, Value};
use crate::signature::Standalone;

const MAGIC: &[u8] = b"quorate state\0";

/// The head, the evidence, and a config and a bundle for each remembered epoch.
const MAX_PARTS: usize = 2 + 2 * (PAST_EPOCHS + 1);

impl LightClient {
    /// The whole state, which every later release will [`import`](Self::import).
    ///
    /// Its size does not grow with the chain: see [`limits`](crate::base::limits). It holds no secrets, but
    /// it is the root of trust, and its checksum finds only accidents: keep it where others cannot
    /// write.
    pub fn export(&self) -> Vec<u8> {
        let head = codec::encode_head(&self.state.head);
        let parts = self.state.parts.iter().filter_map(|(key, value)| Some((key, value?)));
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
        let mut entries = Vec::new();
        cbor::read(codec::strip_version(unframe(bytes)?)?, &mut |item| {
            item.list(MAX_PARTS, "parts", entry).map(|read| entries = read)
        })
        .map_err(damaged)?;

        let mut entries = entries.into_iter();
        let head = entries.next().filter(|(key, _)| key == HEAD);
        let head =
            codec::decode_head(&head.ok_or_else(|| Error::invalid_state("it has no head"))?.1)?;
        let mut state = State { head, parts: Parts::new(false), prepared: None };
        for (key, value) in entries {
            state.parts.write(key, Some(value));
        }
        check_whole(&state)?;
        Ok(Self { host: Standalone, state, stored: None })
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

fn entry(item: Item<'_>) -> Result<(String, Vec<u8>)> {
    let mut entry = (String::new(), Vec::new());
    item.fields(&["key", "value"], &[], &mut |key, value| {
        match key {
            "key" => entry.0 = value.text()?.into(),
            _ => entry.1 = value.bytes()?.to_vec(),
        }
        Ok(())
    })?;
    Ok(entry)
}

/// The parts are those that the head calls for, and agree with it, so no fault waits for a later call.
fn check_whole(state: &State) -> Result<()> {
    let mut wanted = Vec::new();
    let mut latest = None;
    for slot in state.head.slots() {
        let Some(epoch) = state.epoch(slot, &Standalone)? else {
            if *slot == state.head.current {
                continue;
            }
            return Err(Error::invalid_state("an ended epoch has no config"));
        };
        wanted.push(config_key(epoch.number()));
        if let Some(held) = state.held(&epoch, &Standalone)? {
            wanted.push(bundle_key(epoch.number()));
            latest.get_or_insert_with(|| held.commit.checkpoint().clone());
        }
    }
    if state.evidence(&Standalone)?.is_some() {
        wanted.push(EVIDENCE.into());
    }
    if latest != state.head.latest || wanted.len() != state.parts.iter().count() {
        return Err(Error::invalid_state("its parts do not agree with its head"));
    }
    Ok(())
}
