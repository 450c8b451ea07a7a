//! Version 1 of the saved state, as it was released. Every later release must open these files and go
//! on from them: add samples for a new version, and never write these again.
//!
//! `NAME.state` is an export, and `NAME.next` a bundle that it takes next.

use quorate::{LightClient, Status, TrustingPeriod, Update};

const NOW: u64 = 1_790_000_060;
const ANCHOR: &str = "fcdef6dfb5d193553fca43f19d32e28fd4b5c60dd7461fe8c726fa5d95c7c84f";

fn file(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/state-v1/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn open(name: &str) -> LightClient {
    LightClient::import(&file(&format!("{name}.state"))).unwrap()
}

fn advanced(name: &str) -> LightClient {
    let mut client = open(name);
    assert_eq!(client.update(&file(&format!("{name}.next")), NOW), Ok(Update::Advanced));
    LightClient::import(&client.export()).unwrap()
}

#[test]
fn a_bare_anchor() {
    let client = open("anchor");
    assert_eq!((client.latest(), client.trust().to_string()), (None, ANCHOR.into()));
    assert_eq!(client.expires_at(), Some(1_791_209_660));
    assert_eq!(advanced("anchor").latest().unwrap().header().round, 5);
}

#[test]
fn a_client_two_epochs_on() {
    let client = open("following");
    let latest = client.latest().unwrap();
    let id = "6378ea491d2bad6207dc2f2d85536c9402ff2db85d760251cb8b55144d22c9d1";
    assert_eq!(
        (latest.chain(), latest.epoch(), latest.header().id.to_string()),
        ("demo", 2, id.into())
    );
    assert_eq!((client.epoch(), client.expires_at()), (Some(3), Some(1_791_209_618)));
    client.check_anchor(&ANCHOR.parse::<quorate::Hash>().unwrap().into()).unwrap();

    let entry = advanced("following").include(&file("following.proof"), None, NOW).unwrap();
    assert_eq!(entry.bytes(), b"alice pays bob 3");
    assert_eq!(open("following").update(&file("anchor.next"), NOW), Ok(Update::Known));
}

#[test]
fn a_frozen_client() {
    let client = open("frozen");
    assert_eq!(
        (client.status(NOW), client.trusting_period()),
        (Status::Frozen, TrustingPeriod::default())
    );
    let evidence = client.evidence().unwrap().unwrap();
    assert!(evidence.conflict.culprits().iter().map(|member| member.index).eq([1, 2]));
    evidence.epoch.verify(&evidence.a).and(evidence.epoch.verify(&evidence.b)).unwrap();
}

#[test]
#[cfg(feature = "ed25519-networks")]
fn a_diem_client_from_a_waypoint() {
    let client = advanced("diem");
    let waypoint = "7:3de1f275aa4016f4a4d2df021b682db30d7dd22de8926406186a0162f50f5a15";
    assert_eq!(client.waypoint().unwrap().to_string(), waypoint);
    assert_eq!(client.trusting_period(), TrustingPeriod::Unlimited);
}

#[test]
#[cfg(feature = "bls-networks")]
fn an_aptos_client_from_a_trusted_state() {
    let client = advanced("aptos");
    let waypoint = "7:0aaae051f3e60b700d317bde68066a3ddc228727e75680783d7ecf6011f350ab";
    assert_eq!(client.waypoint().unwrap().to_string(), waypoint);
    assert_eq!(client.trusting_period(), TrustingPeriod::Seconds(36 * 3600));
}

#[test]
fn the_newest_commit_of_each_past_epoch_is_still_held() {
    for name in ["following", "frozen", "anchor"] {
        let saved = open(name).export();
        assert_eq!(LightClient::import(&saved).unwrap().export(), saved);
    }
    let held = |client: &LightClient| {
        let rounds =
            |epoch| (0..40).filter(move |&it| client.checkpoint(epoch, it).unwrap().is_some());
        [1, 2].map(|epoch| rounds(epoch).count())
    };
    assert_eq!([held(&open("following")), held(&advanced("following"))], [[1, 1]; 2]);

    // They also join the accepted commits, with which each later one is compared.
    let saved = open("following").export();
    assert_eq!(saved.windows(7).filter(|it| it == b"commit/").count(), 2);
}
