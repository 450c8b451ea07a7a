//! Every field that C can reach, as lines of the transcript.

use std::fmt::Display;

use quorate::wallet::{Balance, Body, Call, Event, Value};
use quorate::{
    Checkpoint, Commit, ConflictKind, Entry, Epoch, Evidence, Header, LightClient, Member,
    Relation, TransactionStatus,
};

fn optional(value: Option<impl Display>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

/// A length and a checksum that is one line in any language.
pub fn bytes(label: &str, bytes: &[u8]) -> String {
    let sum = bytes.iter().fold(0u32, |sum, &byte| sum.wrapping_mul(31).wrapping_add(byte.into()));
    format!("{label} len={} sum={sum}\n", bytes.len())
}

fn header(header: &Header) -> String {
    let Header { round, timestamp, size, id, root, .. } = header;
    let next = optional(header.next_epoch);
    format!(
        "block round={round} timestamp={timestamp} size={size} id={id} root={root} next={next}\n"
    )
}

fn checkpoint(checkpoint: &Checkpoint) -> String {
    format!(
        "checkpoint network={} chain={} epoch={} basis={} successor={}\n{}",
        checkpoint.network(),
        hex::encode(checkpoint.chain()),
        checkpoint.epoch(),
        checkpoint.basis(),
        optional(checkpoint.successor()),
        header(checkpoint.header())
    )
}

pub fn commit(commit: &Commit) -> String {
    let mut text = format!("commit power={} of {}\n", commit.power(), commit.epoch().total_power());
    text += &checkpoint(commit.checkpoint());
    text.extend(commit.ancestors().iter().map(header));
    text
}

fn member(Member { index, key, power, address, .. }: &Member) -> String {
    let (key, address) = (hex::encode(key), optional(address.as_ref().map(hex::encode)));
    format!("member {index} power={power} key={key} address={address}\n")
}

pub fn epoch(epoch: &Epoch) -> String {
    let mut text = format!(
        "epoch {} network={} chain={} trust={} power={}\n",
        epoch.number(),
        epoch.network(),
        hex::encode(epoch.chain()),
        epoch.trust(),
        epoch.total_power()
    );
    text.extend(epoch.members().iter().map(member));
    text + &bytes("config", &epoch.encode())
}

pub fn relation(relation: &Relation) -> String {
    let name = relation.as_str();
    let Relation::Conflict(conflict) = relation else {
        let side = if let Relation::Extends(side) = relation { Some(side) } else { None };
        let side = optional(side);
        return format!("relation={name} kind= side={side} round=0 committed=0 power=0: {name}\n");
    };
    let (side, round, committed) = match *conflict.kind() {
        ConflictKind::DoubleVote { round, .. } => (None, round, 0),
        ConflictKind::BrokenLock { side, round, committed, .. } => (Some(side), round, committed),
        _ => (None, 0, 0),
    };
    let mut text = format!(
        "relation={name} kind={} side={} round={round} committed={committed} power={}: {conflict}\n",
        conflict.kind().as_str(),
        optional(side),
        conflict.power()
    );
    text.extend(conflict.culprits().iter().map(member));
    for missing in conflict.missing() {
        text +=
            &format!("missing {} {} {}\n", missing.side, missing.record.as_str(), missing.round);
    }
    text
}

pub fn entry(entry: &Entry) -> String {
    let mut text = format!("entry index={}\n", entry.index());
    if let Some(transaction) = entry.transaction() {
        let (hash, status, gas) = (transaction.hash, transaction.status, transaction.gas_used);
        let abort = if let TransactionStatus::MoveAbort(code) = status { code } else { 0 };
        text += &format!("transaction hash={hash} status={status} gas={gas} abort={abort}\n");
    }
    text.extend(entry.body().as_ref().map(body));
    if let Some(events) = entry.events() {
        text += &format!("events {}\n", events.len());
        text.extend(events.iter().map(event));
    }
    text + &bytes("bytes", entry.bytes()) + &checkpoint(entry.commit())
}

fn body(body: &Body) -> String {
    let (sender, function) = (optional(body.sender()), optional(body.call().map(Call::function)));
    let mut text = format!("body sender={sender} function={function}\n");
    if let Some(call) = body.call() {
        text.extend(call.type_arguments().iter().map(|name| format!("type {name}\n")));
        text.extend(call.arguments().iter().map(|argument| bytes("argument", argument)));
    }
    text
}

fn event(event: &Event) -> String {
    let (account, creation) = event.key().unzip();
    format!(
        "event {} account={} creation={} sequence={}\n{}",
        event.type_tag(),
        optional(account),
        creation.unwrap_or(0),
        event.sequence_number().unwrap_or(0),
        bytes("data", event.data())
    )
}

pub fn amount(amount: u128) -> String {
    format!("amount {amount} low={} high={}\n", amount as u64, amount >> 64)
}

pub fn balance(balance: &Balance) -> String {
    let (at, commit) = (balance.timestamp(), checkpoint(balance.commit()));
    format!("{}at {at}\n{commit}", amount(balance.amount()))
}

pub fn value(value: &Value) -> String {
    let data = value.data().map_or("absent\n".into(), |data| bytes("value", data));
    format!("{data}at {}\n{}", value.timestamp(), checkpoint(value.commit()))
}

pub fn client(client: &LightClient, now: u64) -> String {
    format!(
        "client status={} network={} epoch={} expires={} period={} trust={} waypoint={}\n{}",
        client.status(now).as_str(),
        client.network(),
        optional(client.epoch()),
        client.expires_at().unwrap_or(u64::MAX),
        client.trusting_period(),
        client.trust(),
        optional(client.waypoint()),
        optional(client.latest().map(checkpoint))
    )
}

pub fn evidence(evidence: &Evidence) -> String {
    let conflict = relation(&Relation::Conflict(evidence.conflict.clone()));
    let config = bytes("config", &evidence.epoch.encode());
    let (a, b) = (bytes("a", &evidence.a), bytes("b", &evidence.b));
    format!("evidence trust={}\n{conflict}{config}{a}{b}", evidence.epoch.trust())
}
