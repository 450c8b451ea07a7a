//! Calls on a light client. `js/client.ts` makes them.

use alloc::{string::String, vec::Vec};

use quorate::{LightClient, Update};
use wasm_bindgen::prelude::wasm_bindgen;

use crate::reply::{self, Refusal, Reply};
use crate::slots::{ANCHORS, CLIENTS};

fn on_client(
    slot: usize,
    work: impl Fn(&mut LightClient, &mut Reply) -> Result<(), Refusal>,
) -> Vec<u8> {
    reply::with(|out| CLIENTS.with(slot, |client| work(client, out)))
}

/// Puts in `slot` a client that starts from the anchor in the slot `anchor`.
#[wasm_bindgen]
pub fn client_new(slot: usize, anchor: usize, period: Option<String>, now: u64) -> Vec<u8> {
    reply::with(|_| {
        let period = period.as_deref().map(str::parse).transpose()?.unwrap_or_default();
        CLIENTS.put(slot, ANCHORS.with(anchor, |anchor| LightClient::new(anchor, period, now)));
        Ok(())
    })
}

/// Puts in `slot` the client that was exported as `state`.
#[wasm_bindgen]
pub fn client_import(slot: usize, state: &[u8]) -> Vec<u8> {
    reply::with(|_| {
        CLIENTS.put(slot, LightClient::import(state)?);
        Ok(())
    })
}

/// The client's state, then what its properties show.
#[wasm_bindgen]
pub fn client_export(slot: usize) -> Vec<u8> {
    on_client(slot, |client, out| {
        out.bytes(&client.export());
        out.text(client.network().as_str());
        out.optional(client.latest(), Reply::checkpoint);
        out.optional(client.epoch(), Reply::number);
        out.display(&client.trust());
        out.optional(client.waypoint(), |out, waypoint| out.display(&waypoint));
        out.display(&client.trusting_period());
        out.optional(client.expires_at(), Reply::number);
        Ok(())
    })
}

/// Refuses unless the client came from the anchor in the slot `anchor`.
#[wasm_bindgen]
pub fn client_check_anchor(slot: usize, anchor: usize) -> Vec<u8> {
    on_client(slot, |client, _| Ok(ANCHORS.with(anchor, |anchor| client.check_anchor(anchor))?))
}

/// The name of the outcome, then the conflict if it is one.
#[wasm_bindgen]
pub fn client_update(slot: usize, bundle: &[u8], now: u64) -> Vec<u8> {
    on_client(slot, |client, out| {
        let update = client.update(bundle, now)?;
        out.text(update.as_str());
        if let Update::Conflict(conflict) = &update {
            out.conflict(conflict);
        }
        Ok(())
    })
}

/// The conflict between `a` and `b`.
#[wasm_bindgen]
pub fn client_submit_evidence(slot: usize, a: &[u8], b: &[u8], now: u64) -> Vec<u8> {
    on_client(slot, |client, out| {
        out.conflict(&client.submit_evidence(a, b, now)?);
        Ok(())
    })
}

/// The entry that `proof` places in the log of `bundle`, or else of the latest commit.
#[wasm_bindgen]
pub fn client_include(
    slot: usize,
    bundle: Option<Vec<u8>>,
    proof: &[u8],
    index: Option<u64>,
    now: u64,
) -> Vec<u8> {
    on_client(slot, |client, out| {
        out.entry(&match &bundle {
            Some(bundle) => client.include_in(bundle, proof, index, now),
            None => client.include(proof, index, now),
        }?);
        Ok(())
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
    on_client(slot, |client, out| {
        out.entry(&client.include_at(epoch, round, proof, index, now)?);
        Ok(())
    })
}

/// The commit of this epoch and round, if the client holds it.
#[wasm_bindgen]
pub fn client_checkpoint(slot: usize, epoch: u64, round: u64) -> Vec<u8> {
    on_client(slot, |client, out| {
        out.optional(client.checkpoint(epoch, round)?.as_ref(), Reply::checkpoint);
        Ok(())
    })
}

/// The name of the client's status.
#[wasm_bindgen]
pub fn client_status(slot: usize, now: u64) -> Vec<u8> {
    on_client(slot, |client, out| {
        out.text(client.status(now).as_str());
        Ok(())
    })
}

/// What froze the client, if it is frozen.
#[wasm_bindgen]
pub fn client_evidence(slot: usize) -> Vec<u8> {
    on_client(slot, |client, out| {
        out.optional(client.evidence()?.as_ref(), |out, evidence| {
            out.conflict(&evidence.conflict);
            out.bytes(&evidence.a);
            out.bytes(&evidence.b);
            out.anchor(&evidence.epoch);
        });
        Ok(())
    })
}

/// Changes how long the client's trust lasts.
#[wasm_bindgen]
pub fn client_set_trusting_period(slot: usize, period: &str) -> Vec<u8> {
    on_client(slot, |client, _| {
        client.set_trusting_period(period.parse()?);
        Ok(())
    })
}
