//! Cuts a `TransactionList` of one transaction into the parts of a detailed proof.
//!
//! Nothing gives the transaction's length. But the list ends with its version, its proof and its
//! info, and the info has the hash that shows where to cut.

use quorate::wallet::unverified::{DetailedProof, Layout};
use quorate::{Hash, Network};

use super::storage::{LedgerInfo, garbled};
use super::wire::Reader;
use crate::cut;
use crate::error::{Error, Result};

/// How far to look for the cut, at a hash for each byte. The longest transaction that governance
/// can send has 1 MiB.
const MAX_TRANSACTION: usize = 4 << 20;

/// What follows the events.
pub struct Tail<'a> {
    range: cut::Range,
    info: &'a [u8],
    pub transaction_hash: Hash,
}

/// The proof of the transaction at `version` under `ledger`, with its bytes and its events.
pub fn whole(
    network: Network,
    list: &[u8],
    version: u64,
    ledger: &LedgerInfo,
) -> Result<DetailedProof> {
    let layout = Layout::of(network)?;
    let hash = Tail::find(network, list, version)?.transaction_hash;
    let mut input = Reader(list);
    input.expect(&[1]).ok_or_else(garbled)?;
    let front = input.0.get(..MAX_TRANSACTION).unwrap_or(input.0);
    let transaction = cut::by_hash(network, front, &hash).and_then(|len| input.take(len));
    let transaction = transaction
        .ok_or_else(|| Error::invalid("its transaction does not have its hash, or is too long"))?;
    input.expect(&[1, 1]).ok_or_else(garbled)?;
    let events = input.take(layout.events(input.0)?).ok_or_else(garbled)?;
    // Read again from the front, because the text in a failed transaction's info can look like a tail.
    let tail = Tail::read(network, input.0, version).ok_or_else(garbled)?;
    let (transaction, events) = (Some(transaction.into()), Some(events.into()));
    Ok(DetailedProof { transaction, events, ..tail.prove(network, version, ledger)? })
}

/// The proof of only the info of the checkpoint that `ledger` ends with.
pub fn checkpoint(network: Network, list: &[u8], ledger: &LedgerInfo) -> Result<DetailedProof> {
    Tail::find(network, list, ledger.version)?.prove(network, ledger.version, ledger)
}

impl<'a> Tail<'a> {
    pub fn find(network: Network, list: &'a [u8], version: u64) -> Result<Self> {
        if list.first() == Some(&0) {
            return Err(Error::missing(format_args!(
                "it sent no transaction for version {version}"
            )));
        }
        (0..list.len())
            .rev()
            .find_map(|at| Self::read(network, &list[at..], version))
            .ok_or_else(garbled)
    }

    fn read(network: Network, bytes: &'a [u8], version: u64) -> Option<Self> {
        let mut input = Reader(bytes);
        input.expect(&[1])?;
        input.expect(&version.to_le_bytes())?;
        let range = cut::Range::read(network, &mut input.0).ok()?;
        input.expect(&[1])?;
        let (info, len) = Layout::of(network).ok()?.transaction_info(input.0).ok()?;
        let transaction_hash = info.transaction_hash;
        (len == input.0.len()).then_some(Self { range, info: input.0, transaction_hash })
    }

    fn prove(self, network: Network, version: u64, ledger: &LedgerInfo) -> Result<DetailedProof> {
        let leaf = |_| cut::leaf(network, self.info);
        let path = self.range.path(network, version..=version, ledger.version, version, leaf)?;
        let proof = cut::transaction_proof(network, &path, self.info, &ledger.bytes);
        Ok(DetailedProof { index: version, proof, ..DetailedProof::default() })
    }
}
