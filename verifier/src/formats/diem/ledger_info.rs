//! Ledger infos: a quorum's signed word that a block is committed.

use std::borrow::Cow;
use std::prelude::v1::*;

use super::Dialect;
use super::bcs::Reader;
use super::validators::EpochState;
use crate::base::error::{Error, Result};
use crate::base::hash::{Hash, Hex};
use crate::base::limits::{MAX_VALIDATORS, at_most};
use crate::formats::config::{EpochConfig, check_succession};
use crate::formats::seam::Bundle;
use crate::formats::trust::Trust;
use crate::model::{Header, Qc, RecordChain};
use crate::signature::{Vote, Votes};

/// The root that stands for "no entries", and for "not executed yet".
pub(super) const PLACEHOLDER: Hash = Hash(*b"ACCUMULATOR_PLACEHOLDER_HASH\0\0\0\0");

/// A block, and the state after it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct BlockInfo {
    pub epoch: u64,
    pub header: Header,
}

impl BlockInfo {
    /// The validator set that it may name is only checked for its form, and hashed.
    pub fn read(input: &mut Reader<'_>) -> Result<Self> {
        let start = input.offset();
        let (epoch, round, id) = (input.u64()?, input.u64()?, input.hash()?);
        let state_start = input.offset();
        let root = input.hash()?;
        let size =
            input.u64()?.checked_add(1).ok_or_else(|| input.error("the version is too high"))?;
        let timestamp = input.u64()?;
        let next = input.option(EpochState::skip)?;

        // A waypoint covers all but the round and the id, so the empty blocks that may come after a
        // reconfiguration all end the epoch in the same way.
        let next_epoch = next.is_some().then(|| {
            let seed = input.dialect.seed("Ledger2WaypointConverter");
            Hash::of(&[&seed.0, &epoch.to_le_bytes(), input.since(state_start)])
        });
        let digest = Hash::of(&[input.since(start)]);
        let header = Header { round, id, timestamp, size, root, next_epoch, digest };
        Ok(Self { epoch, header })
    }

    /// All zero: what a vote that commits nothing puts in its ledger info.
    pub fn is_empty(&self) -> bool {
        let Header { round, id, timestamp, size, root, next_epoch, digest: _ } = self.header;
        (self.epoch, round, timestamp, size, next_epoch) == (0, 0, 0, 1, None)
            && [id, root] == [Hash::default(); 2]
    }

    /// Aptos and 0L order a block before they execute it, and honest validators sign a ledger info
    /// at each step. Taking the first for a commit would make the two a conflict, and blame them all.
    fn is_only_ordered(&self) -> bool {
        self.header.root == PLACEHOLDER
    }

    /// Diem's own check leaves this out.
    pub fn check_epoch(&self, epoch: &EpochConfig) -> Result<()> {
        if self.epoch != epoch.number {
            return Err(Error::untrusted(format!(
                "the block of round {} is of epoch {}, and these are the validators of epoch {}",
                self.header.round, self.epoch, epoch.number
            )));
        }
        Ok(())
    }
}

/// The waypoint of a block that ends its epoch.
pub(super) fn waypoint(header: &Header) -> Option<Trust> {
    Some(Trust { hash: header.next_epoch?, version: header.size.checked_sub(1) })
}

pub(super) struct SignedLedgerInfo {
    pub dialect: Dialect,
    pub commit: BlockInfo,
    pub vote_data_hash: Hash,
    signatures: Signatures,
    /// The whole encoding: a tag byte, then `signed_len` bytes that are signed, then the signatures.
    pub bytes: Vec<u8>,
    signed_len: usize,
}

enum Signatures {
    ByAddress(Vec<([u8; 16], [u8; 64])>),
    Aggregate { mask: Vec<u8>, signature: Option<Box<[u8; 96]>> },
}

impl SignedLedgerInfo {
    pub fn read(input: &mut Reader<'_>) -> Result<Self> {
        let start = input.offset();
        input.version(0, "ledger info")?;
        let commit = BlockInfo::read(input)?;
        let vote_data_hash = input.hash()?;
        let signed_len = input.offset() - start - 1;
        let signatures = Signatures::read(input)?;
        let bytes = input.since(start).to_vec();
        Ok(Self { dialect: input.dialect, commit, vote_data_hash, signatures, bytes, signed_len })
    }

    /// How many members it says have signed.
    pub fn signers(&self) -> usize {
        match &self.signatures {
            Signatures::ByAddress(signatures) => signatures.len(),
            Signatures::Aggregate { mask, .. } => set_bits(mask).count(),
        }
    }

    /// How long a path into its log is: empty subtrees are spelled out, so as long as its version has
    /// bits.
    pub fn path_len(&self) -> usize {
        (u64::BITS - (self.commit.header.size - 1).leading_zeros()) as usize
    }

    /// The validator set that it names, if it ends its epoch.
    pub fn next_state(&self) -> Result<Option<EpochState>> {
        let input = &mut Reader::new(self.dialect, self.signed());
        let _epoch_round_and_id = (input.take(16)?, input.hash()?);
        let _root_version_and_time = (input.hash()?, input.take(16)?);
        input.option(EpochState::read)
    }

    /// Its signatures as votes for `block`.
    pub fn votes_for(&self, block: &Header, epoch: &EpochConfig) -> Result<Qc<Votes<'_>>> {
        let committed = &self.commit.header;
        Ok(Qc {
            round: block.round,
            block: block.digest,
            commits: (!self.commit.is_empty()).then_some((committed.round, committed.digest)),
            message: [&self.dialect.seed("LedgerInfo").0, self.signed()].concat(),
            votes: self.signatures.votes(block.round, epoch)?,
        })
    }

    fn signed(&self) -> &[u8] {
        self.bytes.get(1..=self.signed_len).unwrap_or_default()
    }

    /// A ledger info with only what the waypoint covers: no round, id, vote data or signatures. What
    /// is stored for an epoch then does not depend on who relayed it.
    fn bare(&self) -> Vec<u8> {
        let (hash_len, no_signatures) = if self.dialect.is_ed25519() { (33, 1) } else { (32, 2) };
        let mut bytes = [&[0], self.signed(), &vec![0; no_signatures]].concat();
        let (id_end, end) = (1 + 8 + 8 + hash_len, 1 + self.signed_len);
        for unproven in [9..17, id_end - 32..id_end, end - 32..end] {
            bytes.get_mut(unproven).unwrap_or_default().fill(0);
        }
        bytes
    }
}

impl Bundle for SignedLedgerInfo {
    fn next_config(&self) -> Result<Option<EpochConfig>> {
        let Some((state, waypoint)) = self.next_state()?.zip(waypoint(&self.commit.header)) else {
            return Ok(None);
        };
        check_succession(self.commit.epoch, state.epoch)?;
        let config = state.into_config(&self.dialect, waypoint, waypoint, self.bare())?;
        // Genesis is dated 0, whenever the chain began.
        let began = Some(self.commit.header.timestamp).filter(|&time| time > 0);
        Ok(Some(EpochConfig { began, ..config }))
    }

    fn claim(&self) -> Option<(u64, Header)> {
        Some((self.commit.epoch, self.commit.header)).filter(|_| !self.commit.is_empty())
    }

    fn is_of(&self, _hash: &Hash, number: Option<u64>) -> bool {
        self.commit.is_empty() || number == Some(self.commit.epoch)
    }

    fn records(&self, epoch: &EpochConfig) -> Result<RecordChain<Votes<'_>>> {
        let block = self.commit.header;
        if self.commit.is_empty() {
            return Err(Error::no_commit("the ledger info is empty"));
        }
        self.commit.check_epoch(epoch)?;
        if self.commit.is_only_ordered() {
            return Err(Error::no_commit(format!(
                "the ledger info orders round {}, and is from before its execution",
                block.round
            )));
        }
        if self.signers() == 0 && block.next_epoch.is_some() {
            return Err(Error::UnsignedEnding { epoch: self.commit.epoch });
        }
        Ok(RecordChain::attested(block, self.votes_for(&block, epoch)?))
    }

    fn encode(&self, _budget: usize, _config: Option<&EpochConfig>) -> Vec<u8> {
        self.bytes.clone()
    }
}

impl Signatures {
    fn read(input: &mut Reader<'_>) -> Result<Self> {
        if !input.dialect.is_ed25519() {
            let mask = input.bytes()?;
            at_most(mask.len(), MAX_VALIDATORS.div_ceil(8), "bytes in a mask")?;
            let signature =
                input.option(|input| input.sized("a signature's length").map(Box::new))?;
            return Ok(Self::Aggregate { mask: mask.to_vec(), signature });
        }
        let mut previous = [].as_slice();
        let signatures = input.list(MAX_VALIDATORS, "signatures", |input| {
            let address = input.rising_address(&mut previous)?.try_into().unwrap_or_default();
            Ok((address, input.sized("a signature's length")?))
        });
        signatures.map(Self::ByAddress)
    }

    fn votes(&self, round: u64, epoch: &EpochConfig) -> Result<Votes<'_>> {
        let members = &epoch.members;
        match self {
            Self::ByAddress(signatures) => {
                let mut votes = Vec::with_capacity(signatures.len());
                for (address, signature) in signatures {
                    // The set is a map, so it is in the order of its addresses.
                    let member = members
                        .binary_search_by_key(&Some(address.as_slice()), |m| m.address.as_deref())
                        .map_err(|_| Error::UnknownMember {
                            round,
                            member: Hex(address).to_string(),
                        })?;
                    votes.push(Vote { member: member as u64, signature: *signature });
                }
                Ok(Votes::Each(Cow::Owned(votes)))
            }
            Self::Aggregate { mask, signature } => {
                if !mask.is_empty() && mask.len() != members.len().div_ceil(8) {
                    return Err(Error::malformed(format!(
                        "ledger info: a mask of {} bytes does not fit {} validators",
                        mask.len(),
                        members.len()
                    )));
                }
                Ok(Votes::Aggregate {
                    members: set_bits(mask).collect(),
                    signature: signature.as_deref(),
                })
            }
        }
    }
}

/// Member `i` is bit `0x80 >> (i % 8)` of byte `i / 8`.
fn set_bits(mask: &[u8]) -> impl Iterator<Item = u64> {
    let bits = mask.iter().flat_map(|byte| (0..8).map(move |bit| byte & (0x80 >> bit) != 0));
    (0..).zip(bits).filter_map(|(member, is_set)| is_set.then_some(member))
}
