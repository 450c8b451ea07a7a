//! What the state held at a commit.

use std::prelude::v1::*;

use crate::verified::checkpoint::Checkpoint;

/// What an account held at a commit. Only a good proof makes one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Balance {
    pub(super) amount: u128,
    pub(super) commit: Checkpoint,
}

impl Balance {
    /// The amount, in the asset's smallest unit. It may be frozen or locked.
    pub fn amount(&self) -> u128 {
        self.amount
    }

    /// The signed time at which it was true, in microseconds since 1970.
    pub fn timestamp(&self) -> u64 {
        self.commit.header().timestamp
    }

    /// The commit that it was proven against.
    pub fn commit(&self) -> &Checkpoint {
        &self.commit
    }
}

/// A resource, a group's member or a table item at a commit, or its absence. Only a good proof makes one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Value {
    pub(super) data: Option<Vec<u8>>,
    pub(super) commit: Checkpoint,
}

impl Value {
    /// The BCS of the Move value. `None` proves that nothing is **where the question looked**: a
    /// resource that is a member of a group lies only in that group.
    pub fn data(&self) -> Option<&[u8]> {
        self.data.as_deref()
    }

    /// The signed time at which it was true, in microseconds since 1970.
    pub fn timestamp(&self) -> u64 {
        self.commit.header().timestamp
    }

    /// The commit that it was proven against.
    pub fn commit(&self) -> &Checkpoint {
        &self.commit
    }
}
