//! An entry that is proven to be in a committed log.

use super::checkpoint::Checkpoint;
use crate::base::error::Result;
use crate::formats::proven::{Parts, Proven, Transaction};

/// An entry of the log, which only a good proof against a verified commit can make.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    proven: Proven,
    commit: Checkpoint,
}

impl Entry {
    /// Not a public method of the checkpoint: a client that is frozen or expired must be able to refuse.
    pub(crate) fn prove(commit: &Checkpoint, proof: &[u8], index: Option<u64>) -> Result<Self> {
        let proven = commit.network.format().include(&commit.header, proof, index)?;
        Ok(Self { proven, commit: commit.clone() })
    }

    /// Its place in the log, from 0.
    pub fn index(&self) -> u64 {
        self.proven.index
    }

    /// The entry itself. On Diem and its descendants, an encoded `TransactionInfo`.
    pub fn bytes(&self) -> &[u8] {
        &self.proven.bytes
    }

    /// On Diem and its descendants, what the entry says. A transaction that failed is in the log
    /// too: check its status.
    pub fn transaction(&self) -> Option<&Transaction> {
        self.proven.transaction.as_ref()
    }

    /// The commit that it was proven against.
    pub fn commit(&self) -> &Checkpoint {
        &self.commit
    }

    pub(crate) fn parts(&self) -> &Parts {
        &self.proven.parts
    }
}
