//! What a native file says.

use quorate::native::{Bundle, Config, Proof, Record};
use quorate::{Error, ErrorCode, Hash, Network};
use serde_json::{Value, json};

use crate::dates::block_date;
use crate::output::text::{Table, count, escape, field, short};
use crate::output::{Report, describe, json};

/// A file that is none of the three kinds gets a bundle's error, unless it is one past a limit.
pub fn show(bytes: &[u8]) -> Result<Report, Error> {
    let keep = |first: Error, later: Error| {
        if first.code() == ErrorCode::Malformed && later.code() != first.code() {
            later
        } else {
            first
        }
    };
    let mut report = (Bundle::decode(bytes).map(|it| bundle(&it)))
        .or_else(|first| Config::decode(bytes).map(|it| config(&it)).map_err(|e| keep(first, e)))
        .or_else(|first| Proof::decode(bytes).map(|it| proof(&it)).map_err(|e| keep(first, e)))?;
    report.add(json!({ "network": Network::Native.as_str() }), "");
    Ok(report)
}

fn bundle(bundle: &Bundle) -> Report {
    let records = &bundle.records;
    let mut report =
        Report::unverified("bundle", &format!("a bundle of {}", count(records.len(), "record")));
    let summary = bundle.config.as_ref().map_or(field("config", "left out"), config_summary);
    report.add(json!({ "config": bundle.config.as_ref().map(config_json) }), &summary);

    // An id covers the epoch hash, so without the config it cannot be computed.
    let epoch = bundle.config.as_ref().map(Config::hash);
    let mut table =
        Table::with_heading(&["record", "round", "block", "parent", "time", "log size"]);
    table.elide(
        (records.len(), "records"),
        |_| false,
        |table, i| {
            table.row(record_cells(&records[i], epoch));
        },
    );
    let listed: Value = records.iter().map(|record| record_json(record, epoch)).collect();
    report.add(json!({ "records": listed }), &format!("\n{}", table.render()));
    report
}

fn record_cells(record: &Record, epoch: Option<Hash>) -> Vec<String> {
    match record {
        Record::Block(block) => vec![
            "block".into(),
            block.round.to_string(),
            epoch.map_or("?".into(), |epoch| short(&block.id(&epoch))),
            block.parent.as_ref().map_or("genesis".into(), short),
            block_date(block.timestamp),
            block.size.to_string(),
            block
                .next_epoch
                .map(|next| format!("hands over to {}", short(&next)))
                .unwrap_or_default(),
        ],
        Record::Qc(qc) => {
            let name = format!("QC, {}", count(qc.votes.len(), "vote"));
            vec![name, qc.round.to_string(), short(&qc.block)]
        }
    }
}

fn record_json(record: &Record, epoch: Option<Hash>) -> Value {
    match record {
        Record::Block(block) => json!({ "block": {
            "round": block.round.to_string(),
            "id": json::optional(epoch.map(|epoch| block.id(&epoch))),
            "parent": json::optional(block.parent),
            "timestamp": block.timestamp.to_string(),
            "payload": block.payload.to_string(),
            "size": block.size.to_string(),
            "root": block.root.to_string(),
            "next_epoch": json::optional(block.next_epoch),
        }}),
        Record::Qc(qc) => json!({ "qc": {
            "round": qc.round.to_string(),
            "block": qc.block.to_string(),
            "voters": qc.votes.iter().map(|vote| vote.member).collect::<Value>(),
        }}),
    }
}

fn config(config: &Config) -> Report {
    let mut table = Table::with_heading(&["member", "power", "key"]);
    for (index, validator) in config.validators.iter().enumerate() {
        table.row([index.to_string(), validator.power.to_string(), hex::encode(validator.key)]);
    }
    let mut report = Report::unverified("config", "a config");
    let text = format!("{}\n{}", config_summary(config), table.render());
    report.add(json!({ "config": config_json(config) }), &text);
    report
}

fn config_summary(config: &Config) -> String {
    let power: u128 = config.validators.iter().map(|validator| u128::from(validator.power)).sum();
    field("chain", escape(&config.chain))
        + &field("epoch", config.epoch)
        + &field("epoch hash", config.hash())
        + &field("validators", format!("{}, with power {power}", config.validators.len()))
}

fn config_json(config: &Config) -> Value {
    let validators = config.validators.iter().enumerate().map(|(index, validator)| {
        let (key, power) = (hex::encode(validator.key), validator.power.to_string());
        json!({ "member": index, "key": key, "power": power })
    });
    json!({
        "chain": config.chain,
        "epoch": config.epoch.to_string(),
        "hash": config.hash().to_string(),
        "validators": validators.collect::<Value>(),
    })
}

fn proof(proof: &Proof) -> Report {
    let json = json!({
        "index": proof.index.to_string(),
        "entry": hex::encode(&proof.entry),
        "path": proof.path.iter().map(Hash::to_string).collect::<Value>(),
    });
    let text = field("index", proof.index)
        + &describe::entry_bytes(&proof.entry)
        + &field("path length", proof.path.len());
    let mut report = Report::unverified("proof", "an inclusion proof");
    report.add(json, &text);
    report
}
