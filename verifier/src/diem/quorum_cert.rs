//! A list of `QuorumCert`s as the paper's record chain.

use std::prelude::v1::*;

use super::bcs::{Reader, write_uleb};
use super::ledger_info::{BlockInfo, SignedLedgerInfo};
use crate::epoch::{Epoch, EpochConfig};
use crate::error::{Error, Result};
use crate::format::{Bundle, fitting};
use crate::hash::Hash;
use crate::model::{Header, Parent, RecordChain};

/// Votes for the block `proposed`. They sign a ledger info, which has the hash of the vote data.
pub(super) struct QuorumCert {
    pub proposed: BlockInfo,
    pub parent: BlockInfo,
    pub ledger_info: SignedLedgerInfo,
    vote_data: Vec<u8>,
    vote_data_hash: Hash,
}

impl QuorumCert {
    pub fn read(input: &mut Reader<'_>) -> Result<Self> {
        let start = input.offset();
        let (proposed, parent) = (BlockInfo::read(input)?.0, BlockInfo::read(input)?.0);
        let vote_data = input.since(start).to_vec();
        let vote_data_hash = input.dialect.hash("VoteData", &vote_data);
        let ledger_info = SignedLedgerInfo::read(input)?;
        Ok(Self { proposed, parent, ledger_info, vote_data, vote_data_hash })
    }

    /// Every epoch starts with an unsigned QC on its genesis block. It proves nothing.
    fn is_genesis(&self) -> bool {
        self.proposed.header.round == 0
            && [self.parent, self.ledger_info.commit] == [self.proposed; 2]
            && self.ledger_info.signers() == 0
    }

    /// The signed ledger info is the one for this vote data.
    fn check_vote_data(&self) -> Result<()> {
        if self.ledger_info.vote_data_hash != self.vote_data_hash {
            return Err(self.broken("its ledger info is for other vote data"));
        }
        Ok(())
    }

    /// It commits what the commit rule says: the grandparent if the three rounds are consecutive, and
    /// otherwise nothing. Diem's own check leaves this out. Of a first QC's grandparent only the round
    /// can be checked.
    fn check_commit(&self, grandparent: Option<&BlockInfo>) -> Result<()> {
        let commit = &self.ledger_info.commit;
        let is_before = |a: &BlockInfo, b: &BlockInfo| {
            a.epoch == b.epoch && a.header.round.checked_add(1) == Some(b.header.round)
        };
        let grandparent = grandparent.unwrap_or(commit);
        let commits =
            is_before(grandparent, &self.parent) && is_before(&self.parent, &self.proposed);
        let fits = if commits { commit == grandparent } else { commit.is_empty() };
        if !fits {
            return Err(self.broken("its ledger info does not commit what the chain does"));
        }
        Ok(())
    }

    fn broken(&self, reason: &'static str) -> Error {
        Error::BrokenChain { record: "QC", round: self.proposed.header.round, reason }
    }

    fn len(&self) -> usize {
        self.vote_data.len() + self.ledger_info.bytes.len()
    }
}

/// QCs, oldest first.
pub(super) struct QuorumCerts(pub Vec<QuorumCert>);

impl Bundle for QuorumCerts {
    fn next_config(&self) -> Result<Option<EpochConfig>> {
        self.0.last().map_or(Ok(None), |last| last.ledger_info.next_config())
    }

    fn claim(&self) -> Option<(u64, Header)> {
        let block = self.0.iter().nth_back(2).or(self.0.last())?.proposed;
        Some((block.epoch, block.header))
    }

    fn is_of(&self, _hash: &Hash, number: Option<u64>) -> bool {
        self.claim().is_none_or(|(epoch, _)| number == Some(epoch))
    }

    fn records(&self, epoch: &Epoch) -> Result<RecordChain<'_>> {
        let mut chain = RecordChain::with_capacity(self.0.len(), self.0.len());
        let mut before: Option<&QuorumCert> = None;
        for qc in &self.0 {
            qc.proposed.check_epoch(epoch)?;
            qc.parent.check_epoch(epoch)?;
            qc.check_vote_data()?;
            let block = qc.proposed.header;
            if before.is_none() && qc.is_genesis() {
                chain.start_after(block);
            } else {
                chain.push_block(block, Parent::Stated(qc.parent.header))?;
                qc.check_commit(before.map(|before| &before.parent))?;
                chain.push_qc(qc.ledger_info.votes_for(&block, epoch)?)?;
            }
            before = Some(qc);
        }
        Ok(chain)
    }

    fn encode(&self, budget: usize, _config: Option<&EpochConfig>) -> Vec<u8> {
        let kept =
            fitting(self.0.iter().rev().map(QuorumCert::len), budget).max(3).min(self.0.len());
        let mut bytes = Vec::new();
        write_uleb(&mut bytes, kept);
        for qc in self.0.iter().skip(self.0.len() - kept) {
            bytes.extend(&qc.vote_data);
            bytes.extend(&qc.ledger_info.bytes);
        }
        bytes
    }
}
