//! Diem's own `diem-types` and quorate give the same answers on the same bytes.

use diem_crypto::ed25519::Ed25519Signature;
use diem_types::epoch_change::{EpochChangeProof, Verifier};
use diem_types::ledger_info::LedgerInfoWithSignatures;
use diem_types::waypoint::Waypoint;
use quorate::{Anchor, ErrorCode, LightClient, Network, Trust, TrustingPeriod};
use quorate_fixtures::{Rng, START};
use quorate_peers::{Validators, block, ledger_info};

const SEEDS: u64 = 12;

/// From one to eight members. Small powers often put a quorum exactly on its threshold.
fn validators(epoch: u64, rng: &mut Rng) -> Validators {
    let most = *rng.pick(&[1, 3, 1 << 40]);
    let powers: Vec<_> = (0..=rng.below(8)).map(|_| 1 + rng.number() % most).collect();
    Validators::new(epoch, &powers, rng)
}

fn waypoint(ending: &LedgerInfoWithSignatures) -> Waypoint {
    Waypoint::new_epoch_boundary(ending.ledger_info()).unwrap()
}

fn trust(waypoint: Waypoint) -> Trust {
    waypoint.to_string().parse().unwrap()
}

/// Requires both to accept `bytes` and read the same commit, or both to refuse. Returns our code.
fn agree(set: &Validators, anchor: &Anchor, bytes: &[u8]) -> Option<ErrorCode> {
    let theirs = bcs::from_bytes::<LedgerInfoWithSignatures>(bytes).ok();
    let theirs = theirs.filter(|signed| set.state.verify(signed).is_ok());
    match (anchor.verify(bytes), theirs) {
        (Err(error), None) => Some(error.code()),
        (Ok(commit), Some(signed)) => {
            let (header, info) = (commit.header(), signed.ledger_info());
            assert_eq!(commit.epoch().number(), info.epoch());
            assert_eq!(header.round, info.round());
            assert_eq!(header.id.0[..], info.consensus_block_id().to_vec());
            assert_eq!(header.root.0[..], info.transaction_accumulator_hash().to_vec());
            assert_eq!(header.size, info.version() + 1);
            assert_eq!(header.timestamp, info.timestamp_usecs());
            let successor = info.ends_epoch().then(|| trust(waypoint(&signed)));
            assert_eq!(commit.checkpoint().successor(), successor);
            let power = |address| set.state.verifier.get_voting_power(address).unwrap();
            assert_eq!(commit.power(), signed.signatures().keys().map(power).sum::<u64>());
            None
        }
        (ours, theirs) => panic!("quorate says {ours:?}, and diem-types {theirs:?}"),
    }
}

#[test]
fn a_quorum_is_accepted_and_each_fault_refused() {
    for seed in 0..SEEDS {
        let rng = &mut Rng::new(seed);
        let (set, next) = (validators(3, rng), validators(4, rng));
        let anchor = set.anchor(rng);
        let info = ledger_info(block(3, 9, (seed % 2 == 0).then_some(&next), rng), rng);
        let other = ledger_info(block(4, 9, None, rng), rng);
        let (quorum, everyone) = (set.quorum(rng), set.shuffled(rng));

        let good = set.signatures(&info, &quorum);
        let with = |more| good.clone().into_iter().chain(more).collect();
        let mut past_quorum = set.signatures(&info, &everyone);
        past_quorum.extend(set.signatures(&other, &everyone[..1]));
        let short = set.signatures(&info, &quorum[..quorum.len() - 1]);
        let stranger = next.signatures(&info, &next.shuffled(rng)[..1]);

        for (info, signatures, expected) in [
            (&info, good.clone(), None),
            (&info, set.signatures(&info, &everyone), None),
            (&info, short, Some(ErrorCode::NoQuorum)),
            (&info, with(stranger), Some(ErrorCode::UnknownMember)),
            (&info, with(set.signatures(&other, &quorum[..1])), Some(ErrorCode::BadSignature)),
            (&info, past_quorum, Some(ErrorCode::BadSignature)),
            (&other, set.signatures(&other, &quorum), Some(ErrorCode::UntrustedConfig)),
        ] {
            let bytes = bcs::to_bytes(&LedgerInfoWithSignatures::new(info.clone(), signatures));
            assert_eq!(agree(&set, &anchor, &bytes.unwrap()), expected, "seed {seed}");
        }
    }
}

/// `S + L` satisfies the equation as `S` does, and both must refuse it.
#[test]
fn an_unreduced_signature_is_refused() {
    let rng = &mut Rng::new(0);
    let set = Validators::new(1, &[1], rng);
    let signed = set.certify(ledger_info(block(1, 1, None, rng), rng), rng);
    let mut bytes = bcs::to_bytes(&signed).unwrap();
    let anchor = set.anchor(rng);
    assert_eq!(agree(&set, &anchor, &bytes), None);

    let order = [0x14de_f9de_a2f7_9cd6_5812_631a_5cf5_d3ed_u128, 1 << 124].map(u128::to_le_bytes);
    let (start, mut carry) = (bytes.len() - 32, 0);
    for (byte, addend) in bytes[start..].iter_mut().zip(order.as_flattened()) {
        let sum = u16::from(*byte) + u16::from(*addend) + carry;
        (*byte, carry) = (sum as u8, sum >> 8);
    }
    assert!(Ed25519Signature::check_malleability(&bytes[start - 32..]).is_err());
    assert_eq!(agree(&set, &anchor, &bytes), Some(ErrorCode::BadSignature));
}

#[test]
fn any_changed_or_missing_byte_is_refused() {
    let rng = &mut Rng::new(0);
    let (set, next) = (Validators::new(1, &[1, 1], rng), Validators::new(2, &[5], rng));
    let anchor = set.anchor(rng);
    let signed = set.certify(ledger_info(block(1, 9, Some(&next), rng), rng), rng);
    let bytes = bcs::to_bytes(&signed).unwrap();
    assert_eq!(agree(&set, &anchor, &bytes), None);
    for place in 0..bytes.len() {
        let mut changed = bytes.clone();
        changed[place] ^= 1 << rng.below(8);
        assert!(agree(&set, &anchor, &changed).is_some(), "byte {place}");
        assert!(agree(&set, &anchor, &bytes[..place]).is_some(), "{place} bytes");
    }
    assert!(agree(&set, &anchor, &[&bytes[..], &[0]].concat()).is_some());
}

/// A waypoint leaves out the round, the id and the vote data, so some changes keep it.
#[test]
fn a_waypoint_covers_the_same_bytes() {
    let rng = &mut Rng::new(0);
    let ending = Validators::new(5, &[2, 3], rng).announcement(rng);
    let (waypoint, bytes) = (waypoint(&ending), bcs::to_bytes(&ending).unwrap());
    let mut kept = 0;
    for place in 0..bytes.len() {
        let mut changed = bytes.clone();
        changed[place] ^= 1 << rng.below(8);
        let theirs = bcs::from_bytes::<LedgerInfoWithSignatures>(&changed)
            .is_ok_and(|signed| waypoint.verify(signed.ledger_info()).is_ok());
        let ours = Anchor::new(Network::Diem, Some(trust(waypoint)), Some(&changed));
        assert_eq!(ours.is_ok(), theirs, "byte {place}");
        kept += usize::from(theirs);
    }
    assert_eq!(kept, 8 + 32 + 32);
}

#[test]
fn epoch_change_proofs_lead_to_the_same_waypoint() {
    for seed in 0..SEEDS {
        let rng = &mut Rng::new(seed);
        let sets: Vec<_> = (1..=4).map(|epoch| validators(epoch, rng)).collect();
        let mut endings = vec![sets[0].announcement(rng)];
        for (set, next) in sets.iter().zip(&sets[1..]) {
            let info = ledger_info(block(set.state.epoch, 9, Some(next), rng), rng);
            endings.push(set.certify(info, rng));
        }
        let reached = |start: Waypoint, endings: &[LedgerInfoWithSignatures]| {
            let proof = EpochChangeProof::new(endings.to_vec(), false);
            let anchor = Anchor::new(Network::Diem, Some(trust(start)), None).unwrap();
            let mut client = LightClient::new(&anchor, TrustingPeriod::Unlimited, START);
            let update = client.update(&bcs::to_bytes(&proof).unwrap(), START);
            let theirs = proof.verify(&start).ok().map(waypoint);
            assert_eq!(update.ok().and(client.waypoint()), theirs.map(trust), "seed {seed}");
            theirs
        };

        let (genesis, last) = (waypoint(&endings[0]), Some(waypoint(&endings[3])));
        assert_eq!(reached(genesis, &endings), last);
        assert_eq!(reached(waypoint(&endings[2]), &endings), last);
        assert_eq!(reached(waypoint(&sets[0].announcement(rng)), &endings), None);
        assert_eq!(reached(genesis, &[&endings[..2], &endings[3..]].concat()), None);
        // The incoming validators cannot sign themselves in.
        endings[2] = sets[2].certify(endings[2].ledger_info().clone(), rng);
        assert_eq!(reached(genesis, &endings), None);
    }
}
