//! Balances and resources on simulated Aptos and 0L chains.

use cosmwasm_std::HexBinary;
use quorate::Network;
use quorate_fixtures::diem::moves::{StructTag, primary_store, short};
use quorate_fixtures::diem::state::StateKey;
use quorate_fixtures::diem::wire::encode;
use quorate_fixtures::diem::{Account, Detailed, Economy, account};
use serde_json::{Value, json};

use crate::support::bridge::*;
use crate::transactions::economy;

fn hex(address: Account) -> String {
    format!("0x{}", HexBinary::from(address))
}

/// Closes a block, relays it, and returns its version.
fn relay(chain: &mut Economy, bridge: &mut Bridge) -> u64 {
    let version = chain.close_block();
    bridge.update(&encode(chain.newest())).unwrap();
    version
}

fn balance(owner: &str, proof: &Detailed) -> Value {
    json!({ "balance": { "address": hex(account(owner)), "proof": base64(&proof.encode()) } })
}

fn with(mut query: Value, key: &str, value: Value) -> Value {
    query.as_object_mut().unwrap().values_mut().for_each(|fields| fields[key] = value.clone());
    query
}

#[test]
fn a_balance_is_that_of_the_commit_named() {
    for network in [Network::Aptos, Network::OpenLibra] {
        let (mut chain, mut bridge) = economy(network);
        let [before, after] = [0, 5].map(|amount| {
            if amount > 0 {
                chain.pay(account("alice"), account("carol"), amount);
            }
            let version = relay(&mut chain, &mut bridge);
            balance("carol", &chain.balance_proof(account("carol"), version))
        });
        let expected = json!({ "balance": "5", "commit": bridge.latest() });
        assert_eq!(bridge.query(&after).unwrap(), expected);

        assert_eq!(code(bridge.query(&before)), "not_included");
        let named = with(before, "at", json!({ "epoch": "1", "round": "1" }));
        let expected = json!({ "balance": "0", "commit": { "round": "1" } });
        assert!(has(&bridge.query(&named).unwrap(), &expected));
    }
}

#[test]
fn a_balance_that_is_not_proven_is_no_answer() {
    let (mut chain, mut bridge) = economy(Network::Aptos);
    let version = chain.close_block();
    let proof = chain.balance_proof(account("alice"), version);
    let asked = balance("alice", &proof);
    assert_eq!(code(bridge.query(&asked)), "unknown_commit");
    bridge.update(&proof.encode()).unwrap();
    assert_eq!(bridge.query(&asked).unwrap()["balance"], Economy::GRANT.to_string());

    let mut emptied = proof.clone();
    emptied.state.iter_mut().for_each(|item| item.value = None);
    assert_eq!(code(bridge.query(&balance("alice", &emptied))), "not_included");
    assert_eq!(code(bridge.query(&balance("bob", &proof))), "not_included");
    for (key, value, expected) in [
        ("address", "alice", "invalid_argument"),
        ("asset", "APT", "invalid_argument"),
        ("max_age", "600", "too_old"),
        ("max_age", "3600", "accepted"),
    ] {
        assert_eq!(code(bridge.query(&with(asked.clone(), key, json!(value)))), expected, "{key}");
    }
    assert_eq!(code(bridge.at(NOW + 14 * DAY).query(&asked)), "expired");
}

#[test]
fn another_asset_has_its_own_balance_in_a_member_of_a_group() {
    let (mut chain, mut bridge) = economy(Network::Aptos);
    let (alice, usdc) = (account("alice"), account("usdc"));
    chain.put_store(alice, usdc, 77, None);
    let version = relay(&mut chain, &mut bridge);
    let proof = chain.state_proof(&[Economy::store_key(alice, usdc)], version);
    let asked = with(balance("alice", &proof), "asset", json!(hex(usdc)));
    assert_eq!(bridge.query(&asked).unwrap()["balance"], "77");

    let asked = json!({ "resource": {
        "address": hex(primary_store(alice, usdc)), "proof": base64(&proof.encode()),
        "type": "0x1::fungible_asset::FungibleStore", "group": "0x1::object::ObjectGroup",
    } });
    let store = HexBinary::from(encode(&(usdc, 77u64, false))).to_hex();
    assert_eq!(bridge.query(&asked).unwrap()["value"], store);
}

#[test]
fn a_resource_is_proven_there_or_absent() {
    let (mut chain, mut bridge) = economy(Network::Aptos);
    let key = |name| StateKey::resource(short(0x42), &StructTag::new(short(0x42), "vault", name));
    chain.put(&key("Total"), vec![1, 2, 3]);
    let version = relay(&mut chain, &mut bridge);
    let proof = base64(&chain.state_proof(&[key("Total"), key("Paused")], version).encode());
    let mut value = |tag: &str| {
        let asked = json!({ "resource": { "address": "0x42", "type": tag, "proof": proof } });
        bridge.query(&asked).map(|mut answer| answer["value"].take())
    };
    assert_eq!(value("0x42::vault::Total").unwrap(), "010203");
    assert_eq!(value("0x42::vault::Paused").unwrap(), Value::Null);
    assert_eq!(code(value("0x42::vault::Other")), "not_included");
    assert_eq!(code(value("vault")), "invalid_argument");
}
