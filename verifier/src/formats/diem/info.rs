//! `TransactionInfo`: a leaf of the log, which says how a transaction ended and binds all that it did.

use super::bcs::Reader;
use crate::base::error::Result;
use crate::base::hash::Hash;
use crate::formats::proven::{Transaction, TransactionStatus};

/// The hashes in a `TransactionInfo`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Info {
    /// The hash of the `Transaction`.
    pub transaction_hash: Hash,
    /// The root over its events.
    pub event_root: Hash,
    /// The root of the state after it. On Aptos and 0L only a checkpoint has one.
    pub state_root: Option<Hash>,
}

pub(super) fn read_info(input: &mut Reader<'_>) -> Result<(Transaction, Info)> {
    let (hash, event_root, state_root, gas_used, ended);
    if input.dialect.is_ed25519() {
        (hash, state_root, event_root) = (input.hash()?, Some(input.hash()?), input.hash()?);
        (gas_used, ended) = (input.u64()?, status(input)?);
    } else {
        input.version(0, "TransactionInfo")?;
        (gas_used, ended) = (input.u64()?, status(input)?);
        (hash, event_root) = (input.hash()?, input.hash()?);
        let _state_change = input.hash()?;
        state_root = input.option(Reader::hash)?;
        let _auxiliary_info = input.option(Reader::hash)?;
    }
    let info = Info { transaction_hash: hash, event_root, state_root };
    Ok((Transaction { hash, status: ended, gas_used }, info))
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
        tag => return Err(input.newer("status of the transaction", tag)),
    })
}

/// A module's address and name, or nothing for a script.
fn skip_location(input: &mut Reader<'_>) -> Result<()> {
    match input.uleb()? {
        0 => input.address().and(input.bytes()).map(drop),
        1 => Ok(()),
        tag => Err(input.newer("location of the failure", tag)),
    }
}
