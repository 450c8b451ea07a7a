//! The vectors' transactions, state and backups, from Aptos and 0L.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use quorate::Network;
use quorate::diem::inspect;
use quorate::wallet::{Address, Question};
use quorate_fixtures::diem::wire::encode;
use quorate_fixtures::diem::{Detailed, Item, Ledger, ValidatorSet};
use quorate_fixtures::http::{Listing, Server};
use serde_json::Value;

use crate::support::{Run, Scratch, events, quote, vectors};

/// Later than all of the data, which is followed as an archive.
const ARCHIVE: &str = "--now 2000000000";

struct Case {
    folder: PathBuf,
    json: Value,
    scratch: Scratch,
}

fn cases(kinds: &[&str]) -> impl Iterator<Item = Case> {
    let mut all = Vec::new();
    for folder in ["details", "node"].map(|name| vectors().join(name)) {
        let listed: Vec<Value> =
            serde_json::from_slice(&fs::read(folder.join("cases.json")).unwrap()).unwrap();
        let wanted = listed.into_iter().filter(|json| kinds.contains(&text(&json["kind"])));
        all.extend(wanted.map(|json| (folder.clone(), json)));
    }
    assert!(!all.is_empty());
    all.into_iter().map(|(folder, json)| {
        println!("{}", json["name"]);
        Case { folder, json, scratch: Scratch::empty() }
    })
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

#[test]
#[ignore = "needs QUORATE_VECTORS"]
fn transactions_are_what_their_sources_said() {
    for case in cases(&["transaction"]) {
        for answer in case.ask("include proof", &[]) {
            expect_transaction(&answer, &case.json["expect"]);
        }
        let (rest, call) = (&case.json["rest"], &case.json["rest"]["payload"]);
        let is_payment = |name: &str| name.ends_with("::transfer") || name.ends_with("::mint");
        if call["function"].as_str().is_some_and(is_payment) {
            let (to, amount) = (text(&call["arguments"][0]), text(&call["arguments"][1]));
            let line =
                format!("include proof --state s {ARCHIVE} --paid-to {to} --amount {amount}");
            let (status, received) = if rest["success"] == true { (0, amount) } else { (1, "0") };
            assert_eq!(case.scratch.json(&line).exits(status)["received"], received);
        }
    }
}

#[test]
#[ignore = "needs QUORATE_VECTORS"]
fn balances_are_what_their_sources_said() {
    for case in cases(&["balance"]) {
        let line = format!("balance {} proof", text(&case.json["owner"]));
        for answer in case.ask(&line, case.json["items"].as_array().unwrap()) {
            assert_eq!(answer["balance"], case.json["expect"]["balance"].to_string());
        }
    }
}

#[test]
#[ignore = "needs QUORATE_VECTORS"]
fn state_is_what_its_sources_said() {
    for case in cases(&["state"]) {
        let (key, expect) = (&case.json["key"], &case.json["expect"]);
        // A detailed proof needs the value itself, and does not name the siblings' order.
        let is_only_a_hash = case.json.get("value_hash").is_some() && expect["present"] == true;
        if is_only_a_hash || text(&case.json["name"]).ends_with("bad-order") {
            continue;
        }
        let field = |name| text(&key[name]);
        let member = expect["members"].as_object().and_then(|members| members.iter().next());
        let (line, data) = match (field("kind"), member) {
            ("table_item", _) => {
                (format!("item {} {}", field("handle"), field("key")), expect.get("data"))
            }
            (_, None) => {
                (format!("resource {} '{}'", field("address"), field("type")), expect.get("data"))
            }
            (_, Some((member, data))) => (
                format!("resource {} {member} --group {}", field("address"), field("type")),
                Some(data),
            ),
        };
        for answer in case.ask(&format!("{line} proof"), std::slice::from_ref(&case.json)) {
            assert_eq!(expect["present"], answer["value"].is_string());
            assert!(data.is_none_or(|data| *data == answer["value"]), "{answer}");
        }
    }
}

#[test]
#[ignore = "needs QUORATE_VECTORS"]
fn backups_of_endings_reach_their_last_waypoint() {
    for case in cases(&["epoch_backup"]) {
        let waypoints = case.json["expect"]["waypoints"].as_array().unwrap();
        let anchor = format!("--network {} --trust {}", case.network(), text(&waypoints[0]));
        let (_server, sources) = case.sources("metadata");
        let as_files = sources[..2].iter().cloned();
        for (n, given) in
            sources.iter().map(|it| format!("--from {it}")).chain(as_files).enumerate()
        {
            let line =
                format!("sync --state {n} {anchor} {ARCHIVE} --trusting-period none {given}");
            assert_eq!(case.scratch.json(&line).exits(0).get("waypoint"), waypoints.last());
        }
    }
}

#[test]
#[ignore = "needs QUORATE_VECTORS"]
fn backups_of_transactions_give_each_one() {
    for case in cases(&["transaction_backup"]) {
        let (_server, sources) = case.sources("manifest");
        let line = format!("include {} {ARCHIVE} --trusting-period none", case.anchor());
        for index in case.json["show"].as_array().unwrap() {
            let run =
                |source| case.scratch.json(&format!("{line} --index {index} --from {source}"));
            if case.json["origin"] == "altered" {
                // The whole backup has the genuine manifest too.
                run(&sources[0]).fails(2, "io", &[]);
                continue;
            }
            let expect = &case.json["expect"]["transactions"][index.to_string()];
            sources.iter().for_each(|source| expect_transaction(&run(source).exits(0), expect));
        }
    }
}

/// The files under `folder`, by their paths from `root`.
fn files(root: &Path, folder: &Path) -> BTreeMap<String, Vec<u8>> {
    let read = |path: PathBuf| match fs::read(&path) {
        Ok(bytes) => [(path.strip_prefix(root).unwrap().to_str().unwrap().into(), bytes)].into(),
        Err(_) => files(root, &path),
    };
    fs::read_dir(folder).unwrap().flat_map(|entry| read(entry.unwrap().path())).collect()
}

fn expect_transaction(answer: &Value, expect: &Value) {
    let transaction = &answer["transaction"];
    assert_eq!(transaction["hash"], expect["transaction_hash"]);
    assert_eq!(transaction["status"] == "success", expect["status"] == 0);
    for key in ["function", "type_arguments", "arguments"] {
        assert_eq!(transaction[key], expect["transaction"][key], "{key}");
    }
    let sender = |of: &Value| of["sender"].as_str().map(|it| it.parse::<Address>().unwrap());
    assert_eq!(sender(transaction), sender(&expect["transaction"]));
    assert_eq!(events(answer), events(expect));
}

impl Case {
    fn network(&self) -> Network {
        text(&self.json["network"]).parse().unwrap()
    }

    fn file(&self, name: &Value) -> Option<Vec<u8>> {
        let bytes = fs::read(self.folder.join(name.as_str()?)).unwrap();
        let mut plain = Vec::new();
        let unpacked = std::io::copy(&mut flate2::read::GzDecoder::new(&bytes[..]), &mut plain);
        Some(if unpacked.is_ok() { plain } else { bytes })
    }

    /// The options that trust the last ending in the case's anchor.
    fn anchor(&self) -> String {
        let (network, name) = (self.network(), &self.json["anchor"]["epoch_ending"]);
        let endings = inspect(network, &self.file(name).unwrap()).unwrap().claims;
        let waypoint = endings.last().unwrap().next.as_ref().unwrap().waypoint;
        let config = quote(&self.folder.join(text(name)));
        format!("--network {network} --trust {waypoint} --config {config}")
    }

    /// The file under `key`, its backup's folder, and that folder over HTTP.
    fn sources(&self, key: &str) -> (Server, [String; 3]) {
        let name = text(&self.json[key]);
        let root = self.folder.join(name.split('/').next().unwrap());
        let server = Server::start(files(&root, &root), Listing::Index);
        let sources = [quote(&self.folder.join(name)), quote(&root), server.url()];
        (server, sources)
    }

    /// Writes the case as a detailed proof, and asks with an anchor and with a state. A case that is
    /// to be rejected has no answers.
    fn ask(&self, line: &str, items: &[Value]) -> Vec<Value> {
        let mut proof = self.file(&self.json["proof"]).unwrap();
        let own = format!("--network {} --config config", self.network());
        let anchor = if let Some(state) = self.file(&self.json["anchor"]["epoch_state"]) {
            // A trusted state is a tag and a waypoint, and then the validators.
            self.scratch.write("config", [&encode(&(1u8, 0u64, [0u8; 32])), &state[..]].concat());
            own
        } else if self.json["anchor"].get("waypoint").is_some() {
            self.sign_genesis(&mut proof);
            own
        } else {
            self.anchor()
        };
        let detailed = Detailed {
            index: self.json["version"].as_u64().unwrap(),
            proof,
            transaction: self.file(&self.json["transaction"]),
            events: self.file(&self.json["events"]),
            state: items.iter().map(|item| self.item(item)).collect(),
        };
        self.scratch.write("proof", detailed.encode());
        self.scratch.json(&format!("sync --state s --trusting-period none {anchor}")).exits(0);

        let judge = |run: Run| match self.json["expect"]["rejected"].as_str() {
            None => Some(run.exits(0)),
            Some(reason) => {
                run.fails(
                    1,
                    if reason == "signature" { "bad_signature" } else { "not_included" },
                    &[],
                );
                None
            }
        };
        let run = |trust| self.scratch.json(&format!("{line} {trust} {ARCHIVE}"));
        [&anchor, "--state s"].into_iter().map(run).filter_map(judge).collect()
    }

    /// Nobody signed genesis, so validators of our own sign its root and version.
    fn sign_genesis(&self, proof: &mut Vec<u8>) {
        let claim = inspect(self.network(), proof).unwrap().claims.remove(0);
        let mut ledger = Ledger::new(ValidatorSet::new(self.network(), 1, &[1], 1));
        let mut block = ledger.extend([1]).last().clone();
        block.version = claim.version;
        block.executed_state_id = ledger.set().dialect().wire(claim.root);
        proof.truncate(proof.len() - claim.bytes.unwrap().len());
        proof.extend(encode(&ledger.set().attest(block, &[0])));
        self.scratch.write("config", encode(&ledger.trusted_state(0)));
    }

    fn item(&self, item: &Value) -> Item {
        let field = |name| text(&item["key"][name]);
        let question = match field("kind") {
            "table_item" => Question::table_item(
                field("handle").parse().unwrap(),
                &hex::decode(field("key")).unwrap(),
            ),
            kind => {
                let (address, tag) =
                    (field("address").parse().unwrap(), field("type").parse().unwrap());
                let is_group = kind == "group";
                if is_group {
                    Question::member(address, &tag, &"0x1::any::Member".parse().unwrap())
                } else {
                    Question::resource(address, &tag)
                }
                .unwrap()
            }
        };
        Item {
            key: question.keys(self.network()).unwrap()[0].bytes().into(),
            value: self.file(&item["value"]),
            path: self.file(&item["sparse_proof"]).unwrap(),
        }
    }
}
