//! The cases that every binding runs, each through the contract's own messages.

use std::path::{Path, PathBuf};
use std::{env, fs};

use quorate_fixtures::SAMPLES_DIR;
use serde_json::{Value, json};

use crate::freezing::blamed_by_evidence;
use crate::support::bridge::*;

/// The last second that a block time can hold.
const END_OF_TIME: u64 = u64::MAX / 1_000_000_000;

#[test]
fn the_samples_have_their_outcomes() {
    run_all(Path::new(SAMPLES_DIR), &COMMITS);
}

#[test]
fn the_samples_of_detailed_proofs_have_their_outcomes() {
    run_all(Path::new(SAMPLES_DIR), &[("details", deliver), ("answers", answer)]);
}

#[test]
#[ignore = "needs QUORATE_VECTORS"]
fn the_native_vectors_have_their_outcomes() {
    run_all(&vectors().join("native"), &COMMITS);
}

pub fn vectors() -> PathBuf {
    env::var_os("QUORATE_VECTORS").expect("QUORATE_VECTORS is set").into()
}

/// What a case gave, under the keys in which a case states what it expects.
type Run = fn(&Case<'_>) -> Outcome<Value>;

const COMMITS: [(&str, Run); 4] =
    [("verify", verify), ("compare", compare), ("inclusion", include), ("sync", sync)];

fn run_all(directory: &Path, sections: &[(&str, Run)]) {
    let all: Value =
        serde_json::from_slice(&fs::read(directory.join("cases.json")).unwrap()).unwrap();
    let mut faults = Vec::new();
    for (section, run) in sections {
        let cases = all[section].as_array().unwrap();
        assert!(!cases.is_empty());
        // The contract has no query for a table's item.
        for json in cases.iter().filter(|case| case["question"]["kind"] != "table_item") {
            let case = Case { directory, json };
            let found = run(&case).unwrap_or_else(|error| json!({ "error": code_in(&error) }));
            if !has(&found, &case.expected()) {
                faults.push(format!("{section} {json}\n  gave {found}"));
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

struct Case<'a> {
    directory: &'a Path,
    json: &'a Value,
}

impl Case<'_> {
    fn expected(&self) -> Value {
        let mut expected = self.json.clone();
        let inputs = "name about network trust config bundle bundles a b proof index now \
            trusting_period question max_age";
        // A receiver gets neither of these.
        let ignored: Vec<_> = inputs.split(' ').chain(["body", "payments"]).collect();
        expected.as_object_mut().unwrap().retain(|key, _| !ignored.contains(&key.as_str()));
        if expected.get("events") == Some(&Value::Null) {
            return json!({ "error": "not_included" });
        }
        if expected["refused"] != true && expected["error"].is_null() {
            expected["error"] = Value::Null;
        }
        // The contract tells only whether there is a conflict.
        if expected["relation"].as_str().is_some_and(|relation| relation != "conflict") {
            return json!({ "error": "no_conflict" });
        }
        // A light client, unlike a lone check, knows that a later epoch may yet be handed over to.
        if self.json["name"] == "other-config" && self.json["bundle"] == "epoch-3-commit.cbor" {
            return json!({ "error": "missing_epoch" });
        }
        expected
    }

    fn file(&self, name: &Value) -> Vec<u8> {
        fs::read(self.directory.join(name.as_str().unwrap())).unwrap()
    }

    fn bridge(&self, now: u64, trusting_period: &str) -> Outcome<Bridge> {
        let mut bridge =
            Bridge::blank(machine_for(self.json["network"].as_str().unwrap_or("native")));
        bridge.at(now).instantiate(&json!({
            "network": self.json["network"],
            "trust": self.json["trust"],
            "config": self.json.get("config").map(|name| base64(&self.file(name))),
            "trusting_period": trusting_period,
            "receiver": address("receiver"),
        }))?;
        Ok(bridge)
    }

    /// For the cases that have no clock.
    fn timeless(&self) -> Outcome<Bridge> {
        self.bridge(END_OF_TIME, "none")
    }
}

fn verify(case: &Case<'_>) -> Outcome<Value> {
    let mut bridge = case.timeless()?;
    bridge.update(&case.file(&case.json["bundle"]))?;
    Ok(json!({ "commit": bridge.latest() }))
}

fn compare(case: &Case<'_>) -> Outcome<Value> {
    let mut bridge = case.timeless()?;
    bridge.submit_evidence(&case.file(&case.json["a"]), &case.file(&case.json["b"]))?;
    let kind = bridge.query(&json!({ "conflict": {} }))?["conflict"]["kind"].take();
    assert_eq!(bridge.culprits(), blamed_by_evidence(&mut bridge));
    Ok(json!({ "relation": "conflict", "kind": kind, "culprits": bridge.culprits() }))
}

fn include(case: &Case<'_>) -> Outcome<Value> {
    let mut bridge = case.timeless()?;
    bridge.update(&case.file(&case.json["bundle"]))?;
    let proof = base64(&case.file(&case.json["proof"]));
    bridge.query(&json!({ "inclusion": { "proof": proof, "index": case.json["index"] } }))
}

fn deliver(case: &Case<'_>) -> Outcome<Value> {
    let entry = case.timeless()?.deliver(&case.file(&case.json["proof"]))?;
    assert_eq!(entry["index"], case.json["index"]);
    Ok(json!({ "status": entry["transaction"]["status"], "events": entry["events"] }))
}

fn answer(case: &Case<'_>) -> Outcome<Value> {
    let mut bridge = case.bridge(case.json["now"].as_str().unwrap().parse().unwrap(), "none")?;
    let (proof, mut asked) = (case.file(&case.json["proof"]), case.json["question"].clone());
    bridge.update(&proof)?;
    (asked["proof"], asked["max_age"]) = (json!(base64(&proof)), case.json["max_age"].clone());
    let kind = asked.as_object_mut().unwrap().remove("kind").unwrap();
    let name = if kind == "balance" { "balance" } else { "resource" };
    let mut found = bridge.query(&json!({ name: asked }))?;
    found["timestamp"] = found["commit"]["timestamp"].clone();
    Ok(found)
}

fn sync(case: &Case<'_>) -> Outcome<Value> {
    let now = case.json["now"].as_str().unwrap().parse().unwrap();
    let mut bridge = case.bridge(now, case.json["trusting_period"].as_str().unwrap_or("14d"))?;
    let mut updates = Vec::new();
    let outcome: Outcome<()> =
        case.json["bundles"].as_array().unwrap().iter().try_for_each(|name| {
            updates.push(bridge.update(&case.file(name))?);
            Ok(())
        });
    let mut found = bridge.status();
    found["updates"] = json!(updates);
    found["commit"] = bridge.latest();
    found["refused"] = json!(outcome.is_err());
    found["error"] = json!(outcome.as_ref().err().map(|error| code_in(error)));
    Ok(found)
}
