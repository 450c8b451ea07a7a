//! Records that extend one another: the paper's `RecordChainFrom`.

use std::prelude::v1::*;

use super::{Basis, Header, Qc};
use crate::base::error::{Error, RecordKind, Result};
use crate::base::hash::Hash;

/// What a block says that it extends.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Parent {
    /// The epoch's genesis, `I`.
    Genesis,
    /// The block with this id, which is also its digest.
    Named(Hash),
    /// This block, which the votes spell out.
    Stated(Header),
    /// A lone ledger info does not say.
    Unknown,
}

impl Parent {
    pub fn stated(&self) -> Option<&Header> {
        match self {
            Self::Stated(header) => Some(header),
            _ => None,
        }
    }

    pub fn digest(&self) -> Option<Hash> {
        match self {
            Self::Named(id) => Some(*id),
            _ => self.stated().map(|header| header.digest),
        }
    }

    /// Its round, where the block's own voters signed it.
    pub fn round(&self) -> Option<u64> {
        match self {
            Self::Genesis => Some(0),
            _ => self.stated().map(|header| header.round),
        }
    }

    pub fn id(&self) -> Option<Hash> {
        match self {
            Self::Named(id) => Some(*id),
            _ => self.stated().filter(|header| header.round > 0).map(|header| header.id),
        }
    }
}

/// Blocks and QCs in which each record extends the one before. Any QC may be left out.
///
/// A format can add a record only through the checks, so holding a value is proof of the links.
pub(crate) struct RecordChain<V> {
    /// What the first block extends.
    pub(super) origin: Parent,
    pub(super) blocks: Vec<Header>,
    pub(super) qcs: Vec<Qc<V>>,
    pub(super) basis: Basis,
}

impl<V> RecordChain<V> {
    pub fn with_capacity(blocks: usize, qcs: usize) -> Self {
        Self {
            origin: Parent::Unknown,
            blocks: Vec::with_capacity(blocks),
            // A valid chain has no more, and an invalid one must not make us reserve more.
            qcs: Vec::with_capacity(qcs.min(blocks + 1)),
            basis: Basis::ThreeChain,
        }
    }

    /// A block and the votes that call it committed, with no chain to show.
    pub fn attested(block: Header, votes: Qc<V>) -> Self {
        let (blocks, qcs) = (vec![block], vec![votes]);
        Self { origin: Parent::Unknown, blocks, qcs, basis: Basis::LedgerInfo }
    }

    /// Requires the first block to extend `genesis`.
    pub fn start_after(&mut self, genesis: Header) {
        self.origin = Parent::Stated(genesis);
    }

    /// `I ← B` and `Q ← B`: a block names the record before it, and has a higher round.
    pub fn push_block(&mut self, block: Header, parent: Parent) -> Result<()> {
        let broken = |reason| {
            Err(Error::BrokenChain { record: RecordKind::Block, round: block.round, reason })
        };
        let before = match (self.blocks.last(), self.qcs.last()) {
            (Some(before), _) => Some((before.round, before.digest)),
            (None, Some(leading)) => Some((leading.round, leading.block)),
            (None, None) => self.origin.round().zip(self.origin.digest()),
        };
        if block.round == 0 {
            return broken("rounds start at 1");
        }
        if before.is_some_and(|(_, digest)| parent.digest() != Some(digest)) {
            return broken("its parent is not the record before it");
        }
        if before.map(|(round, _)| round).or(parent.round()) >= Some(block.round) {
            return broken("its round is not above its parent's");
        }
        if self.blocks.is_empty() {
            self.origin = parent;
        }
        self.blocks.push(block);
        Ok(())
    }

    /// `B ← Q`: a QC has the round and id of the block before it, unless it is the first record.
    pub fn push_qc(&mut self, qc: Qc<V>) -> Result<()> {
        let broken =
            |reason| Err(Error::BrokenChain { record: RecordKind::Qc, round: qc.round, reason });
        if qc.round == 0 {
            return broken("rounds start at 1");
        }
        if self.ends_in_qc() {
            return broken("it comes after another QC");
        }
        let block = self.blocks.last();
        if block.is_some_and(|block| (block.round, block.digest) != (qc.round, qc.block)) {
            return broken("it does not certify the block before it");
        }
        self.qcs.push(qc);
        Ok(())
    }

    pub(super) fn ends_in_qc(&self) -> bool {
        self.qcs
            .last()
            .is_some_and(|qc| self.blocks.last().is_none_or(|block| block.round == qc.round))
    }

    /// Each block follows the one before.
    pub(super) fn check_headers(&self) -> Result<()> {
        let blocks = self.origin.stated().into_iter().chain(&self.blocks);
        blocks
            .clone()
            .zip(blocks.skip(1))
            .try_for_each(|(parent, block)| block.check_follows(parent))
    }
}
