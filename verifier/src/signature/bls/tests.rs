//! The two back ends give one verdict, on odd points too.

use std::prelude::v1::*;

use ark_bls12_381::{Fq, Fq2, Fr, G1Affine, G2Affine};
use ark_ec::{AffineRepr, CurveGroup};
use ark_ff::PrimeField;
use ark_serialize::{CanonicalDeserialize, CanonicalSerialize};
use blst::min_pk::SecretKey;

use super::equation::{CIPHERSUITE, Equation};
use super::{Aggregate, Key, arkworks, backend, seed, verify};

#[derive(Clone)]
struct Case {
    keys: Vec<[u8; 48]>,
    message: Vec<u8>,
    signature: [u8; 96],
}

fn encode<const N: usize>(point: impl CanonicalSerialize) -> [u8; N] {
    let mut bytes = [0; N];
    point.serialize_compressed(bytes.as_mut_slice()).unwrap();
    bytes
}

fn g1(bytes: &[u8; 48]) -> G1Affine {
    G1Affine::deserialize_compressed(bytes.as_slice()).unwrap()
}

fn g2(bytes: &[u8; 96]) -> G2Affine {
    G2Affine::deserialize_compressed(bytes.as_slice()).unwrap()
}

fn signed(message: &[u8], signers: &[u8]) -> Case {
    let secrets = signers.iter().map(|&seed| SecretKey::key_gen(&[seed; 32], &[]).unwrap());
    let each = secrets.clone().map(|it| g2(&it.sign(message, CIPHERSUITE, &[]).compress()));
    Case {
        keys: secrets.map(|secret| secret.sk_to_pk().compress()).collect(),
        message: message.into(),
        signature: encode(each.fold(G2Affine::zero(), |sum, it| (sum + it).into_affine())),
    }
}

fn aggregates(cases: &[Case]) -> Vec<Aggregate<'_>> {
    let keys = |case: &Case| case.keys.iter().map(|key| Key::new(key).into()).collect();
    let all = cases.iter().map(|it| (keys(it), it.message.as_slice().into(), it.signature));
    all.map(|(keys, message, signature)| Aggregate { keys, message, signature }).collect()
}

fn verdict(cases: &[Case]) -> bool {
    let by_arkworks = || {
        let decode = |case: &Case| case.keys.iter().map(arkworks::decode_key).collect();
        let keys: Vec<Vec<_>> = cases.iter().map(decode).collect::<Option<_>>()?;
        let weights = super::weights::draw(b"any");
        let equations = cases.iter().zip(&keys).zip(weights).map(|((case, keys), weight)| {
            let Case { message, signature, .. } = case;
            Equation { keys: keys.iter().collect(), message, signature, weight }
        });
        arkworks::holds(&equations.collect::<Vec<_>>())
    };
    let by_blst = verify(&aggregates(cases));
    assert_eq!(by_arkworks() == Some(true), by_blst);
    by_blst
}

/// `case` is refused alone, and at each place among good ones.
#[track_caller]
fn assert_refused(case: Case) {
    let good = signed(b"good", &[8, 9]);
    assert!(!verdict(&[case.clone(), good.clone()]) && !verdict(&[good, case.clone()]));
    assert!(!verdict(&[case]));
}

/// `bytes` with the field's modulus added to the number in its last 48, if that fits.
fn unreduced<const N: usize>(mut bytes: [u8; N]) -> Option<[u8; N]> {
    let flags = bytes[N - 48] & 0xe0;
    let (modulus, mut carry) = (Fq::MODULUS.0.iter().flat_map(|limb| limb.to_le_bytes()), 0);
    for (byte, more) in bytes.iter_mut().rev().zip(modulus) {
        [*byte, carry] = (u16::from(*byte) + u16::from(more) + u16::from(carry)).to_le_bytes();
    }
    (N == 96 || (carry == 0 && bytes[0] & 0xe0 == flags)).then_some(bytes)
}

#[test]
fn good_signatures_pass_alone_and_together() {
    let cases = [signed(b"a", &[1, 2, 3]), signed(b"", &[2]), signed(b"a", &[1, 1, 4])];
    assert!(verdict(&cases) && cases.chunks(1).all(verdict));
    assert_refused(Case { message: b"b".into(), ..cases[0].clone() });
    assert_refused(Case { keys: cases[1].keys.clone(), ..cases[0].clone() });
}

#[test]
fn faults_that_cancel_do_not_pass_together() {
    let [a, b] = [b"a", b"b"].map(|message| signed(message, &[1, 2]));
    let shift = g2(&signed(b"c", &[3]).signature);
    let shifted = [
        Case { signature: encode(g2(&a.signature) + shift), ..a.clone() },
        Case { signature: encode(g2(&b.signature) - shift), ..b.clone() },
    ];
    assert!(!verdict(&shifted));
    assert!(!verdict(&[
        Case { signature: b.signature, ..a.clone() },
        Case { signature: a.signature, ..b }
    ]));
}

#[test]
fn the_weights_depend_on_all_of_the_batch() {
    let (a, b) = (signed(b"a", &[1]), signed(b"b", &[2]));
    let last = |case: Case| seed(&aggregates(&[a.clone(), case]));
    for changed in [
        Case { keys: a.keys.clone(), ..b.clone() },
        Case { message: a.message.clone(), ..b.clone() },
        Case { signature: a.signature, ..b.clone() },
    ] {
        assert_ne!(last(changed), last(b.clone()));
    }
}

#[test]
fn the_identity_is_no_key_and_no_sum_of_keys() {
    let good = signed(b"a", &[1]);
    let (no_key, no_signature) = (encode(G1Affine::zero()), encode(G2Affine::zero()));
    assert_refused(Case { keys: vec![good.keys[0], no_key], ..good.clone() });
    assert_refused(Case { signature: no_signature, ..good.clone() });
    for keys in [vec![], vec![no_key], vec![good.keys[0], encode(-g1(&good.keys[0]))]] {
        assert_refused(Case { keys, signature: no_signature, ..good.clone() });
    }
}

/// A pairing does not see the part of a key that is outside its subgroup.
#[test]
fn points_outside_their_subgroups_are_refused() {
    let good = signed(b"a", &[1]);
    let on_g1 = (1u8..).find_map(|x| G1Affine::get_point_from_x_unchecked(x.into(), true));
    let on_g2 = (1u8..).find_map(|x| G2Affine::get_point_from_x_unchecked(Fq2::from(x), true));
    let key = g1(&good.keys[0]) + on_g1.unwrap().mul_bigint(Fr::MODULUS);
    let signature = g2(&good.signature) + on_g2.unwrap().mul_bigint(Fr::MODULUS);
    assert_refused(Case { keys: vec![encode(key)], ..good.clone() });
    assert_refused(Case { signature: encode(signature), ..good });
}

#[test]
fn a_point_has_one_encoding() {
    let mut cases = (1..).map(|seed| signed(b"a", &[seed]));
    let good = cases.find(|case| unreduced(case.keys[0]).is_some()).unwrap();
    assert_refused(Case { keys: vec![unreduced(good.keys[0]).unwrap()], ..good.clone() });
    assert_refused(Case { signature: unreduced(good.signature).unwrap(), ..good.clone() });
    for flags in (1..8).map(|flags| flags << 5) {
        let (mut key, mut signature) = (good.clone(), good.clone());
        key.keys[0][0] ^= flags;
        signature.signature[0] ^= flags;
        assert!(!verdict(&[key]) && !verdict(&[signature]));

        let mut zero = [0; 48];
        zero[0] = flags;
        assert!(backend::decode_key(&zero).is_none() && arkworks::decode_key(&zero).is_none());
    }
}
