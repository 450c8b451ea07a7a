//! The manual's relayer, from a backup on disk to the receiver.

use std::path::Path;
use std::process::Command;
use std::time::UNIX_EPOCH;
use std::{fs, io};

use quorate::Network;
use quorate_fixtures::diem::backup::Backup;
use quorate_fixtures::diem::{Economy, ValidatorSet, account};
use serde_json::{Value, json};

use crate::manual::MANUAL;
use crate::support::bridge::*;
use crate::support::machine::BLS;

/// Ways for a round to go wrong. After the first, `include` still reaches the source.
const SYNC_FAILS: &str = r#"quorate() { [ "$1" != sync ] && command quorate "$@"; }"#;
const SEND_FAILS: &str = "send() { false; }";

/// Runs one round of the loop in `folder`, and returns the messages that it sends.
fn round(folder: &Path, chain: &Economy, index: u64, trouble: &str) -> Vec<Value> {
    Backup::of(chain).write(&folder.join("backup"));
    let script = MANUAL.split("```sh\n").nth(1).unwrap().split("```").next().unwrap();
    let status = Command::new("sh")
        .arg(if trouble.is_empty() { "-ec" } else { "-c" })
        .arg(format!(": >sent; send() {{ cat >>sent; }}\n{trouble}\n{script}"))
        .envs([("WAYPOINT", chain.waypoint().to_string()), ("INDEX", index.to_string())])
        .env("SOURCE", "backup")
        .current_dir(folder)
        .stdout(io::stderr())
        .status();
    assert!(status.unwrap().success() || !trouble.is_empty());
    let sent = fs::read(folder.join("sent")).unwrap();
    serde_json::Deserializer::from_slice(&sent).into_iter().map(Result::unwrap).collect()
}

#[test]
#[ignore = "needs the command on PATH, as scripts/test puts it"]
fn each_round_brings_a_payment_to_the_receiver() {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("relayer");
    let _ = fs::remove_dir_all(&folder);
    // The command reads the real clock.
    let now = UNIX_EPOCH.elapsed().unwrap().as_secs();
    let mut chain = Economy::new(ValidatorSet::new(Network::Aptos, 1, &[1; 4], 1), now - DAY, 0);
    let mut bridge = Bridge::blank(&BLS);
    let msg = json!({
        "network": "aptos", "trust": chain.waypoint().to_string(),
        "trusting_period": "14d", "receiver": address("receiver"),
    });
    bridge.at(now).instantiate(&msg).unwrap();

    for (epoch, trouble) in [("3", None), ("5", Some(SYNC_FAILS)), ("7", Some(SEND_FAILS))] {
        let index = chain.pay(account("alice"), account("bob"), 5);
        chain.end_epoch();
        chain.end_epoch();
        if let Some(trouble) = trouble {
            round(&folder, &chain, index, trouble);
        }
        let messages = round(&folder, &chain, index, "");
        let responses: Vec<_> = messages.iter().map(|msg| bridge.execute(msg).unwrap()).collect();
        let events = json!([
            { "type": "0x1::fungible_asset::Withdraw" }, { "type": "0x1::fungible_asset::Deposit" },
        ]);
        let expected = json!({ "receive_entry": { "index": index.to_string(), "events": events } });
        assert!(has(&sent(responses.last().unwrap()), &expected));
        assert_eq!(bridge.status()["epoch"], epoch);

        let idle = round(&folder, &chain, index, "");
        assert!(idle.iter().all(|msg| msg["update"].is_null()), "nothing is relayed twice");
    }
}
