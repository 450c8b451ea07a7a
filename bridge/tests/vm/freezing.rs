//! Conflicts, and what is left on record.

use cosmwasm_std::HexBinary;
use quorate::{Anchor, Network, Relation};
use quorate_fixtures::{Chain, Committee};
use serde_json::{Value, json};

use crate::support::bridge::*;

/// Two chains that part at genesis, at `round` on the second. Members 1 and 2 sign both.
fn fork(round: u64) -> (Chain, Chain) {
    let mut a = Chain::new(Committee::new("demo", 1, &[1; 4], 1));
    let mut b = a.fork("mallory");
    a.signed_by(&[0, 1, 2]).extend(1..=3);
    b.signed_by(&[1, 2, 3]).extend(round..round + 3);
    (a, b)
}

/// Checks the bridge's evidence as a third party would, and returns whom it blames.
pub fn blamed_by_evidence(bridge: &mut Bridge) -> Vec<usize> {
    let network: Network = bridge.status()["network"].as_str().unwrap().parse().unwrap();
    let page = bridge.query(&json!({ "evidence": { "file": "config" } })).unwrap();
    let trust = page["trust"].as_str().unwrap().parse().unwrap();
    let anchor = Anchor::new(network, Some(trust), Some(&bridge.evidence("config"))).unwrap();
    let [a, b] = ["a", "b"].map(|file| anchor.verify(&bridge.evidence(file)).unwrap());
    assert_eq!(page["epoch"], a.epoch().number().to_string());
    let Ok(Relation::Conflict(conflict)) = a.compare(&b) else { panic!("no conflict") };
    conflict.culprits().iter().map(|member| member.index).collect()
}

#[test]
fn a_conflicting_update_succeeds_and_freezes() {
    let (a, b) = fork(1);
    let mut bridge = Bridge::following(&a);
    let relay = json!({ "update": { "bundle": base64(&b.bundle().encode()) } });
    let response = bridge.execute(&relay).unwrap();
    assert_eq!(event(&response, "quorate_update")["outcome"], "conflict");
    let expected = json!({ "kind": "double_vote", "power": "2", "culprits": "[1,2]" });
    assert_eq!(event(&response, "quorate_freeze"), expected);

    let culprit = |member: usize| {
        let key = HexBinary::from(a.committee().config().validators[member].key);
        json!({ "member": member, "key": key, "power": "1" })
    };
    let answer = bridge.query(&json!({ "conflict": {} })).unwrap();
    assert_eq!(answer["conflict"]["culprits"], json!([culprit(1), culprit(2)]));
    assert_eq!(blamed_by_evidence(&mut bridge), [1, 2]);
}

#[test]
fn a_freeze_is_for_good() {
    let (a, b) = fork(1);
    let (first, second) = (a.bundle().encode(), b.bundle().encode());
    let mut bridge = Bridge::following(&a);
    bridge.submit_evidence(&first, &second).unwrap();

    for now in [NOW, NOW + 100 * DAY] {
        assert_eq!(bridge.at(now).status()["status"], "frozen");
        assert_eq!(bridge.query(&json!({ "commit": {} })).unwrap()["status"], "frozen");
        assert_eq!(code(bridge.update(&a.clone().extend(4..=6).bundle().encode())), "frozen");
        assert_eq!(code(bridge.submit_evidence(&second, &first)), "frozen");
        assert_eq!(code(bridge.execute(&json!({ "deliver": inclusion(&a, 0) }))), "frozen");
        assert_eq!(code(bridge.query(&json!({ "inclusion": inclusion(&a, 0) }))), "frozen");
        assert_eq!(bridge.culprits(), [1, 2]);
    }
}

#[test]
fn evidence_of_an_ended_epoch_freezes() {
    let (a, b) = fork(4);
    let (mut bridge, mut ended) = (Bridge::following(&a), a.clone());
    let mut next = ended.hand_over(a.committee().next());
    bridge.update(&ended.bundle().encode()).unwrap();
    bridge.update(&next.extend(1..=3).bundle().encode()).unwrap();

    let response = bridge.submit_evidence(&a.bundle().encode(), &b.bundle().encode()).unwrap();
    assert_eq!(event(&response, "quorate_freeze")["kind"], "broken_lock");
    assert_eq!((bridge.culprits(), blamed_by_evidence(&mut bridge)), (vec![1, 2], vec![1, 2]));
}

#[test]
fn a_conflict_that_names_nobody_freezes_too() {
    let (a, b) = fork(4);
    let mut bridge = Bridge::anchored(&a);
    let [a, b] = [a, b].map(|chain| chain.bundle().compact().encode());
    let response = bridge.submit_evidence(&a, &b).unwrap();
    assert_eq!(event(&response, "quorate_freeze")["culprits"], "[]");
    let conflict = &bridge.query(&json!({ "conflict": {} })).unwrap()["conflict"];
    assert_eq!(conflict["missing"], json!([{ "side": "b", "record": "qc", "round": "4" }]));
    assert_eq!(bridge.status()["status"], "frozen");
}

#[test]
fn a_minority_cannot_freeze() {
    let (a, _) = fork(1);
    let mut minority = Chain::new(a.committee().clone()).fork("mallory");
    let forged = minority.signed_by(&[1, 2]).extend(1..=3).bundle().encode();
    let (mut bridge, honest) = (Bridge::following(&a), a.bundle().encode());
    assert_eq!(code(bridge.update(&forged)), "no_quorum");
    assert_eq!(code(bridge.submit_evidence(&honest, &forged)), "no_quorum");
    assert_eq!(code(bridge.submit_evidence(&honest, &honest)), "no_conflict");

    assert_eq!(bridge.query(&json!({ "conflict": {} })).unwrap()["conflict"], Value::Null);
    assert_eq!(code(bridge.query(&json!({ "evidence": { "file": "a" } }))), "no_conflict");
}
