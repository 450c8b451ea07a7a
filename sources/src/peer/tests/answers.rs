//! Answers that are empty, refused, lost, or not what was asked for.

use std::sync::Arc;

use quorate::Network::Aptos;
use quorate_fixtures::START;
use quorate_fixtures::diem::state::StateKey;
use quorate_fixtures::diem::wire::encode;
use quorate_fixtures::node::Story;

use crate::error::{ErrorKind, Result};
use crate::peer::failure::Failure;
use crate::peer::link::forgive;
use crate::peer::storage::{self, GetSummary, Request, Summary};

fn answer<R: Request>(request: &R, body: &[u8]) -> Result<R::Answer> {
    storage::decode(request, Aptos, &[&[1, 0, 1, R::TAG], body].concat())
}

/// That of a node that sends three endings at a time, and has everything up to `newest`.
fn summary(newest: &[u8]) -> Summary {
    let all = Some((0u64, 99u64));
    let body = [&encode(&[3u64; 4]), &[1][..], newest, &encode(&[all; 4])].concat();
    answer(&GetSummary, &body).unwrap()
}

#[test]
fn a_node_that_has_just_started_has_nothing() {
    let summary = answer(&GetSummary, &[0; 4 * 8 + 5]).unwrap();
    for error in [summary.newest().err(), summary.epochs().err(), summary.count(0).err()] {
        assert_eq!(error.map(|error| error.kind()), Some(ErrorKind::Missing));
    }
    assert_eq!(answer(&GetSummary, &[0; 4 * 8 + 6]).unwrap_err().kind(), ErrorKind::Invalid);
}

#[test]
fn a_refusal_is_told_by_its_code() {
    for (code, kind, words) in [
        (0, ErrorKind::Missing, "it could not read that"),
        (1, ErrorKind::Missing, "it does not have that"),
        (2, ErrorKind::Down, "it refuses this client for some minutes"),
        (3, ErrorKind::Down, "it refused"),
    ] {
        let error = storage::decode(&GetSummary, Aptos, &[1, 1, code, 2, b'n', b'o']).unwrap_err();
        assert_eq!((error.kind(), error.to_string()), (kind, format!("{words}, and says: no")));
    }
}

#[test]
fn endings_are_the_first_of_those_asked_for() {
    let chain = Story::new(Aptos, START, 0).chain;
    let (endings, newest) = (chain.endings(), chain.newest());
    let summary = summary(&encode(newest));
    assert_eq!(summary.endings(1, 100).unwrap().fields(), encode(&[1u64, 3]));

    let count = |first, sent: &[_]| {
        let found = answer(&summary.endings(first, 2).unwrap(), &encode(&(sent, false)));
        found.map(|endings| endings.len()).ok()
    };
    assert_eq!([count(1, &endings[1..2]), count(1, &endings[1..3])], [Some(1), Some(2)]);
    for sent in [&[], &endings[2..3], &endings[1..4]] {
        assert_eq!(count(1, sent), None);
    }
    assert_eq!(count(newest.ledger_info.commit_info.epoch, std::slice::from_ref(newest)), None);
}

#[test]
fn items_are_the_first_of_those_asked_for() {
    let mut chain = Story::new(Aptos, START, 0).chain;
    chain.put(&StateKey::Raw(vec![1]), vec![1]);
    let version = chain.end_epoch();
    let items = chain.state(version).items();
    let request =
        summary(&encode(chain.newest())).count(version).unwrap().items(4..6, &Arc::from([]));
    let is_read = |first: u64, last: u64, count: usize| {
        let leaves = items[..count].iter().flat_map(|leaf| [&leaf.key, &leaf.value]).flatten();
        let start = [encode(&[first, last]), vec![0; 64], vec![count as u8]].concat();
        answer(&request, &[start, leaves.copied().collect(), vec![0; 1 + 32]].concat()).is_ok()
    };
    assert!(is_read(4, 4, 1) && is_read(4, 5, 2));
    assert!(!is_read(5, 5, 1) && !is_read(4, 6, 3) && !is_read(4, 5, 1));
}

#[test]
fn a_request_whose_answer_keeps_being_lost_is_made_four_times() {
    assert_eq!([3, 4].map(|attempts| forgive(Failure::lost(), attempts).is_ok()), [true, false]);
}
