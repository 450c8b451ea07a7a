//! Calls on an anchor. `js/anchor.ts` makes them.

use alloc::{string::String, vec::Vec};

use quorate::{Anchor, Side};
use wasm_bindgen::prelude::wasm_bindgen;

use crate::reply::{Refusal, reply};
use crate::slots::ANCHORS;
use crate::value::Value;

/// Puts an anchor in `slot`.
#[wasm_bindgen]
pub fn anchor_new(
    slot: usize,
    network: &str,
    trust: Option<String>,
    config: Option<Vec<u8>>,
) -> Vec<u8> {
    reply(|| {
        let trust = trust.as_deref().map(str::parse).transpose()?;
        ANCHORS.put(slot, Anchor::new(network.parse()?, trust, config.as_deref())?);
        Ok(())
    })
}

/// The validator set of an anchor that was made with a config.
#[wasm_bindgen]
pub fn anchor_epoch(slot: usize) -> Vec<u8> {
    reply(|| Ok(ANCHORS.with(slot, |anchor| Value::from(anchor.epoch()))))
}

/// The commit of `bundle`.
#[wasm_bindgen]
pub fn anchor_verify(slot: usize, bundle: &[u8]) -> Vec<u8> {
    reply(|| Ok(Value::from(&ANCHORS.with(slot, |anchor| anchor.verify(bundle))?)))
}

/// The relation of two commits, with both.
#[wasm_bindgen]
pub fn anchor_compare(slot: usize, a: &[u8], b: &[u8]) -> Vec<u8> {
    reply(|| {
        let (a, b) = ANCHORS.with(slot, |anchor| anchor.verify_both(a, b));
        let a = a.map_err(|error| Refusal { error, side: Some(Side::A) })?;
        let b = b.map_err(|error| Refusal { error, side: Some(Side::B) })?;
        Ok(Value::from(&a.compare(&b)?).with("a", &a).with("b", &b))
    })
}

/// The entry that `proof` places in the log that `bundle` commits.
#[wasm_bindgen]
pub fn anchor_include(slot: usize, bundle: &[u8], proof: &[u8], index: Option<u64>) -> Vec<u8> {
    reply(|| Ok(ANCHORS.with(slot, |anchor| anchor.verify(bundle))?.include(proof, index)?))
}
