//! The Ed25519 Diem family: simulated chains, files signed by Diem's own code, and 0L's main net.

use std::fs;

use quorate::{Anchor, Network};
use quorate_fixtures::MICROS;
use quorate_fixtures::diem::wire::encode;
use quorate_fixtures::diem::{Dialect, Ledger, Status, ValidatorSet};
use serde_json::{Value, json};

use crate::cases::vectors;
use crate::support::bridge::*;
use crate::support::machine::SHIPPED;

fn ledger() -> Ledger {
    Ledger::new(ValidatorSet::new(Network::Diem, 1, &[1; 4], 1))
}

fn waypoint_only(network: &str, waypoint: &str) -> Value {
    let receiver = address("receiver");
    json!({ "network": network, "trust": waypoint, "trusting_period": "14d", "receiver": receiver })
}

pub fn diem_bridge(ledger: &Ledger) -> Bridge {
    let mut msg = waypoint_only("diem", &ledger.waypoint().to_string());
    msg["config"] = json!(base64(&encode(ledger.anchor())));
    Bridge::new(&msg).unwrap()
}

#[test]
fn the_receiver_is_told_how_a_transaction_ended() {
    let mut ledger = ledger();
    let statuses = Status::all(Dialect::of(Network::Diem)).into_iter();
    let executed: Vec<_> = statuses.map(|(status, name)| (ledger.execute(status), name)).collect();
    let mut bridge = diem_bridge(&ledger);
    bridge.update(&encode(&ledger.extend([1]).ledger_info(1))).unwrap();

    for (index, status) in executed {
        let proof = base64(&encode(&ledger.proof(index, 1)));
        let without_index = json!({ "deliver": { "proof": proof } });
        assert_eq!(code(bridge.execute(&without_index)), "invalid_argument");

        let delivery = json!({ "deliver": { "proof": proof, "index": index.to_string() } });
        let hash = ledger.transaction(index).hash().to_string();
        let expected = json!({ "hash": hash, "status": status, "gas_used": index.to_string() });
        let response = bridge.execute(&delivery).unwrap();
        assert_eq!(sent(&response)["receive_entry"]["transaction"], expected);
        assert_eq!(code(bridge.execute(&delivery)), "already_delivered");
    }
}

/// A waypoint leaves the round, the id and the signatures of its ending open to any relayer.
#[test]
fn nothing_that_a_waypoint_leaves_open_is_stored() {
    let mut ledger = ledger();
    let next = ledger.hand_over(ledger.set().next());
    let mut block = next.anchor().ledger_info.commit_info.clone();
    (block.round, block.id) = (99, ledger.last().id.clone());
    let forged = encode(&next.set().attest(block, &[0]));

    let mut honest = diem_bridge(&next);
    let mut bridge = Bridge::new(&waypoint_only("diem", &next.waypoint().to_string())).unwrap();
    assert_eq!(bridge.update(&forged).unwrap(), "epoch_changed");
    assert!(bridge.storage == honest.storage);
    assert_eq!(bridge.latest(), Value::Null);

    assert_eq!(honest.update(&forged).unwrap(), "known");
    assert_eq!(honest.writes, 0);
}

#[test]
fn a_known_ledger_info_writes_nothing_whoever_signed_it() {
    let mut ledger = ledger();
    let mut bridge = diem_bridge(&ledger);
    bridge.update(&encode(&ledger.extend(1..=3).ledger_info(1))).unwrap();
    let resigned = ledger.set().attest(ledger.block(1).clone(), &[1, 2, 3]);
    for bundle in [encode(&resigned), encode(&ledger.proof(0, 1)), encode(&ledger.quorum_certs(0))]
    {
        assert_eq!(bridge.update(&bundle).unwrap(), "known");
        assert_eq!(bridge.writes, 0);
    }
}

#[test]
#[ignore = "needs QUORATE_VECTORS"]
fn it_follows_0l_v4_and_delivers_its_transactions() {
    let directory = vectors().join("networks/0l-v4");
    let read = |name: String| fs::read(directory.join(name)).unwrap();
    let waypoints = fs::read_to_string(directory.join("waypoints.txt")).unwrap();
    let waypoints: Vec<_> = waypoints.lines().map(|line| line.split_once(' ').unwrap()).collect();
    assert_eq!(waypoints.len(), 72);

    let mut bridge = Bridge::blank(&SHIPPED);
    let mut proofs = vec![("180", "72240410"), ("140", "62978149"), ("125", "58447742")];
    let mut deliveries = Vec::new();
    for pair in waypoints.windows(2) {
        let [(before, trusted), (epoch, waypoint)] = pair else { unreachable!() };
        let [config, ending] = [before, epoch].map(|epoch| read(format!("epochs/{epoch}.chunk")));
        let anchor = Anchor::new(Network::Libra, None, Some(&config)).unwrap();
        let header = *anchor.verify(&ending).unwrap().header();
        // The block time keeps up with the chain, so the trusting period is a real one.
        bridge.at(header.timestamp / MICROS);
        if bridge.storage.is_empty() {
            bridge.instantiate(&waypoint_only("libra", trusted)).unwrap();
            assert_eq!(bridge.update(&config).unwrap(), "epoch_changed");
        }
        // A proof carries its own ledger info, from within the epoch.
        if let Some((_, index)) = proofs.pop_if(|(of, _)| of == epoch) {
            let proof = read(format!("proofs/epoch-{epoch}-index-{index}.proof"));
            bridge.update(&proof).unwrap();
            let latest = bridge.latest();
            let at = json!({ "epoch": latest["epoch"], "round": latest["round"] });
            deliveries
                .push(json!({ "deliver": { "proof": base64(&proof), "index": index, "at": at } }));
        }
        bridge.update(&ending).unwrap();
        assert_eq!(bridge.status()["waypoint"], *waypoint);
        assert_eq!(bridge.latest()["root"], header.root.to_string());
    }
    assert_eq!(bridge.status()["epoch"], "191");

    assert_eq!(deliveries.len(), 3);
    for delivery in deliveries {
        let message = sent(&bridge.execute(&delivery).unwrap());
        assert_eq!(message["receive_entry"]["index"], delivery["deliver"]["index"]);
        assert_eq!(code(bridge.execute(&delivery)), "already_delivered");
    }
}

#[test]
#[ignore = "needs QUORATE_VECTORS"]
fn forks_signed_by_diems_own_code_freeze_it() {
    for name in ["08-fork-same-round", "09-fork-cross-round"] {
        let read = |file| fs::read(vectors().join("networks/diem").join(name).join(file)).unwrap();
        let config = base64(&read("epoch.bcs"));
        let msg = json!({ "network": "diem", "config": config, "trusting_period": "none" });
        let mut bridge = Bridge::new(&msg).unwrap();
        assert_eq!(bridge.update(&read("a.bcs")).unwrap(), "advanced");
        assert_eq!(bridge.update(&read("b.bcs")).unwrap(), "conflict");

        let answer = bridge.query(&json!({ "conflict": {} })).unwrap();
        let culprits = answer["conflict"]["culprits"].as_array().unwrap().iter();
        let mut addresses: Vec<_> = culprits.map(|culprit| culprit["address"].as_str()).collect();
        let expected: Value = serde_json::from_slice(&read("expected.json")).unwrap();
        let mut guilty: Vec<_> =
            expected["misbehaving"].as_array().unwrap().iter().map(Value::as_str).collect();
        addresses.sort();
        guilty.sort();
        assert_eq!(addresses, guilty);
    }
}
