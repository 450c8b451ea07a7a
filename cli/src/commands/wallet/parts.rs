//! What a detailed proof holds besides its plain proof. None of it is verified.

use quorate::wallet::unverified::{DetailedProof, StateItem};
use serde_json::{Value, json};

use crate::output::Report;
use crate::output::text::{count, field, long_hex};

/// Adds them to `report`, if `bytes` is a detailed proof.
pub fn show_parts(bytes: &[u8], report: &mut Report) {
    let Ok(proof) = DetailedProof::decode(bytes) else { return };
    let item = |item: &StateItem| json!({ "key": hex::encode(&item.key), "value": item.value.as_ref().map(hex::encode) });
    let parts = json!({
        "transaction": proof.transaction.as_ref().map(hex::encode),
        "events": proof.events.as_ref().map(hex::encode),
        "state": proof.state.iter().map(item).collect::<Value>(),
    });

    let size = |part: &Option<Vec<u8>>, lacking: &str| {
        part.as_ref().map_or(lacking.into(), |bytes| count(bytes.len(), "byte"))
    };
    let mut text = field("index", proof.index)
        + &field("body", size(&proof.transaction, "left out"))
        + &field("events", size(&proof.events, "left out"));
    for item in &proof.state {
        text += &field("state key", long_hex(&item.key));
        text += &field("  value", size(&item.value, "said to be absent"));
    }
    report.add(json!({ "index": proof.index.to_string(), "parts": parts }), &(text + "\n"));
}
