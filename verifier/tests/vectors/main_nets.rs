//! Main-net data of 0L and Aptos.

use std::io::Read;

use flate2::read::GzDecoder;
use quorate::{
    Anchor, Basis, Error, ErrorCode, LightClient, Network, TransactionStatus, Trust,
    TrustingPeriod, Update, diem,
};

use crate::{flips, path, read};

/// After all of the data.
const NOW: u64 = 1_800_000_000;

/// A folder of epoch endings, with the waypoint of each.
struct Archive {
    network: Network,
    folder: &'static str,
}

const V4: Archive = Archive { network: Network::Libra, folder: "networks/0l-v4" };
const V6: Archive = Archive { network: Network::OpenLibra, folder: "networks/0l-v6.9" };
const V7: Archive = Archive { network: Network::OpenLibra, folder: "networks/0l-v7" };

impl Archive {
    fn waypoints(&self) -> Vec<(u64, Trust)> {
        let lines = String::from_utf8(read(&format!("{}/waypoints.txt", self.folder))).unwrap();
        let pairs = lines.lines().map(|line| line.split_once(' ').unwrap());
        pairs.map(|(epoch, waypoint)| (epoch.parse().unwrap(), waypoint.parse().unwrap())).collect()
    }

    fn ending(&self, epoch: u64) -> Vec<u8> {
        read(&format!("{}/epochs/{epoch}.chunk", self.folder))
    }

    fn validators(&self, epoch: u64) -> Anchor {
        Anchor::new(self.network, None, Some(&self.ending(epoch - 1))).unwrap()
    }

    /// Starts from the first of `waypoints`, and reproduces each on the way.
    fn follow(&self, waypoints: &[(u64, Trust)]) -> LightClient {
        let anchor = Anchor::new(self.network, Some(waypoints[0].1), None).unwrap();
        let mut client = LightClient::new(&anchor, TrustingPeriod::Unlimited, NOW);
        for &(epoch, waypoint) in waypoints {
            assert_eq!(
                client.update(&self.ending(epoch), NOW),
                Ok(Update::EpochChanged),
                "{epoch}"
            );
            assert_eq!((client.epoch(), client.waypoint()), (Some(epoch + 1), Some(waypoint)));
        }
        assert_eq!(LightClient::import(&client.export()).unwrap().latest(), client.latest());
        client
    }
}

#[test]
#[ignore = "needs QUORATE_VECTORS"]
fn every_waypoint_of_0l_v4_and_v7_is_reproduced() {
    assert_eq!(V4.follow(&V4.waypoints()).latest().unwrap().epoch(), 190);
    assert_eq!(V7.follow(&V7.waypoints()).latest().unwrap().epoch(), 100);
}

#[test]
#[ignore = "needs QUORATE_VECTORS"]
fn a_rescue_stops_the_client_until_it_has_a_new_waypoint() {
    let waypoints = V6.waypoints();
    let (before, after) = waypoints.split_at(waypoints.iter().position(|w| w.0 == 8).unwrap());
    let error = V6.follow(before).update(&V6.ending(8), NOW).unwrap_err();
    assert!(matches!(error, Error::UnsignedEnding { epoch: 8, .. }), "{error}");
    assert_eq!(V6.follow(after).latest().unwrap().epoch(), 10);
}

fn aptos() -> Anchor {
    Anchor::new(Network::Aptos, None, Some(&read("networks/aptos/trusted_state.bcs"))).unwrap()
}

#[test]
#[ignore = "needs QUORATE_VECTORS"]
fn aptos_commits_and_changes_epoch() {
    let ledger_info = read("networks/aptos/ledger_info.bcs");
    let commit = aptos().verify(&ledger_info).unwrap();
    assert_eq!((commit.epoch().number(), commit.basis()), (7248, Basis::LedgerInfo));

    let mut client = LightClient::new(&aptos(), TrustingPeriod::Unlimited, NOW);
    assert_eq!(client.update(&ledger_info, NOW), Ok(Update::Advanced));
    let change = read("networks/aptos/epoch_change_proof.bcs");
    assert_eq!(client.update(&change, NOW), Ok(Update::EpochChanged));
    assert_eq!(client.epoch(), Some(7249));
    assert_eq!(client.update(&ledger_info, NOW), Ok(Update::Known));
}

#[test]
#[ignore = "needs QUORATE_VECTORS"]
fn a_trusted_states_own_waypoint_does_not_vouch_for_it() {
    let state = read("networks/aptos/trusted_state.bcs");
    let stated = diem::inspect(Network::Aptos, &state).unwrap().validators.unwrap().waypoint;
    let error = Anchor::new(Network::Aptos, Some(stated), Some(&state)).unwrap_err();
    assert_eq!(error.code(), ErrorCode::UntrustedConfig);
}

#[test]
#[ignore = "needs QUORATE_VECTORS"]
fn transactions_are_included_at_their_index_only() {
    let mut proofs = vec![(aptos(), "networks/aptos/epoch-7248-index-964644771.proof".to_owned())];
    for archive in [V4, V7] {
        for file in path(archive.folder).join("proofs").read_dir().unwrap() {
            let name = file.unwrap().file_name().into_string().unwrap();
            let epoch = name.split('-').nth(1).unwrap().parse().unwrap();
            proofs.push((archive.validators(epoch), format!("{}/proofs/{name}", archive.folder)));
        }
    }
    for (anchor, name) in proofs {
        let index: u64 =
            name.trim_end_matches(".proof").rsplit('-').next().unwrap().parse().unwrap();
        let proof = read(&name);
        let commit = anchor.verify(&proof).unwrap();
        let entry = commit.include(&proof, Some(index)).unwrap();
        assert_eq!(entry.transaction().unwrap().status, TransactionStatus::Success);
        for other in [index ^ 1, index + (1 << 40)] {
            assert_eq!(
                commit.include(&proof, Some(other)).unwrap_err().code(),
                ErrorCode::NotIncluded
            );
        }
        let mut plain = Vec::new();
        let is_gzipped = GzDecoder::new(&*proof).read_to_end(&mut plain).is_ok();
        let proof = if is_gzipped { plain } else { proof };
        let claims = diem::inspect(anchor.network(), &proof).unwrap().claims;
        let path_and_leaf = proof.len() - claims[0].bytes.as_ref().unwrap().len();
        for (at, flipped) in flips(&proof, 0..path_and_leaf) {
            assert!(commit.include(&flipped, Some(index)).is_err(), "{name}, byte {at}");
        }
    }
}

#[test]
#[ignore = "needs QUORATE_VECTORS"]
fn a_flipped_bit_in_a_signed_ledger_info_is_refused() {
    let plain = |archive: &Archive, epoch| {
        let mut contents = diem::inspect(archive.network, &archive.ending(epoch)).unwrap();
        (archive.validators(epoch), contents.claims.remove(0).bytes.unwrap())
    };
    // A pairing for every byte of a validator set would take long, and show nothing more.
    let cases = [
        (plain(&V4, 124), 1),
        (plain(&V6, 10), 5),
        ((aptos(), read("networks/aptos/ledger_info.bcs")), 1),
    ];
    for ((anchor, good), step) in cases {
        anchor.verify(&good).unwrap();
        for (at, flipped) in flips(&good, (0..good.len()).step_by(step)) {
            assert!(anchor.verify(&flipped).is_err(), "{}, byte {at}", anchor.network());
        }
    }
}
