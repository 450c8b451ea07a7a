//! The files of Diem and its descendants: the samples, and real ones among the vectors.

use std::fs;

use serde_json::Value;

use crate::inputs::gzip;
use crate::support::{Scratch, copy_tree, vectors};

const ARCHIVE: &str = "--trusting-period none --state s";

fn copy_of(folder: &str) -> Scratch {
    let scratch = Scratch::empty();
    copy_tree(&vectors().join("networks").join(folder), &scratch.path(""));
    scratch
}

/// The files in a folder, in the order of a shell's `*`.
fn listing(scratch: &Scratch, folder: &str) -> Vec<String> {
    let entries = fs::read_dir(scratch.path(folder)).unwrap().map(Result::unwrap);
    let mut names: Vec<_> =
        entries.map(|it| format!("{folder}/{}", it.file_name().display())).collect();
    names.sort();
    names
}

fn waypoint(scratch: &Scratch, epoch: u64) -> String {
    let all = String::from_utf8(scratch.read("waypoints.txt")).unwrap();
    all.lines().find_map(|line| line.strip_prefix(&format!("{epoch} "))).unwrap().into()
}

fn sync_all(scratch: &Scratch, network: &str, from: u64) -> String {
    let (trust, files) = (waypoint(scratch, from), listing(scratch, "epochs").join(" "));
    format!("sync --network {network} --trust {trust} {ARCHIVE} {files}")
}

#[test]
fn a_networks_files_are_sorted_and_its_sibling_is_recognised() {
    for (network, sibling) in [("libra", "diem"), ("diem", "libra"), ("open-libra", "aptos")] {
        let scratch = Scratch::with_samples();
        scratch.write("notes", "# Notes");
        let trust = String::from_utf8(scratch.read(&format!("{network}-waypoint.txt"))).unwrap();
        let files = format!("notes {network}-epoch-3.bcs {network}-epochs.chunk");
        let line = format!("sync --trust {trust} {ARCHIVE} --now NOW {files} --network");

        let hint = format!("try --network {network}");
        scratch.json(&format!("{line} {sibling}")).fails(1, "untrusted_config", &[&hint]);
        scratch.json(&format!("{line} {network}")).fails(1, "malformed", &["notes: "]);
        assert_eq!(scratch.json("sync --state s").exits(0)["commit"]["epoch"], "3");
    }
}

#[test]
fn standard_input_is_sorted_with_the_files() {
    let scratch = Scratch::with_samples();
    let line = "sync --network diem --config diem-genesis.bcs --state s --now NOW --json";
    let run =
        scratch.pipe(&scratch.read("diem-epoch-3.bcs"), &format!("{line} - diem-epochs.chunk"));
    assert_eq!(run.exits(0)["commit"]["epoch"], "3");
}

#[test]
fn a_damaged_file_is_named_in_place_of_the_gap_that_it_leaves() {
    let scratch = Scratch::with_samples();
    scratch.write("damaged", &scratch.read("diem-epochs.chunk")[..999]);
    let line = "sync --network diem --config diem-genesis.bcs --state s --now NOW";
    scratch.json(&format!("{line} diem-epoch-3.bcs damaged")).fails(1, "malformed", &["damaged: "]);
}

#[test]
fn the_endings_before_a_refusal_in_one_chunk_are_kept() {
    let scratch = Scratch::with_samples();
    let chunk = ["genesis", "epoch-1-end", "rescue"].map(|name| {
        let ending = scratch.read(&format!("open-libra-{name}.bcs"));
        [&(ending.len() as u32).to_be_bytes(), ending.as_slice()].concat()
    });
    let trust = String::from_utf8(scratch.read("open-libra-waypoint.txt")).unwrap();
    let line = format!("sync --json --network open-libra --trust {trust} {ARCHIVE} --now NOW -");
    let run = scratch.pipe(&gzip(chunk.concat()), &line);
    run.fails(1, "no_quorum", &["standard input", "new waypoint"]);
    assert_eq!(scratch.json("sync --state s").exits(0)["epoch"], "2");
}

#[test]
#[ignore = "needs QUORATE_VECTORS"]
fn the_0l_chains_sync_and_prove_transactions() {
    for (folder, network, first, last) in
        [("0l-v4", "libra", 119, 190), ("0l-v7", "open-libra", 0, 100)]
    {
        let scratch = copy_of(folder);
        let answer = scratch.json(&sync_all(&scratch, network, first)).exits(0);
        assert_eq!(answer["waypoint"], waypoint(&scratch, last));
        assert_eq!(answer["epoch"], (last + 1).to_string());

        for proof in listing(&scratch, "proofs") {
            let parts: Vec<_> = proof.split(['-', '.']).collect();
            let (epoch, index) = (parts[1].parse::<u64>().unwrap(), parts[3]);
            let (trust, before) = (waypoint(&scratch, epoch - 1), epoch - 1);
            let line = format!(
                "include --network {network} --trust {trust} --config epochs/{before}.chunk"
            );
            let proven = scratch.json(&format!("{line} --index {index} {proof}")).exits(0);
            assert_eq!(proven["transaction"]["status"], "success");
            assert_eq!(
                scratch.json(&format!("{line} --index {index} {proof} {proof}")).exits(0),
                proven
            );
            scratch.json(&format!("{line} --index 1 {proof}")).fails(1, "not_included", &[]);
            scratch.json(&format!("{line} {proof}")).fails(2, "invalid_argument", &["--index"]);
            if last - epoch <= 10 {
                let held =
                    scratch.json(&format!("include --state s --index {index} {proof} {proof}"));
                assert_eq!(held.exits(0)["transaction"], proven["transaction"]);
            }
        }
    }
}

#[test]
#[ignore = "needs QUORATE_VECTORS"]
fn an_unsigned_ending_stops_the_client_and_a_new_waypoint_goes_on() {
    let scratch = copy_of("0l-v6.9");
    let stopped = scratch.json(&sync_all(&scratch, "open-libra", 5));
    let stopped = stopped.fails(1, "no_quorum", &["8.chunk", "new waypoint"]);
    assert_eq!(stopped["waypoint"], waypoint(&scratch, 7));
    scratch.json(&sync_all(&scratch, "open-libra", 8)).fails(
        1,
        "untrusted_config",
        &["new --state"],
    );

    fs::remove_file(scratch.path("s")).unwrap();
    let answer = scratch.json(&sync_all(&scratch, "open-libra", 8)).exits(0);
    assert_eq!(answer["waypoint"], waypoint(&scratch, 10));
    assert_eq!(answer["updates"]["skipped"], 3);
}

#[test]
#[ignore = "needs QUORATE_VECTORS"]
fn a_file_that_does_not_decode_is_named_and_costs_no_progress() {
    for (damaged, reached) in [("epochs/0-notes.txt", 190), ("epochs/150.chunk", 149)] {
        let scratch = copy_of("0l-v4");
        let _ = fs::remove_file(scratch.path(damaged));
        scratch.write(damaged, "<html>");
        scratch.json(&sync_all(&scratch, "libra", 119)).fails(1, "malformed", &[damaged, "HTML"]);
        assert_eq!(
            scratch.json("sync --state s").exits(0)["waypoint"],
            waypoint(&scratch, reached)
        );
    }
}

#[test]
#[ignore = "needs QUORATE_VECTORS"]
fn aptos_verifies_from_a_trusted_state() {
    let scratch = copy_of("aptos");
    let anchor = "--network aptos --config trusted_state.bcs";
    let commit = &scratch.json(&format!("verify {anchor} ledger_info.bcs")).exits(0)["commit"];
    assert_eq!((&commit["epoch"], &commit["basis"]), (&"7248".into(), &"ledger_info".into()));
    assert!(scratch.run(&format!("verify {anchor} ledger_info.bcs")).out.contains("signers' word"));

    let line = format!("sync {anchor} {ARCHIVE} epoch_change_proof.bcs ledger_info.bcs");
    let answer = scratch.json(&line).exits(0);
    assert_eq!((&answer["epoch"], &answer["updates"]["advanced"]), (&"7249".into(), &1.into()));
}

#[test]
#[ignore = "needs QUORATE_VECTORS"]
fn diem_chains_give_what_diem_recorded() {
    let all = copy_of("diem");
    for case in listing(&all, ".") {
        let scratch = copy_of(&format!("diem/{case}"));
        let expected: Value = serde_json::from_slice(&scratch.read("expected.json")).unwrap();
        let trust = String::from_utf8(scratch.read("waypoint.txt")).unwrap();
        let anchor = format!("--network diem --trust {} --config epoch.bcs", trust.trim());

        let (a, run) =
            (&expected["files"]["a.bcs"], scratch.json(&format!("verify {anchor} a.bcs")));
        if a["all_verify"] == false {
            run.fails(1, "no_quorum", &[]);
        } else if a["commit_info"].is_null() {
            run.fails(1, "no_commit", &[]);
        } else {
            let commit = &run.exits(0)["commit"];
            assert_eq!(commit["id"], a["commit_info"]["id"]);
            assert_eq!(commit["waypoint"], a["commit_info"]["next_waypoint"]);
        }
        if !scratch.path("b.bcs").exists() {
            continue;
        }
        let faulty = expected["misbehaving"].as_array().unwrap();
        let status = if faulty.is_empty() { 0 } else { 3 };
        let compare = format!("compare {anchor} a.bcs b.bcs");
        let sync = format!("sync {anchor} {ARCHIVE} --evidence out b.bcs a.bcs");
        let evidence = "compare --network diem --config out/config.bcs out/a.bcs out/b.bcs".into();
        for line in [compare, sync].into_iter().chain((status == 3).then_some(evidence)) {
            let answer = scratch.json(&line).exits(status);
            let culprits = answer["culprits"].as_array().into_iter().flatten();
            assert_eq!(culprits.map(|it| it["address"].clone()).collect::<Vec<_>>(), *faulty);
            let text = scratch.run(&line).out;
            assert!(
                faulty.iter().all(|address| text.contains(address.as_str().unwrap())),
                "{text}"
            );
        }
    }
}

#[test]
#[ignore = "needs QUORATE_VECTORS"]
fn the_network_that_fits_is_named() {
    let aptos = copy_of("aptos");
    for (network, code) in
        [("native", "malformed"), ("diem", "malformed"), ("open-libra", "bad_signature")]
    {
        let line = format!("verify --network {network} --config trusted_state.bcs ledger_info.bcs");
        aptos.json(&line).fails(1, code, &["--network aptos"]);
    }
    aptos.json("verify --trust TRUST ledger_info.bcs").fails(
        1,
        "malformed",
        &["open-libra or aptos"],
    );

    // The anchor tells, although this bundle verifies nowhere.
    let diem = copy_of("diem/04-no-commit");
    let trust = String::from_utf8(diem.read("waypoint.txt")).unwrap();
    let line = format!("verify --network libra --trust {trust} --config epoch.bcs a.bcs");
    diem.json(&line).fails(1, "untrusted_config", &["--network diem"]);
    diem.json(&format!("verify --trust {trust} a.bcs")).fails(
        2,
        "invalid_argument",
        &["libra or diem"],
    );

    let v4 = copy_of("0l-v4");
    for (network, status, code) in [
        ("native", 2, "invalid_argument"),
        ("diem", 1, "untrusted_config"),
        ("aptos", 1, "malformed"),
    ] {
        v4.json(&sync_all(&v4, network, 125)).fails(status, code, &["try --network libra"]);
        assert!(!v4.path("s").exists());
    }
}

#[test]
#[ignore = "needs QUORATE_VECTORS"]
fn inspect_tells_the_kinds_apart() {
    let scratch = copy_of("");
    for (file, kind, network) in [
        ("aptos/ledger_info.bcs", "ledger_info", "aptos"),
        ("aptos/trusted_state.bcs", "trusted_state", "aptos"),
        ("aptos/epoch_change_proof.bcs", "epoch_change_proof", "aptos"),
        ("0l-v4/proofs/epoch-125-index-58447742.proof", "transaction_proof", "libra"),
        ("0l-v7/epochs/3.chunk", "backup_chunk", "open-libra"),
        ("diem/01-basic/a.bcs", "quorum_certs", "diem"),
    ] {
        let guessed = scratch.json(&format!("inspect {file}")).exits(0);
        assert_eq!((&guessed["kind"], &guessed["verified"]), (&kind.into(), &false.into()));
        assert!(guessed["networks"].as_array().unwrap().contains(&network.into()));
        assert!(scratch.run(&format!("inspect {file}")).out.starts_with("Unverified: "));
    }
    let v4 = copy_of("0l-v4");
    let told = v4.json("inspect --network libra epochs/119.chunk").exits(0);
    assert_eq!(told["claims"][0]["next"]["waypoint"], waypoint(&v4, 119));
    v4.json("inspect --network aptos epochs/119.chunk").fails(1, "malformed", &["libra or diem"]);
}

/// A list of 31 QCs of epoch 2187 starts with gzip's magic number.
#[test]
#[ignore = "needs QUORATE_VECTORS"]
fn a_binary_file_may_start_like_gzip() {
    let scratch = copy_of("diem/01-basic");
    let three = &scratch.read("a.bcs")[1..];
    let first = (1..three.len())
        .map(|len| &three[..len])
        .find(|qc| quorate::diem::inspect(quorate::Network::Diem, &[&[1], *qc].concat()).is_ok());
    let mut bytes = [&[31][..], &first.unwrap().repeat(31)].concat();
    bytes[1..3].copy_from_slice(&2187u16.to_le_bytes());
    assert_eq!(bytes[..3], gzip("")[..3]);
    assert_eq!(scratch.pipe(&bytes, "inspect --json -").exits(0)["claims"][0]["epoch"], "2187");
}
