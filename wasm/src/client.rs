//! Calls on a light client. `js/client.ts` makes them.

use alloc::{string::String, vec::Vec};

use quorate::{Error, LightClient};
use wasm_bindgen::prelude::wasm_bindgen;

use crate::reply::reply;
use crate::slots::{ANCHORS, CLIENTS};
use crate::value::Value;

fn on_client<T: Into<Value>>(
    slot: usize,
    work: impl FnOnce(&mut LightClient) -> Result<T, Error>,
) -> Vec<u8> {
    reply(|| Ok(CLIENTS.with(slot, work)?))
}

/// Puts in `slot` a client that starts from the anchor in the slot `anchor`.
#[wasm_bindgen]
pub fn client_new(slot: usize, anchor: usize, period: Option<String>, now: u64) -> Vec<u8> {
    reply(|| {
        let period = period.as_deref().map(str::parse).transpose()?.unwrap_or_default();
        CLIENTS.put(slot, ANCHORS.with(anchor, |anchor| LightClient::new(anchor, period, now)));
        Ok(())
    })
}

/// Puts in `slot` the client that was exported as `state`.
#[wasm_bindgen]
pub fn client_import(slot: usize, state: &[u8]) -> Vec<u8> {
    reply(|| {
        CLIENTS.put(slot, LightClient::import(state)?);
        Ok(())
    })
}

/// The client's state, and what its properties show.
#[wasm_bindgen]
pub fn client_export(slot: usize) -> Vec<u8> {
    on_client(slot, |client| {
        Ok(Value::object()
            .with("network", client.network().as_str())
            .with("latest", client.latest())
            .with("epoch", client.epoch())
            .with("trust", Value::display(&client.trust()))
            .with("waypoint", client.waypoint().map(|waypoint| Value::display(&waypoint)))
            .with("trustingPeriod", Value::display(&client.trusting_period()))
            .with("expiresAt", client.expires_at())
            .with("state", Value::bytes(&client.export())))
    })
}

/// Refuses unless the client came from the anchor in the slot `anchor`.
#[wasm_bindgen]
pub fn client_check_anchor(slot: usize, anchor: usize) -> Vec<u8> {
    on_client(slot, |client| ANCHORS.with(anchor, |anchor| client.check_anchor(anchor)))
}

/// Gives the client its anchor again, from the slot `anchor`.
#[wasm_bindgen]
pub fn client_take_anchor(slot: usize, anchor: usize, now: u64) -> Vec<u8> {
    on_client(slot, |client| ANCHORS.with(anchor, |anchor| client.take_anchor(anchor, now)))
}

/// What `bundle` did to the client.
#[wasm_bindgen]
pub fn client_update(slot: usize, bundle: &[u8], now: u64) -> Vec<u8> {
    on_client(slot, |client| client.update(bundle, now))
}

/// The conflict between `a` and `b`.
#[wasm_bindgen]
pub fn client_submit_evidence(slot: usize, a: &[u8], b: &[u8], now: u64) -> Vec<u8> {
    on_client(slot, |client| Ok(Value::from(&client.submit_evidence(a, b, now)?)))
}

/// The entry that `proof` places in the log of `bundle`, or else of its own or the latest commit.
#[wasm_bindgen]
pub fn client_include(
    slot: usize,
    bundle: Option<Vec<u8>>,
    proof: &[u8],
    index: Option<u64>,
    now: u64,
) -> Vec<u8> {
    on_client(slot, |client| match &bundle {
        Some(bundle) => client.include_in(bundle, proof, index, now),
        None => client.prove(proof, index, now),
    })
}

/// The entry that `proof` places in the log of a commit that the client holds.
#[wasm_bindgen]
pub fn client_include_at(
    slot: usize,
    epoch: u64,
    round: u64,
    proof: &[u8],
    index: Option<u64>,
    now: u64,
) -> Vec<u8> {
    on_client(slot, |client| client.prove_at(epoch, round, proof, index, now))
}

/// The commit of this epoch and round, if the client holds it.
#[wasm_bindgen]
pub fn client_checkpoint(slot: usize, epoch: u64, round: u64) -> Vec<u8> {
    on_client(slot, |client| Ok(Value::from(client.checkpoint(epoch, round)?.as_ref())))
}

/// The name of the client's status.
#[wasm_bindgen]
pub fn client_status(slot: usize, now: u64) -> Vec<u8> {
    on_client(slot, |client| Ok(client.status(now).as_str()))
}

/// What froze the client, if it is frozen.
#[wasm_bindgen]
pub fn client_evidence(slot: usize) -> Vec<u8> {
    on_client(slot, |client| client.evidence())
}

/// Changes how long the client's trust lasts.
#[wasm_bindgen]
pub fn client_set_trusting_period(slot: usize, period: &str) -> Vec<u8> {
    on_client(slot, |client| period.parse().map(|period| client.set_trusting_period(period)))
}
