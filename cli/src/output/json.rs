//! The verifier's values as JSON: 64-bit numbers are decimal strings, and bytes are hex.

use quorate::{
    Checkpoint, Commit, Conflict, Entry, LightClient, Member, Side, Transaction, TransactionStatus,
};
use serde_json::{Value, json};

use super::text::is_unsafe;

/// `serde_json` escapes only what JSON demands. This also escapes the rest of what could drive a
/// terminal, which a parser reads back as the same characters.
pub fn encode(value: &Value, pretty: bool) -> String {
    let plain = if pretty { format!("{value:#}\n") } else { format!("{value}\n") };
    let mut escaped = String::with_capacity(plain.len());
    for c in plain.chars() {
        if c != '\n' && is_unsafe(c) {
            escaped.extend(c.encode_utf16(&mut [0; 2]).iter().map(|unit| format!("\\u{unit:04x}")));
        } else {
            escaped.push(c);
        }
    }
    escaped
}

/// Adds the keys of one object to another, and so in the objects that both have under one key.
pub fn merge(object: &mut Value, more: Value) {
    match (object, more) {
        (Value::Object(object), Value::Object(more)) => {
            for (key, value) in more {
                merge(object.entry(key).or_insert(Value::Null), value);
            }
        }
        (old, new) => *old = new,
    }
}

/// A value's text, or null.
pub fn optional(value: Option<impl ToString>) -> Value {
    value.map(|value| value.to_string()).into()
}

pub fn checkpoint(checkpoint: &Checkpoint) -> Value {
    let header = checkpoint.header();
    let mut json = json!({
        "network": checkpoint.network().as_str(),
        "chain": checkpoint.chain(),
        "epoch": checkpoint.epoch().to_string(),
        "round": header.round.to_string(),
        "id": header.id.to_string(),
        "timestamp": header.timestamp.to_string(),
        "size": header.size.to_string(),
        "root": header.root.to_string(),
        "next_epoch": optional(header.next_epoch),
        "basis": checkpoint.basis().as_str(),
    });
    if let Some(waypoint) = checkpoint.successor().filter(|next| next.version.is_some()) {
        json["waypoint"] = waypoint.to_string().into();
    }
    json
}

pub fn commit(commit: &Commit) -> Value {
    let mut json = checkpoint(commit.checkpoint());
    json["power"] = commit.power().to_string().into();
    json["total_power"] = commit.epoch().total_power().to_string().into();
    json
}

pub fn member(member: &Member) -> Value {
    let (key, power) = (hex::encode(&member.key), member.power.to_string());
    let mut json = json!({ "member": member.index, "key": key, "power": power });
    if let Some(address) = &member.address {
        json["address"] = hex::encode(address).into();
    }
    json
}

pub fn side(side: Side) -> Value {
    side.to_string().to_lowercase().into()
}

pub fn conflict(conflict: &Conflict) -> Value {
    let missing = conflict.missing().iter().map(|missing| {
        let round = missing.round.to_string();
        json!({ "side": side(missing.side), "record": missing.record.as_str(), "round": round })
    });
    json!({
        "relation": "conflict",
        "kind": conflict.kind().as_str(),
        "culprits": conflict.culprits().iter().map(member).collect::<Value>(),
        "power": conflict.power().to_string(),
        "missing": missing.collect::<Value>(),
        "message": conflict.to_string(),
    })
}

pub fn entry(entry: &Entry) -> Value {
    let mut json =
        json!({ "index": entry.index().to_string(), "entry": hex::encode(entry.bytes()) });
    if let Some(found) = entry.transaction() {
        json["transaction"] = transaction(found);
    }
    json
}

pub fn transaction(transaction: &Transaction) -> Value {
    let mut json = json!({
        "hash": transaction.hash.to_string(),
        "status": transaction.status.as_str(),
        "gas_used": transaction.gas_used.to_string(),
    });
    if let TransactionStatus::MoveAbort(code) = transaction.status {
        json["abort_code"] = code.to_string().into();
    }
    json
}

/// What a client trusts, and for how long.
pub fn client(client: &LightClient) -> Value {
    let mut json = json!({
        "network": client.network().as_str(),
        "epoch": optional(client.epoch()),
        "trust": client.trust().to_string(),
        "trusting_period": client.trusting_period().to_string(),
        "expires_at": optional(client.expires_at()),
    });
    if let Some(waypoint) = client.waypoint() {
        json["waypoint"] = waypoint.to_string().into();
    }
    json
}
