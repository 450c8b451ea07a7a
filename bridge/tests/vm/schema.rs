//! `schema/` is what the message types say. `UPDATE_SCHEMA=1` writes it anew.

use std::path::Path;
use std::{env, fs};

use cosmwasm_schema::{generate_api, schema_for};
use quorate_bridge::msg::{ExecuteMsg, InstantiateMsg, QueryMsg, ReceiverMsg, SudoMsg, bls};
use serde_json::Value;

#[test]
fn the_schemas_are_current() {
    let api = generate_api! {
        instantiate: InstantiateMsg, execute: ExecuteMsg, query: QueryMsg, sudo: SudoMsg,
    };
    let bls_api = generate_api! {
        name: "quorate-bridge-bls",
        instantiate: InstantiateMsg, execute: ExecuteMsg, query: bls::QueryMsg, sudo: SudoMsg,
    };
    let [receiver, bls_receiver] = [schema_for!(ReceiverMsg), schema_for!(bls::ReceiverMsg)];
    for (name, text) in [
        ("quorate-bridge.json", api.render().to_string().unwrap()),
        ("quorate-bridge-bls.json", bls_api.render().to_string().unwrap()),
        ("receiver.json", serde_json::to_string_pretty(&receiver).unwrap()),
        ("receiver-bls.json", serde_json::to_string_pretty(&bls_receiver).unwrap()),
    ] {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("schema").join(name);
        if env::var_os("UPDATE_SCHEMA").is_some() {
            fs::write(&path, format!("{text}\n")).unwrap();
        }
        let parse = |text: &str| serde_json::from_str::<Value>(text).unwrap();
        let is_current = parse(&fs::read_to_string(path).unwrap()) == parse(&text);
        assert!(is_current, "{name} is stale: run this test with UPDATE_SCHEMA=1");
    }
}
