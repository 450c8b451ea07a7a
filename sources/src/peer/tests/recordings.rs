//! The client against what a real Aptos node sent, which `QUORATE_VECTORS` points to.

use std::io::{self, Cursor, Read, Write};
use std::path::Path;
use std::sync::OnceLock;

use quorate::Network::Aptos;
use quorate::diem::inspect;
use quorate::wallet::Question;
use quorate::wallet::unverified::Layout;
use serde_json::Value;
use sha3::{Digest, Sha3_256};

use super::framed;
use crate::error::{ErrorKind, Result};
use crate::peer::dial::{HEALTH, STORAGE, greet};
use crate::peer::frame::{self, Kind, Message, Messages};
use crate::peer::storage::{self, GetSummary, Request, Summary, Wanted};
use crate::peer::tree::Tree;
use crate::peer::{list, noise};

fn read(name: &str) -> Vec<u8> {
    let vectors = std::env::var_os("QUORATE_VECTORS").expect("QUORATE_VECTORS is set");
    std::fs::read(Path::new(&vectors).join("node").join(name)).unwrap()
}

fn json(name: &str) -> Value {
    let bytes = read(name);
    match name.ends_with(".gz") {
        true => serde_json::from_reader(io::BufReader::new(flate2::read::GzDecoder::new(&*bytes))),
        false => serde_json::from_slice(&bytes),
    }
    .unwrap()
}

fn each(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().unwrap().iter()
}

fn bytes(value: &Value) -> Vec<u8> {
    hex::decode(value.as_str().unwrap()).unwrap()
}

fn file(value: &Value) -> Vec<u8> {
    read(value.as_str().unwrap())
}

/// Plays the node's side, and keeps the client's.
struct Replay {
    node: Cursor<Vec<u8>>,
    client: Vec<u8>,
}

impl Read for Replay {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.node.read(buffer)
    }
}

impl Write for Replay {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.client.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
#[ignore = "needs QUORATE_VECTORS"]
fn the_client_sends_the_recorded_bytes_and_decrypts_the_nodes() {
    let recording = json("handshake-fragments.json");
    let from = |list, side| each(&recording[list]).filter(move |it| it["from"] == side);
    let sent_by = |side| from("tcp", side).flat_map(|it| bytes(&it["hex"])).collect::<Vec<_>>();
    let [secret, ephemeral, server] =
        ["client_static_secret", "client_ephemeral_secret", "server_public_key"]
            .map(|name| bytes(&recording[name]));

    let replay = Replay { node: Cursor::new(sent_by("node")), client: Vec::new() };
    let builder = noise::builder().unwrap().fixed_ephemeral_key_for_testing_only(&ephemeral);
    let (server, millis) =
        (server.try_into().unwrap(), recording["timestamp_ms"].as_u64().unwrap());
    let (mut sealer, mut opener) =
        noise::initiate(replay, builder, &secret, &server, millis).unwrap();
    assert_eq!(opener.stream.client, sent_by("client")[..168]);

    greet(&mut sealer, &mut opener).unwrap();
    for frame in from("frames", "client") {
        opener.stream.client.extend(sealer.seal(&framed(bytes(&frame["hex"]))).unwrap());
    }
    assert_eq!(opener.stream.client, sent_by("client"));

    let mut plain = Vec::new();
    assert_eq!(opener.read_to_end(&mut plain).unwrap_err().kind(), io::ErrorKind::UnexpectedEof);
    let mut rest = &plain[..];
    for frame in from("frames", "node") {
        let len = frame["length"].as_u64().unwrap() as usize;
        let whole = rest.split_off(..4 + len).unwrap();
        assert_eq!(Sha3_256::digest(&whole[4..])[..], bytes(&frame["sha3_256"]));
    }
    assert!(rest.is_empty());

    let mut messages = Messages::new(&plain[..]);
    let messages: Vec<_> = std::iter::from_fn(|| messages.read().ok()).collect();
    let mut kinds: Vec<_> = (0..7).map(|id| Kind::Response { id }).collect();
    kinds.insert(4, Kind::Request { protocol: STORAGE, id: 0 });
    kinds.push(Kind::Request { protocol: HEALTH, id: 1 });
    assert_eq!(messages.iter().map(|message| message.kind).collect::<Vec<_>>(), kinds);
    let pong = frame::response(1, &[&[1], &messages[8].bytes[1..]].concat());
    assert_eq!(pong, framed(bytes(&from("frames", "client").last().unwrap()["hex"])));
}

/// A request of the recording, and its answer.
struct Exchange {
    about: Value,
    id: u32,
    request: Vec<u8>,
    answer: Vec<u8>,
}

impl Exchange {
    /// All the storage requests of a connection that asked for no compression.
    fn all(name: &str) -> Vec<Self> {
        let message = |frames: &mut dyn Iterator<Item = &Value>| {
            let stream: Vec<_> = frames.map(bytes).flat_map(framed).collect();
            Messages::new(&stream[..]).read().unwrap()
        };
        let exchange = |about: &Value| {
            let Message { kind, bytes: request } = message(&mut [&about["request"]].into_iter());
            let (Kind::Request { protocol: STORAGE, id }, [.., 0]) = (kind, &request[..]) else {
                return None;
            };
            let Message { kind, bytes: answer } = message(&mut each(&about["response"]));
            assert_eq!(kind, Kind::Response { id });
            Some(Self { about: about.clone(), id, request, answer })
        };
        each(&json(name)).filter_map(exchange).collect()
    }

    fn named<'a>(all: &'a [Self], name: &str) -> &'a Self {
        all.iter().find(|it| it.about["name"].as_str().unwrap().starts_with(name)).unwrap()
    }

    fn summary(all: &[Self]) -> Summary {
        Self::named(all, "summary").replay(&GetSummary).unwrap()
    }

    fn field(&self, place: usize) -> u64 {
        u64::from_le_bytes(self.request[2 + 8 * place..][..8].try_into().unwrap())
    }

    /// Checks that `request` is the recorded one to the byte, and reads the answer.
    fn replay<R: Request>(&self, request: &R) -> Result<R::Answer> {
        let frame = frame::request(STORAGE, self.id, &storage::encode(request));
        assert_eq!(frame, framed(bytes(&self.about["request"])), "{}", self.about["name"]);
        storage::decode(request, Aptos, &self.answer)
    }
}

#[test]
#[ignore = "needs QUORATE_VECTORS"]
fn every_recorded_answer_is_read_and_no_invalid_request_is_made() {
    let (mut answers, mut refusals, mut ruled_out) = (0, 0, 0);
    for all in ["exchanges.json.gz", "exchanges-fragments.json.gz"].map(Exchange::all) {
        let mut summary = Exchange::summary(&all);
        // The recording asked for more than the limit, to be cut short.
        summary.most_endings = u64::MAX;
        for exchange in &all {
            let name = &exchange.about["name"];
            match (check(&summary, exchange), exchange.about["error"]["tag"].as_u64()) {
                (Some(Ok(())), None) => answers += 1,
                (Some(Err(error)), Some(0)) => {
                    let text = exchange.about["error"]["text"].as_str().unwrap();
                    assert!(error.to_string().contains(&text[..100]), "{error}");
                    refusals += 1;
                }
                (None, Some(1)) => {
                    let error = storage::decode(&GetSummary, Aptos, &exchange.answer).unwrap_err();
                    assert_eq!(error.kind(), ErrorKind::Missing);
                    ruled_out += 1;
                }
                (None, None) => {}
                (outcome, _) => panic!("{name}: {outcome:?}"),
            }
        }
    }
    assert_eq!((answers, refusals, ruled_out), (300, 3, 6));
}

/// `None` if the client would not make this request.
fn check(summary: &Summary, exchange: &Exchange) -> Option<Result<()>> {
    let (expect, field) = (&exchange.about["expect"], |place| exchange.field(place));
    Some(match exchange.request[1] {
        0 => {
            let request = summary.endings(field(0), field(1) - field(0) + 1).ok()?;
            (storage::encode(&request) == exchange.request).then_some(())?;
            exchange.replay(&request).map(|endings| {
                let claims =
                    endings.iter().flat_map(|it| inspect(Aptos, &it.bytes).unwrap().claims);
                let waypoints = claims.map(|claim| claim.next.unwrap().waypoint.to_string());
                assert_eq!(waypoints.collect::<Value>(), expect["waypoints"]);
            })
        }
        3 => {
            let count = exchange.replay(&summary.count(field(0)).ok()?);
            count.map(|count| assert_eq!(count, expect["count"]))
        }
        5 if field(1) <= field(2) => {
            let request = summary.count(field(0)).ok()?.items(field(1)..field(2) + 1, &[].into());
            exchange.replay(&request).map(|(_, chunk)| {
                let keys: Vec<_> = chunk.keys().collect();
                assert_eq!(field(1) + keys.len() as u64 - 1, exchange.about["last_index"]);
                assert_eq!([keys[0], keys[keys.len() - 1]].concat(), exchange.answer[20..84]);
            })
        }
        6 => exchange.replay(&GetSummary).map(|summary| {
            let (newest, epochs) = (summary.newest().unwrap(), summary.epochs().unwrap());
            assert_eq!(expect["epoch"], newest.epoch);
            assert_eq!(expect["version"], newest.version);
            assert_eq!(expect["epochs"], Value::from([*epochs.start(), *epochs.end()]));
            assert_eq!(expect["limits"][0], summary.most_endings);
            assert_eq!(expect["limits"][1], summary.most_items);
        }),
        8 if field(1) == field(2) => {
            let request =
                summary.transaction(field(1), field(0), exchange.request[26] == 1).ok()?;
            exchange.replay(&request).map(|list| {
                let hash = list::Tail::find(Aptos, &list, field(1)).unwrap().transaction_hash;
                assert_eq!(hash.0[..], bytes(&expect["transaction_hashes"][0]));
            })
        }
        _ => return None,
    })
}

#[test]
#[ignore = "needs QUORATE_VECTORS"]
fn the_recorded_transactions_give_the_recorded_parts() {
    let (all, cases) = (Exchange::all("exchanges.json.gz"), json("cases.json"));
    let summary = Exchange::summary(&all);
    let newest = summary.newest().unwrap();
    let cases: Vec<_> = each(&cases).filter(|case| case["kind"] == "transaction").collect();
    assert_eq!(cases.len(), 14);
    for case in cases {
        let version = case["version"].as_u64().unwrap();
        let request = summary.transaction(version, newest.version, true).unwrap();
        let list = Exchange::named(&all, &format!("transaction {version} (")).replay(&request);
        let proof = list::whole(Aptos, &list.unwrap(), version, newest).unwrap();
        assert_eq!((proof.index, proof.proof), (version, file(&case["proof"])));
        assert_eq!(proof.transaction, Some(file(&case["transaction"])));
        assert_eq!(proof.events, Some(file(&case["events"])));
    }
    let empty = &Exchange::named(&all, "empty list").answer[4..];
    assert_eq!(list::whole(Aptos, empty, 5, newest).unwrap_err().kind(), ErrorKind::Missing);
}

#[test]
#[ignore = "needs QUORATE_VECTORS"]
fn the_recorded_look_ups_give_the_recorded_proofs() {
    let (all, cases) = (Exchange::all("exchanges.json.gz"), json("cases.json"));
    let summary = Exchange::summary(&all);
    let endings = Exchange::named(&all, "epochs").replay(&summary.endings(0, 8).unwrap()).unwrap();
    let ending = &endings[7];
    let request = summary.transaction(ending.version, ending.version, true).unwrap();
    let list = Exchange::named(&all, "checkpoint").replay(&request).unwrap();
    let checkpoint = list::checkpoint(Aptos, &list, ending).unwrap();
    let state = summary.count(ending.version).unwrap();

    let cases: Vec<_> = each(&cases).filter(|case| case["kind"] == "balance").collect();
    assert_eq!(cases.len(), 8);
    for case in cases {
        let owner = case["owner"].as_str().unwrap().parse().unwrap();
        let keys = Question::balance(owner, None).keys(Aptos).unwrap();
        let wanted: Wanted = keys.iter().map(|key| (key.hash().0, OnceLock::new())).collect();
        let account = &case["name"].as_str().unwrap()["public-balance-".len()..];
        let mut tree = Tree::new(Aptos, Layout::of(Aptos).unwrap());
        for exchange in all.iter().filter(|exchange| exchange.about["account"] == account) {
            let index = exchange.field(1);
            tree.add(exchange.replay(&state.items(index..index + 1, &wanted)).unwrap().1);
        }
        assert_eq!(checkpoint.proof, file(&case["proof"]));
        assert_eq!(wanted.len(), each(&case["items"]).count());
        for ((key, value), item) in wanted.iter().zip(each(&case["items"])) {
            let (built, recorded) = (tree.prove(key).unwrap(), file(&item["sparse_proof"]));
            assert_eq!(built.len(), recorded.len(), "{account}");
            // The recording leaves out compiled modules, and one of those begins a sibling here.
            let left_out = usize::from(item["sparse_proof"] == "parts/concurrent-coin.sparse");
            let differing = built.rchunks(32).zip(recorded.rchunks(32)).filter(|(a, b)| a != b);
            assert_eq!(differing.count(), left_out, "{account}");
            assert_eq!(value.get(), item.get("value").map(file).as_ref(), "{account}");
        }
    }
}
