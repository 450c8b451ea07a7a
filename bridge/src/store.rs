//! Version 1 of the contract's storage.
//!
//! | key | value |
//! | --- | --- |
//! | `version` | `1` |
//! | `contract_info` | the crate's name and version, where explorers look for them (CW2) |
//! | `receiver` | its address, if there is one |
//! | `client/KEY` | each part of the light client's state |
//! | `delivered/INDEX` | `1`, for each entry that was delivered |
//! | `conflict/PAGE` | once frozen, each answer to the `conflict` query, as JSON |
//!
//! A value that is too long for the host goes on under `KEY#1`, `KEY#2` and so on.

use cosmwasm_std::{Addr, Storage};
use quorate::ErrorCode;

use crate::error::{Error, Result};

const FORMAT: &[u8] = b"1";
const CW2: &str =
    concat!(r#"{"contract":"quorate-bridge","version":""#, env!("CARGO_PKG_VERSION"), r#""}"#);

const VERSION: &str = "version";
const RECEIVER: &str = "receiver";

/// The most bytes in one value: `MAX_LENGTH_DB_VALUE` in `cosmwasm-vm`.
const PIECE: usize = 128 << 10;

pub(crate) fn initialise(storage: &mut dyn Storage, receiver: Option<&Addr>) {
    storage.set(VERSION.as_bytes(), FORMAT);
    storage.set(b"contract_info", CW2.as_bytes());
    if let Some(receiver) = receiver {
        storage.set(RECEIVER.as_bytes(), receiver.as_bytes());
    }
}

pub(crate) fn check_version(storage: &dyn Storage) -> Result<()> {
    match read(storage, VERSION).as_deref() {
        Some(FORMAT) => Ok(()),
        Some(_) => Err(Error::new(
            ErrorCode::UnsupportedVersion,
            "the storage is in another format; this release reads version 1",
        )),
        None => Err(Error::new(ErrorCode::InvalidState, "the storage is not a bridge's")),
    }
}

pub(crate) fn receiver(storage: &dyn Storage) -> Option<Addr> {
    read(storage, RECEIVER).map(|address| Addr::unchecked(String::from_utf8_lossy(&address)))
}

pub(crate) fn client_part(storage: &dyn Storage, key: &str) -> Option<Vec<u8>> {
    read(storage, &client_key(key))
}

pub(crate) fn save_client(storage: &mut dyn Storage, changes: Vec<(String, Option<Vec<u8>>)>) {
    for (key, value) in changes {
        write(storage, &client_key(&key), &value.unwrap_or_default());
    }
}

pub(crate) fn is_delivered(storage: &dyn Storage, index: u64) -> bool {
    read(storage, &delivered_key(index)).is_some()
}

pub(crate) fn mark_delivered(storage: &mut dyn Storage, index: u64) {
    storage.set(delivered_key(index).as_bytes(), b"1");
}

pub(crate) fn conflict_page(storage: &dyn Storage, page: u32) -> Option<Vec<u8>> {
    read(storage, &conflict_key(page))
}

pub(crate) fn save_conflict_page(storage: &mut dyn Storage, page: u32, json: &[u8]) {
    write(storage, &conflict_key(page), json);
}

fn client_key(key: &str) -> String {
    ["client/", key].concat()
}

fn delivered_key(index: u64) -> String {
    format!("delivered/{index}")
}

fn conflict_key(page: u32) -> String {
    format!("conflict/{page}")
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

/// Replaces every piece of the old value. The host has no empty values, so writing one removes the key.
fn write(storage: &mut dyn Storage, key: &str, value: &[u8]) {
    for (number, piece) in value.chunks(PIECE).enumerate() {
        storage.set(&piece_key(key, number), piece);
    }
    for stale in (value.len().div_ceil(PIECE)..).map(|number| piece_key(key, number)) {
        if storage.get(&stale).is_none() {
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
            for new in lengths {
                let mut storage = MockStorage::new();
                write(&mut storage, "key", &bytes[1..][..old]);
                write(&mut storage, "key", &bytes[..new]);

                assert!(read(&storage, "key").as_deref() == (new > 0).then(|| &bytes[..new]));
                let stored = storage.range_values(None, None, Order::Ascending);
                let stored: Vec<_> = stored.map(|piece| piece.len()).collect();
                assert!(stored.iter().all(|&piece| piece <= PIECE));
                assert_eq!(stored.iter().sum::<usize>(), new, "{old} bytes, then {new}");
            }
        }
    }
}
