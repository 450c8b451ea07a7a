//! The verifier's values in words.

use quorate::{
    Basis, Checkpoint, Conflict, Entry, LightClient, Member, Network, Transaction,
    TransactionStatus,
};

use super::text::{BAD, GOOD, MAX_BYTES, Table, count, escape, field, headline, long_hex, paint};
use crate::dates::{block_date, date};

/// "round 7 of demo, epoch 1".
pub fn place(commit: &Checkpoint) -> String {
    let (round, chain) = (commit.header().round, escape(commit.chain()));
    match commit.basis() {
        Basis::Waypoint => format!("the end of {chain}'s epoch {}", commit.epoch()),
        _ => format!("round {round} of {chain}, epoch {}", commit.epoch()),
    }
}

/// Its place, and then its block.
pub fn commit(commit: &Checkpoint) -> String {
    field("commit", place(commit)) + &block(commit)
}

pub fn basis(basis: Basis) -> &'static str {
    match basis {
        Basis::ThreeChain => "a 3-chain, which was checked here",
        Basis::LedgerInfo => "a ledger info: its signers' word, with no 3-chain to check",
        Basis::Waypoint => "the waypoint that you trust, which names this very ledger info",
        other => other.as_str(),
    }
}

pub fn block(commit: &Checkpoint) -> String {
    let header = commit.header();
    let size = match commit.network() {
        Network::Native => field("log size", header.size),
        _ => field("version", header.size.saturating_sub(1)),
    };
    let next = commit.successor().map(|next| field("next epoch", next));
    // A waypoint does not cover its block's id.
    let id = (commit.basis() != Basis::Waypoint).then(|| field("block", header.id));
    id.unwrap_or_default()
        + &field("time", block_date(header.timestamp))
        + &size
        + &field("log root", header.root)
        + &next.unwrap_or_default()
        + &field("basis", basis(commit.basis()))
}

/// A member is known by its address where it has one, and otherwise by its key.
pub fn members(members: &[Member]) -> String {
    let has_addresses = members.iter().any(|member| member.address.is_some());
    let name = if has_addresses { "address" } else { "key" };
    let mut table = Table::with_heading(&["member", "power", name]);
    for member in members {
        let name = hex::encode(member.address.as_ref().unwrap_or(&member.key));
        table.row([member.index.to_string(), member.power.to_string(), name]);
    }
    table.render()
}

pub fn blame(conflict: &Conflict, total_power: u64) -> String {
    let culprits = conflict.culprits();
    if !culprits.is_empty() {
        let who = count(culprits.len(), "member");
        let detail = format!("{who}, with power {} of {total_power}", conflict.power());
        return headline(BAD, "To blame", detail) + &members(culprits);
    }
    let missing: Vec<_> = conflict.missing().iter().map(ToString::to_string).collect();
    let remedy = match missing.as_slice() {
        [] => String::new(),
        _ => format!("Naming them takes {}.\n", missing.join(" and ")),
    };
    format!(
        "Over a third of the power is faulty, but these signatures do not show whose.\n{remedy}"
    )
}

pub fn entry(entry: &Entry) -> String {
    entry.transaction().map_or_else(|| entry_bytes(entry.bytes()), transaction)
}

pub fn entry_bytes(bytes: &[u8]) -> String {
    let is_plain = |text: &&str| text.len() <= MAX_BYTES && !text.contains(char::is_control);
    let text = str::from_utf8(bytes).ok().filter(is_plain).filter(|text| !text.is_empty());
    field("entry", long_hex(bytes))
        + &text.map(|it| field("as text", escape(it))).unwrap_or_default()
}

/// A transaction that failed is in the log too, so its status must not be missed.
pub fn transaction(transaction: &Transaction) -> String {
    let status = match transaction.status {
        TransactionStatus::Success => paint(GOOD, "success"),
        TransactionStatus::MoveAbort(code) => {
            paint(BAD, format!("FAILED: move_abort, code {code}"))
        }
        other => paint(BAD, format!("FAILED: {other}")),
    };
    field("transaction", transaction.hash)
        + &field("status", status)
        + &field("gas used", transaction.gas_used)
}

/// What a client trusts and for how long, and its latest commit.
pub fn client(client: &LightClient) -> String {
    let mut text = field("network", client.network());
    text.extend(client.epoch().map(|epoch| field("epoch", epoch)));
    if client.waypoint() != Some(client.trust()) {
        text += &field("trust", client.trust());
    }
    text.extend(client.waypoint().map(|waypoint| field("waypoint", waypoint)));
    let expiry = client.expires_at().map_or("never".into(), date);
    text += &field("expiry", format!("{expiry} (trusting period {})", client.trusting_period()));
    match client.latest() {
        Some(latest) => text + "\n" + &commit(latest),
        None => text + &field("commit", "none yet"),
    }
}
