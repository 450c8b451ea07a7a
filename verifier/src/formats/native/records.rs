//! The native records, and the hashes that name them.

use std::prelude::v1::*;

use sha3::{Digest, Sha3_256};

use crate::base::hash::Hash;
use crate::signature::Vote;

/// An epoch's validator set.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Config {
    /// The chain's name, of 1 to 64 bytes.
    pub chain: String,
    /// The epoch's number.
    pub epoch: u64,
    /// The members. A vote names one by its index here.
    pub validators: Vec<Validator>,
}

/// A member of a [`Config`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Validator {
    /// Its Ed25519 public key.
    pub key: [u8; 32],
    /// Its voting power, at least 1.
    pub power: u64,
}

/// A block. Its id is never on the wire: see [`Block::id`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Block {
    /// The round in which it was proposed, from 1.
    pub round: u64,
    /// The id certified by the QC that it extends, or `None` if it extends the epoch's genesis.
    pub parent: Option<Hash>,
    /// Microseconds since 1970.
    pub timestamp: u64,
    /// Commits to whatever else the chain puts in a block.
    pub payload: Hash,
    /// How many entries the chain's [`Log`](super::Log) holds.
    pub size: u64,
    /// Their Merkle root.
    pub root: Hash,
    /// The hash of the next epoch's config, if the block ends this epoch.
    pub next_epoch: Option<Hash>,
}

/// A quorum certificate: votes for one block.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Qc {
    /// The block's round.
    pub round: u64,
    /// The block's id.
    pub block: Hash,
    /// The votes, in any order.
    pub votes: Vec<Vote>,
}

/// One step of a record chain.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Record {
    /// A block, which extends the record before it.
    Block(Block),
    /// A QC on the block before it.
    Qc(Qc),
}

/// What a client is sent to prove a commit.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Bundle {
    /// The epoch's config, unless the client holds it already.
    pub config: Option<Config>,
    /// The records, oldest first. The third block from the end is the one committed.
    pub records: Vec<Record>,
}

impl Config {
    /// The epoch hash: what a client trusts, and what the epoch before hands over to.
    pub fn hash(&self) -> Hash {
        // Lengths that do not fit saturate, so such a config never hashes like a valid one.
        let mut hasher = Hasher::new("epoch");
        hasher.bytes(&[u8::try_from(self.chain.len()).unwrap_or(u8::MAX)]);
        hasher.bytes(self.chain.as_bytes()).uint(self.epoch);
        hasher.bytes(&u32::try_from(self.validators.len()).unwrap_or(u32::MAX).to_be_bytes());
        for validator in &self.validators {
            hasher.bytes(&validator.key).uint(validator.power);
        }
        hasher.finish()
    }
}

impl Block {
    /// The block's id in the epoch with this hash.
    pub fn id(&self, epoch: &Hash) -> Hash {
        let mut hasher = Hasher::new("block");
        hasher.bytes(&epoch.0).uint(self.round).optional(self.parent).uint(self.timestamp);
        hasher.bytes(&self.payload.0).uint(self.size).bytes(&self.root.0);
        hasher.optional(self.next_epoch).finish()
    }
}

/// The 32 bytes that a member signs to vote for `block`. They fix the chain, epoch and round too.
pub fn vote_message(epoch: &Hash, round: u64, block: &Hash) -> Hash {
    Hasher::new("vote").bytes(&epoch.0).uint(round).bytes(&block.0).finish()
}

impl Bundle {
    /// Keeps only the last three blocks and the last QC. They prove the same commit with a third of
    /// the signatures, but a QC that is left out cannot name culprits.
    #[must_use]
    pub fn compact(mut self) -> Self {
        self.records.drain(..self.start_of_three_chain());
        let last = self.records.pop();
        self.records.retain(|record| matches!(record, Record::Block(_)));
        self.records.extend(last);
        self
    }

    /// The place of the third block from the end, or 0 if there are fewer.
    pub(super) fn start_of_three_chain(&self) -> usize {
        let records = self.records.iter().enumerate();
        let mut blocks = records.filter(|(_, record)| matches!(record, Record::Block(_)));
        blocks.nth_back(2).map_or(0, |(place, _)| place)
    }
}

/// `H(name, x) = SHA3-256("quorate.v1." ‖ name ‖ 0x00 ‖ x)`, with big-endian integers.
struct Hasher(Sha3_256);

impl Hasher {
    fn new(name: &str) -> Self {
        let mut hasher = Self(Sha3_256::new());
        hasher.bytes(b"quorate.v1.").bytes(name.as_bytes()).bytes(&[0]);
        hasher
    }

    fn bytes(&mut self, bytes: &[u8]) -> &mut Self {
        self.0.update(bytes);
        self
    }

    fn uint(&mut self, value: u64) -> &mut Self {
        self.bytes(&value.to_be_bytes())
    }

    fn optional(&mut self, hash: Option<Hash>) -> &mut Self {
        match hash {
            Some(hash) => self.bytes(&[1]).bytes(&hash.0),
            None => self.bytes(&[0]),
        }
    }

    fn finish(&mut self) -> Hash {
        Hash(self.0.finalize_reset().into())
    }
}
