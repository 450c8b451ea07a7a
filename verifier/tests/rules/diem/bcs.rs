//! Lengths, flags and limits.

use quorate::limits::{MAX_INPUT_BYTES, MAX_PATH, MAX_RECORDS, MAX_VALIDATORS};
use quorate_fixtures::diem::wire::{
    Address, Signatures, SignedLedgerInfo, TransactionProof, Validators, chunk, encode,
    epoch_change_proof,
};

use super::{inspect, ledger};
use crate::assert_refused;

/// The shortest ledger info. It ends in a flag, a hash with its length, and a count of signatures.
fn unsigned() -> SignedLedgerInfo {
    let ledger = ledger([1]);
    ledger.set().attest(ledger.last().clone(), &[])
}

const FLAG: usize = 99;
const LENGTH: usize = FLAG + 1;
const COUNT: usize = LENGTH + 33;

/// The unsigned ledger info, with `digits` in place of the byte `at`.
fn with(at: usize, digits: &str) -> Vec<u8> {
    let mut file = encode(&unsigned());
    file.splice(at..=at, hex::decode(digits).unwrap());
    file
}

fn addresses(count: usize) -> impl Iterator<Item = Address> {
    (0..count as u128).map(|number| Address::Short(number.to_be_bytes()))
}

#[test]
fn a_length_has_the_fewest_bytes_and_at_most_32_bits() {
    inspect(&with(LENGTH, "20")).unwrap();
    for (digits, value) in
        [("00", 0), ("7f", 127), ("8001", 128), ("e58e26", 624_485), ("ffffffff0f", u32::MAX)]
    {
        let words = format!("a hash's length is {value}, not 32");
        assert_refused(inspect(&with(LENGTH, digits)), "malformed", &words);
    }
    for digits in ["a000", "a08000", "a080808000", "a080808010", "a08080808001"] {
        assert_refused(inspect(&with(LENGTH, digits)), "malformed", "a bad length");
    }
}

#[test]
fn a_flag_is_0_or_1() {
    assert_refused(inspect(&with(FLAG, "02")), "malformed", "neither 0 nor 1, at byte 100");
}

#[test]
fn the_last_version_leaves_room_for_the_size() {
    let at = |version| {
        let mut info = unsigned();
        info.ledger_info.commit_info.version = version;
        inspect(&encode(&info))
    };
    assert_eq!(at(u64::MAX - 1).unwrap().claims[0].version, u64::MAX - 1);
    assert_refused(at(u64::MAX), "malformed", "the version is too high");
}

#[test]
fn a_count_that_is_only_claimed_allocates_next_to_nothing() {
    for count in ["904e", "ffffffff0f"] {
        let input = [with(COUNT, count), vec![0; 1 << 20]].concat();
        let used = allocation_counter::measure(|| {
            assert_refused(inspect(&input), "malformed", "");
        });
        assert!(used.bytes_max < 1024, "{count}: {used:?}");
    }
}

#[test]
fn the_limits_on_members_are_reached_and_not_passed() {
    let signed = |count| {
        let signatures = addresses(count).map(|address| (address, vec![0; 64])).collect();
        let signatures = Signatures::Ed25519(signatures);
        inspect(&encode(&SignedLedgerInfo { signatures, ..unsigned() }))
    };
    assert_eq!(signed(MAX_VALIDATORS).unwrap().claims[0].signers, MAX_VALIDATORS);
    assert_refused(signed(MAX_VALIDATORS + 1), "too_large", "10000 signatures");

    let naming = |count| {
        let mut ending = ledger([]).anchor().clone();
        let state = ending.ledger_info.commit_info.next_epoch_state.as_mut().unwrap();
        let Validators::Ed25519 { members, .. } = &mut state.validators else { unreachable!() };
        let (_, member) = members.pop_first().unwrap();
        *members = addresses(count).map(|address| (address, member.clone())).collect();
        inspect(&encode(&ending))
    };
    naming(MAX_VALIDATORS).unwrap();
    assert_refused(naming(MAX_VALIDATORS + 1), "too_large", "10000 validators");
}

#[test]
fn the_limits_on_records_are_reached_and_not_passed() {
    let backup = |count| inspect(&chunk(&[unsigned()]).repeat(count));
    assert_eq!(backup(MAX_RECORDS).unwrap().claims.len(), MAX_RECORDS);
    assert_refused(backup(MAX_RECORDS + 1), "too_large", "65536 ledger infos");

    let changes = epoch_change_proof(&vec![unsigned(); MAX_RECORDS + 1]);
    assert_refused(inspect(&changes), "too_large", "65536 ledger infos");

    let qc = ledger([]).signed_by(&[]).extend([1]).quorum_certs(1).remove(0);
    let qcs = |count| inspect(&encode(&vec![&qc; count]));
    assert_eq!(qcs(MAX_RECORDS / 2).unwrap().claims.len(), MAX_RECORDS / 2);
    assert_refused(qcs(MAX_RECORDS / 2 + 1), "too_large", "32768 QCs");
}

#[test]
fn the_limits_on_a_path_and_on_input_are_reached_and_not_passed() {
    let proof = ledger([1]).proof(0, 1);
    let path = |count| {
        let siblings = vec![proof.siblings[0].clone(); count];
        inspect(&encode(&TransactionProof { siblings, ..proof.clone() }))
    };
    path(MAX_PATH).unwrap();
    assert_refused(path(MAX_PATH + 1), "too_large", "64 hashes");

    assert_refused(inspect(&vec![0; MAX_INPUT_BYTES]), "malformed", "");
    assert_refused(inspect(&vec![0; MAX_INPUT_BYTES + 1]), "too_large", "16777216 bytes");
}
