//! Cases written by an independent implementation of the native format.

use quorate::{Anchor, Commit, Error, Hash, LightClient, Relation, TrustingPeriod};
use serde_json::Value;

use crate::{json, list, number, read, text};

fn cases(kind: &str) -> Vec<Value> {
    list(&json("native/cases.json")[kind]).to_vec()
}

fn file(name: &Value) -> Vec<u8> {
    read(&format!("native/{}", text(name)))
}

fn anchor(case: &Value) -> Anchor {
    text(&case["trust"]).parse::<Hash>().unwrap().into()
}

fn verify(case: &Value, key: &str) -> Result<Commit, Error> {
    anchor(case).verify(&file(&case[key]))
}

fn assert_error<T>(outcome: &Result<T, Error>, case: &Value) {
    let code = outcome.as_ref().err().map(|error| error.code().as_str());
    assert_eq!(code, case["error"].as_str(), "{case}");
}

#[test]
#[ignore = "needs QUORATE_VECTORS"]
fn verify_cases() {
    for case in cases("verify") {
        let outcome = verify(&case, "bundle");
        assert_error(&outcome, &case);
        if let Ok(commit) = outcome {
            assert_eq!(commit.header().round, number(&case["commit"]["round"]), "{case}");
            assert_eq!(commit.header().id.to_string(), text(&case["commit"]["id"]), "{case}");
        }
    }
}

#[test]
#[ignore = "needs QUORATE_VECTORS"]
fn compare_cases_in_both_orders() {
    for case in cases("compare") {
        let (a, b) = (verify(&case, "a").unwrap(), verify(&case, "b").unwrap());
        for relation in [a.compare(&b).unwrap(), b.compare(&a).unwrap()] {
            let culprits: Vec<usize> = match &relation {
                Relation::Conflict(conflict) => {
                    conflict.culprits().iter().map(|m| m.index).collect()
                }
                _ => Vec::new(),
            };
            assert_eq!(relation.as_str(), case["relation"], "{case}");
            assert_eq!(Value::from(culprits), case["culprits"], "{case}");
        }
    }
}

#[test]
#[ignore = "needs QUORATE_VECTORS"]
fn inclusion_cases() {
    for case in cases("inclusion") {
        assert_error(&verify(&case, "bundle").unwrap().include(&file(&case["proof"]), None), &case);
    }
}

#[test]
#[ignore = "needs QUORATE_VECTORS"]
fn sync_cases() {
    for case in cases("sync") {
        let now = number(&case["now"]);
        let mut client = LightClient::new(&anchor(&case), TrustingPeriod::default(), now);
        let mut bundles = list(&case["bundles"]).iter();
        let outcome = bundles.try_for_each(|name| client.update(&file(name), now).map(drop));
        assert_eq!(outcome.is_err(), case["refused"] == true, "{case}: {outcome:?}");
        if outcome.is_ok() {
            let latest = client.latest().unwrap();
            assert_eq!(latest.epoch(), number(&case["commit"]["epoch"]));
            assert_eq!(latest.header().round, number(&case["commit"]["round"]));
        }
    }
}
