//! The cases on detailed proofs. Each goes to an anchor, a commit or a client, in turn: valgrind and
//! qemu would take minutes over the pairings if each went to all three.

use serde_json::Value;

use crate::session::{NONE, Session};
use crate::show;

fn word(value: &Value) -> &str {
    value.as_str().unwrap_or(NONE)
}

fn bytes(label: &str, value: &Value) -> String {
    show::bytes(label, &hex::decode(word(value)).unwrap())
}

fn list(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().into_iter().flatten()
}

pub fn cases(session: &mut Session, all: &Value, file: &dyn Fn(&Value) -> String) {
    for kind in ["details", "answers"] {
        assert!(list(&all[kind]).count() > 2, "too few {kind} cases");
        for (case, whom) in list(&all[kind]).zip(["anchor", "commit", "client"].iter().cycle()) {
            let (network, trust) = (word(&case["network"]), word(&case["trust"]));
            assert!(session.run(&["anchor", network, trust, &file(&case["config"])]));
            session.run(&["start", "none", case["now"].as_str().unwrap_or("1800000000")]);
            let run = if kind == "details" { details } else { answer };
            run(session, case, whom, &file(&case["proof"]));
        }
    }
}

fn details(session: &mut Session, case: &Value, whom: &str, proof: &str) {
    let words: &[&str] =
        if whom == "client" { &["prove", proof, NONE] } else { &["include", proof, proof, NONE] };
    if let Some(code) = case["error"].as_str() {
        session.expect(words, &format!("error {code}"));
        return;
    }
    let found = session.expect(words, &format!("entry index={}\n", word(&case["index"])));
    let (body, events) = (&case["body"], &case["events"]);
    assert_eq!(found.contains("\nbody "), !body.is_null(), "{case}");
    assert_eq!(found.contains("\nevents "), !events.is_null(), "{case}");

    let (call, text) = (&body["call"], |value: &Value| value.as_str().unwrap_or("").to_owned());
    let mut lines = vec![format!("status={} ", word(&case["status"]))];
    if !body.is_null() {
        lines.push(format!(
            "sender={} function={}\n",
            text(&body["sender"]),
            text(&call["function"])
        ));
    }
    lines.extend(list(&call["type_arguments"]).map(|name| format!("type {}\n", word(name))));
    lines.extend(list(&call["arguments"]).map(|argument| bytes("argument", argument)));
    for event in list(events) {
        lines.extend([format!("event {} ", word(&event["type"])), bytes("data", &event["data"])]);
    }
    lines.iter().fold(found, |rest, line| rest.split_once(line).expect(line).1);

    for payment in list(&case["payments"]) {
        let (to, asset) = (word(&payment["to"]), word(&payment["asset"]));
        let amount: u128 = word(&payment["amount"]).parse().unwrap();
        let outcome = match &payment["paid"] {
            Value::String(code) => format!("error {code}"),
            paid => format!("paid {paid}"),
        };
        let (low, high) = ((amount as u64).to_string(), (amount >> 64).to_string());
        session.expect(&["paid", to, asset, &low, &high], &outcome);
        // The same with 2^64 more, which a binding that dropped the high half would get wrong.
        session.run(&["paid", to, asset, &low, &((amount >> 64) + 1).to_string()]);
        session.run(&["received", to, asset]);
    }
}

fn answer(session: &mut Session, case: &Value, whom: &str, proof: &str) {
    let question = &case["question"];
    let [kind, address, asset, group, name, handle] =
        ["kind", "address", "asset", "group", "type", "handle"].map(|key| word(&question[key]));
    let key = question["key"].as_str().map(|key| session.file(&hex::decode(key).unwrap()));
    let start = session.transcript.len();
    let is_asked = match kind {
        "balance" => session.run(&["question", kind, address, asset]),
        "resource" => session.run(&["question", kind, address, name]),
        "member" => session.run(&["question", kind, address, group, name]),
        _ => session.run(&["question", "item", handle, &key.unwrap()]),
    };
    if is_asked {
        session.run(&["ask", whom, proof, word(&case["max_age"])]);
    }
    let at = format!("at {}\n", word(&case["timestamp"]));
    let outcome = match (case["error"].as_str(), case["balance"].as_str(), &case["value"]) {
        (Some(code), ..) => format!("error {code}"),
        (_, Some(balance), _) => show::amount(balance.parse().unwrap()) + &at,
        (.., Value::Null) => format!("absent\n{at}"),
        (.., value) => bytes("value", value) + &at,
    };
    let found = &session.transcript[start..];
    assert!(found.contains(&outcome), "{case}\n{found}");
}
