//! The signature check against `ed25519-zebra`, the reference for ZIP-215, on published edge cases.
//! These reach inside the crate, because their messages are not votes.

use std::prelude::v1::*;
use std::{env, fs, io::Read, path::PathBuf};

use serde_json::Value;

use super::{Signed, ed25519};

struct Case {
    key: [u8; 32],
    message: Vec<u8>,
    signature: [u8; 64],
}

impl Case {
    fn new(key: &str, message: Vec<u8>, signature: &str) -> Self {
        let key = hex::decode(key).unwrap().try_into().unwrap();
        Self {
            key,
            message,
            signature: hex::decode(&signature[..128]).unwrap().try_into().unwrap(),
        }
    }

    fn zebra_accepts(&self) -> bool {
        let key = ed25519_zebra::VerificationKey::try_from(self.key);
        key.and_then(|key| key.verify(&self.signature.into(), &self.message)).is_ok()
    }
}

fn read(name: &str) -> String {
    let folder = PathBuf::from(env::var_os("QUORATE_VECTORS").expect("QUORATE_VECTORS is set"));
    let bytes = fs::read(folder.join("ed25519").join(name)).unwrap();
    if !name.ends_with(".gz") {
        return String::from_utf8(bytes).unwrap();
    }
    let mut text = String::new();
    flate2::read::GzDecoder::new(bytes.as_slice()).read_to_string(&mut text).unwrap();
    text
}

fn cases() -> Vec<Case> {
    let json = |name| serde_json::from_str::<Vec<Value>>(&read(name)).unwrap();
    let text = |value: &Value| value.as_str().unwrap().to_owned();
    let mut cases = Vec::new();
    for case in json("speccheck/cases.json") {
        let message = hex::decode(text(&case["message"])).unwrap();
        cases.push(Case::new(&text(&case["pub_key"]), message, &text(&case["signature"])));
    }
    for case in json("cctv/ed25519vectors.json") {
        cases.push(Case::new(&text(&case["key"]), text(&case["msg"]).into(), &text(&case["sig"])));
    }
    for pair in json("voi/zip215.json.gz") {
        cases.push(Case::new(&text(&pair[0]), b"Zcash".into(), &text(&pair[1])));
    }
    for line in read("voi/sign.input.gz").lines() {
        let fields: Vec<_> = line.split(':').collect();
        cases.push(Case::new(fields[1], hex::decode(fields[2]).unwrap(), fields[3]));
    }
    cases
}

/// Checks `batch` several times, so that it meets the keys both before and after they have tables.
fn we_accept(batch: &[&Case]) -> bool {
    let points: Vec<_> =
        batch.iter().map(|case| Some(ed25519::decode_key(&case.key).unwrap())).collect();
    let keys = ed25519::Keys::from(points);
    let items = batch.iter().enumerate().map(|(member, Case { key, message, signature })| Signed {
        key,
        message,
        signature,
        member,
        round: 1,
    });
    let items: Vec<_> = items.collect();
    let verdict = keys.verify(&items);
    for _ in 0..8 {
        assert_eq!(keys.verify(&items), verdict);
    }
    verdict
}

#[test]
#[ignore = "needs QUORATE_VECTORS"]
fn only_weak_keys_are_refused() {
    for case in cases() {
        let key = ed25519_dalek::VerifyingKey::from_bytes(&case.key).unwrap();
        let is_canonical = key.to_edwards().compress().0 == case.key;
        assert_eq!(ed25519::decode_key(&case.key).is_ok(), is_canonical && !key.is_weak());
        assert_eq!(ed25519::may_sign(&case.key), is_canonical && !key.is_weak());
    }
}

#[test]
fn no_encoding_of_a_point_of_small_order_may_sign() {
    let canonical = curve25519_dalek::constants::EIGHT_TORSION.map(|point| point.compress().0);
    let with_low_byte = |low, mut y: [u8; 32]| {
        y[0] = low;
        y
    };
    let unreduced = (0xed..=0xff).map(|low| with_low_byte(low, [0xff; 32]));
    for mut key in canonical.into_iter().chain(unreduced) {
        assert!(!ed25519::may_sign(&key));
        key[31] ^= 0x80;
        assert!(!ed25519::may_sign(&key));
    }
    assert!(
        [(2, [0; 32]), (0xeb, [0xff; 32]), (0xff, [0x7f; 32])]
            .into_iter()
            .all(|(low, y)| ed25519::may_sign(&with_low_byte(low, y)))
    );
}

#[test]
#[ignore = "needs QUORATE_VECTORS"]
fn single_and_batch_checks_agree_with_zebra() {
    let mut cases = cases();
    cases.retain(|case| ed25519::decode_key(&case.key).is_ok());
    // The published cases are nearly all valid, so each is tried with another message too.
    let altered: Vec<_> = cases
        .iter()
        .map(|case| Case { message: [&case.message, &b"!"[..]].concat(), ..*case })
        .collect();
    let (good, bad): (Vec<_>, Vec<_>) =
        cases.iter().chain(&altered).partition(|c| c.zebra_accepts());
    assert!(good.len() > 128 && bad.len() > altered.len());

    assert!(good.iter().all(|case| we_accept(&[case])));
    assert!(we_accept(&good));
    assert!(good.chunks(50).all(we_accept));
    for (place, case) in bad.iter().enumerate() {
        assert!(!we_accept(&[case]));
        let mut batch: Vec<_> = good.iter().copied().cycle().skip(place).take(3).collect();
        batch.insert(place % 4, case);
        assert!(!we_accept(&batch));
    }
}
