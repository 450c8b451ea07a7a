//! The transaction accumulator, and the proofs that lead into it.

use std::prelude::v1::*;

use super::Dialect;
use super::bcs::Reader;
use super::details::Details;
use super::info::{Info, read_info};
use super::ledger_info::SignedLedgerInfo;
use crate::base::error::{Error, Result};
use crate::base::hash::Hash;
use crate::base::limits::MAX_PATH;
use crate::formats::proven::{Parts, Proven, Transaction, check_asked, check_index, check_root};
use crate::model::Header;

/// A path, a `TransactionInfo`, and the ledger info that the path was made for. A detailed proof
/// adds its index, and any of what the info's hashes cover.
pub(super) struct TransactionProof {
    path: Vec<Hash>,
    leaf: Vec<u8>,
    info: Info,
    pub transaction: Transaction,
    pub ledger_info: SignedLedgerInfo,
    details: Option<Details>,
}

impl TransactionProof {
    pub fn read(input: &mut Reader<'_>) -> Result<Self> {
        let path = input.list(MAX_PATH, "hashes in a path", Reader::hash)?;
        let start = input.offset();
        let (transaction, info) = read_info(input)?;
        let leaf = input.since(start).to_vec();
        let ledger_info = SignedLedgerInfo::read(input)?;
        Ok(Self { path, leaf, info, transaction, ledger_info, details: None })
    }

    /// Reads a detailed proof, unless `bytes` are not meant as one.
    pub fn detailed(dialect: Dialect, bytes: &[u8]) -> Option<Result<Self>> {
        Some(Details::open(dialect, bytes)?.and_then(|(plain, details)| {
            let input = &mut Reader::new(dialect, &plain);
            let proof = Self::read(input).and_then(|proof| input.end().map(|()| proof));
            let proof = proof.map_err(|error| error.within(&"detailed proof: proof"))?;
            Ok(Self { details: Some(details), ..proof })
        }))
    }

    /// Only `header` is trusted. The proof's own ledger info says which log it is for, and no more.
    pub fn check(self, dialect: &Dialect, header: &Header, index: Option<u64>) -> Result<Proven> {
        let index = self.index(index)?;
        let made_for = self.ledger_info.commit.header;
        if (made_for.size, made_for.root) != (header.size, header.root) {
            return Err(Error::not_included(format!(
                "the proof is for another log: one at version {}, and the commit's is at {}",
                made_for.size - 1,
                header.size.saturating_sub(1)
            )));
        }
        check_index(index, header)?;
        check_root(self.root(dialect, index), header)?;
        let parts = match self.details {
            Some(details) => details.check(*dialect, &self.info, header.size - 1)?,
            None => Parts::default(),
        };
        Ok(Proven { index, bytes: self.leaf, transaction: Some(self.transaction), parts })
    }

    fn index(&self, asked: Option<u64>) -> Result<u64> {
        match (self.details.as_ref().map(Details::index), asked) {
            (Some(held), _) => check_asked(held, asked).map(|()| held),
            (None, Some(asked)) => Ok(asked),
            (None, None) => Err(Error::argument(
                "this network's proofs do not hold the transaction's index (its version): give it too",
            )),
        }
    }

    fn root(&self, dialect: &Dialect, index: u64) -> Option<Hash> {
        if self.path.len() != self.ledger_info.path_len() {
            return None;
        }
        let seed = dialect.seed("TransactionAccumulator");
        let mut hash = dialect.hash("TransactionInfo", &self.leaf);
        for (height, sibling) in self.path.iter().enumerate() {
            let is_right = (index >> height) % 2 == 1;
            let (left, right) = if is_right { (sibling, &hash) } else { (&hash, sibling) };
            hash = Hash::of(&[&seed.0, &left.0, &right.0]);
        }
        Some(hash)
    }
}
