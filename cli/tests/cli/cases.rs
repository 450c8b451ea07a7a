//! Every case of a `cases.json`: the samples that all the bindings share, and the outside vectors.

use std::fs;
use std::path::Path;

use quorate_fixtures::SAMPLES_DIR;
use serde_json::Value;

use crate::support::{Scratch, events, quote, vectors};

/// The name of a list of cases, and how to check one.
type Group = (&'static str, fn(&Case<'_>));

const COMMITS: [Group; 4] =
    [("verify", verify), ("compare", compare), ("inclusion", inclusion), ("sync", sync)];

#[test]
fn samples() {
    run_all(Path::new(SAMPLES_DIR), &COMMITS);
}

#[test]
fn wallet_samples() {
    run_all(Path::new(SAMPLES_DIR), &[("details", details), ("answers", answers)]);
}

#[test]
#[ignore = "needs QUORATE_VECTORS"]
fn native_vectors() {
    run_all(&vectors().join("native"), &COMMITS);
}

fn run_all(folder: &Path, groups: &[Group]) {
    let all: Value = serde_json::from_slice(&fs::read(folder.join("cases.json")).unwrap()).unwrap();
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

fn exit_status(code: Option<&str>) -> i32 {
    code.map_or(0, |code| if code == "invalid_argument" { 2 } else { 1 })
}

impl Case<'_> {
    fn run(&self, command: &str, files: &[&Value], status: i32) -> Value {
        let path = |name: &Value| quote(&self.folder.join(text(name)));
        let mut words = vec![command.to_owned()];
        for key in ["network", "trust", "config", "index", "now", "trusting_period", "max_age"] {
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
        exit_status(self.json["error"].as_str()).max(i32::from(self.json["refused"] == true))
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

fn details(case: &Case<'_>) {
    let proof = [&case.json["proof"]];
    let answer = case.run("include", &proof, case.refusal_status());
    case.expect(&answer, &["index"]);
    let (transaction, body) = (&answer["transaction"], &case.json["body"]);
    assert_eq!(
        (&transaction["status"], &transaction["sender"]),
        (&case.json["status"], &body["sender"])
    );
    for key in ["function", "type_arguments", "arguments"] {
        assert_eq!(transaction[key], body["call"][key]);
    }
    assert_eq!(events(&answer), events(case.json));

    for payment in case.json["payments"].as_array().into_iter().flatten() {
        let (to, amount) = (text(&payment["to"]), text(&payment["amount"]));
        let command =
            format!("include --paid-to {to} --amount {amount}{}", option(payment, "asset"));
        let code = match &payment["paid"] {
            Value::Bool(paid) => (!paid).then_some("not_paid"),
            code => code.as_str(),
        };
        let answer = case.run(&command, &proof, exit_status(code));
        assert_eq!(
            (answer["error"]["code"].as_str(), answer["paid"].as_bool()),
            (code, payment["paid"].as_bool())
        );
    }
}

fn answers(case: &Case<'_>) {
    let question = &case.json["question"];
    let field = |name| text(&question[name]);
    let command = match &*field("kind") {
        "balance" => format!("balance {}{}", field("address"), option(question, "asset")),
        "table_item" => format!("item {} {}", field("handle"), field("key")),
        _ => format!(
            "resource {} '{}'{}",
            field("address"),
            field("type"),
            option(question, "group")
        ),
    };
    let answer = case.run(&command, &[&case.json["proof"]], case.refusal_status());
    for key in ["balance", "value"] {
        assert_eq!(answer.get(key), case.json.get(key));
    }
    assert_eq!(answer["commit"]["timestamp"], case.json["timestamp"]);
}

/// The option of this name, if `json` has a value for it.
fn option(json: &Value, name: &str) -> String {
    json[name].as_str().map(|value| format!(" --{name} {value}")).unwrap_or_default()
}
