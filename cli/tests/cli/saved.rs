//! A node's replies and a backup's files, as people have them.

use std::fs;

use quorate::Network;
use quorate_fixtures::diem::wire::{SignedLedgerInfo, chunk, encode, epoch_change_proof};
use quorate_fixtures::diem::{Ledger, ValidatorSet};
use serde_json::{Value, json};

use crate::inputs::{gzip, utf16};
use crate::support::Scratch;

/// A chain that is at round 2 of epoch 3.
struct Story {
    scratch: Scratch,
    endings: Vec<SignedLedgerInfo>,
    waypoints: Vec<String>,
    ledger: Ledger,
}

impl Story {
    fn new() -> Self {
        let mut ledger = Ledger::new(ValidatorSet::new(Network::Diem, 1, &[1], 1));
        let mut endings = vec![ledger.anchor().clone()];
        let mut waypoints = vec![ledger.waypoint().to_string()];
        for _ in 0..2 {
            ledger = ledger.hand_over(ledger.set().next());
            endings.push(ledger.anchor().clone());
            waypoints.push(ledger.waypoint().to_string());
        }
        ledger.extend(1..=2);
        Self { scratch: Scratch::empty(), endings, waypoints, ledger }
    }

    fn anchor(&self, epoch: usize) -> String {
        format!("--network diem --trust {}", self.waypoints[epoch])
    }

    /// The line that starts a new state from genesis.
    fn sync(&self, files: &str) -> String {
        let _ = fs::remove_file(self.scratch.path("s"));
        format!("sync --state s --now NOW {} {files}", self.anchor(0))
    }

    /// The result of `get_state_proof` for a client that lacks the endings from that of `epoch`.
    fn result(&self, epoch: usize, round: u64) -> Value {
        json!({
            "ledger_info_with_signatures": hex::encode(encode(&self.ledger.ledger_info(round))),
            "epoch_change_proof": hex::encode(epoch_change_proof(&self.endings[epoch..])),
            "ledger_consistency_proof": "00",
        })
    }

    /// A folder for each ending, and those of other kinds of backup. Returns every file's name.
    fn write_backup(&self, pack: fn(Vec<u8>) -> Vec<u8>, has_metadata: bool) -> Vec<String> {
        let mut names = Vec::new();
        let mut write = |name: &str, bytes: Vec<u8>| {
            let name = format!("backup/{name}");
            fs::create_dir_all(self.scratch.path(&name).parent().unwrap()).unwrap();
            self.scratch.write(&name, pack(bytes));
            names.push(name);
        };
        for (n, ending) in self.endings.iter().enumerate().rev() {
            let (file, manifest) = (format!("epoch_ending_{n}-.ab/{n}-.chunk"), manifest_of(n));
            write(&file, chunk(std::slice::from_ref(ending)));
            write(&manifest, endings_manifest(n, &file).to_string().into());
            if has_metadata {
                let version = ending.ledger_info.commit_info.version;
                let entry = json!({ "EpochEndingBackup": {
                    "first_epoch": n, "last_epoch": n, "first_version": version,
                    "last_version": version, "manifest": manifest,
                }});
                write(&format!("metadata/epoch_ending_{n}-{n}.meta"), entry.to_string().into());
            }
        }
        let chunks = json!([{
            "first_version": 0, "last_version": 1,
            "transactions": "transaction_0-.cd/0-.chunk", "proof": "transaction_0-.cd/0-1.proof",
        }]);
        let manifest = json!({ "first_version": 0, "last_version": 1, "chunks": chunks });
        write("transaction_0-.cd/transaction.manifest", manifest.to_string().into());
        write("transaction_0-.cd/0-.chunk", vec![0xfe; 100]);
        write("transaction_0-.cd/0-1.proof", vec![0xfd; 100]);
        let manifest = json!({ "version": 1, "chunks": [{ "blobs": "state_ver_1.ef/0-.chunk" }] });
        write("state_ver_1.ef/state.manifest", manifest.to_string().into());
        write("state_ver_1.ef/0-.chunk", vec![0xfc; 100]);
        write("state_ver_1.ef/state.proof", encode(&self.ledger.proof(1, 2)));
        if has_metadata {
            write("metadata/identity.meta", br#"{"Identity":{"id":"00"}}"#.into());
        }
        names
    }
}

fn manifest_of(epoch: usize) -> String {
    format!("epoch_ending_{epoch}-.ab/epoch_ending.manifest")
}

fn endings_manifest(epoch: usize, file: &str) -> Value {
    let chunks = json!([{ "first_epoch": epoch, "last_epoch": epoch, "ledger_infos": file }]);
    json!({ "first_epoch": epoch, "last_epoch": epoch, "waypoints": [], "chunks": chunks })
}

fn envelope(result: &Value) -> Value {
    json!({ "jsonrpc": "2.0", "id": 1, "diem_chain_id": 4, "result": result })
}

#[test]
fn a_reply_is_read_however_it_was_saved() {
    let story = Story::new();
    let result = story.result(0, 2);
    let whole = envelope(&result);
    let forms: [(&str, Vec<u8>); 9] = [
        ("whole", whole.to_string().into()),
        ("its result alone", format!("{result:#}\n").into()),
        ("in a batch", json!([envelope(&json!([1, 2])), whole]).to_string().into()),
        ("after another", format!("{}\n{whole}\n", envelope(&story.result(3, 1))).into()),
        ("with a header", format!("HTTP/1.1 200 OK\r\nage: 0\r\n\r\n{whole}").into()),
        ("by PowerShell", utf16(&format!("\u{feff}{whole:#}\r\n"), u16::to_le_bytes)),
        ("from a page", format!("```json\n{whole:#}\n```\n").into()),
        ("gzipped", gzip(whole.to_string())),
        ("early Libra's", whole.to_string().replace("epoch_change", "validator_change").into()),
    ];
    for (name, bytes) in forms {
        let answer = story.scratch.pipe(&bytes, &story.sync("--json -")).exits(0);
        let commit = &answer["commit"];
        assert_eq!((&commit["epoch"], &commit["round"]), (&"3".into(), &"2".into()), "{name}");
    }
}

#[test]
fn a_poll_within_one_epoch_has_no_endings() {
    let story = Story::new();
    let scratch = &story.scratch;
    scratch.write("first", story.result(0, 1).to_string());
    let poll = story.result(3, 2);
    scratch.write("poll", envelope(&poll).to_string());
    scratch.write("endings", poll["epoch_change_proof"].to_string());
    scratch.write("info", poll["ledger_info_with_signatures"].to_string());
    for files in ["poll", "endings info"] {
        scratch.json(&story.sync("first")).exits(0);
        let answer = scratch.json(&format!("sync --state s --now NOW {files}")).exits(0);
        assert_eq!(answer["commit"]["round"], "2");
    }
}

#[test]
fn every_command_takes_a_reply() {
    let story = Story::new();
    let scratch = &story.scratch;
    scratch.write("reply", envelope(&story.result(0, 2)).to_string());
    scratch.write("poll", envelope(&story.result(3, 1)).to_string());
    scratch.write("proof", encode(&story.ledger.proof(1, 2)));
    let anchor = story.anchor(2);

    for (files, round) in [("reply", "2"), ("--config reply poll", "1")] {
        let answer = scratch.json(&format!("verify {anchor} {files}")).exits(0);
        assert_eq!(answer["commit"]["round"], round);
    }
    let line = format!("verify {} reply", story.anchor(0));
    scratch.json(&line).fails(1, "untrusted_config", &["quorate sync"]);
    scratch.json(&format!("compare {anchor} reply poll")).exits(0);
    scratch.json(&format!("include {anchor} --index 1 reply proof")).exits(0);
    scratch.json(&story.sync("")).exits(0);
    scratch.json("include --state s --now NOW --index 1 reply proof").exits(0);
    // The endings before a client's anchor are passed over.
    scratch.json(&format!("sync --state late --now NOW {anchor} reply")).exits(0);
    scratch.json("include --state late --now NOW --index 1 reply proof").exits(0);

    let shown = scratch.json("inspect reply").exits(0);
    assert_eq!(shown["kind"], "state_proof");
    let epochs = shown["claims"].as_array().unwrap().iter().map(|it| it["epoch"].clone());
    assert_eq!(epochs.collect::<Value>(), json!(["0", "1", "2", "3"]));
}

#[test]
fn a_bad_reply_is_told_what_is_wrong() {
    let story = Story::new();
    let whole = envelope(&story.result(0, 2)).to_string();
    let refused = json!({ "id": 1, "error": { "code": -32602, "message": "no such version" } });
    for (bytes, phrase) in [
        (refused.to_string(), "no such version"),
        (whole[..whole.len() - 40].to_owned(), "JSON is damaged"),
        (whole.replace("change_proof\":\"", "change_proof\":\"z"), "epoch_change_proof is not hex"),
        (whole[..whole.find("ledger_info_with").unwrap()].to_owned(), "JSON is damaged"),
        ("{ \"version\": ".to_owned(), "looks like JSON"),
        (envelope(&json!({ "version": 1 })).to_string(), "looks like JSON"),
    ] {
        story.scratch.write("reply", bytes);
        story.scratch.json(&story.sync("reply")).fails(1, "malformed", &["reply: ", phrase]);
    }
}

#[test]
fn a_backup_is_followed_however_it_is_named() {
    for (pack, has_metadata) in [(gzip as fn(_) -> _, true), (|bytes| bytes, false)] {
        let story = Story::new();
        let files = story.write_backup(pack, has_metadata);
        let those = |keep: &dyn Fn(&str) -> bool| {
            files.iter().filter(|it| keep(it)).cloned().collect::<Vec<_>>().join(" ")
        };
        let folders = files.iter().map(|it| it.rsplit_once('/').unwrap().0).collect::<Vec<_>>();
        for given in [
            "backup".into(),
            folders.join(" "),
            those(&|it| it.ends_with(".manifest")),
            those(&|it| it.ends_with(".chunk")),
            those(&|_| true) + " backup/",
        ] {
            let answer = story.scratch.json(&story.sync(&given)).exits(0);
            assert_eq!(answer["waypoint"], story.waypoints[2], "{given}");
            let updates = answer["updates"].as_object().unwrap().values();
            assert_eq!(updates.map(|it| it.as_u64().unwrap()).sum::<u64>(), 3, "{given}");
        }
        let line = story.sync("backup/transaction_0-.cd");
        story.scratch.json(&line).fails(2, "io", &["no backup of epoch endings"]);
    }
}

#[test]
fn every_command_takes_a_backup() {
    let story = Story::new();
    story.write_backup(gzip, false);
    let line = format!("verify {} --config backup backup/{}", story.anchor(1), manifest_of(2));
    assert_eq!(story.scratch.json(&line).exits(0)["commit"]["waypoint"], story.waypoints[2]);
    let shown = story.scratch.json("inspect --network diem backup").exits(0);
    assert_eq!(shown["claims"][2]["next"]["waypoint"], story.waypoints[2]);
}

#[test]
fn a_manifest_cannot_lead_outside_its_backup() {
    let story = Story::new();
    let scratch = &story.scratch;
    story.write_backup(gzip, false);
    scratch.write("outside", chunk(&story.endings[2..]));
    let absolute = scratch.path("outside").to_str().unwrap().to_owned();
    let mut paths = vec!["../outside", "epoch_ending_2-.ab/../../outside", &absolute];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(&absolute, scratch.path("backup/link")).unwrap();
        paths.push("link");
    }
    let manifests = [0, 1, 2].map(|epoch| format!("backup/{}", manifest_of(epoch)));
    for path in paths {
        scratch.write(&manifests[2], endings_manifest(2, path).to_string());
        let answer = scratch.json(&story.sync(&manifests.join(" ")));
        assert_eq!(answer.fails(1, "malformed", &["outside"])["epoch"], "2", "{path}");
        scratch.json(&story.sync("backup")).fails(1, "malformed", &["outside"]);
    }
}

#[test]
fn a_bad_ending_in_a_long_run_is_named_and_those_before_it_are_kept() {
    let mut story = Story::new();
    for _ in 0..80 {
        story.ledger = story.ledger.hand_over(story.ledger.set().next());
        story.endings.push(story.ledger.anchor().clone());
    }
    story.scratch.write("most", chunk(&story.endings[..70]));
    story.scratch.write("rest", chunk(&story.endings[71..]));
    let mut ending = encode(&story.endings[70]);
    story.scratch.write("good", &ending);
    *ending.iter_mut().nth_back(40).unwrap() ^= 1;
    story.scratch.write("bad", ending);

    let stopped =
        story.scratch.json(&story.sync("rest bad most")).fails(1, "bad_signature", &["bad: "]);
    assert_eq!(
        (&stopped["epoch"], &stopped["updates"]["epoch_changed"]),
        (&"70".into(), &70.into())
    );
    let updates =
        &story.scratch.json("sync --state s --now NOW rest good most").exits(0)["updates"];
    assert_eq!((&updates["known"], &updates["epoch_changed"]), (&70.into(), &13.into()));
}
