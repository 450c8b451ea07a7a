//! Cuts one transaction's proof out of what a backup or a peer serves.
//!
//! No container gives a transaction's length, and there are many kinds. So none is parsed: a
//! transaction ends where the bytes so far hash to its `transaction_hash`.

mod range;
mod record;

use quorate::wallet::unverified::Layout;
use quorate::{Hash, Network};
use sha3::{Digest, Sha3_256};

pub(crate) use range::Range;
pub(crate) use record::Record;

use crate::error::Result;

/// The length of the transaction with this hash at the front of `bytes`. Each byte costs a hash.
pub(crate) fn by_hash(network: Network, bytes: &[u8], hash: &Hash) -> Option<usize> {
    let mut prefixes = Prefixes::new(Layout::of(network).ok()?, bytes);
    (1..=bytes.len()).find(|&len| prefixes.hash(len) == *hash)
}

/// The leaf that a `TransactionInfo` is in the log.
pub(crate) fn leaf(network: Network, info: &[u8]) -> Result<Hash> {
    Ok(Layout::of(network)?.hash("TransactionInfo", info))
}

/// The network's own proof of a transaction.
pub(crate) fn transaction_proof(
    network: Network,
    path: &[Hash],
    info: &[u8],
    ledger_info: &[u8],
) -> Vec<u8> {
    // A path has at most 64 hashes, so its count is one byte.
    let mut proof = vec![path.len() as u8];
    for hash in path {
        proof.extend(hash_prefix(network).iter().chain(&hash.0));
    }
    [&proof, info, ledger_info].concat()
}

/// Whether the network's proofs have events and state, and its hashes are bare.
pub(crate) fn has_details(network: Network) -> bool {
    matches!(network, Network::Aptos | Network::OpenLibra)
}

/// What a hash has in front of it on the wire.
fn hash_prefix(network: Network) -> &'static [u8] {
    if has_details(network) { &[] } else { &[32] }
}

/// The hashes, as transactions, of ever longer beginnings of some bytes.
struct Prefixes<'a> {
    bytes: &'a [u8],
    hasher: Sha3_256,
    hashed: usize,
}

impl<'a> Prefixes<'a> {
    fn new(layout: Layout, bytes: &'a [u8]) -> Self {
        Self { bytes, hasher: Sha3_256::new_with_prefix(layout.seed("Transaction")), hashed: 0 }
    }

    fn hash(&mut self, len: usize) -> Hash {
        self.hasher.update(&self.bytes[self.hashed..len]);
        self.hashed = len;
        Hash(self.hasher.clone().finalize().into())
    }
}
