//! Native records to CBOR, in the shortest form.

use std::prelude::v1::*;

use super::{Block, Bundle, Config, Proof, Qc, Record};
use crate::formats::cbor::VERSION;
use crate::formats::cbor::Value::{self, Bytes, Text, Uint};

impl Bundle {
    /// The bytes to send.
    pub fn encode(&self) -> Vec<u8> {
        bundle(self.config.as_ref(), &self.records)
    }
}

impl Config {
    /// The bytes of a config file.
    pub fn encode(&self) -> Vec<u8> {
        config(self).encode()
    }
}

impl Proof {
    /// The bytes to send.
    pub fn encode(&self) -> Vec<u8> {
        let proof = Value::map([
            ("version", Uint(VERSION)),
            ("index", Uint(self.index)),
            ("entry", Bytes(&self.entry)),
            ("path", Value::list(&self.path, Value::hash)),
        ]);
        proof.encode()
    }
}

pub(super) fn bundle(with_config: Option<&Config>, records: &[Record]) -> Vec<u8> {
    let bundle = Value::map([
        ("version", Uint(VERSION)),
        ("config", Value::optional(with_config.map(config))),
        ("records", Value::list(records, record)),
    ]);
    bundle.encode()
}

fn config(config: &Config) -> Value<'_> {
    let validators = Value::list(&config.validators, |validator| {
        Value::map([("key", Bytes(&validator.key)), ("power", Uint(validator.power))])
    });
    Value::map([
        ("chain", Text(&config.chain)),
        ("epoch", Uint(config.epoch)),
        ("validators", validators),
    ])
}

fn record(record: &Record) -> Value<'_> {
    Value::map([match record {
        Record::Block(inner) => ("block", block(inner)),
        Record::Qc(inner) => ("qc", qc(inner)),
    }])
}

fn block(block: &Block) -> Value<'_> {
    Value::map([
        ("round", Uint(block.round)),
        ("parent", Value::optional(block.parent.as_ref().map(Value::hash))),
        ("timestamp", Uint(block.timestamp)),
        ("payload", Value::hash(&block.payload)),
        ("size", Uint(block.size)),
        ("root", Value::hash(&block.root)),
        ("next_epoch", Value::optional(block.next_epoch.as_ref().map(Value::hash))),
    ])
}

fn qc(qc: &Qc) -> Value<'_> {
    let votes = Value::list(&qc.votes, |vote| {
        Value::Array(vec![Uint(vote.member), Bytes(&vote.signature)])
    });
    Value::map([("round", Uint(qc.round)), ("block", Value::hash(&qc.block)), ("votes", votes)])
}
