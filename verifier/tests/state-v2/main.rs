//! Version 2 of the saved state. Every later release must open this file and go on from it: add a
//! sample for a new version, and never write this one again.
//!
//! `aptos.state` has six ended epochs, whose configs and endings are packed. `aptos.endings` is how they
//! ended, and `aptos.next` a commit that it takes next. `native.state` has accepted rounds 5 and 40,
//! and has proven an entry.

use quorate::{ErrorCode, LightClient, Update};
use quorate_fixtures::{Chain, Committee};

const NOW: u64 = 1_790_050_000;

fn file(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/state-v2/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

#[test]
#[cfg(feature = "bls-networks")]
fn packed_epochs() {
    let mut client = LightClient::import(&file("aptos.state")).unwrap();
    assert_eq!((client.epoch(), client.expires_at()), (Some(7), Some(1_791_252_800)));
    assert_eq!(client.update(&file("aptos.endings"), NOW), Ok(Update::Known));
    assert_eq!(client.update(&file("aptos.next"), NOW), Ok(Update::Advanced));
}

#[test]
fn accepted_commits_and_a_proven_entry() {
    let mut client = LightClient::import(&file("native.state")).unwrap();
    assert_eq!(client.latest().unwrap().header().round, 40);
    assert_eq!(client.checkpoint(1, 5).unwrap().unwrap().header().size, 5);

    let mut rival = Chain::new(Committee::seeded(1, 4)).fork("mallory");
    let refusal = client.update(&rival.extend(1..=7).bundle().compact().encode(), NOW);
    assert_eq!(refusal.unwrap_err().code(), ErrorCode::NeedsEvidence);
    let later = rival.extend(8..=60).bundle().compact().encode();
    assert_eq!(client.update(&later, NOW), Ok(Update::Advanced));
    let refusal = client.prove(&rival.proof(1).encode(), None, NOW);
    assert_eq!(refusal.unwrap_err().code(), ErrorCode::NeedsEvidence);
}
