//! Instantiation, and calls that are wrong whatever the chain says.

use cosmwasm_std::coins;
use quorate::ErrorCode;
use quorate_fixtures::{Chain, Committee};
use serde_json::{Value, json};

use crate::support::bridge::*;
use crate::support::machine::SHIPPED;

fn chain() -> Chain {
    Chain::new(Committee::seeded(1, 4)).extend(1..=3).clone()
}

fn with(key: &str, value: Value) -> Outcome<Bridge> {
    let mut msg = settings(&chain());
    msg[key] = value;
    Bridge::new(&msg)
}

#[test]
fn a_new_bridge_says_what_it_trusts() {
    let mut bridge = Bridge::anchored(&chain());
    let expected = json!({
        "status": "active", "network": "native", "epoch": null, "waypoint": null,
        "trust": chain().committee().hash().to_string(), "trusting_period": "14d",
        "expires_at": (NOW + 14 * DAY).to_string(), "receiver": address("receiver"),
    });
    assert_eq!(bridge.status(), expected);
    assert_eq!(bridge.latest(), Value::Null);
    assert_eq!(
        code(bridge.query(&json!({ "inclusion": inclusion(&chain(), 0) }))),
        "unknown_commit"
    );
}

#[test]
fn bad_settings_are_refused() {
    let stranger = base64(&Committee::seeded(2, 4).config().encode());
    for (key, value, expected) in [
        ("trust", Value::Null, "invalid_argument"),
        ("trust", json!("abc"), "invalid_argument"),
        ("network", json!("aptos"), "invalid_argument"),
        ("trusting_period", json!("14"), "invalid_argument"),
        ("trusting_period", json!("0s"), "invalid_argument"),
        ("receiver", json!("nobody"), "invalid_argument"),
        ("config", json!(stranger), "untrusted_config"),
        ("config", json!(""), "malformed"),
        ("bundles", json!([""]), "malformed"),
    ] {
        assert_eq!(code(with(key, value.clone())), expected, "{key}: {value}");
    }
}

#[test]
fn a_misspelt_key_is_refused() {
    assert!(with("reciever", json!("x")).is_err_and(|error| error.contains("`reciever`")));
    let mut delivery = inclusion(&chain(), 0);
    delivery["commit"] = delivery["at"].take();
    let outcome = Bridge::following(&chain()).execute(&json!({ "deliver": delivery }));
    assert!(outcome.is_err_and(|error| error.contains("`commit`")));
}

#[test]
fn first_bundles_are_taken_in_order() {
    let mut first = chain();
    let mut second = first.hand_over(first.committee().next());
    let bundles = [first.bundle(), second.extend(5..=7).bundle()].map(|b| base64(&b.encode()));
    let latest = with("bundles", json!(bundles)).unwrap().latest();
    assert_eq!((&latest["epoch"], &latest["round"]), (&json!("2"), &json!("5")));
}

#[test]
fn no_bridge_is_born_frozen_or_expired() {
    let fork = Chain::new(chain().committee().clone()).fork("mallory").extend(1..=3).bundle();
    let bundles = [chain().bundle(), fork].map(|bundle| base64(&bundle.encode()));
    assert_eq!(code(with("bundles", json!(bundles))), "frozen");

    let (mut msg, mut ended) = (settings(&chain()), chain());
    ended.hand_over(chain().committee().next());
    msg["bundles"] = json!([base64(&ended.bundle().encode())]);
    assert_eq!(code(Bridge::blank(&SHIPPED).at(NOW + 14 * DAY).instantiate(&msg)), "expired");
}

#[test]
fn funds_are_refused() {
    let (mut blank, mut bridge) = (Bridge::blank(&SHIPPED), Bridge::following(&chain()));
    (blank.info.funds, bridge.info.funds) = (coins(1, "stake"), coins(1, "stake"));
    let bundle = chain().bundle().encode();
    assert_eq!(code(blank.instantiate(&settings(&chain()))), "invalid_argument");
    assert_eq!(code(bridge.update(&bundle)), "invalid_argument");
    assert_eq!(code(bridge.submit_evidence(&bundle, &bundle)), "invalid_argument");
    let delivery = json!({ "deliver": inclusion(&chain(), 0) });
    assert_eq!(code(bridge.execute(&delivery)), "invalid_argument");
}

#[test]
fn without_a_receiver_it_proves_and_does_not_deliver() {
    let mut bridge = with("receiver", Value::Null).unwrap();
    bridge.update(&chain().bundle().encode()).unwrap();
    assert_eq!(
        bridge.query(&json!({ "inclusion": inclusion(&chain(), 0) })).unwrap()["index"],
        "0"
    );
    let refusal = code(bridge.execute(&json!({ "deliver": inclusion(&chain(), 0) })));
    assert_eq!(refusal, "no_receiver");
}

#[test]
fn the_bridges_own_codes_are_not_the_verifiers() {
    let mut shared = ErrorCode::ALL.iter().map(|code| code.as_str());
    assert!(!shared.any(|code| ["no_receiver", "already_delivered"].contains(&code)));
}

#[test]
fn the_storage_has_a_version() {
    let mut bridge = Bridge::following(&chain());
    let keys = "client/bundle/1 client/commit/1/1 client/config/1 client/head contract_info receiver version";
    assert_eq!(bridge.keys("").join(" "), keys);

    assert_eq!(bridge.storage.insert(b"version".into(), b"2".into()).unwrap(), b"1");
    assert_eq!(code(bridge.update(&chain().bundle().encode())), "unsupported_version");
    assert_eq!(code(bridge.query(&json!({ "status": {} }))), "unsupported_version");
}
