//! A file of a known kind with a tag that is not, and damage that only looks like one.

use quorate_fixtures::diem::wire::{chunk, encode, epoch_change_proof};

use super::{inspect, ledger};
use crate::assert_refused;

/// `file` with `tag` in place of the first byte of `part`, and `more` after it.
fn with_tag(mut file: Vec<u8>, part: &[u8], tag: u8, more: &[u8]) -> Vec<u8> {
    let at = file.windows(part.len()).position(|found| found == part).unwrap();
    file.splice(at..=at, [&[tag], more].concat());
    file
}

#[test]
fn a_newer_ledger_info_is_named_in_any_kind_of_file() {
    let ledger = ledger(1..=3);
    let infos = [ledger.ledger_info(1), ledger.ledger_info(3)];
    let last = encode(&infos[1]);
    for file in
        [last.clone(), chunk(&infos), epoch_change_proof(&infos), encode(&ledger.proof(1, 3))]
    {
        let newer = with_tag(file, &last, 1, &[]);
        assert_refused(inspect(&newer), "unsupported_version", "the ledger info has tag 1");
        assert_refused(inspect(&newer[..newer.len() - 1]), "malformed", "");
    }
    let state = encode(&ledger.trusted_state(1));
    let tagged = |tag| inspect(&[&[tag], &state[1..]].concat());
    assert_refused(tagged(2), "unsupported_version", "the trusted state has tag 2");
    assert_refused(tagged(0), "malformed", "");
}

#[test]
fn a_chunk_is_known_by_its_framing_whatever_its_records_hold() {
    let newer = [chunk(&[ledger([]).anchor().clone()]), vec![0, 0, 0, 3, 7, 8, 9]].concat();
    assert_refused(inspect(&newer), "unsupported_version", "the ledger info has tag 7");
    assert_refused(inspect(&[newer, vec![0; 4]].concat()), "malformed", "");
}

#[test]
fn a_proof_is_known_by_its_path_and_ledger_info_whatever_lies_between() {
    let mut proof = ledger(1..=3).proof(1, 3);
    let status_on = [&[0], &encode(&proof.ledger_info)[..]].concat();
    for between in [&[0xab; 70][..], &[0; 1500]] {
        assert_refused(
            inspect(&with_tag(encode(&proof), &status_on, 9, between)),
            "unsupported_version",
            "the status of the transaction has tag 9",
        );
    }
    proof.siblings.pop();
    assert_refused(inspect(&with_tag(encode(&proof), &status_on, 9, &[])), "malformed", "");
}
