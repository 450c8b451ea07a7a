//! The transaction accumulator, and what its leaves say.

use std::prelude::v1::*;

use super::Dialect;
use super::bcs::Reader;
use super::ledger_info::SignedLedgerInfo;
use crate::base::error::{Error, Result};
use crate::base::hash::Hash;
use crate::base::limits::MAX_PATH;
use crate::formats::proven::{Proven, Transaction, TransactionStatus, check_index, check_root};
use crate::model::Header;

/// A path, a `TransactionInfo`, and the ledger info that the path was made for.
pub(super) struct TransactionProof {
    path: Vec<Hash>,
    leaf: Vec<u8>,
    pub transaction: Transaction,
    pub ledger_info: SignedLedgerInfo,
}

impl TransactionProof {
    pub fn read(input: &mut Reader<'_>) -> Result<Self> {
        let path = input.list(MAX_PATH, "hashes in a path", Reader::hash)?;
        let start = input.offset();
        let transaction = transaction_info(input)?;
        let leaf = input.since(start).to_vec();
        Ok(Self { path, leaf, transaction, ledger_info: SignedLedgerInfo::read(input)? })
    }

    /// Only `header` is trusted. The proof's own ledger info says which log it is for, and no more.
    pub fn check(self, dialect: &Dialect, header: &Header, index: u64) -> Result<Proven> {
        let made_for = self.ledger_info.commit.header;
        if (made_for.size, made_for.root) != (header.size, header.root) {
            return Err(Error::not_included(format!(
                "the proof is for another log: one at version {}, and the commit's is at {}",
                made_for.size - 1,
                header.size.saturating_sub(1)
            )));
        }
        check_index(index, header)?;
        check_root(self.root(dialect, index, header.size - 1), header)?;
        Ok(Proven { index, bytes: self.leaf, transaction: Some(self.transaction) })
    }

    /// Empty subtrees are spelled out, so a path is as long as the last index has bits.
    fn root(&self, dialect: &Dialect, index: u64, last: u64) -> Option<Hash> {
        if self.path.len() != (u64::BITS - last.leading_zeros()) as usize {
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

fn transaction_info(input: &mut Reader<'_>) -> Result<Transaction> {
    if input.dialect.is_ed25519() {
        let (hash, _state_root, _event_root) = (input.hash()?, input.hash()?, input.hash()?);
        return Ok(Transaction { hash, gas_used: input.u64()?, status: status(input)? });
    }
    input.expect(0, "the version of a TransactionInfo")?;
    let (gas_used, status) = (input.u64()?, status(input)?);
    let (hash, _event_root, _state_change) = (input.hash()?, input.hash()?, input.hash()?);
    let _state_checkpoint = input.option(Reader::hash)?;
    let _auxiliary_info = input.option(Reader::hash)?;
    Ok(Transaction { hash, status, gas_used })
}

/// Diem's `KeptVMStatus`, or Aptos's `ExecutionStatus`, which adds details to two of its variants.
fn status(input: &mut Reader<'_>) -> Result<TransactionStatus> {
    let has_details = !input.dialect.is_ed25519();
    Ok(match input.uleb()? {
        0 => TransactionStatus::Success,
        1 => TransactionStatus::OutOfGas,
        2 => {
            skip_location(input)?;
            let code = input.u64()?;
            if has_details {
                let _name_and_description =
                    input.option(|input| input.bytes().and(input.bytes()))?;
            }
            TransactionStatus::MoveAbort(code)
        }
        3 => {
            skip_location(input)?;
            let _function_and_offset = input.take(4)?;
            TransactionStatus::ExecutionFailure
        }
        4 => {
            if has_details {
                let _status_code = input.option(Reader::u64)?;
            }
            TransactionStatus::MiscellaneousError
        }
        _ => return Err(input.error("an unknown transaction status")),
    })
}

/// A module's address and name, or nothing for a script.
fn skip_location(input: &mut Reader<'_>) -> Result<()> {
    let is_script = input.bool()?;
    if !is_script {
        input.address()?;
        input.bytes()?;
    }
    Ok(())
}
