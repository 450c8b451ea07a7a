//! What anyone who has seen a world's votes could send, in the native format or in Diem's.

use arbitrary::{Result, Unstructured};
use quorate::Hash;
use quorate::native::{Block, Bundle, Qc, Record, Vote};
use quorate_fixtures::diem::wire::{self, BlockInfo, QuorumCert, VoteData, encode};

use super::World;

/// Signing takes most of a run's time, so a target that does not check signatures does without.
#[derive(Clone, Copy, PartialEq)]
pub enum Signatures {
    Real,
    Blank,
}

/// A bundle, and the truth about it.
pub struct Offer {
    pub bytes: Vec<u8>,
    /// The node that it commits, and that node's id.
    pub committed: (usize, Hash),
    /// Whether honest members could have made it all, so that it must verify.
    pub is_sound: bool,
    /// Whether it has every record from genesis.
    pub is_complete: bool,
}

impl World {
    /// Some bundle that ends in a 3-chain, if there is one yet.
    pub fn offer(&self, how: Signatures, input: &mut Unstructured<'_>) -> Result<Option<Offer>> {
        let tip = |node| Some((node, self.committed_by(&self.nodes[node])?));
        let tips: Vec<_> = (0..self.nodes.len()).rev().filter_map(tip).collect();
        if tips.is_empty() {
            return Ok(None);
        }
        let (tip, committed) = if input.arbitrary()? { *input.choose(&tips)? } else { tips[0] };
        let mut line: Vec<_> = self.line(tip).collect();
        let is_sound = line
            .iter()
            .map(|&node| &self.nodes[node])
            .all(|node| node.is_whole && self.follows_parent(node));
        let is_complete = input.ratio(1, 4)?;
        if !is_complete {
            let len = if input.arbitrary()? { input.int_in_range(3..=line.len())? } else { 3 };
            line.truncate(len);
        }
        line.reverse();

        let bytes = if !self.cast.is_diem {
            self.native(&line, is_complete, how, input)?.encode()
        } else if !is_complete && input.ratio(1, 3)? {
            encode(&self.quorum_cert(tip, how, input)?.signed_ledger_info)
        } else {
            let qcs = line.iter().map(|&node| self.quorum_cert(node, how, input));
            encode(&qcs.collect::<Result<Vec<_>>>()?)
        };
        let is_complete = is_complete && self.nodes[line[0]].stated_parent_round == 0;
        let id = self.cast.id(&self.nodes[committed].block);
        Ok(Some(Offer { bytes, committed: (committed, id), is_sound, is_complete }))
    }

    fn native(
        &self,
        line: &[usize],
        is_complete: bool,
        how: Signatures,
        input: &mut Unstructured<'_>,
    ) -> Result<Bundle> {
        let (first, mut records) = (&self.nodes[line[0]], Vec::new());
        if let Some(parent) = first.parent.map(|parent| &self.nodes[parent]) {
            let (faulty, block) = (self.faulty_members(), &parent.block);
            match input.choose_index(4)? {
                1 => records.push(self.qc(block.round, block, &parent.voters, how)),
                // No hash binds this round, so a faulty quorum can state any.
                2.. if self.cast.is_quorum(&faulty) && first.block.round > 1 => {
                    let most = if input.arbitrary()? { first.block.round - 1 } else { 1 };
                    let round = input.int_in_range(1..=most)?;
                    records.push(self.qc(round, block, &faulty, how));
                }
                _ => {}
            }
        }
        for &node in line {
            let block = self.nodes[node].block;
            records.push(Record::Block(block));
            if is_complete || Some(&node) == line.last() || input.ratio(2, 3)? {
                records.push(self.qc(block.round, &block, &self.signers(node, input)?, how));
            }
        }
        let config = (is_complete || input.ratio(3, 4)?).then(|| self.cast.committee().config());
        Ok(Bundle { config: config.cloned(), records })
    }

    fn qc(&self, round: u64, block: &Block, signers: &[usize], how: Signatures) -> Record {
        let block = self.cast.id(block);
        let blank = |&member: &usize| Vote { member: member as u64, signature: [0; 64] };
        Record::Qc(match how {
            Signatures::Real => self.cast.committee().qc(round, block, signers),
            Signatures::Blank => Qc { round, block, votes: signers.iter().map(blank).collect() },
        })
    }

    fn quorum_cert(
        &self,
        place: usize,
        how: Signatures,
        input: &mut Unstructured<'_>,
    ) -> Result<QuorumCert> {
        let (node, set) = (&self.nodes[place], self.cast.set());
        let parent = BlockInfo { round: node.stated_parent_round, ..self.info(node.parent) };
        let commit = match self.committed_by(node) {
            Some(committed) => self.info(Some(committed)),
            // Here the genesis block has a round, and is committed like any other.
            None if (self.block(node.parent).round, node.block.round) == (1, 2) => self.info(None),
            None => set.dialect().empty_block(),
        };
        let votes = VoteData { proposed: self.info(Some(place)), parent };
        let signers = self.signers(place, input)?;
        if how == Signatures::Real {
            return Ok(set.certify(votes, commit, &signers));
        }
        let mut qc = set.certify(votes, commit, &[]);
        let blanks = signers.iter().map(|&member| (set.address(member), vec![0; 64]));
        qc.signed_ledger_info.signatures = wire::Signatures::Ed25519(blanks.collect());
        Ok(qc)
    }

    fn info(&self, node: Option<usize>) -> BlockInfo {
        let (block, dialect) = (self.block(node), self.cast.set().dialect());
        BlockInfo {
            epoch: self.cast.number(),
            round: block.round,
            id: dialect.wire(self.cast.id(&block)),
            executed_state_id: dialect.wire(block.root),
            version: block.size,
            timestamp_usecs: block.timestamp,
            next_epoch_state: block.next_epoch.map(|hash| self.cast.named(hash).set().state()),
        }
    }

    /// A node's voters. Whoever makes a QC may leave out a vote that it does not need.
    fn signers(&self, node: usize, input: &mut Unstructured<'_>) -> Result<Vec<usize>> {
        let mut signers = self.nodes[node].voters.clone();
        self.leave_out(&mut signers, input.choose_index(16)?);
        Ok(signers)
    }
}
