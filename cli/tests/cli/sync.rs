//! What `sync` and `include --state` keep from one run to the next.

use quorate::limits::PAST_EPOCHS;

use crate::support::{Scratch, trust};

/// The samples, and a state that has taken `bundles`.
fn synced(bundles: &str) -> Scratch {
    let scratch = Scratch::with_samples();
    scratch.json(&format!("sync --state s --trust TRUST --now NOW {bundles}")).exits(0);
    scratch
}

#[test]
fn an_anchor_alone_makes_the_state_and_nothing_shows_it() {
    let scratch = Scratch::with_samples();
    scratch.json("sync --state s commit.cbor").fails(2, "usage", &["--trust"]);
    assert!(!scratch.path("s").exists() && !scratch.path("s.lock").exists());

    let made = scratch.json("sync --state s --trust TRUST --now 1000").exits(0);
    assert!(made.get("commit").unwrap().is_null());
    assert_eq!((&made["trust"], &made["expires_at"]), (&trust().into(), &"1210600".into()));
    assert_eq!(scratch.json("sync --state s --now 1001").exits(0), made);
    assert_eq!(scratch.json("sync --state s --now 1210600").exits(0)["status"], "expired");
}

#[test]
fn progress_before_a_refusal_is_kept() {
    for (file, status, code) in [("epoch-3-commit.cbor", 1, "missing_epoch"), ("absent", 2, "io")] {
        let scratch = Scratch::with_samples();
        let line = format!("sync --state s --trust TRUST --now NOW epoch-1-end.cbor {file}");
        let refused = scratch.json(&line).fails(status, code, &[file]);
        let shown = scratch.json("sync --state s --now NOW").exits(0);
        assert_eq!((&shown["commit"], &shown["epoch"]), (&refused["commit"], &"2".into()));

        let line = "sync --state s --now NOW epoch-2-end.cbor epoch-3-commit.cbor";
        assert_eq!(scratch.json(line).exits(0)["commit"]["epoch"], "3");
    }
}

#[test]
fn a_mistyped_anchor_is_not_pinned() {
    let scratch = Scratch::with_samples();
    let line = format!("sync --state s --now NOW --trust {} commit.cbor", "1".repeat(64));
    scratch.json(&line).fails(1, "untrusted_config", &["commit.cbor"]);
    assert!(!scratch.path("s").exists());
    scratch.json("sync --state s --now NOW --trust TRUST commit.cbor").exits(0);
}

#[test]
fn options_that_disagree_with_the_state_change_nothing() {
    let scratch = synced("commit.cbor");
    let before = scratch.read("s");
    let line = "sync --state s --now NOW --trusting-period none commit-later.cbor";
    scratch.json(&format!("{line} --trust {}", "1".repeat(64))).fails(
        1,
        "untrusted_config",
        &["s: "],
    );
    #[cfg(feature = "ed25519-networks")]
    scratch.json(&format!("{line} --network diem")).fails(2, "usage", &["native", "diem"]);
    assert_eq!(scratch.read("s"), before);
    scratch.json(&format!("{line} --network native --config config.cbor")).exits(0);
}

#[test]
fn the_trusting_period_is_the_stored_one_until_another_is_given() {
    let scratch = synced("--trusting-period 1h commit.cbor");
    let line = "sync --state s --now 1790007200 commit-later.cbor";
    scratch.json(line).fails(1, "expired", &["new anchor"]);
    assert!(scratch.json("sync --state s --trusting-period none").exits(0)["expires_at"].is_null());
    assert_eq!(scratch.json(line).exits(0)["commit"]["round"], "11");
}

#[test]
fn a_forgotten_epoch_is_skipped_unless_nothing_else_is_there() {
    let scratch = Scratch::empty();
    let (trust, names) = scratch.write_epochs(PAST_EPOCHS + 3);
    let line = format!("sync --state s --trust {trust} --now 1790010000 {}", names.join(" "));
    let first = scratch.json(&line).exits(0);
    let again = scratch.json(&line).exits(0);
    assert_eq!(again["commit"], first["commit"]);
    assert_eq!(again["updates"]["skipped"], 3);
    assert_eq!(again["updates"]["known"], PAST_EPOCHS);
    assert!(scratch.run(&line).err.contains("skipped 3 bundles"));
    scratch.json("sync --state s --now 1790010000 1.cbor 2.cbor").fails(
        1,
        "forgotten_epoch",
        &["1.cbor", "older anchor"],
    );
}

#[test]
fn a_conflict_freezes_for_good_and_its_evidence_checks() {
    let scratch = synced("commit.cbor");
    let frozen = scratch.json("sync --state s --now NOW double-vote-b.cbor").exits(3);
    assert_eq!(frozen["culprits"].as_array().unwrap().len(), 2);
    let before = scratch.read("s");
    scratch.json("sync --state s --now NOW commit-later.cbor").fails(3, "frozen", &[]);
    scratch.json("include --state s --now NOW proof.cbor").fails(3, "frozen", &[]);

    for _ in 0..2 {
        let shown = scratch.json("sync --state s --evidence 'the proof'").exits(3);
        let command = shown["evidence"]["command"].as_str().unwrap();
        let checked = scratch.json(command.strip_prefix("quorate ").unwrap()).exits(3);
        for key in ["relation", "kind", "culprits"] {
            assert_eq!((&shown[key], &checked[key]), (&frozen[key], &frozen[key]));
        }
    }
    assert_eq!(scratch.read("s"), before);

    scratch.write("the proof/b.cbor", "other evidence");
    scratch.json("sync --state s --evidence 'the proof'").fails(3, "io", &["b.cbor"]);
    assert_eq!(scratch.read("the proof/b.cbor"), b"other evidence");
}

#[test]
fn include_proves_against_the_state() {
    let scratch = synced("commit.cbor");
    let include = |rest: &str| scratch.json(&format!("include --state s --now NOW {rest}"));
    let round = || scratch.json("sync --state s --now NOW").exits(0)["commit"]["round"].clone();
    let entry = include("proof.cbor").exits(0)["entry"].clone();
    assert_eq!(entry, hex::encode("alice pays bob 4"));
    include("bad-signature.cbor proof.cbor").fails(1, "bad_signature", &["bad-signature.cbor"]);

    // The bundle is kept although the proof is for another.
    include("commit-later.cbor proof.cbor").fails(1, "not_included", &["proof.cbor"]);
    assert_eq!(round(), "11");
    include("proof.cbor").fails(1, "not_included", &["BUNDLE"]);
    assert_eq!(include("commit.cbor proof.cbor").exits(0)["entry"], entry);
    assert_eq!(round(), "11");
    scratch.json("include --state s --now 1800000000 proof-later.cbor").fails(1, "expired", &[]);
}

#[test]
fn include_saves_a_freeze() {
    let scratch = synced("commit.cbor");
    scratch.json("include --state s --now NOW double-vote-b.cbor proof.cbor").fails(
        3,
        "frozen",
        &[],
    );
    assert_eq!(scratch.json("sync --state s").exits(3)["status"], "frozen");
}

#[test]
fn a_run_that_only_fails_keeps_the_stored_period() {
    let scratch = synced("commit.cbor");
    let before = scratch.read("s");
    let failed = scratch.json("sync --state s --now NOW --trusting-period none absent");
    assert_eq!(failed.fails(2, "io", &["absent"])["trusting_period"], "14d");
    assert_eq!(scratch.read("s"), before);
}

#[test]
fn a_config_may_come_apart_from_its_bundles() {
    let scratch = synced("");
    let line = "sync --state s --now NOW commit-no-config.cbor";
    scratch.json(line).fails(1, "missing_config", &[]);
    assert_eq!(
        scratch.json("sync --state s --now NOW --config config.cbor").exits(0)["epoch"],
        "1"
    );
    assert_eq!(scratch.json(line).exits(0)["commit"]["round"], "5");
}

#[test]
fn a_new_client_that_a_hand_over_expires_keeps_it() {
    let scratch = Scratch::with_samples();
    let line = "sync --state s --trust TRUST --now 1800000000 epoch-1-end.cbor epoch-2-end.cbor";
    scratch.json(line).fails(1, "expired", &[]);
    assert_eq!(scratch.json("sync --state s --now NOW").exits(0)["epoch"], "2");
}
