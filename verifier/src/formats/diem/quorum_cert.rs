//! A list of `QuorumCert`s as the paper's record chain.

use std::prelude::v1::*;

use super::bcs::{Reader, write_uleb};
use super::ledger_info::{BlockInfo, SignedLedgerInfo};
use crate::base::error::{Error, RecordKind, Result};
use crate::base::hash::Hash;
use crate::formats::config::EpochConfig;
use crate::formats::seam::{Bundle, fitting};
use crate::model::{Header, Parent, RecordChain};
use crate::signature::Votes;

/// What a vote is about.
pub(super) struct VoteData {
    pub proposed: BlockInfo,
    pub parent: BlockInfo,
}

impl VoteData {
    fn read(input: &mut Reader<'_>) -> Result<Self> {
        Ok(Self { proposed: BlockInfo::read(input)?, parent: BlockInfo::read(input)? })
    }

    fn broken(&self, reason: &'static str) -> Error {
        Error::BrokenChain { record: RecordKind::Qc, round: self.proposed.header.round, reason }
    }
}

/// Votes for a block. They sign a ledger info, which has the hash of the vote data.
pub(super) struct QuorumCert {
    /// Read again when needed: held decoded too, a long list would take too much memory.
    vote_data: Vec<u8>,
    pub ledger_info: SignedLedgerInfo,
}

impl QuorumCert {
    pub fn read(input: &mut Reader<'_>) -> Result<Self> {
        let start = input.offset();
        VoteData::read(input)?;
        let vote_data = input.since(start).to_vec();
        Ok(Self { vote_data, ledger_info: SignedLedgerInfo::read(input)? })
    }

    pub fn vote_data(&self) -> Result<VoteData> {
        VoteData::read(&mut Reader::new(self.ledger_info.dialect, &self.vote_data))
    }

    /// Every epoch starts with an unsigned QC on its genesis block. It proves nothing.
    fn is_genesis(&self, &VoteData { proposed, parent }: &VoteData) -> bool {
        proposed.header.round == 0
            && [parent, self.ledger_info.commit] == [proposed; 2]
            && self.ledger_info.signers() == 0
    }

    /// The signed ledger info is the one for this vote data.
    fn check_vote_data(&self, vote_data: &VoteData) -> Result<()> {
        let hash = self.ledger_info.dialect.hash("VoteData", &self.vote_data);
        if self.ledger_info.vote_data_hash != hash {
            return Err(vote_data.broken("its ledger info is for other vote data"));
        }
        Ok(())
    }

    /// It commits what the commit rule says: the grandparent if the three rounds are consecutive, and
    /// otherwise nothing. Diem's own check leaves this out. Of a first QC's grandparent only the round
    /// can be checked.
    fn check_commit(&self, vote_data: &VoteData, grandparent: Option<&BlockInfo>) -> Result<()> {
        let (commit, VoteData { proposed, parent }) = (&self.ledger_info.commit, vote_data);
        let is_before = |a: &BlockInfo, b: &BlockInfo| {
            a.epoch == b.epoch && a.header.round.checked_add(1) == Some(b.header.round)
        };
        let grandparent = grandparent.unwrap_or(commit);
        let commits = is_before(grandparent, parent) && is_before(parent, proposed);
        let fits = if commits { commit == grandparent } else { commit.is_empty() };
        if !fits {
            return Err(vote_data.broken("its ledger info does not commit what the chain does"));
        }
        Ok(())
    }

    fn len(&self) -> usize {
        self.vote_data.len() + self.ledger_info.bytes.len()
    }
}

/// QCs, oldest first.
#[expect(clippy::vec_box, reason = "copies of them all would pass the bound on memory")]
pub(super) struct QuorumCerts(pub Vec<Box<QuorumCert>>);

impl Bundle for QuorumCerts {
    fn next_config(&self) -> Result<Option<EpochConfig>> {
        self.0.last().map_or(Ok(None), |last| last.ledger_info.next_config())
    }

    fn claim(&self) -> Option<(u64, Header)> {
        let block = self.0.iter().nth_back(2).or(self.0.last())?.vote_data().ok()?.proposed;
        Some((block.epoch, block.header))
    }

    fn is_of(&self, _hash: &Hash, number: Option<u64>) -> bool {
        self.claim().is_none_or(|(epoch, _)| number == Some(epoch))
    }

    fn records(&self, epoch: &EpochConfig) -> Result<RecordChain<Votes<'_>>> {
        let mut chain = RecordChain::with_capacity(self.0.len(), self.0.len());
        let mut grandparent = None;
        for qc in &self.0 {
            let vote_data = qc.vote_data()?;
            let VoteData { proposed, parent } = vote_data;
            proposed.check_epoch(epoch)?;
            parent.check_epoch(epoch)?;
            qc.check_vote_data(&vote_data)?;
            if grandparent.is_none() && qc.is_genesis(&vote_data) {
                chain.start_after(proposed.header);
            } else {
                chain.push_block(proposed.header, Parent::Stated(parent.header))?;
                qc.check_commit(&vote_data, grandparent.as_ref())?;
                chain.push_qc(qc.ledger_info.votes_for(&proposed.header, epoch)?)?;
            }
            grandparent = Some(parent);
        }
        Ok(chain)
    }

    fn encode(&self, budget: usize, _config: Option<&EpochConfig>) -> Vec<u8> {
        let kept = fitting(self.0.iter().rev().map(|qc| qc.len()), budget).max(3).min(self.0.len());
        let mut bytes = Vec::new();
        write_uleb(&mut bytes, kept);
        for qc in self.0.iter().skip(self.0.len() - kept) {
            bytes.extend(&qc.vote_data);
            bytes.extend(&qc.ledger_info.bytes);
        }
        bytes
    }
}
