//! From bytes to native records.

use quorate::Hash;
use quorate::limits::{MAX_INPUT_BYTES, MAX_PATH, MAX_RECORDS, MAX_VALIDATORS};
use quorate::native::{Block, Bundle, Config, Proof, Record, Validator};

use crate::{anchor, assert_refused, bytes, chain, committee};

/// CBOR from hex, in which a word that starts with a quote is a short text string.
fn cbor(words: &str) -> Vec<u8> {
    let word = |word: &str| match word.strip_prefix('\'') {
        Some(text) => [&[0x60 + text.len() as u8], text.as_bytes()].concat(),
        None if word == "HASH" => [&[0x58, 32], &[0; 32][..]].concat(),
        None if word == "SIG" => [&[0x58, 64], &[0; 64][..]].concat(),
        None => hex::decode(word).unwrap(),
    };
    words.split_whitespace().flat_map(word).collect()
}

fn with_record(record: &str) -> Result<Bundle, quorate::Error> {
    Bundle::decode(&cbor(&format!("a2 'version 01 'records 81 {record}")))
}

fn with_parent(parent: &str) -> Result<Bundle, quorate::Error> {
    with_record(&format!(
        "a1 'block a6 'round 00 'timestamp 00 'payload HASH 'size 00 'root HASH 'parent {parent}"
    ))
}

#[test]
fn what_is_encoded_decodes_to_itself() {
    let mut chain = chain(1..=3);
    chain.hand_over(committee().next());
    assert_eq!(Bundle::decode(&bytes(&chain)), Ok(chain.bundle()));
    assert_eq!(Config::decode(&committee().config().encode()).as_ref(), Ok(committee().config()));
    assert_eq!(Proof::decode(&chain.proof(1).encode()), Ok(chain.proof(1)));
    assert_eq!(Bundle::default().encode(), cbor("a2 'version 01 'records 80"));
}

#[test]
fn what_ordinary_encoders_write_is_taken() {
    let records = vec![Record::Block(Block::default())];
    for null in ["f6", "d840 f6"] {
        assert_eq!(with_parent(null).unwrap().records, records);
    }
    let chunked = format!("5f 41 00 58 1f {} ff", "00".repeat(31));
    assert_eq!(with_parent(&chunked), with_parent("HASH"));
    let loose = "d9d9f7 bf 7f 'rec 'ords ff 9f ff 7f 'version ff 1b 0000000000000001 ff";
    assert_eq!(Bundle::decode(&cbor(loose)), Ok(Bundle::default()));
    with_record("b8 01 'qc a3 'round 01 'block HASH 'votes 81 9f 00 SIG ff").unwrap();
}

#[test]
fn a_value_of_another_type_is_refused_with_its_place() {
    let found = [
        ("f7", "undefined"),
        ("f5", "a boolean"),
        ("20", "a negative integer"),
        ("3b ffffffffffffffff", "a negative integer"),
        ("f9 3c00", "a float"),
        ("00", "an unsigned integer"),
        ("'text", "text"),
        ("80", "an array"),
        ("a0", "a map"),
    ];
    for (item, name) in found {
        let words = format!("bundle: records: item 0: block: parent: expected bytes, found {name}");
        assert_refused(with_parent(item), "malformed", &words);
    }
    assert_refused(with_parent("41 00"), "malformed", "expected 32 bytes, found 1");
}

#[test]
fn a_map_has_exactly_its_keys() {
    let refused =
        |words: &str, says| assert_refused(Bundle::decode(&cbor(words)), "malformed", says);
    refused("a1 'version 01", "\"records\" is missing");
    refused("a1 'records 80", "\"version\" is missing");
    refused("a3 'version 01 'records 80 'records 80", "\"records\" is repeated");
    refused("a3 'version 01 'records 80 '\u{1b}[2J 00", "\"?[2J\" is unknown");
    refused("a3 'version 01 'records 80 'config f6", "expected a map, found null");
    refused("a2 00 01 01 80", "a key: expected text");
    refused("a2 47 76657273696f6e 01 'records 80", "a key: expected text, found bytes");
    refused("82 01 80", "expected a map");
    refused("a2 'version 01 'records 80 00", "bytes after the end");
    refused("a2 'version 01 'records", "ends early, after 18 bytes");
    refused("a2 'version 01 'records 1c", "invalid or too deeply nested CBOR near byte 18");

    let qc = "'qc a3 'round 01 'block HASH 'votes";
    let block = "'block a5 'round 00 'timestamp 00 'payload HASH 'size 00 'root HASH";
    assert_refused(with_record("a0"), "malformed", "a record has one key");
    assert_refused(
        with_record(&format!("a2 {block} {qc} 80")),
        "malformed",
        "a record has one key",
    );
    for vote in ["80", "81 00", "83 00 SIG 00"] {
        assert_refused(
            with_record(&format!("a1 {qc} 81 {vote}")),
            "malformed",
            "a vote is a member and",
        );
    }
}

#[test]
fn another_version_wins_over_whatever_comes_with_it() {
    for words in
        ["a1 'version 02", "a3 'new 82 a1 00 f7 f4 05 06 'version 02", "a2 'records 07 'version 02"]
    {
        assert_refused(
            Bundle::decode(&cbor(words)),
            "unsupported_version",
            "bundle is in format version 2",
        );
        assert_refused(
            Proof::decode(&cbor(words)),
            "unsupported_version",
            "proof is in format version 2",
        );
    }
    assert_refused(
        Bundle::decode(&cbor("a2 'version 00 'records 80")),
        "unsupported_version",
        "version 0",
    );
    assert_refused(Bundle::decode(&cbor("a1 'new a1 'version 02")), "malformed", "unknown");
}

#[test]
fn each_limit_is_reached_and_not_passed() {
    let records =
        |count| Bundle { config: None, records: vec![Record::Block(Block::default()); count] };
    Bundle::decode(&records(MAX_RECORDS).encode()).unwrap();
    assert_refused(
        Bundle::decode(&records(MAX_RECORDS + 1).encode()),
        "too_large",
        "65536 records",
    );

    let config =
        |count| Config { validators: vec![Validator::default(); count], ..Config::default() };
    Config::decode(&config(MAX_VALIDATORS).encode()).unwrap();
    assert_refused(
        Config::decode(&config(MAX_VALIDATORS + 1).encode()),
        "too_large",
        "10000 validators",
    );

    let proof = |count| Proof { path: vec![Hash::default(); count], ..Proof::default() };
    Proof::decode(&proof(MAX_PATH).encode()).unwrap();
    assert_refused(Proof::decode(&proof(MAX_PATH + 1).encode()), "too_large", "64 hashes");
    let indefinite =
        format!("a4 'version 01 'index 00 'entry 40 'path 9f {} ff", "HASH ".repeat(65));
    assert_refused(Proof::decode(&cbor(&indefinite)), "too_large", "64 hashes");

    assert_refused(anchor().verify(&vec![0; MAX_INPUT_BYTES]), "malformed", "");
    assert_refused(anchor().verify(&vec![0; MAX_INPUT_BYTES + 1]), "too_large", "16777216 bytes");
    assert_refused(Config::decode(&vec![0; MAX_INPUT_BYTES + 1]), "too_large", "16777216 bytes");
}

#[test]
fn a_length_that_is_only_claimed_allocates_next_to_nothing() {
    let padding = vec![0; 1 << 20];
    for claim in [
        "9a 0000ffff",
        "9b 7fffffffffffffff",
        "5a 7fffffff",
        "7a 7fffffff",
        "5f 5a 7fffffff",
        "ba 7fffffff",
    ] {
        for place in [
            "a2 'version 01 'records",
            "a2 'version 01 'records 81 a1 'qc a3 'votes",
            "a1 'config a3 'validators",
        ] {
            let input = [&cbor(&format!("{place} {claim}"))[..], &padding].concat();
            let used = allocation_counter::measure(|| assert!(Bundle::decode(&input).is_err()));
            assert!(used.bytes_max < 1024, "{place} {claim}: {used:?}");
        }
    }
}

#[test]
fn a_claim_past_a_limit_is_refused_at_once_if_the_input_could_hold_it() {
    let claim = cbor("a4 'version 01 'path 98 41");
    assert_refused(Proof::decode(&claim), "malformed", "ends early");
    assert_refused(Proof::decode(&[claim, vec![0; 65]].concat()), "too_large", "64 hashes");
}

#[test]
fn nesting_is_bounded() {
    for opening in ["81", "9f", "c1", "a1 00", "bf 00"] {
        let input = cbor(&format!("a2 'new {}", format!("{opening} ").repeat(100_000)));
        assert_refused(Bundle::decode(&input), "malformed", "");
    }
}

/// Every other value of every byte. Most fail to decode or to link, so few reach the signatures.
#[test]
fn no_change_to_one_byte_gives_another_commit() {
    let good = chain([1, 3, 4, 5]).bundle().compact().encode();
    let commit = anchor().verify(&good).unwrap();
    for at in 0..good.len() {
        let mut changed = good.clone();
        for byte in (0..=u8::MAX).filter(|&byte| byte != good[at]) {
            changed[at] = byte;
            if let Ok(other) = commit.epoch().verify(&changed) {
                assert_eq!(other.header(), commit.header(), "byte {at} as {byte}");
            }
        }
        assert_refused(anchor().verify(&good[..at]), "malformed", "ends early");
    }
}

#[test]
fn no_flipped_bit_in_a_full_bundle_is_accepted() {
    let good = chain([1, 3, 4, 5]).bundle_after(1).encode();
    for bit in 0..good.len() * 8 {
        let mut changed = good.clone();
        changed[bit / 8] ^= 1 << (bit % 8);
        assert!(anchor().verify(&changed).is_err(), "bit {bit}");
    }
}
