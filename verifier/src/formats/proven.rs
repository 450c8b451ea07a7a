//! What a path into a log proves, and the checks that every log shares.

use std::fmt;
use std::prelude::v1::*;

use crate::base::error::{Error, Result};
use crate::base::hash::Hash;
use crate::model::Header;

/// What a format found at the end of a good path.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Proven {
    pub index: u64,
    pub bytes: Vec<u8>,
    pub transaction: Option<Transaction>,
    pub parts: Parts,
}

/// What a detailed proof has shown of what its entry's hashes cover, in the network's own encoding.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Parts {
    pub transaction: Option<Vec<u8>>,
    pub events: Option<Vec<u8>>,
    pub state: Vec<Shown>,
}

/// A key of the state and its value, or `None` if it is proven to have none.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Shown {
    pub key: Vec<u8>,
    pub value: Option<Vec<u8>>,
}

/// A transaction in the log of Diem or a descendant.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transaction {
    /// The transaction's hash.
    pub hash: Hash,
    /// How it ended.
    pub status: TransactionStatus,
    /// The gas that it used.
    pub gas_used: u64,
}

/// How a transaction ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum TransactionStatus {
    /// `success`: it was executed to its end.
    Success,
    /// `out_of_gas`
    OutOfGas,
    /// `move_abort`: its code aborted, with this abort code.
    MoveAbort(u64),
    /// `execution_failure`: the virtual machine stopped it.
    ExecutionFailure,
    /// `miscellaneous_error`
    MiscellaneousError,
}

impl TransactionStatus {
    /// The status's stable name, such as `success`.
    pub const fn as_str(self) -> &'static str {
        match self {
            Self::Success => "success",
            Self::OutOfGas => "out_of_gas",
            Self::MoveAbort(_) => "move_abort",
            Self::ExecutionFailure => "execution_failure",
            Self::MiscellaneousError => "miscellaneous_error",
        }
    }
}

impl fmt::Display for TransactionStatus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

/// A proof that holds its index needs none from the caller, and must be of the one that is given.
pub(crate) fn check_asked(held: u64, asked: Option<u64>) -> Result<()> {
    if let Some(asked) = asked.filter(|&asked| asked != held) {
        return Err(Error::not_included(format!("the proof is for index {held}, not {asked}")));
    }
    Ok(())
}

/// Whatever the shape of its tree, a log holds only the indices below its size.
pub(crate) fn check_index(index: u64, header: &Header) -> Result<()> {
    if index >= header.size {
        return Err(Error::not_included(format!(
            "index {index} is past the end of a log of {} entries",
            header.size
        )));
    }
    Ok(())
}

/// `found` is the root that a path leads to, or `None` for a path of the wrong length.
pub(crate) fn check_root(found: Option<Hash>, header: &Header) -> Result<()> {
    let fault = match found {
        Some(root) if root == header.root => return Ok(()),
        Some(_) => "does not lead to the root of",
        None => "has the wrong length for",
    };
    Err(Error::not_included(format!(
        "the path {fault} the log of {} entries that round {} commits",
        header.size, header.round
    )))
}
