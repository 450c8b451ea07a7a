//! Version 1 of the contract's storage.
//!
//! | key | value |
//! | --- | --- |
//! | `version` | `1`, or `1.N` after the Nth recovery |
//! | `contract_info` | the crate's name and version, where explorers look for them (CW2) |
//! | `receiver` | its address, if there is one |
//! | `client/KEY` | each part of the light client's state, which has a version of its own |
//! | `delivered/INDEX` | `1`, for each entry that was delivered |
//! | `conflict/PAGE` | once frozen, each answer to the `conflict` query, as JSON |
//!
//! After the Nth recovery, `client.N/` and `conflict.N/` take the place of `client/` and `conflict/`.
//! A value that is too long for the host goes on under `KEY#1`, `KEY#2` and so on.

use std::cell::RefCell;
use std::collections::BTreeMap;

use cosmwasm_std::{Addr, Storage};
use quorate::ErrorCode;

use crate::error::{Error, Result};

const FORMAT: &str = "1";
const CW2: &str =
    concat!(r#"{"contract":"quorate-bridge","version":""#, env!("CARGO_PKG_VERSION"), r#""}"#);

const VERSION: &str = "version";
const RECEIVER: &str = "receiver";

/// The most bytes in one value: `MAX_LENGTH_DB_VALUE` in `cosmwasm-vm`.
const PIECE: usize = 128 << 10;

/// The part of the storage that belongs to the current anchor, for the length of one call.
///
/// Each anchor has keys of its own, so that nothing from before a recovery, such as a commit of the
/// losing fork, can be read after it.
#[derive(Default)]
pub(crate) struct Era {
    recoveries: u64,
    /// The client's parts that were read. A chain charges for every read, a repeated one too.
    seen: RefCell<BTreeMap<String, Option<Vec<u8>>>>,
}

impl Era {
    pub fn load(storage: &dyn Storage) -> Result<Self> {
        let version = read(storage, VERSION)
            .ok_or_else(|| Error::new(ErrorCode::InvalidState, "the storage is not a bridge's"))?;
        let version = String::from_utf8_lossy(&version);
        let (format, recoveries) = version.split_once('.').unwrap_or((&version, "0"));
        let recoveries = recoveries.parse().ok().filter(|_| format == FORMAT).ok_or_else(|| {
            let reason = "the storage is in another format; this release reads version 1";
            Error::new(ErrorCode::UnsupportedVersion, reason)
        })?;
        Ok(Self { recoveries, ..Self::default() })
    }

    pub fn next(&self) -> Self {
        Self { recoveries: self.recoveries + 1, ..Self::default() }
    }

    /// Makes this the era that [`load`](Self::load) finds.
    pub fn begin(&self, storage: &mut dyn Storage) {
        storage.set(VERSION.as_bytes(), self.name(FORMAT).as_bytes());
    }

    pub fn client_part(&self, storage: &dyn Storage, key: &str) -> Option<Vec<u8>> {
        let mut seen = self.seen.borrow_mut();
        seen.entry(key.into()).or_insert_with(|| read(storage, &self.client_key(key))).clone()
    }

    pub fn save_client(&self, storage: &mut dyn Storage, changes: Vec<(String, Option<Vec<u8>>)>) {
        for (key, value) in changes {
            let old_len = self.seen.borrow().get(&key).map(|old| old.as_ref().map_or(0, Vec::len));
            write(storage, &self.client_key(&key), &value.unwrap_or_default(), old_len);
        }
        self.seen.take();
    }

    pub fn conflict_page(&self, storage: &dyn Storage, page: u32) -> Option<Vec<u8>> {
        read(storage, &self.conflict_key(page))
    }

    pub fn save_conflict_page(&self, storage: &mut dyn Storage, page: u32, json: &[u8]) {
        write(storage, &self.conflict_key(page), json, None);
    }

    fn client_key(&self, key: &str) -> String {
        format!("{}/{key}", self.name("client"))
    }

    fn conflict_key(&self, page: u32) -> String {
        format!("{}/{page}", self.name("conflict"))
    }

    fn name(&self, first: &str) -> String {
        if self.recoveries == 0 { first.into() } else { format!("{first}.{}", self.recoveries) }
    }
}

pub(crate) fn initialise(storage: &mut dyn Storage, receiver: Option<&Addr>) {
    storage.set(b"contract_info", CW2.as_bytes());
    if let Some(receiver) = receiver {
        storage.set(RECEIVER.as_bytes(), receiver.as_bytes());
    }
}

pub(crate) fn receiver(storage: &dyn Storage) -> Option<Addr> {
    read(storage, RECEIVER).map(|address| Addr::unchecked(String::from_utf8_lossy(&address)))
}

pub(crate) fn is_delivered(storage: &dyn Storage, index: u64) -> bool {
    read(storage, &delivered_key(index)).is_some()
}

pub(crate) fn mark_delivered(storage: &mut dyn Storage, index: u64) {
    storage.set(delivered_key(index).as_bytes(), b"1");
}

fn delivered_key(index: u64) -> String {
    format!("delivered/{index}")
}

fn piece_key(key: &str, piece: usize) -> Vec<u8> {
    if piece == 0 { key.into() } else { format!("{key}#{piece}").into() }
}

/// Only a full piece can have another after it, so a short value takes one read.
fn read(storage: &dyn Storage, key: &str) -> Option<Vec<u8>> {
    let (mut value, mut pieces) = (storage.get(key.as_bytes())?, 1);
    while value.len() == pieces * PIECE
        && let Some(piece) = storage.get(&piece_key(key, pieces))
    {
        value.extend(piece);
        pieces += 1;
    }
    Some(value)
}

/// Replaces every piece of the old value, which takes no read if its length is known. The host has no
/// empty values, so writing one removes the key.
fn write(storage: &mut dyn Storage, key: &str, value: &[u8], old_len: Option<usize>) {
    for (number, piece) in value.chunks(PIECE).enumerate() {
        storage.set(&piece_key(key, number), piece);
    }
    for number in value.len().div_ceil(PIECE).. {
        let stale = piece_key(key, number);
        if !old_len.map_or_else(|| storage.get(&stale).is_some(), |len| number * PIECE < len) {
            break;
        }
        storage.remove(&stale);
    }
}

#[cfg(test)]
mod tests {
    use cosmwasm_std::Order;
    use cosmwasm_std::testing::MockStorage;

    use super::*;

    #[test]
    fn a_value_of_any_length_replaces_one_of_any_other() {
        let lengths = [0, 1, PIECE - 1, PIECE, PIECE + 1, 2 * PIECE, 3 * PIECE + 7];
        let bytes: Vec<u8> = (0..4 * PIECE).map(|i| (i % 251) as u8).collect();
        for old in lengths {
            for (new, known) in lengths.into_iter().flat_map(|new| [(new, None), (new, Some(old))])
            {
                let mut storage = MockStorage::new();
                write(&mut storage, "key", &bytes[1..][..old], None);
                write(&mut storage, "key", &bytes[..new], known);

                assert!(read(&storage, "key").as_deref() == (new > 0).then(|| &bytes[..new]));
                let stored = storage.range_values(None, None, Order::Ascending);
                let stored: Vec<_> = stored.map(|piece| piece.len()).collect();
                assert!(stored.iter().all(|&piece| piece <= PIECE));
                assert_eq!(stored.iter().sum::<usize>(), new, "{old} bytes, then {new}");
            }
        }
    }
}
