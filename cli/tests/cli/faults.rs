//! Faults that users of light clients have met: each on inputs of our own, and the scripts among the
//! vectors.

use std::fs;
use std::process::Command;

use quorate::Network;
use quorate_fixtures::diem::wire::{Validators, encode};
use quorate_fixtures::diem::{Ledger, ValidatorSet};
use quorate_fixtures::{Chain, Committee, START};
use serde_json::{Value, json};

use crate::support::{BINARY, Run, Scratch, vectors};

const DAY: u64 = 86_400;

#[test]
#[ignore = "needs QUORATE_VECTORS"]
fn every_script_among_the_vectors_passes() {
    let folders = fs::read_dir(vectors().join("faults")).unwrap();
    let scripts = folders.map(|it| it.unwrap().path().join("run.sh")).filter(|it| it.exists());
    let run = |script| Command::new("bash").arg(script).arg(BINARY).output().unwrap().into();
    let (passed, failed): (Vec<_>, _) = scripts.map(run).partition(|it: &Run| it.status == Some(0));
    assert!(!passed.is_empty() && failed.is_empty(), "{failed:#?}");
}

/// A native chain of four equal members, and the start of a line that follows it.
fn native() -> (Scratch, Chain, String) {
    let chain = Chain::new(Committee::new("faults", 1, &[1; 4], 1));
    let line = format!("sync --state s --trust {}", chain.committee().hash());
    (Scratch::empty(), chain, line)
}

#[test]
fn the_anchor_given_again_mends_a_wrong_clock() {
    let (scratch, mut chain, sync) = native();
    scratch.write("fresh", chain.extend(1..=3).bundle().encode());
    for files in ["fresh", ""] {
        let _ = fs::remove_file(scratch.path("s"));
        scratch.json(&format!("{sync} --now {DAY}")).exits(0);
        let phrases = ["expired at 1970-01-16T00:00:00Z", "anchor again"];
        scratch.json("sync --state s --now NOW fresh").fails(1, "expired", &phrases);
        assert_eq!(scratch.json(&format!("{sync} --now NOW {files}")).exits(0)["status"], "active");
        scratch.json("sync --state s --now NOW fresh").exits(0);
    }
    // Once there is a commit, the anchor revives nothing.
    let late = format!("{sync} --now {} fresh", START + 20 * DAY);
    scratch.json(&late).fails(1, "expired", &["recent anchor"]);
}

#[test]
fn an_old_commit_does_not_expire_a_new_client() {
    let (scratch, mut chain, sync) = native();
    scratch.write("old", chain.extend(1..=3).bundle().encode());
    scratch.write("recent", chain.wait(30 * DAY).extend(4..=6).bundle().encode());
    let now = START + 30 * DAY + 60;
    scratch.json(&format!("{sync} --now {now} old")).exits(0);
    let answer = scratch.json(&format!("sync --state s --now {now} recent")).exits(0);
    assert_eq!((&answer["status"], &answer["commit"]["round"]), (&"active".into(), &"4".into()));
}

#[test]
fn a_stale_waypoint_is_refused_and_a_recent_one_is_asked_for() {
    let scratch = Scratch::empty();
    let mut first = Ledger::new(ValidatorSet::new(Network::Diem, 1, &[1], 1));
    let mut ledger = first.hand_over(first.set().next());
    let now = START + 200 * DAY;
    let mut block = ledger.extend([1]).last().clone();
    block.timestamp_usecs = now * 1_000_000;
    scratch.write("ending", encode(ledger.anchor()));
    scratch.write("late", encode(&ledger.set().attest(block, &[0])));
    let line = format!("sync --network diem --state s --trust {} --now {now}", ledger.waypoint());
    let hint = ["waypoint is too old", "a recent one"];
    for files in ["ending late", "--config ending late"] {
        scratch.json(&format!("{line} {files}")).fails(1, "expired", &hint);
        assert!(!scratch.path("s").exists());
    }
}

#[test]
fn an_entry_twenty_epochs_back_is_proven() {
    let (scratch, mut chain, sync) = native();
    let mut names = Vec::new();
    for epoch in 1..=21 {
        let next = chain.hand_over(chain.committee().next());
        scratch.write(&epoch.to_string(), chain.bundle().encode());
        scratch.write(&format!("proof-{epoch}"), chain.proof(0).encode());
        names.push(epoch.to_string());
        chain = next;
    }
    let now = START + DAY;
    scratch.json(&format!("{sync} --now {now} {}", names.join(" "))).exits(0);
    let answer = scratch.json(&format!("include --state s --now {now} 1 proof-1")).exits(0);
    assert_eq!(answer["commit"]["epoch"], "1");
}

/// Writes `early` and `late` of one chain and a `rival` of the first, with their proofs of one index.
fn forked() -> (Scratch, String) {
    let (scratch, mut chain, sync) = native();
    let mut fork = chain.extend(1..=4).fork("rival");
    for (name, chain) in [("early", &mut chain), ("rival", &mut fork)] {
        scratch.write(name, chain.extend(5..=7).bundle_from(5).encode());
        scratch.write(&format!("{name}-proof"), chain.proof(4).encode());
    }
    scratch.write("late", chain.extend(8..=102).bundle_from(100).encode());
    (scratch, format!("{sync} --now 1790000600"))
}

#[test]
fn a_rival_of_an_older_commit_gives_no_second_answer_and_can_be_submitted() {
    let (scratch, sync) = forked();
    scratch.json(&format!("{sync} early late")).exits(0);
    let include = |files| scratch.json(&format!("include --state s --now 1790000600 {files}"));
    include("early early-proof").exits(0);
    include("rival rival-proof").fails(1, "needs_evidence", &["--conflict"]);
    scratch.json(&format!("{sync} rival")).fails(1, "needs_evidence", &["rival: ", "--conflict"]);

    scratch.json(&format!("{sync} --conflict early late")).fails(1, "no_conflict", &[]);
    let line = format!("{sync} --conflict early early-proof");
    scratch.json(&line).fails(1, "malformed", &["early-proof: "]);
    let frozen = scratch.json(&format!("--conflict early rival {sync} --evidence out")).exits(3);
    assert_eq!((&frozen["status"], &frozen["kind"]), (&"frozen".into(), &"double_vote".into()));
    include("early early-proof").fails(3, "frozen", &[]);
}

#[test]
fn a_run_that_holds_both_sides_freezes() {
    let (scratch, sync) = forked();
    let frozen = scratch.json(&format!("{sync} early late rival")).exits(3);
    assert_eq!((&frozen["updates"]["conflict"], frozen.get("error")), (&1.into(), None));
}

#[test]
fn the_culprits_of_every_round_are_named() {
    let (scratch, mut a, _) = native();
    let mut b = a.fork("b");
    scratch.write("config", a.committee().config().encode());
    scratch.write("a", a.signed_by(&[0, 1, 3]).extend(1..=3).bundle().encode());
    b.signed_by(&[0, 2, 3]).extend([1]).signed_by(&[1, 2, 3]).extend(2..=3);
    scratch.write("b", b.bundle().encode());
    let answer = scratch.json("compare --config config a b").exits(3);
    let named = answer["culprits"].as_array().unwrap().iter().map(|it| it["member"].clone());
    assert_eq!(named.collect::<Value>(), json!([0, 1, 3]));
}

#[test]
fn one_odd_member_does_not_stop_the_client() {
    // 2^255 - 19 + 3: a point, with its y not reduced.
    let unreduced = [&[0xf0][..], &[0xff; 30], &[0x7f]].concat();
    for (oddity, power) in [("a shared key", 1), ("no power", 0), ("an odd encoding", 1)] {
        let mut first = Ledger::new(ValidatorSet::new(Network::Diem, 1, &[1], 1));
        let set = ValidatorSet::new(Network::Diem, 2, &[3, 3, 3, power], 2);
        let mut second = first.hand_over(set);
        let mut ending = second.anchor().ledger_info.commit_info.clone();
        let state = ending.next_epoch_state.as_mut().unwrap();
        let Validators::Ed25519 { members, .. } = &mut state.validators else { unreachable!() };
        let shared = members.values().next().unwrap().key.clone();
        let key = &mut members.values_mut().last().unwrap().key;
        match oddity {
            "a shared key" => *key = shared,
            "an odd encoding" => *key = unreduced.clone(),
            _ => {}
        }

        let scratch = Scratch::empty();
        scratch.write("0", encode(first.anchor()));
        scratch.write("1", encode(&first.set().attest(ending, &[0])));
        scratch.write("2", encode(&second.extend([1]).ledger_info(1)));
        let line =
            format!("sync --network diem --state s --now NOW 0 1 2 --trust {}", first.waypoint());
        assert_eq!(scratch.json(&line).exits(0)["commit"]["epoch"], "2", "{oddity}");
    }
}

#[test]
fn a_newer_kind_of_transaction_info_is_said_to_be_newer() {
    let mut ledger = Ledger::new(ValidatorSet::new(Network::Aptos, 1, &[1], 1));
    let proof = ledger.extend([1]).proof(1, 1);
    let mut bytes = encode(&proof);
    bytes[encode(&proof.siblings).len()] = 1;
    let scratch = Scratch::empty();
    scratch.write("genesis", encode(ledger.anchor()));
    scratch.write("newer", bytes);
    for line in ["include --network aptos --config genesis --index 1 newer", "inspect newer"] {
        scratch.json(line).fails(1, "unsupported_version", &["newer: ", "TransactionInfo"]);
    }
}
