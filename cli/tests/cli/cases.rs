//! Every case of a `cases.json`: the samples that all the bindings share, and the outside vectors.

use std::fs;
use std::path::Path;

use quorate_fixtures::SAMPLES_DIR;
use serde_json::Value;

use crate::support::{Scratch, quote, vectors};

#[test]
fn samples() {
    run_all(Path::new(SAMPLES_DIR));
}

#[test]
#[ignore = "needs QUORATE_VECTORS"]
fn native_vectors() {
    run_all(&vectors().join("native"));
}

fn run_all(folder: &Path) {
    let all: Value = serde_json::from_slice(&fs::read(folder.join("cases.json")).unwrap()).unwrap();
    let groups: [(_, fn(&Case<'_>)); 4] =
        [("verify", verify), ("compare", compare), ("inclusion", inclusion), ("sync", sync)];
    for (group, check) in groups {
        let cases = all[group].as_array().unwrap();
        assert!(!cases.is_empty());
        for json in cases {
            println!("{group}: {json}");
            check(&Case { folder, json });
        }
    }
}

struct Case<'a> {
    folder: &'a Path,
    json: &'a Value,
}

/// A number may be written as a number or as a string.
fn text(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), String::from)
}

impl Case<'_> {
    fn run(&self, command: &str, files: &[&Value], status: i32) -> Value {
        let path = |name: &Value| quote(&self.folder.join(text(name)));
        let mut words = vec![command.to_owned()];
        for key in ["network", "trust", "config", "index", "now", "trusting_period"] {
            let Some(value) = self.json.get(key).filter(|value| !value.is_null()) else { continue };
            words.push(format!("--{}", key.replace('_', "-")));
            words.push(if key == "config" { path(value) } else { text(value) });
        }
        words.extend(files.iter().map(|name| path(name)));

        let line = words.join(" ");
        let for_people = Scratch::empty().run(&line);
        assert_eq!(for_people.status, Some(status), "{for_people:#?}");
        let answer = Scratch::empty().json(&line).exits(status);
        if let Some(code) = self.json.get("error") {
            assert_eq!(&answer["error"]["code"], code);
            assert!(for_people.err.contains(&text(code)));
        }
        answer
    }

    fn refusal_status(&self) -> i32 {
        match self.json["error"].as_str() {
            Some("invalid_argument") => 2,
            Some(_) => 1,
            None => i32::from(self.json["refused"] == true),
        }
    }

    /// Compares those of `keys` that the case has, and in an object the keys that it has there.
    fn expect(&self, answer: &Value, keys: &[&str]) {
        for (key, wanted) in keys.iter().filter_map(|&key| Some((key, self.json.get(key)?))) {
            let Some(fields) = wanted.as_object() else {
                assert_eq!(&answer[key], wanted, "{key}");
                continue;
            };
            for (field, wanted) in fields {
                let wanted = if wanted.is_null() { Value::Null } else { text(wanted).into() };
                assert_eq!(answer[key].get(field), Some(&wanted), "{key}.{field}");
            }
        }
    }
}

fn verify(case: &Case<'_>) {
    let answer = case.run("verify", &[&case.json["bundle"]], case.refusal_status());
    assert_ne!(answer.get("commit").is_some(), answer.get("error").is_some());
    case.expect(&answer, &["commit"]);
}

fn compare(case: &Case<'_>) {
    let status = if case.json["relation"] == "conflict" { 3 } else { case.refusal_status() };
    let answer = case.run("compare", &[&case.json["a"], &case.json["b"]], status);
    case.expect(&answer, &["relation", "kind"]);
    if let Some(wanted) = case.json.get("culprits") {
        let culprits = answer["culprits"].as_array().unwrap().iter();
        assert_eq!(&culprits.map(|it| it["member"].clone()).collect::<Value>(), wanted);
    }
}

fn inclusion(case: &Case<'_>) {
    let files = [&case.json["bundle"], &case.json["proof"]];
    let answer = case.run("include", &files, case.refusal_status());
    assert_ne!(answer.get("entry").is_some(), answer.get("error").is_some());
    case.expect(&answer, &["entry", "transaction"]);
}

fn sync(case: &Case<'_>) {
    let status = if case.json["status"] == "frozen" { 3 } else { case.refusal_status() };
    let files: Vec<_> = case.json["bundles"].as_array().unwrap().iter().collect();
    let answer = case.run("sync --state state", &files, status);
    case.expect(&answer, &["commit", "status", "waypoint"]);

    // A network's files are sorted and split, so their outcomes are not those of the case's order.
    if let (Some(updates), "native") = (case.json["updates"].as_array(), &*text(&answer["network"]))
    {
        for name in ["advanced", "epoch_changed", "known", "conflict"] {
            assert_eq!(answer["updates"][name], updates.iter().filter(|&it| it == name).count());
        }
    }
}
