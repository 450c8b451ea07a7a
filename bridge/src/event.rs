//! Events for relayers. A chain puts `wasm-` before each name.

use cosmwasm_std::{Addr, Event, HexBinary};
use quorate::{Anchor, Conflict, Entry, Update};

use crate::host::Client;

/// What a bundle did, and where the client now stands.
pub(crate) fn update(update: &Update, client: &Client<'_>) -> Event {
    let mut event = Event::new("quorate_update").add_attribute("outcome", update.as_str());
    if let Some(latest) = client.latest() {
        let header = latest.header();
        event = event
            .add_attribute("epoch", latest.epoch().to_string())
            .add_attribute("round", header.round.to_string())
            .add_attribute("size", header.size.to_string())
            .add_attribute("root", HexBinary::from(header.root.0).to_hex());
    }
    let known = [("trusted_epoch", client.epoch()), ("expires_at", client.expires_at())];
    event.add_attributes(known.into_iter().filter_map(|(key, n)| Some((key, n?.to_string()))))
}

pub(crate) fn freeze(conflict: &Conflict) -> Event {
    let members: Vec<_> = conflict.culprits().iter().map(|m| m.index.to_string()).collect();
    Event::new("quorate_freeze")
        .add_attribute("kind", conflict.kind().as_str())
        .add_attribute("power", conflict.power().to_string())
        // In brackets, because some chains refuse an empty value, which would undo the freeze.
        .add_attribute("culprits", format!("[{}]", members.join(",")))
}

pub(crate) fn delivery(entry: &Entry, receiver: &Addr) -> Event {
    Event::new("quorate_delivery")
        .add_attribute("index", entry.index().to_string())
        .add_attribute("epoch", entry.commit().epoch().to_string())
        .add_attribute("round", entry.commit().header().round.to_string())
        .add_attribute("receiver", receiver)
}

pub(crate) fn recovery(anchor: &Anchor) -> Event {
    Event::new("quorate_recovery").add_attribute("trust", anchor.trust().to_string())
}
