//! What Aptos and 0L v6.9 and v7 really signed.

use std::fs;

use quorate::{Anchor, Network, diem};
use quorate_fixtures::MICROS;
use quorate_fixtures::diem::Detailed;
use serde_json::{Value, json};

use crate::cases::vectors;
use crate::support::bridge::*;
use crate::support::machine::BLS;

fn read(name: &str) -> Vec<u8> {
    fs::read(vectors().join(name)).unwrap()
}

fn waypoints(archive: &str) -> Vec<String> {
    let text = String::from_utf8(read(&format!("networks/{archive}/waypoints.txt"))).unwrap();
    text.lines().map(|line| line.split_once(' ').unwrap().1.into()).collect()
}

/// When the ledger info in `file` was made, in seconds.
fn dated(network: Network, file: &[u8]) -> u64 {
    diem::inspect(network, file).unwrap().claims[0].timestamp / MICROS
}

#[test]
#[ignore = "needs QUORATE_VECTORS"]
fn it_follows_0l_v7_from_genesis_and_proves_its_transactions() {
    let ending = |epoch| read(&format!("networks/0l-v7/epochs/{epoch}.chunk"));
    let start = dated(Network::OpenLibra, &ending(1));
    let mut bridge = Bridge::from_ending(Network::OpenLibra, &ending(0), start).unwrap();
    let waypoints = waypoints("0l-v7");
    assert_eq!(waypoints.len(), 101);
    for (epoch, waypoint) in waypoints.iter().enumerate().skip(1) {
        // The block time keeps up with the chain, so the trusting period is a real one.
        bridge.at(dated(Network::OpenLibra, &ending(epoch)));
        assert_eq!(bridge.update(&ending(epoch)).unwrap(), "epoch_changed");
        assert_eq!(bridge.status()["waypoint"], *waypoint);
    }
    for (epoch, index) in [(90, "29830274"), (95, "31407867"), (100, "33007311")] {
        let proof = read(&format!("networks/0l-v7/proofs/epoch-{epoch}-index-{index}.proof"));
        assert_eq!(bridge.update(&proof).unwrap(), "known");
        let round = diem::inspect(Network::OpenLibra, &proof).unwrap().claims[0].round;
        let at = json!({ "epoch": epoch.to_string(), "round": round.to_string() });
        let asked = json!({ "proof": base64(&proof), "index": index, "at": at });
        let entry = bridge.query(&json!({ "inclusion": asked })).unwrap();
        assert_eq!(entry["transaction"]["status"], "success");
        assert_eq!(code(bridge.execute(&json!({ "deliver": asked }))), "not_included");
    }
}

#[test]
#[ignore = "needs QUORATE_VECTORS"]
fn governance_takes_it_past_0ls_unsigned_rescue() {
    let ending = |epoch| read(&format!("networks/0l-v6.9/epochs/{epoch}.chunk"));
    let [stopped, end] = [7, 10].map(|epoch| dated(Network::OpenLibra, &ending(epoch)));
    let mut bridge = Bridge::from_ending(Network::OpenLibra, &ending(6), stopped).unwrap();
    assert_eq!(bridge.update(&ending(7)).unwrap(), "epoch_changed");
    assert_eq!(code(bridge.update(&ending(8))), "no_quorum");

    let (trust, bundles) = (&waypoints("0l-v6.9")[3], [8, 9, 10].map(|n| base64(&ending(n))));
    let recover = json!({ "trust": trust, "trusting_period": "30d", "bundles": bundles });
    bridge.at(end.max(stopped + 14 * DAY)).sudo(&json!({ "recover": recover })).unwrap();
    assert!(has(&bridge.status(), &json!({ "status": "active", "epoch": "11" })));
}

#[test]
#[ignore = "needs QUORATE_VECTORS"]
fn aptos_changes_epoch_from_a_trusted_state() {
    let [state, commit, change] = ["trusted_state", "ledger_info", "epoch_change_proof"]
        .map(|name| read(&format!("networks/aptos/{name}.bcs")));
    let now = dated(Network::Aptos, &change);
    let mut bridge = Bridge::from_ending(Network::Aptos, &state, now).unwrap();
    assert_eq!(bridge.update(&commit).unwrap(), "advanced");
    assert_eq!(bridge.update(&change).unwrap(), "epoch_changed");
    assert_eq!(bridge.status()["epoch"], "7249");
}

#[test]
#[ignore = "needs QUORATE_VECTORS"]
fn it_delivers_the_events_of_aptos_in_october_2026_once_across_an_expiry() {
    let file = |name: &str| read(&format!("details/aptos-2026-10/{name}"));
    let (ending, proof) = (file("17519.chunk"), file("7480990049.proof"));
    let with = |events: &str| {
        let (proof, events) = (proof.clone(), Some(file(events)));
        Detailed { index: 7_480_990_049, proof, events, ..Detailed::default() }.encode()
    };
    let waypoint = Anchor::new(Network::Aptos, None, Some(&ending)).unwrap().trust().to_string();
    let (mut bridge, now) = (Bridge::blank(&BLS), dated(Network::Aptos, &proof));
    let msg = json!({
        "network": "aptos", "trust": waypoint, "trusting_period": "14d",
        "receiver": address("receiver"), "bundles": [base64(&ending)],
    });
    bridge.at(now).instantiate(&msg).unwrap();
    assert_eq!(bridge.update(&proof).unwrap(), "advanced");
    for spoilt in ["dropped.events", "swapped.events"] {
        assert_eq!(code(bridge.deliver(&with(spoilt))), "not_included");
    }

    let cases: Vec<Value> = serde_json::from_slice(&read("details/cases.json")).unwrap();
    let case = cases.iter().find(|case| case["name"] == "aptos-2026-10-events").unwrap();
    let [first, second] = [0, 1].map(|place| {
        let event = &case["expect"]["events"][place];
        json!({ "type": event["type"], "data": event["data"] })
    });
    let whole = with("7480990049.events");
    let entry = bridge.deliver(&whole).unwrap();
    assert_eq!(entry["events"], json!([first, second]));
    assert!(has(&entry["transaction"], &json!({ "status": "success", "gas_used": "260" })));
    assert_eq!(code(bridge.deliver(&whole)), "already_delivered");

    assert_eq!(code(bridge.at(now + 14 * DAY).deliver(&whole)), "expired");
    let mut recover = json!({ "recover": { "trust": waypoint, "config": base64(&ending) } });
    assert_eq!(code(bridge.sudo(&recover)), "expired");
    recover["recover"]["trusting_period"] = json!("30d");
    bridge.sudo(&recover).unwrap();
    assert_eq!(code(bridge.deliver(&whole)), "already_delivered");
}
