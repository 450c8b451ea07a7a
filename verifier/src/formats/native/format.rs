//! The native records as the paper's.

use std::borrow::Cow;
use std::prelude::v1::*;

use super::{Block, Bundle, Config, Proof, Qc, Record, Validator, encode, vote_message};
use crate::base::error::{Error, Result};
use crate::base::hash::Hash;
use crate::base::limits::MAX_INPUT_BYTES;
use crate::formats::config::EpochConfig;
use crate::formats::network::Network;
use crate::formats::proven::{Parts, Proven, check_asked, check_index, check_root};
use crate::formats::seam::{self, Format, fitting};
use crate::formats::trust::Trust;
use crate::model::{self, Header, Member, Parent, RecordChain};
use crate::signature::Votes;

pub(crate) struct Native;

impl Format for Native {
    fn config(&self, bytes: &[u8], trust: Option<&Trust>) -> Result<EpochConfig> {
        let config = Config::decode(bytes).or_else(|error| match Bundle::decode(bytes) {
            Ok(_) if trust.is_none() => Err(Error::malformed(
                "config: this is a bundle, whose config counts only with an epoch hash to check it against",
            )),
            Ok(bundle) => bundle.config.ok_or(Error::MissingConfig {
                reason: "the file given for it is a bundle that leaves it out",
            }),
            Err(_) => Err(error),
        })?;
        Ok(config.into())
    }

    fn stored_config(&self, bytes: &[u8], trust: Trust) -> Result<EpochConfig> {
        Ok(Config::decode(bytes)?.named(trust))
    }

    fn encode_config(&self, config: &EpochConfig) -> Vec<u8> {
        Config::from(config).encode()
    }

    fn bundles(&self, bytes: &[u8]) -> Result<Vec<Box<dyn seam::Bundle>>> {
        let mut bundle = Bundle::decode(bytes)?;
        let config = bundle.config.take().map(EpochConfig::from);
        Ok(vec![Box::new(Decoded { config, bundle })])
    }

    fn successor(&self, header: &Header) -> Option<Trust> {
        header.next_epoch.map(Trust::from)
    }

    fn include(&self, header: &Header, proof: &[u8], index: Option<u64>) -> Result<Proven> {
        let proof = Proof::decode(proof)?;
        check_asked(proof.index, index)?;
        check_index(proof.index, header)?;
        check_root(proof.root(header.size), header)?;
        Ok(Proven {
            index: proof.index,
            bytes: proof.entry,
            transaction: None,
            parts: Parts::default(),
        })
    }
}

/// A bundle whose config has been hashed.
struct Decoded {
    config: Option<EpochConfig>,
    bundle: Bundle,
}

impl seam::Bundle for Decoded {
    fn config(&self) -> Option<&EpochConfig> {
        self.config.as_ref()
    }

    /// An id covers the epoch hash, so without a config any link tells. This tries the outer two.
    fn is_of(&self, hash: &Hash, _number: Option<u64>) -> bool {
        if let Some(config) = &self.config {
            return config.trust.hash == *hash;
        }
        let mut links = self.bundle.records.windows(2).filter_map(|pair| match pair {
            [Record::Block(block), Record::Block(next)] => Some((block, next.parent)),
            [Record::Block(block), Record::Qc(qc)] => Some((block, Some(qc.block))),
            _ => None,
        });
        let holds = |(block, named): (&Block, _)| Some(block.id(hash)) == named;
        links.next().is_none_or(holds) || links.next_back().is_some_and(holds)
    }

    fn records(&self, epoch: &EpochConfig) -> Result<RecordChain<Votes<'_>>> {
        let (epoch, records) = (epoch.trust.hash, &self.bundle.records);
        let blocks = records.iter().filter(|record| matches!(record, Record::Block(_))).count();
        let mut chain = RecordChain::with_capacity(blocks, records.len() - blocks);
        for record in records {
            match record {
                Record::Block(block) => {
                    let parent = block.parent.map_or(Parent::Genesis, Parent::Named);
                    chain.push_block(block.header(&epoch), parent)?;
                }
                Record::Qc(qc) => chain.push_qc(qc.in_model(&epoch))?,
            }
        }
        Ok(chain)
    }

    fn encode(&self, budget: usize, config: Option<&EpochConfig>) -> Vec<u8> {
        let records = &self.bundle.records;
        let kept = fitting(records.iter().rev().map(Record::most_bytes), budget);
        let (_, kept) =
            records.split_at(self.bundle.start_of_three_chain().min(records.len() - kept));
        let bytes = encode::bundle(config.map(Config::from).as_ref(), kept);
        if bytes.len() <= MAX_INPUT_BYTES { bytes } else { encode::bundle(None, kept) }
    }
}

impl Record {
    /// An upper bound on its encoded size.
    fn most_bytes(&self) -> usize {
        match self {
            Self::Block(_) => 226,
            Self::Qc(qc) => 70 + 70 * qc.votes.len(),
        }
    }
}

impl Block {
    fn header(&self, epoch: &Hash) -> Header {
        let Self { round, timestamp, size, root, next_epoch, .. } = *self;
        let id = self.id(epoch);
        Header { round, id, timestamp, size, root, next_epoch, digest: id }
    }
}

impl Qc {
    fn in_model(&self, epoch: &Hash) -> model::Qc<Votes<'_>> {
        model::Qc {
            round: self.round,
            block: self.block,
            commits: None,
            message: vote_message(epoch, self.round, &self.block).0.to_vec(),
            votes: Votes::Each(Cow::Borrowed(&self.votes)),
        }
    }
}

impl Config {
    fn named(self, trust: Trust) -> EpochConfig {
        let members = self.validators.iter().enumerate().map(|(index, validator)| Member {
            index,
            key: validator.key.to_vec(),
            power: validator.power,
            address: None,
        });
        EpochConfig {
            network: Network::Native,
            number: self.epoch,
            members: members.collect(),
            trust,
            waypoint: None,
            began: None,
            chain: self.chain,
            source: Vec::new(),
        }
    }
}

impl From<Config> for EpochConfig {
    fn from(config: Config) -> Self {
        let trust = config.hash().into();
        config.named(trust)
    }
}

impl From<&EpochConfig> for Config {
    fn from(config: &EpochConfig) -> Self {
        let validators = config.members.iter().map(|member| Validator {
            key: member.key.as_slice().try_into().unwrap_or_default(),
            power: member.power,
        });
        Self { chain: config.chain.clone(), epoch: config.number, validators: validators.collect() }
    }
}
