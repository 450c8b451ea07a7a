//! Storage in each format of the client, which every later release must open. Never edit these files.
//!
//! Each holds two bridges' raw storage in base64, each with calls to make on it and what they must give.

use cosmwasm_std::Binary;
use serde_json::{Value, json};

use crate::support::bridge::*;
use crate::support::machine::{BLS, Machine, SHIPPED};

#[test]
fn storage_format_1_still_opens() {
    opens(&SHIPPED, include_str!("storage-1.json"));
    opens(&BLS, include_str!("storage-1.json"));
}

/// One has validator sets that are packed on one another, and the other has been recovered.
#[test]
fn storage_format_2_still_opens() {
    opens(&BLS, include_str!("storage-2.json"));
}

fn opens(machine: &'static Machine, file: &str) {
    let snapshots: [Value; 2] = serde_json::from_str(file).unwrap();
    for snapshot in snapshots {
        let mut bridge = Bridge::blank(machine);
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
