//! QC chains signed by Diem's own `safety-rules`, with what Diem says of each.

use quorate::{Anchor, Basis, Commit, Error, ErrorCode, Member, Network, Relation};
use serde_json::Value;

use crate::{flips, json, list, number, path, read, text};

struct Case {
    folder: String,
    anchor: Anchor,
    expected: Value,
}

impl Case {
    fn all() -> Vec<Self> {
        let folders = path("networks/diem").read_dir().unwrap();
        let cases: Vec<_> =
            folders.map(|f| Self::open(f.unwrap().file_name().to_str().unwrap())).collect();
        assert!(!cases.is_empty());
        cases
    }

    fn open(name: &str) -> Self {
        let folder = format!("networks/diem/{name}");
        let waypoint = String::from_utf8(read(&format!("{folder}/waypoint.txt"))).unwrap();
        let config = read(&format!("{folder}/epoch.bcs"));
        let anchor =
            Anchor::new(Network::Diem, Some(waypoint.parse().unwrap()), Some(&config)).unwrap();
        Self { expected: json(&format!("{folder}/expected.json")), folder, anchor }
    }

    fn verify(&self, name: &str) -> Result<Commit, Error> {
        self.anchor.verify(&read(&format!("{}/{name}", self.folder)))
    }
}

fn address(member: &Member) -> String {
    hex::encode(member.address.as_ref().unwrap())
}

#[test]
#[ignore = "needs QUORATE_VECTORS"]
fn each_chain_gives_what_diem_recorded() {
    for case in Case::all() {
        for (name, expected) in case.expected["files"].as_object().unwrap() {
            let (outcome, info) = (case.verify(name), &expected["commit_info"]);
            if expected["all_verify"] == false {
                assert_eq!(outcome.unwrap_err().code(), ErrorCode::NoQuorum, "{}", case.folder);
            } else if info.is_null() {
                assert_eq!(outcome.unwrap_err().code(), ErrorCode::NoCommit, "{}", case.folder);
            } else {
                let commit = outcome.unwrap_or_else(|error| panic!("{}: {error}", case.folder));
                assert_commit(&commit, info);
                assert_eq!(commit.epoch().total_power(), number(&case.expected["total_power"]));
                let members = commit.epoch().members();
                let signers = commit.certificates().last().unwrap().signers().iter();
                let signers: Value = signers.map(|&signer| address(&members[signer])).collect();
                assert_eq!(signers, list(&expected["qcs"]).last().unwrap()["signers"]);
            }
        }
    }
}

fn assert_commit(commit: &Commit, info: &Value) {
    let header = commit.header();
    assert_eq!(commit.basis(), Basis::ThreeChain);
    assert_eq!(commit.epoch().number(), number(&info["epoch"]));
    assert_eq!(header.round, number(&info["round"]));
    assert_eq!(header.id.to_string(), text(&info["id"]));
    assert_eq!(header.root.to_string(), text(&info["executed_state_id"]));
    assert_eq!(header.size, number(&info["version"]) + 1);
    assert_eq!(header.timestamp, number(&info["timestamp_usecs"]));
    let waypoint = commit.checkpoint().successor().map(|waypoint| waypoint.to_string());
    assert_eq!(waypoint.as_deref(), info["next_waypoint"].as_str());
}

#[test]
#[ignore = "needs QUORATE_VECTORS"]
fn forks_name_exactly_those_who_misbehaved() {
    let mut forks = 0;
    for case in Case::all().iter().filter(|case| !case.expected["files"]["b.bcs"].is_null()) {
        let (a, b) = (case.verify("a.bcs").unwrap(), case.verify("b.bcs").unwrap());
        let mut guilty: Vec<_> =
            case.expected["misbehaving"].as_array().unwrap().iter().map(text).collect();
        guilty.sort_unstable();
        for relation in [a.compare(&b).unwrap(), b.compare(&a).unwrap()] {
            match relation {
                Relation::Conflict(conflict) => {
                    assert_eq!(conflict.culprits().iter().map(address).collect::<Vec<_>>(), guilty);
                    forks += 1;
                }
                other => {
                    assert_eq!((other.as_str(), guilty.len()), ("extends", 0), "{}", case.folder)
                }
            }
        }
    }
    assert!(forks > 0);
}

#[test]
#[ignore = "needs QUORATE_VECTORS"]
fn a_flipped_bit_anywhere_in_a_chain_is_refused() {
    for name in ["02-genesis-qc", "03-weighted-gap", "06-epoch-end"] {
        let case = Case::open(name);
        let good = read(&format!("{}/a.bcs", case.folder));
        for (at, flipped) in flips(&good, 0..good.len()) {
            assert!(case.anchor.verify(&flipped).is_err(), "{name}, byte {at}");
        }
    }
}
