//! Storage that the first release wrote, which every later one must open. Never edit `storage-1.json`.
//!
//! It holds two bridges' raw storage in base64, each with calls to make on it and what they must give.

use cosmwasm_std::Binary;
use serde_json::{Value, json};

use crate::support::bridge::*;
use crate::support::machine::SHIPPED;

#[test]
fn storage_format_1_still_opens() {
    let snapshots: [Value; 2] = serde_json::from_str(include_str!("storage-1.json")).unwrap();
    for snapshot in snapshots {
        let mut bridge = Bridge::blank(&SHIPPED);
        bridge.at(snapshot["now"].as_u64().unwrap());
        for (key, value) in snapshot["storage"].as_object().unwrap() {
            let value = Binary::from_base64(value.as_str().unwrap()).unwrap();
            bridge.storage.insert(key.clone().into(), value.into());
        }
        for call in snapshot["calls"].as_array().unwrap() {
            let found = match call.get("query") {
                Some(query) => bridge.query(query).unwrap(),
                None => json!(code(bridge.execute(&call["execute"]))),
            };
            assert!(has(&found, &call["gives"]), "{call} gave {found}");
        }
    }
}
