//! Native bundles and configs.
//!
//! A second reader must take the same files and find the same records, and a second verifier must
//! give the same block or error code. For that one, a signature is good only if a sample has it.

use std::collections::BTreeSet;
use std::sync::LazyLock;

use ed25519_dalek::{Signature, Verifier, VerifyingKey};
use quorate::native::{Block, Bundle, Config, Record, vote_message};
use quorate::{Anchor, Commit, Error, ErrorCode, Hash, Network};

use crate::host::Credulous;
use crate::reference::{cbor::Cbor, native, rules};
use crate::{Target, samples};

pub const TARGET: Target = Target {
    name: "bundle",
    run,
    seeds,
    reaches: &["committed", "undecoded", "invalid_config", "broken_chain", "bad_signature"],
};

/// A key, a message and a signature.
type Signed = ([u8; 32], Hash, [u8; 64]);

/// Every good signature in the samples. `ed25519-dalek` refuses those made for ZIP-215's corners.
static SIGNED: LazyLock<BTreeSet<Signed>> = LazyLock::new(|| {
    let is_good = |(key, message, signature): &Signed| {
        let signature = Signature::from_bytes(signature);
        VerifyingKey::from_bytes(key).is_ok_and(|key| key.verify(&message.0, &signature).is_ok())
    };
    let mut all = BTreeSet::new();
    for (name, bytes) in samples::of(Network::Native) {
        let Ok(bundle) = Bundle::decode(&bytes) else { continue };
        let votes = votes(config_of(&bundle), &bundle.records);
        all.extend(votes.into_iter().filter(|vote| name.starts_with("zip215") || is_good(vote)));
    }
    all
});

static CONFIG: LazyLock<Config> =
    LazyLock::new(|| Config::decode(&samples::file("config.cbor")).unwrap());

/// It has checked enough batches to use its tables, as the anchor of a bundle's own config has not.
static PREPARED: LazyLock<Anchor> = LazyLock::new(|| {
    let anchor = Anchor::new(Network::Native, None, Some(&CONFIG.encode())).unwrap();
    (0..4).for_each(|_| drop(anchor.verify(&samples::file("commit.cbor")).unwrap()));
    anchor
});

/// The samples are all in the shortest form, so these add the others that a reader must judge.
fn seeds() -> Vec<Vec<u8>> {
    let block = Bundle { config: None, records: vec![Record::Block(Block::default())] }.encode();
    let rewrite = |from: &[u8], to: &[u8]| {
        let at = block.windows(from.len()).position(|found| found == from).unwrap();
        [&block[..at], to, &block[at + from.len()..]].concat()
    };
    let mut seeds = samples::contents(Network::Native);
    seeds.extend([
        rewrite(b"\xa5\x65round", b"\xa6\x66parent\xf6\x65round"), // null
        rewrite(b"\xa5\x65round", b"\xa6\x66parent\xf7\x65round"), // undefined
        rewrite(b"\x65round\0", b"\x7f\x62ro\x63und\xff\x19\0\x01"), // chunks, and a wide number
        [rewrite(b"\x81", b"\x9f"), vec![0xff]].concat(),          // an indefinite length
    ]);
    // The deepest nesting that is taken, and one tag more.
    seeds.extend([123, 124].map(|tags| [vec![0xc1; tags], block.clone()].concat()));
    seeds
}

fn run(input: &[u8]) -> &'static str {
    let tree = Cbor::parse(input);
    let config = Config::decode(input).ok();
    assert_eq!(config, tree.as_ref().and_then(native::config));
    if let Some(config) = config {
        assert_eq!(Config::decode(&config.encode()).as_ref(), Ok(&config));
        let anchor = Anchor::new(Network::Native, None, Some(input));
        assert_eq!(anchor.is_ok(), rules::is_valid(&config));
    }

    let bundle = Bundle::decode(input).ok();
    assert_eq!(bundle, tree.as_ref().and_then(native::bundle));
    let Some(bundle) = bundle else { return "undecoded" };
    let shortest = bundle.encode();
    assert!(shortest.len() <= input.len());
    assert_eq!(Bundle::decode(&shortest).as_ref(), Ok(&bundle));

    let config = config_of(&bundle);
    let epoch = config.hash();
    let anchor = if bundle.config.is_some() { Anchor::from(epoch) } else { PREPARED.clone() };
    if bundle.config.is_some() && !rules::is_valid(config) {
        assert_same(anchor.verify(input), Err(ErrorCode::InvalidConfig), &epoch);
        return "invalid_config";
    }

    // No fuzzer can mend a hash, so the rules behind the links are tried on a copy with them mended.
    let mended = Bundle { config: bundle.config.clone(), records: relink(&bundle.records, &epoch) };
    let found = anchor.verify_with(&mended.encode(), &&Credulous::default());
    assert_same(found, rules::committed(config, &mended.records), &epoch);

    let expected = rules::committed(config, &bundle.records).and_then(|block| {
        let is_signed = votes(config, &bundle.records).iter().all(|vote| SIGNED.contains(vote));
        is_signed.then_some(block).ok_or(ErrorCode::BadSignature)
    });
    assert_same(anchor.verify(input), expected, &epoch);
    expected.map_or_else(ErrorCode::as_str, |_| "committed")
}

fn assert_same(found: Result<Commit, Error>, expected: Result<Block, ErrorCode>, epoch: &Hash) {
    let found = found.map(|commit| *commit.header()).map_err(|error| error.code());
    assert_eq!(
        found.map(|b| (b.id, b.round, b.timestamp, b.size, b.root, b.next_epoch)),
        expected.map(|b| (b.id(epoch), b.round, b.timestamp, b.size, b.root, b.next_epoch))
    );
}

fn config_of(bundle: &Bundle) -> &Config {
    bundle.config.as_ref().unwrap_or(&CONFIG)
}

/// The votes of members.
fn votes(config: &Config, records: &[Record]) -> Vec<Signed> {
    let (epoch, mut all) = (config.hash(), Vec::new());
    for record in records {
        let Record::Qc(qc) = record else { continue };
        let message = vote_message(&epoch, qc.round, &qc.block);
        all.extend(qc.votes.iter().filter_map(|vote| {
            let member = config.validators.get(usize::try_from(vote.member).ok()?)?;
            Some((member.key, message, vote.signature))
        }));
    }
    all
}

/// Makes each record name the one before it. Rounds stay as they are.
fn relink(records: &[Record], epoch: &Hash) -> Vec<Record> {
    let (mut records, mut before) = (records.to_vec(), None);
    for record in &mut records {
        match record {
            Record::Block(block) => {
                block.parent = before.or(block.parent);
                before = Some(block.id(epoch));
            }
            Record::Qc(qc) => qc.block = *before.get_or_insert(qc.block),
        }
    }
    records
}
