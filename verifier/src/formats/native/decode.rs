//! Native records from CBOR.

use std::prelude::v1::*;

use super::{Block, Bundle, Config, Proof, Qc, Record, Validator, Vote};
use crate::base::error::{Error, Result};
use crate::base::limits::{MAX_INPUT_BYTES, MAX_PATH, MAX_RECORDS, MAX_VALIDATORS, check_input};
use crate::formats::cbor::{self, Item, version, versioned};

impl Bundle {
    /// Decodes a bundle, and verifies nothing.
    ///
    /// # Errors
    ///
    /// `malformed`, `unsupported_version` or `too_large`.
    pub fn decode(bytes: &[u8]) -> Result<Self> {
        let mut bundle = Self::default();
        versioned("bundle", bytes, &mut |item| {
            item.fields(&["version", "records"], &["config"], &mut |key, value| {
                match key {
                    "config" => bundle.config = Some(config(value)?),
                    "records" => bundle.records = records(value)?,
                    _ => version("bundle", value.uint()?)?,
                }
                Ok(())
            })
        })?;
        Ok(bundle)
    }
}

impl Config {
    /// Decodes a config, and validates nothing.
    ///
    /// # Errors
    ///
    /// `malformed` or `too_large`.
    pub fn decode(bytes: &[u8]) -> Result<Self> {
        check_input(bytes)?;
        let mut decoded = Self::default();
        let outcome = cbor::read(bytes, &mut |item| config(item).map(|config| decoded = config));
        outcome.map(|()| decoded).map_err(|error| error.within(&"config"))
    }
}

impl Proof {
    /// Decodes a proof, and verifies nothing.
    ///
    /// # Errors
    ///
    /// `malformed`, `unsupported_version` or `too_large`.
    pub fn decode(bytes: &[u8]) -> Result<Self> {
        let mut proof = Self::default();
        versioned("proof", bytes, &mut |item| {
            item.fields(&["version", "index", "entry", "path"], &[], &mut |key, value| {
                match key {
                    "index" => proof.index = value.uint()?,
                    "entry" => proof.entry = value.bytes()?.to_vec(),
                    "path" => {
                        proof.path = value.list(MAX_PATH, "hashes in a path", |h| h.hash())?
                    }
                    _ => version("proof", value.uint()?)?,
                }
                Ok(())
            })
        })?;
        Ok(proof)
    }
}

fn config(item: Item<'_>) -> Result<Config> {
    let mut config = Config::default();
    item.fields(&["chain", "epoch", "validators"], &[], &mut |key, value| {
        match key {
            "chain" => config.chain = value.text()?.into(),
            "epoch" => config.epoch = value.uint()?,
            _ => config.validators = value.list(MAX_VALIDATORS, "validators", validator)?,
        }
        Ok(())
    })?;
    Ok(config)
}

fn validator(item: Item<'_>) -> Result<Validator> {
    let mut validator = Validator::default();
    item.fields(&["key", "power"], &[], &mut |key, value| {
        match key {
            "key" => validator.key = value.fixed()?,
            _ => validator.power = value.uint()?,
        }
        Ok(())
    })?;
    Ok(validator)
}

/// A record in a list that is still growing. A [`Record`] is nearly three times the smallest QC on
/// the wire, so a list of those with room to spare would take too much memory for its input.
enum Slim {
    Block(Box<Block>),
    Qc(Qc),
}

fn records(item: Item<'_>) -> Result<Vec<Record>> {
    let records = item.list(MAX_RECORDS, "records", record)?.into_iter().map(|slim| match slim {
        Slim::Block(block) => Record::Block(*block),
        Slim::Qc(qc) => Record::Qc(qc),
    });
    Ok(records.collect())
}

fn record(item: Item<'_>) -> Result<Slim> {
    let not_one = || Error::malformed("a record has one key, \"block\" or \"qc\"");
    let mut found = None;
    item.fields(&[], &["block", "qc"], &mut |key, value| {
        let record = match key {
            "block" => Slim::Block(Box::new(block(value)?)),
            _ => Slim::Qc(qc(value)?),
        };
        found.replace(record).map_or(Ok(()), |_| Err(not_one()))
    })?;
    found.ok_or_else(not_one)
}

fn block(item: Item<'_>) -> Result<Block> {
    let mut block = Block::default();
    let required = ["round", "timestamp", "payload", "size", "root"];
    item.fields(&required, &["parent", "next_epoch"], &mut |key, value| {
        match key {
            "round" => block.round = value.uint()?,
            "parent" => block.parent = value.hash_or_null()?,
            "timestamp" => block.timestamp = value.uint()?,
            "payload" => block.payload = value.hash()?,
            "size" => block.size = value.uint()?,
            "root" => block.root = value.hash()?,
            _ => block.next_epoch = value.hash_or_null()?,
        }
        Ok(())
    })?;
    Ok(block)
}

fn qc(item: Item<'_>) -> Result<Qc> {
    let mut qc = Qc::default();
    item.fields(&["round", "block", "votes"], &[], &mut |key, value| {
        match key {
            "round" => qc.round = value.uint()?,
            "block" => qc.block = value.hash()?,
            // Only the input bounds them here: more votes than members break a later rule.
            _ => qc.votes = value.list(MAX_INPUT_BYTES, "votes", vote)?,
        }
        Ok(())
    })?;
    Ok(qc)
}

fn vote(item: Item<'_>) -> Result<Vote> {
    let items = item.array()?;
    let mut vote = Vote { member: 0, signature: [0; 64] };
    let is_pair = items.next(&mut |item| item.uint().map(|member| vote.member = member))?
        && items.next(&mut |item| item.fixed().map(|signature| vote.signature = signature))?
        && !items.next(&mut |item| item.skip())?;
    if !is_pair {
        return Err(Error::malformed("a vote is a member and a signature"));
    }
    Ok(vote)
}
