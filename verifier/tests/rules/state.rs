//! Export and import.

use quorate::limits::{HELD_BUNDLE_BYTES, PAST_EPOCHS, REMEMBERED_COMMITS};
use quorate::{Error, LightClient, TrustingPeriod, Update};
use quorate_fixtures::{Chain, Committee};
use serde_cbor::Value;
use sha3::{Digest, Sha3_256};

use crate::{DAY, NOW, anchor, assert_refused, bytes, chain, epochs, fork, new_client};

/// Where the body starts: after the magic and the version.
const BODY: usize = 16;

/// A client with `past` epochs, a current commit and evidence.
fn full_state(past: usize) -> Vec<u8> {
    let (ended, start) = epochs(past);
    let mut client = new_client();
    for chain in ended.iter().chain([start.clone().extend(1..=3), &fork(&start, 1..=3)]) {
        assert_ne!(client.update(&bytes(chain), NOW).unwrap(), Update::Known);
    }
    client.export()
}

fn with_checksum(mut state: Vec<u8>) -> Vec<u8> {
    state.truncate(state.len() - 32);
    state.extend(Sha3_256::digest(&state));
    state
}

fn parts_of(state: &[u8]) -> Vec<Value> {
    serde_cbor::from_slice(&state[BODY..state.len() - 32]).unwrap()
}

fn is_under(part: &Value, prefix: &str) -> bool {
    let Value::Map(part) = part else { panic!("a part is a map") };
    matches!(&part[&Value::Text("key".into())], Value::Text(key) if key.starts_with(prefix))
}

fn import(parts: &[Value]) -> Result<LightClient, Error> {
    let (start, body) = (&new_client().export()[..BODY], serde_cbor::to_vec(&parts).unwrap());
    LightClient::import(&with_checksum([start, &body, &[0; 32]].concat()))
}

#[test]
fn any_damage_is_an_error() {
    let good = full_state(1);
    assert_eq!(LightClient::import(&good).unwrap().export(), good);
    for at in 0..good.len() {
        let mut damaged = good.clone();
        damaged[at] ^= 1 << (at % 8);
        assert_refused(LightClient::import(&damaged), "invalid_state", "");
        assert_refused(LightClient::import(&good[..at]), "invalid_state", "");
    }
}

#[test]
fn a_newer_version_is_told_from_damage() {
    let mut state = full_state(1);
    state[BODY - 1] = 3;
    assert_refused(
        LightClient::import(&with_checksum(state)),
        "unsupported_version",
        "saved state is in format version 3",
    );
}

#[test]
fn a_state_with_a_part_too_few_or_too_many_is_refused() {
    for past in [1, 3] {
        let parts = parts_of(&full_state(past));
        import(&parts).unwrap();
        // The head does not say which commits were accepted.
        for lost in (0..parts.len()).filter(|&lost| !is_under(&parts[lost], "commit/")) {
            assert_refused(
                import(&[&parts[..lost], &parts[lost + 1..]].concat()),
                "invalid_state",
                "",
            );
        }
        assert_refused(
            import(&[&parts[..], &parts[..1]].concat()),
            "invalid_state",
            "do not agree",
        );
    }
}

#[test]
fn a_part_from_another_moment_is_refused() {
    let (ended, mut current) = epochs(1);
    let mut client = new_client();
    let mut parts_after = |chain: &Chain| {
        assert_ne!(client.update(&bytes(chain), NOW).unwrap(), Update::Known);
        parts_of(&client.export())
    };
    let handed_over = parts_after(&ended[0]);
    let first = parts_after(current.extend(1..=3));
    let second = parts_after(current.extend([4]));
    for (into, prefix) in
        [(&handed_over, "bundle/2"), (&handed_over, "commit/2/"), (&second, "bundle/2")]
    {
        let others = into.iter().filter(|part| !is_under(part, prefix));
        let mixed = others.chain(first.iter().filter(|part| is_under(part, prefix)));
        assert_refused(import(&Vec::from_iter(mixed.cloned())), "invalid_state", "do not agree");
    }
}

#[test]
fn the_state_does_not_grow_with_the_chain() {
    let (ended, mut current) = epochs(PAST_EPOCHS + 40);
    let mut client = LightClient::new(&anchor(), TrustingPeriod::Unlimited, NOW);
    let mut sync = |chain: &Chain| {
        assert_ne!(client.update(&bytes(chain), NOW + DAY).unwrap(), Update::Known);
        let is_full = chain.committee().config().epoch > PAST_EPOCHS as u64;
        if is_full { client.export().len() } else { 0 }
    };
    let sizes: Vec<_> = ended.iter().map(&mut sync).collect();
    // Only the numbers get longer.
    let last = sizes[sizes.len() - 1];
    assert!(last < sizes[PAST_EPOCHS] + 1024, "{:?}", &sizes[PAST_EPOCHS..]);
    let grown = sync(current.extend(1..=500)) - last;
    assert!((HELD_BUNDLE_BYTES / 2..HELD_BUNDLE_BYTES).contains(&grown), "{grown}");
}

#[test]
fn a_three_chain_is_held_whole_however_large() {
    let mut chain = Chain::new(Committee::seeded(1, 400));
    let mut client =
        LightClient::new(&chain.committee().hash().into(), TrustingPeriod::default(), NOW);
    assert_eq!(client.update(&bytes(chain.extend(1..=4)), NOW), Ok(Update::Advanced));
    assert_eq!(LightClient::import(&client.export()).unwrap().latest().unwrap().header().round, 2);
}

#[test]
fn padding_in_a_bundle_is_not_kept() {
    let (mut plain, mut padded) = (new_client(), new_client());
    let bundle = bytes(&chain(1..=3));
    assert_eq!(
        plain.update(&bundle, NOW),
        padded.update(&[&[0xd9, 0xd9, 0xf7], &*bundle].concat(), NOW)
    );
    assert_eq!(plain.export(), padded.export());
}

#[test]
fn a_state_with_all_that_a_client_can_remember_opens_again() {
    let mut current = Chain::new(Committee::seeded(1, 1));
    let (anchor, now) = (current.committee().hash().into(), NOW + DAY);
    let mut client = LightClient::new(&anchor, TrustingPeriod::Unlimited, now);
    for _ in 0..=PAST_EPOCHS {
        let next = current.hand_over(current.committee().next());
        assert_eq!(client.update(&bytes(&current), now), Ok(Update::EpochChanged));
        current = next;
    }
    current.extend(1..=2);
    for round in 1..=REMEMBERED_COMMITS as u64 {
        let bundle = current.extend([round + 2]).bundle_from(round).encode();
        client.include_in(&bundle, &current.proof(round).encode(), None, now).unwrap();
    }
    let next = current.round() + 1..=current.round() + 3;
    let [a, b] = ["a", "b"].map(|name| current.fork(name).extend(next.clone()).bundle().compact());
    client.submit_evidence(&a.encode(), &b.encode(), now).unwrap();
    let saved = client.export();
    assert!(LightClient::import(&saved).unwrap().export() == saved);
}
