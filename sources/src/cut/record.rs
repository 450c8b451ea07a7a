//! Splits a record of a transaction backup.

use quorate::Network;
use quorate::wallet::unverified::Layout;

use super::{Prefixes, has_details};
use crate::error::{Error, Result};

/// Above the size of any transaction that a user can send: 64 KiB, or 1 MiB for governance.
const MAX_USER_TRANSACTION: usize = 2 << 20;

/// A record's parts, in BCS.
pub(crate) struct Record<'a> {
    pub transaction: &'a [u8],
    pub info: &'a [u8],
    /// Its events and its write set, where the network's records have them.
    pub rest: &'a [u8],
}

impl<'a> Record<'a> {
    /// Finds the `TransactionInfo` whose hash is that of the bytes before it. With `has_aux`, format
    /// V1's index in the block lies between the two.
    ///
    /// The **last** such place is taken. A user can put an earlier one in an argument, which would
    /// spoil the proofs of a whole chunk. Nobody can make a later one: it would lie in the events or
    /// the write set, and hash the info that holds their hashes.
    pub fn split(network: Network, has_aux: bool, record: &'a [u8]) -> Result<Self> {
        let layout = Layout::of(network)?;
        let may_be_info = if has_details(network) { may_be_newer_info } else { may_be_older_info };
        let mut prefixes = Prefixes::new(layout, record);
        let mut found = None;
        for len in 1..record.len() {
            let after = match (has_aux, &record[len..]) {
                _ if len > MAX_USER_TRANSACTION && found.is_some() => break,
                (false, after) | (true, [0, after @ ..] | [1, _, _, _, _, after @ ..]) => after,
                _ => continue,
            };
            if may_be_info(after)
                && let Ok((info, info_len)) = layout.transaction_info(after)
                && prefixes.hash(len) == info.transaction_hash
            {
                let (info, rest) = after.split_at(info_len);
                found = Some(Self { transaction: &record[..len], info, rest });
            }
        }
        found.ok_or_else(|| {
            Error::invalid("no transaction in the record has its hash: it is damaged, or too new")
        })
    }
}

// These two are asked at every byte of a chunk, and only spare the verifier's reader most of them.

/// A tag, the gas and a status. If that has no fields a hash follows, half of which is never zero.
fn may_be_newer_info(bytes: &[u8]) -> bool {
    match bytes {
        [0, _, _, _, _, _, _, _, _, 0 | 1, hash @ ..] => {
            hash.as_chunks::<16>().0.first_chunk::<2>().is_some_and(|hash| !hash.contains(&[0; 16]))
        }
        [0, _, _, _, _, _, _, _, _, 2..=4, ..] => true,
        _ => false,
    }
}

/// Three hashes, each after its length.
fn may_be_older_info(bytes: &[u8]) -> bool {
    [0, 33, 66].iter().all(|&at| bytes.get(at) == Some(&32))
}
