//! Detailed proofs on Aptos. An input is a byte that picks one of the decoders, and its bytes.
//!
//! A whole file that fits a sample's commit must answer as the sample does. The parts lie behind hashes,
//! so for them the target makes a commit that covers the input, and the `bcs` crate must find the same.

use std::sync::LazyLock;

use quorate::diem::inspect;
use quorate::host::{Aggregate, Batch, SignatureCheck};
use quorate::limits::MAX_ARGUMENTS;
use quorate::wallet::unverified::{DetailedProof, Layout, StateItem};
use quorate::wallet::{Address, Question, Type};
use quorate::{Anchor, Commit, Entry, Hash, Network};
use quorate_fixtures::diem::account;
use quorate_fixtures::sha3;
use serde::Serialize;

use crate::reference::cbor::Cbor;
use crate::reference::details::{self, Event, Head, Key, Payload, Struct, Value, front};
use crate::{Target, samples};

pub const TARGET: Target = Target {
    name: "details",
    run,
    seeds,
    reaches: &["answered", "refused", "events", "call", "unread", "member", "item", "type"],
};

type Decoder = fn(&[u8]) -> Option<&'static str>;

const DECODERS: [Decoder; 6] = [file, events, transaction, group, item, text];

const STORE: &str = "0x1::fungible_asset::FungibleStore";

static ANCHOR: LazyLock<Anchor> = LazyLock::new(|| {
    Anchor::new(Network::Aptos, None, Some(&samples::file("wallet-aptos-genesis.bcs"))).unwrap()
});

/// Each good sample that a file may grow from, with its commit.
static HONEST: LazyLock<[(Vec<u8>, Commit); 5]> = LazyLock::new(|| {
    ["payment", "contract", "balance", "no-balance", "both-parts"].map(|name| {
        let proof = samples::file(&format!("wallet-aptos-{name}.proof"));
        let commit = ANCHOR.verify_with(&proof, &Believer).unwrap();
        (proof, commit)
    })
});

fn seeds() -> Vec<Vec<u8>> {
    let mut seeds = vec![
        [&[0], &samples::file("wallet-aptos-false-absence.proof")[..]].concat(),
        b"\x02\x03".into(),
        b"\x050X01::m::S<vector<u8>, 0xa::n::T>".into(),
    ];
    for (bytes, _) in HONEST.iter() {
        let proof = DetailedProof::decode(bytes).unwrap();
        let mut parts = vec![(0, Some(bytes.clone())), (1, proof.events), (2, proof.transaction)];
        for StateItem { key, value, .. } in proof.state {
            let data = value.as_deref().and_then(front::<(u8, Vec<u8>)>).map(|(_, data)| data);
            parts.extend([(3, data), (4, Some(key)), (4, value)]);
        }
        seeds.extend(
            parts.into_iter().filter_map(|(pick, part)| Some([vec![pick], part?].concat())),
        );
    }
    seeds
}

fn run(input: &[u8]) -> &'static str {
    let Some((&pick, bytes)) = input.split_first() else { return "empty" };
    DECODERS[usize::from(pick) % DECODERS.len()](bytes).unwrap_or("refused")
}

fn file(bytes: &[u8]) -> Option<&'static str> {
    let decoded = DetailedProof::decode(bytes).ok();
    assert_eq!(decoded, Cbor::parse(bytes).as_ref().and_then(details::container));
    let (decoded, mut ending) = (decoded?, None);
    assert_eq!(DetailedProof::decode(&decoded.encode()).as_ref(), Ok(&decoded));
    for (sample, commit) in HONEST.iter() {
        let Ok(entry) = commit.include(bytes, None) else { continue };
        let honest = commit.include(sample, None).unwrap();
        if entry.index() == honest.index() {
            assert!(agree(entry.body(), honest.body()) && agree(entry.events(), honest.events()));
        }
        for name in ["alice", "nobody", "whale"] {
            let question = Question::balance(Address(account(name)), None);
            let [found, honest] =
                [bytes, sample].map(|proof| commit.answer(&question, proof, 0).ok());
            assert!(agree(found, honest));
        }
        ending = Some("answered");
    }
    ending
}

/// Either may be silent.
fn agree<T: PartialEq>(a: Option<T>, b: Option<T>) -> bool {
    a.zip(b).is_none_or(|(a, b)| a == b)
}

fn events(bytes: &[u8]) -> Option<&'static str> {
    let list = front::<Vec<Event>>(bytes).unwrap_or_default();
    let expected = list.iter().map(|(Event::V1(.., tag, data) | Event::V2(tag, data))| {
        Some((tag.text(1)?, data.clone()))
    });
    let expected =
        expected.collect::<Option<Vec<_>>>().filter(|_| bytes.starts_with(&encode(&list)));
    let len = layout().events(bytes).ok();
    assert_eq!(len, expected.as_ref().map(|_| encode(&list).len()));

    let mut level: Vec<_> =
        list.iter().map(|event| hash("ContractEvent", &encode(event))).collect();
    let empty = *b"ACCUMULATOR_PLACEHOLDER_HASH\0\0\0\0";
    while level.len() > 1 {
        let node = |pair: &[_]| {
            hash("EventAccumulator", &encode(&(pair[0], pair.get(1).unwrap_or(&empty))))
        };
        level = level.chunks(2).map(node).collect();
    }
    let parts = DetailedProof { events: Some(bytes[..len?].into()), ..DetailedProof::default() };
    let entry = prove(parts, [[0; 32], level.pop().unwrap_or(empty), [0; 32]]);
    let found = entry.events().unwrap();
    let found = found.iter().map(|event| (event.type_tag().to_string(), event.data().to_vec()));
    assert_eq!(Some(found.collect()), expected);

    let carol = Address(account("carol"));
    if let Ok(amount) = entry.received(carol, None) {
        assert_eq!(entry.paid(carol, None, amount.max(1)), Ok(amount > 0));
        assert_eq!(entry.paid(carol, None, amount + 1), Ok(false));
    }
    Some("events")
}

fn transaction(bytes: &[u8]) -> Option<&'static str> {
    let expected = front(bytes).and_then(|Head::User(_, _, payload)| match payload {
        Payload::Call((function, arguments))
        | Payload::Versioned(0, 1, (function, arguments), 0, 0)
            if function.3.len().max(arguments.len()) <= MAX_ARGUMENTS =>
        {
            let types = function.3.iter().map(|tag| tag.text(1)).collect::<Option<Vec<_>>>()?;
            Some((function.name(), types, arguments))
        }
        _ => None,
    });
    let parts = DetailedProof { transaction: Some(bytes.into()), ..DetailedProof::default() };
    let body = prove(parts, [hash("Transaction", bytes), [0; 32], [0; 32]]).body().unwrap();
    let found = body.call().map(|call| {
        let types = call.type_arguments().iter().map(Type::to_string).collect();
        (call.function().to_owned(), types, call.arguments().to_vec())
    });
    assert_eq!(found, expected);
    Some(if found.is_some() { "call" } else { "unread" })
}

/// The input is the data of a group, in a tree that has no other leaf.
fn group(bytes: &[u8]) -> Option<&'static str> {
    let expected = bcs::from_bytes::<Vec<(Struct, Vec<u8>)>>(bytes).ok().and_then(|members| {
        let named = members.into_iter().map(|(tag, data)| Some((tag.text(1)?, data)));
        let named = named.collect::<Option<Vec<_>>>()?;
        Some(named.into_iter().find(|(name, _)| name == STORE).map(|(_, data)| data))
    });
    let [group, store] = ["0x1::object::ObjectGroup", STORE].map(|name| name.parse().unwrap());
    let question = Question::member(Address([7; 32]), &group, &store).unwrap();
    let key = question.keys(Network::Aptos).unwrap().remove(0);
    let value = encode(&Value::Bare(bytes.into()));
    let leaf = (key.hash().0, hash("StateValue", &value));
    let item =
        StateItem { key: key.bytes().into(), value: Some(value), path: encode(&(Some(leaf), 0u8)) };
    let parts = DetailedProof { state: vec![item], ..DetailedProof::default() };
    let (commit, proof) =
        commit_to(parts, [[0; 32], [0; 32], hash("SparseMerkleLeafNode", &encode(&leaf))]);
    let found =
        commit.answer(&question, &proof, 0).ok().map(|found| found.data().map(<[u8]>::to_vec));
    assert_eq!(found, expected);
    found?.map(|_| "member")
}

fn item(bytes: &[u8]) -> Option<&'static str> {
    let key = layout().state_key(bytes).ok().map(|(key, len)| (key.bytes().to_vec(), len));
    assert_eq!(key, front::<Key>(bytes).map(|key| (encode(&key), encode(&key).len())));
    let value = layout().state_value(bytes).ok();
    assert_eq!(value, front::<Value>(bytes).map(|value| encode(&value).len()));
    (key.is_some() || value.is_some()).then_some("item")
}

fn text(bytes: &[u8]) -> Option<&'static str> {
    let text = str::from_utf8(bytes).ok()?;
    if let Ok(address) = text.parse::<Address>() {
        assert_eq!(address.to_string().parse(), Ok(address));
    }
    let parsed: Type = text.parse().ok()?;
    assert!(parsed.as_str().parse().is_ok_and(|again: Type| again == parsed) || bytes.len() > 1000);
    let keys = Question::resource(Address([7; 32]), &parsed).ok()?.keys(Network::Aptos).unwrap();
    let (_, _, path): (u8, [u8; 32], Vec<u8>) = bcs::from_bytes(keys[0].bytes()).unwrap();
    let (_, tag): (u8, Struct) = bcs::from_bytes(&path).unwrap();
    assert_eq!(tag.text(1).as_deref(), Some(parsed.as_str()));
    Some("type")
}

fn prove(parts: DetailedProof, hashes: [[u8; 32]; 3]) -> Entry {
    let (commit, proof) = commit_to(parts, hashes);
    commit.include(&proof, None).unwrap()
}

/// A log of one successful transaction with these hashes, in a sample's ledger info.
fn commit_to(
    parts: DetailedProof,
    [transaction, events, state]: [[u8; 32]; 3],
) -> (Commit, Vec<u8>) {
    const ROOT_AT: usize = 1 + 8 + 8 + 32;
    let info = encode(&(0u8, 0u64, 0u8, transaction, events, [0u8; 32], Some(state), None::<u8>));
    let mut signed = inspect(Network::Aptos, &HONEST[0].0).unwrap().claims.remove(0).bytes.unwrap();
    signed.splice(ROOT_AT..ROOT_AT + 40, encode(&(hash("TransactionInfo", &info), 0u64)));
    let proof = DetailedProof { proof: [vec![0], info, signed].concat(), ..parts }.encode();
    (ANCHOR.verify_with(&proof, &Believer).unwrap(), proof)
}

struct Believer;

impl SignatureCheck for Believer {
    fn verify_batch(&self, _: &Batch<'_>) -> bool {
        true
    }

    fn verify_aggregate(&self, _: &Aggregate<'_>) -> bool {
        true
    }
}

fn layout() -> Layout {
    Layout::of(Network::Aptos).unwrap()
}

fn hash(name: &str, value: &[u8]) -> [u8; 32] {
    let Hash(seed) = sha3(&[b"APTOS::", name.as_bytes()]);
    sha3(&[&seed, value]).0
}

fn encode(value: &impl Serialize) -> Vec<u8> {
    bcs::to_bytes(value).unwrap()
}
