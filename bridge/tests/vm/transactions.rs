//! Deliveries from simulated Aptos and 0L chains.

use cosmwasm_std::testing::{message_info, mock_dependencies, mock_env};
use cosmwasm_std::{HexBinary, Storage};
use quorate::Network;
use quorate_bridge::msg;
use quorate_fixtures::START;
use quorate_fixtures::diem::moves::{Event, Payload, Script, StructTag, short};
use quorate_fixtures::diem::wire::encode;
use quorate_fixtures::diem::{Detailed, Economy, Status, ValidatorSet, account};
use serde_json::{Value, json};

use crate::freezing::blamed_by_evidence;
use crate::support::bridge::*;
use crate::vault;

pub fn economy(network: Network) -> (Economy, Bridge) {
    let chain = Economy::new(ValidatorSet::new(network, 1, &[1; 4], 1), START, 10);
    let bridge = Bridge::from_ending(network, &encode(chain.newest()), NOW).unwrap();
    (chain, bridge)
}

fn locked() -> StructTag {
    StructTag::new(short(0x42), "vault", "Locked")
}

/// Commits a transaction with this outcome, and returns its proof.
fn emit(chain: &mut Economy, status: Status, events: &[Event]) -> Detailed {
    let index = chain.submit(account("alice"), Payload::Script(Script::default()), status, events);
    let version = chain.close_block();
    chain.transaction_proof(index, version)
}

#[test]
fn a_delivery_brings_the_status_and_every_event() {
    let (mut chain, mut bridge) = economy(Network::Aptos);
    let events = [Event::new(locked(), &7u8), Event::of(short(0xb), 3, locked(), &8u8)];
    let proof = emit(&mut chain, Status::Success, &events);
    let entry = bridge.deliver(&proof.encode()).unwrap();
    let handle = json!({ "account": "0xb", "creation_number": "3", "sequence_number": "0" });
    let expected = json!([
        { "type": "0x42::vault::Locked", "data": "07" },
        { "type": "0x42::vault::Locked", "data": "08", "handle": handle },
    ]);
    assert_eq!((&entry["events"], &entry["transaction"]["status"]), (&expected, &json!("success")));

    // The proof's own ledger info was taken on the way.
    assert_eq!(bridge.latest(), entry["commit"]);
    let asked = json!({ "inclusion": { "proof": base64(&proof.encode()) } });
    assert_eq!(bridge.query(&asked).unwrap(), entry);
    assert_eq!(code(bridge.deliver(&proof.encode())), "already_delivered");

    let failed = bridge.deliver(&emit(&mut chain, Status::OutOfGas, &[]).encode()).unwrap();
    assert!(has(&failed, &json!({ "events": [], "transaction": { "status": "out_of_gas" } })));
}

#[test]
fn nobody_can_use_up_an_index_without_its_events() {
    for network in [Network::Aptos, Network::OpenLibra] {
        let (mut chain, mut bridge) = economy(network);
        let events = [1u8, 2].map(|amount| Event::of(short(0x42), 0, locked(), &amount));
        let whole = emit(&mut chain, Status::Success, &events);
        let with = |events: Option<&[Event]>| {
            Detailed { events: events.map(encode), ..whole.clone() }.encode()
        };
        let swapped = [events[1].clone(), events[0].clone()];
        let spoilt = [None, Some(&[][..]), Some(&events[..1]), Some(&swapped[..])].map(with);

        // First with the proof's own ledger info, and then against a commit that is held.
        for at in [Value::Null, json!({ "epoch": "1", "round": "1" })] {
            for proof in spoilt.iter().chain([&whole.proof]) {
                let asked =
                    json!({ "proof": base64(proof), "index": whole.index.to_string(), "at": at });
                assert_eq!(code(bridge.execute(&json!({ "deliver": asked }))), "not_included");
            }
            bridge.update(&whole.proof).unwrap();
        }
        // Nor does it matter to the receiver whether the relayer brought the transaction's body.
        let bare = Detailed { transaction: None, ..whole.clone() };
        let entry = bridge.clone().deliver(&bare.encode()).unwrap();
        assert_eq!(entry, bridge.deliver(&whole.encode()).unwrap());
        assert_eq!(entry["events"].as_array().unwrap().len(), 2);
    }
}

#[test]
fn the_manuals_receiver_acts_on_its_own_event_and_on_no_look_alike() {
    let (mut chain, mut bridge) = economy(Network::Aptos);
    let mut receive = |sender: &str, status, events: &[Event]| {
        let entry = bridge.deliver(&emit(&mut chain, status, events).encode()).unwrap();
        let msg = serde_json::from_value(json!({ "receive_entry": entry })).unwrap();
        let mut deps = mock_dependencies();
        deps.storage.set(b"bridge", address("bridge").as_bytes());
        let info = message_info(&address(sender), &[]);
        let response = vault::execute(deps.as_mut(), mock_env(), info, msg).ok()?;
        Some(response.attributes.into_iter().map(|pair| pair.value).collect::<Vec<_>>())
    };
    let mut high = [0; 32];
    high[0] = 0x42;
    let events = [
        Event::new(StructTag::new(account("mallory"), "vault", "Locked"), &1u8),
        Event::new(StructTag::new(high, "vault", "Locked"), &2u8),
        Event::new(StructTag::new(short(0x42), "vault", "LockedAgain"), &3u8),
        Event::new(StructTag::new(account("mallory"), "wrap", "Of").of(locked()), &4u8),
        Event::of(account("mallory"), 0, locked(), &5u8),
        Event::new(locked(), &6u8),
    ];
    assert_eq!(receive("bridge", Status::Success, &events).unwrap(), ["06"]);
    assert!(receive("bridge", Status::OutOfGas, &events).unwrap().is_empty());
    assert_eq!(receive("mallory", Status::Success, &events), None);
}

#[test]
fn a_receiver_of_plain_entries_can_read_a_delivery_too() {
    let (mut chain, mut bridge) = economy(Network::Aptos);
    let proof = emit(&mut chain, Status::Success, &[Event::new(locked(), &7u8)]);
    let entry = bridge.deliver(&proof.encode()).unwrap();
    assert_eq!(serde_json::from_value::<msg::Entry>(entry).unwrap().index.u64(), proof.index);
}

#[test]
fn a_delivery_that_shows_a_fork_freezes_and_delivers_nothing() {
    let (mut chain, mut bridge) = economy(Network::Aptos);
    let mut fork = chain.fork("mallory");
    bridge.update(&emit(&mut chain, Status::Success, &[]).proof).unwrap();

    let rival = emit(&mut fork, Status::Success, &[Event::new(locked(), &7u8)]);
    let delivery = json!({ "deliver": { "proof": base64(&rival.encode()) } });
    let response = bridge.execute(&delivery).unwrap();
    assert!(response.messages.is_empty() && bridge.keys("delivered/").is_empty());
    assert_eq!(event(&response, "quorate_freeze")["culprits"], "[0,1,2]");
    assert_eq!(blamed_by_evidence(&mut bridge), [0, 1, 2]);
    assert_eq!(code(bridge.execute(&delivery)), "frozen");
}

#[test]
fn events_of_90_kib_are_delivered() {
    let (mut chain, mut bridge) = economy(Network::Aptos);
    let data = vec![7u8; 90 << 10];
    let proof = emit(&mut chain, Status::Success, &[Event::new(locked(), &data)]);
    let entry = bridge.deliver(&proof.encode()).unwrap();
    assert!(entry["events"][0]["data"] == HexBinary::from(encode(&data)).to_hex());
}
