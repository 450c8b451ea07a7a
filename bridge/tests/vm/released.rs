//! Sends the messages that were written against the release, which are frozen in `compat/`.

use std::fs;

use cosmwasm_std::Response;
use serde_json::{Value, json};

use crate::support::bridge::*;
use crate::support::machine::{BLS, Machine, SHIPPED};

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../compat");

/// Puts an address for `"@receiver"`, and a sample's bytes for any other `"@NAME"`.
fn fill_in(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(fill_in),
        Value::Object(keys) => keys.values_mut().for_each(fill_in),
        Value::String(text) if text == "@receiver" => *text = address("receiver").into(),
        Value::String(text) if text.starts_with('@') => {
            *text = base64(&fs::read(format!("{FOLDER}/samples/{}", &text[1..])).unwrap());
        }
        _ => {}
    }
}

fn effects(response: Response) -> Value {
    let events = response.events.iter().map(|one| (one.ty.clone(), event(&response, &one.ty)));
    let calls = response.messages.first().map(|_| [sent(&response)]);
    json!({ "events": events.collect::<Value>(), "sent": calls })
}

#[test]
fn the_releases_messages_get_the_releases_answers() {
    replay(&SHIPPED);
    replay(&BLS);
}

fn replay(machine: &'static Machine) {
    let mut bridge = Bridge::blank(machine);
    for line in fs::read_to_string(format!("{FOLDER}/contract/messages.jsonl")).unwrap().lines() {
        let mut step: Value = serde_json::from_str(line).unwrap();
        fill_in(&mut step);
        let outcome = if let Some(message) = step.get("instantiate") {
            bridge.storage.clear();
            bridge.instantiate(message).map(effects)
        } else if let Some(message) = step.get("execute") {
            bridge.execute(message).map(effects)
        } else {
            bridge.query(&step["query"])
        };
        let found = outcome.unwrap_or_else(|error| json!({ "error": code_in(&error) }));
        assert!(has(&found, &step["gives"]), "{line} gave {found}");
    }
}
