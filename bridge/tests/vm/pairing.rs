//! The host's BLS12-381 functions must give a wallet's verdict, whatever the keys and the signature.

use quorate::{Anchor, LightClient, Network, TrustingPeriod};
use quorate_fixtures::diem::bls::{identity, key_outside_subgroup, negate};
use quorate_fixtures::diem::wire::{Signatures, ValidatorInfo, Validators, encode};
use quorate_fixtures::diem::{Ledger, ValidatorSet};

use crate::support::bridge::*;

const NETWORKS: [Network; 2] = [Network::Aptos, Network::OpenLibra];

/// Members 0 to 2 are a quorum, and 3 and 4 are the odd ones.
const POWERS: [u64; 5] = [10, 10, 10, 1, 1];
const HONEST: u8 = 0b1110_0000;

/// Hands over to a set that `edit` has changed. Then relays a ledger info that `signers` signed, which
/// `forge` has changed. Returns the verdict, on which the contract and a wallet must agree.
fn verdict(
    edit: impl Fn(&mut [&mut ValidatorInfo]),
    signers: &[usize],
    forge: impl Fn(&mut u8, &mut Option<Vec<u8>>),
) -> String {
    let [aptos, open_libra] = NETWORKS.map(|network| {
        let mut first = Ledger::new(ValidatorSet::new(network, 1, &[1], 1));
        let mut next = first.hand_over(ValidatorSet::new(network, 2, &POWERS, 2));
        let mut block = next.anchor().ledger_info.commit_info.clone();
        let state = block.next_epoch_state.as_mut().unwrap();
        let Validators::Bls(members) = &mut state.validators else { unreachable!() };
        edit(&mut members.iter_mut().map(|(_, info)| info).collect::<Vec<_>>());
        let ending = encode(&first.set().attest(block, &[0]));

        let mut commit = next.signed_by(signers).extend([1]).ledger_info(1);
        let Signatures::Bls { mask, signature } = &mut commit.signatures else { unreachable!() };
        forge(&mut mask[0], signature);

        let genesis = encode(first.anchor());
        let anchor = Anchor::new(network, None, Some(&genesis)).unwrap();
        let mut wallet = LightClient::new(&anchor, TrustingPeriod::default(), NOW);
        let mut bridge = Bridge::from_ending(network, &genesis, NOW).unwrap();
        let mut relay = |file: &[u8]| {
            let expected = wallet.update(file, NOW);
            let expected = expected.map_or_else(|error| error.code().as_str(), |it| it.as_str());
            let found = bridge.update(file).unwrap_or_else(|error| code_in(&error).into());
            assert_eq!(found, expected);
            found
        };
        match relay(&ending) {
            followed if followed == "epoch_changed" => relay(&encode(&commit)),
            refused => format!("the ending is {refused}"),
        }
    });
    assert_eq!(aptos, open_libra);
    aptos
}

fn with_flags(mut point: Vec<u8>, flags: u8) -> Vec<u8> {
    point[0] ^= flags;
    point
}

#[test]
fn a_key_that_cannot_be_used_never_signs_and_stops_nobody() {
    let mut identity_with_an_x = identity(48);
    identity_with_an_x[47] = 1;
    let x_above_the_modulus = with_flags(vec![0xff; 48], 0x60);
    for key in [
        identity(48),
        with_flags(identity(48), 0x20),
        identity_with_an_x,
        key_outside_subgroup(),
        x_above_the_modulus,
        vec![0; 48],
    ] {
        let edit = |set: &mut [&mut ValidatorInfo]| set[3].key = key.clone();
        assert_eq!(verdict(edit, &[0, 1, 2], |_, _| {}), "advanced");
        // With the identity, the host alone would accept this: it adds nothing to the sum.
        assert_eq!(verdict(edit, &[0, 1, 2], |mask, _| *mask |= 0x10), "bad_signature");
    }
}

#[test]
fn keys_outside_the_subgroup_do_not_cancel() {
    let edit = |set: &mut [&mut ValidatorInfo]| {
        (set[3].key, set[4].key) = (key_outside_subgroup(), negate(&key_outside_subgroup()));
    };
    assert_eq!(verdict(edit, &[0, 1, 2], |mask, _| *mask |= 0x18), "bad_signature");
}

#[test]
fn keys_that_cancel_do_not_make_the_identity_a_signature() {
    let edit = |set: &mut [&mut ValidatorInfo]| {
        (set[1].key, set[3].key) = (negate(&set[0].key), negate(&set[2].key));
    };
    let forge = |mask: &mut u8, signature: &mut _| (*mask, *signature) = (0xf0, Some(identity(96)));
    assert_eq!(verdict(edit, &[0], forge), "bad_signature");
}

/// The host is given the keys in one run of bytes, where these two would pass for good ones.
#[test]
fn a_short_key_and_a_long_one_are_not_two_keys() {
    let edit = |set: &mut [&mut ValidatorInfo]| {
        let moved = set[3].key.pop().unwrap();
        set[4].key.insert(0, moved);
    };
    assert_ne!(verdict(edit, &[0, 1, 2, 3, 4], |_, _| {}), "advanced");
}

#[test]
fn a_shared_key_signs_once_for_each_member() {
    let edit = |set: &mut [&mut ValidatorInfo]| set[3].key = set[0].key.clone();
    assert_eq!(verdict(edit, &[0, 1, 2], |_, _| {}), "advanced");
    assert_eq!(verdict(edit, &[0, 0, 1, 2], |mask, _| *mask |= 0x10), "advanced");
    assert_eq!(verdict(edit, &[0, 1, 2], |mask, _| *mask |= 0x10), "bad_signature");
}

#[test]
fn no_power_counts_for_nothing_and_unusable_power_counts_in_the_total() {
    let powerless = |set: &mut [&mut ValidatorInfo]| set[2].power = 0;
    assert_eq!(verdict(powerless, &[0, 1, 2], |_, _| {}), "advanced");
    assert_eq!(verdict(powerless, &[0, 2, 3, 4], |_, _| {}), "no_quorum");

    let heavy = |set: &mut [&mut ValidatorInfo]| (set[3].key, set[3].power) = (identity(48), 14);
    assert_eq!(verdict(heavy, &[0, 1, 2], |_, _| {}), "no_quorum");
}

#[test]
fn a_signature_must_be_the_one_point_in_its_one_encoding() {
    // With so small an x, some of these are on the curve, and none is in G2.
    let small = (1..=4).map(|x| with_flags([vec![0; 95], vec![x]].concat(), 0x80));
    let others = small.chain([identity(96), vec![0; 96], vec![0xff; 96]]).map(Some);
    for other in others.chain([None]) {
        let forge = |_: &mut u8, signature: &mut Option<_>| signature.clone_from(&other);
        assert_eq!(verdict(|_| {}, &[0, 1, 2], forge), "bad_signature");
    }
    for flag in [0x80, 0x40, 0x20] {
        let forge = |_: &mut u8, signature: &mut Option<Vec<u8>>| {
            *signature = signature.take().map(|point| with_flags(point, flag));
        };
        assert_eq!(verdict(|_| {}, &[0, 1, 2], forge), "bad_signature");
    }
}

#[test]
fn the_mask_names_just_the_members_who_signed() {
    for (claimed, expected) in [
        (HONEST, "advanced"),
        (HONEST | 0x08, "bad_signature"),
        (HONEST | 0x04, "unknown_member"),
        (0b1100_0000, "no_quorum"),
    ] {
        assert_eq!(verdict(|_| {}, &[0, 1, 2], |mask, _| *mask = claimed), expected);
    }
}
