//! The native files, by the grammar in docs/format.md.

use quorate::Hash;
use quorate::limits::{MAX_PATH, MAX_RECORDS, MAX_VALIDATORS};
use quorate::native::{Block, Bundle, Config, Proof, Qc, Record, Validator, Vote};

use super::cbor::Cbor;

pub fn bundle(file: &Cbor) -> Option<Bundle> {
    let [version, with_config, records] = file.fields(["version", "config", "records"])?;
    let records = records?.list(record).filter(|records| records.len() <= MAX_RECORDS)?;
    let config = with_config.map_or(Some(None), |item| config(item).map(Some))?;
    (version?.uint()? == 1).then_some(Bundle { config, records })
}

pub fn config(file: &Cbor) -> Option<Config> {
    let [chain, epoch, validators] = file.fields(["chain", "epoch", "validators"])?;
    let validators = validators?.list(validator).filter(|all| all.len() <= MAX_VALIDATORS)?;
    Some(Config { chain: chain?.text()?.into(), epoch: epoch?.uint()?, validators })
}

pub fn proof(file: &Cbor) -> Option<Proof> {
    let [version, index, entry, path] = file.fields(["version", "index", "entry", "path"])?;
    let path = path?.list(hash).filter(|path| path.len() <= MAX_PATH)?;
    let proof = Proof { index: index?.uint()?, entry: entry?.bytes()?.into(), path };
    (version?.uint()? == 1).then_some(proof)
}

fn validator(item: &Cbor) -> Option<Validator> {
    let [key, power] = item.fields(["key", "power"])?;
    Some(Validator { key: key?.fixed()?, power: power?.uint()? })
}

fn record(item: &Cbor) -> Option<Record> {
    match item.fields(["block", "qc"])? {
        [Some(inner), None] => block(inner).map(Record::Block),
        [None, Some(inner)] => qc(inner).map(Record::Qc),
        _ => None,
    }
}

fn block(item: &Cbor) -> Option<Block> {
    let [round, parent, timestamp, payload, size, root, next_epoch] =
        item.fields(["round", "parent", "timestamp", "payload", "size", "root", "next_epoch"])?;
    let optional = |item| match item {
        None | Some(&Cbor::Null) => Some(None),
        Some(item) => hash(item).map(Some),
    };
    Some(Block {
        round: round?.uint()?,
        parent: optional(parent)?,
        timestamp: timestamp?.uint()?,
        payload: hash(payload?)?,
        size: size?.uint()?,
        root: hash(root?)?,
        next_epoch: optional(next_epoch)?,
    })
}

fn qc(item: &Cbor) -> Option<Qc> {
    let [round, block, votes] = item.fields(["round", "block", "votes"])?;
    Some(Qc { round: round?.uint()?, block: hash(block?)?, votes: votes?.list(vote)? })
}

fn vote(item: &Cbor) -> Option<Vote> {
    let Cbor::Array(items) = item else { return None };
    let [member, signature] = items.as_slice() else { return None };
    Some(Vote { member: member.uint()?, signature: signature.fixed()? })
}

fn hash(item: &Cbor) -> Option<Hash> {
    item.fixed().map(Hash)
}
