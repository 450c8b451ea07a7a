//! A new anchor from the chain's governance.

use quorate_fixtures::{Chain, Committee};
use serde_json::{Value, json};

use crate::support::bridge::*;

fn chain() -> Chain {
    Chain::new(Committee::seeded(1, 4)).extend(1..=5).clone()
}

/// The epoch after `chain`'s, with its first commit `days` later.
fn successor(chain: &Chain, days: u64) -> Chain {
    chain.clone().hand_over(chain.committee().next()).wait(days * DAY).extend(1..=3).clone()
}

fn recover(chain: &Chain) -> Value {
    let (trust, bundle) = (chain.committee().hash().to_string(), base64(&chain.bundle().encode()));
    json!({ "recover": { "trust": trust, "bundles": [bundle] } })
}

fn freeze(bridge: &mut Bridge, chain: &Chain) {
    let root = Chain::new(chain.committee().clone());
    let [a, b] = ["a", "b"].map(|name| root.fork(name).extend(1..=3).bundle().encode());
    bridge.submit_evidence(&a, &b).unwrap();
}

#[test]
fn an_expired_bridge_goes_on_with_its_marks_and_its_receiver() {
    let (old, new) = (chain(), successor(&chain(), 20));
    let mut bridge = Bridge::following(&old);
    bridge.deliver(&old.proof(1).encode()).unwrap();
    assert_eq!(bridge.at(NOW + 20 * DAY).status()["status"], "expired");

    let response = bridge.sudo(&recover(&new)).unwrap();
    let trust = new.committee().hash().to_string();
    assert_eq!(event(&response, "quorate_recovery"), json!({ "trust": trust }));
    let expected = json!({
        "status": "active", "epoch": "2", "trusting_period": "14d", "receiver": address("receiver"),
    });
    assert!(has(&bridge.status(), &expected));
    assert_eq!(code(bridge.deliver(&new.proof(1).encode())), "already_delivered");
    assert_eq!(bridge.deliver(&new.proof(0).encode()).unwrap()["index"], "0");
}

#[test]
fn nothing_of_the_losing_fork_outlives_a_recovery() {
    let (winner, root) = (chain(), Chain::new(chain().committee().clone()));
    let loser = root.fork("mallory").extend(1..=4).clone();
    let mut bridge = Bridge::following(&loser);
    assert_eq!(bridge.update(&winner.bundle().encode()).unwrap(), "conflict");

    bridge.sudo(&recover(&winner)).unwrap();
    let asked = inclusion(&loser, 0);
    assert_eq!(code(bridge.execute(&json!({ "deliver": asked }))), "unknown_commit");
    let commit = bridge.query(&json!({ "commit": { "at": asked["at"] } })).unwrap();
    assert_eq!(commit, json!({ "status": "active", "commit": null }));
    assert_eq!(bridge.query(&json!({ "conflict": {} })).unwrap()["conflict"], Value::Null);
    assert_eq!(code(bridge.query(&json!({ "evidence": { "file": "a" } }))), "no_conflict");
    assert_eq!(code(bridge.deliver(&winner.proof(0).encode())), "accepted");
}

#[test]
fn it_can_freeze_and_recover_again() {
    let mut chain = chain();
    let mut bridge = Bridge::following(&chain);
    bridge.deliver(&chain.proof(0).encode()).unwrap();
    for period in ["7d", "none", "12h"] {
        freeze(&mut bridge, &chain);
        assert!(!bridge.culprits().is_empty());

        chain = successor(&chain, 0);
        let mut msg = recover(&chain);
        msg["recover"]["trusting_period"] = json!(period);
        bridge.sudo(&msg).unwrap();
        assert!(has(&bridge.status(), &json!({ "status": "active", "trusting_period": period })));
        assert_eq!(code(bridge.deliver(&chain.proof(0).encode())), "already_delivered");
    }
}

#[test]
fn an_active_bridge_keeps_its_anchor() {
    let mut bridge = Bridge::following(&chain());
    assert_eq!(code(bridge.sudo(&recover(&successor(&chain(), 0)))), "invalid_argument");
}

#[test]
fn no_sender_can_recover_it() {
    let mut bridge = Bridge::following(&chain());
    freeze(&mut bridge, &chain());
    let outcome = bridge.execute(&recover(&successor(&chain(), 0)));
    assert!(outcome.is_err_and(|error| error.contains("unknown variant `recover`")));
}

#[test]
fn a_bad_recovery_leaves_the_freeze_and_its_evidence() {
    let mut bridge = Bridge::following(&chain());
    freeze(&mut bridge, &chain());
    let stranger = Chain::new(Committee::seeded(2, 4)).extend(1..=3).bundle();
    for (key, value, expected) in [
        ("trust", Value::Null, "invalid_argument"),
        ("trusting_period", json!("14"), "invalid_argument"),
        ("bundles", json!([base64(&stranger.encode())]), "untrusted_config"),
    ] {
        let mut msg = recover(&chain());
        msg["recover"][key] = value;
        assert_eq!(code(bridge.sudo(&msg)), expected, "{key}");
    }
    assert!(!bridge.culprits().is_empty());
}
