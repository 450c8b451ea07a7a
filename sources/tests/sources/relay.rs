//! A gateway as its sources see it: the cache, and sources that fail it.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::Duration;

use quorate::Network::Aptos;
use quorate_fixtures::START;
use quorate_fixtures::diem::backup::Backup;
use quorate_fixtures::diem::wire::{chunk, encode, gzip};
use quorate_fixtures::diem::{CatchUp, Economy, ValidatorSet};
use quorate_fixtures::http::{Listing, Server};
use quorate_sources::ErrorKind::{Down, Invalid, Missing};
use quorate_sources::gateway::Limits;
use quorate_sources::{Gateway, Sources};

use crate::support::*;

/// A source that counts the questions that are not for its newest commit.
fn counted() -> (Arc<Stub>, Arc<AtomicUsize>) {
    let count = Arc::new(AtomicUsize::new(0));
    let counter = count.clone();
    let stub = Stub::with("counted", &CHAIN, move |method, _, answer| {
        if ["transaction", "state"].contains(&method) {
            counter.fetch_add(1, Ordering::SeqCst);
        }
        answer
    });
    (stub, count)
}

#[test]
fn what_cannot_change_is_fetched_once() {
    let source = Stub::honest("honest", &CHAIN);
    let gateway = gateway(sources([source.clone()]), |_| {});
    let paths = ["/v1/waypoint/2", "/v1/endings/1", "/v1/endings/2", "/v1/transaction/1"];
    let first = paths.map(|path| get(&gateway, path).body);
    source.take_count();
    assert_eq!(paths.map(|path| get(&gateway, path).body), first);
    assert_eq!(source.take_count(), 0);
}

#[test]
fn a_state_is_served_until_the_next_epoch_ends() {
    let (source, count) = counted();
    let gateway = gateway(sources([source.clone()]), |_| {});
    let (sources, mut client) = (through(&gateway), client(&CHAIN));
    assert_eq!([(); 2].map(|()| balance(&sources, &mut client).0.unwrap()), [50, 50]);
    assert_eq!(count.load(Ordering::SeqCst), 1);
    *source.chain.lock().unwrap() = extend(CHAIN.clone(), 1);
    eventually(|| balance(&sources, &mut client).0.unwrap() == 60);
}

#[test]
fn the_cache_is_bounded_and_keeps_what_is_used() {
    let (source, count) = counted();
    let gateway = gateway(sources([source]), |limits| limits.cache_bytes = 6_000);
    let fetches = |version: u64| {
        assert_eq!(get(&gateway, &format!("/v1/transaction/{version}")).status, 200);
        count.swap(0, Ordering::SeqCst)
    };
    assert_eq!(fetches(0), 1);
    for version in 1..=11 {
        assert_eq!((fetches(version), fetches(0)), (1, 0));
    }
    assert_eq!((fetches(11), fetches(1)), (0, 1));
}

#[test]
fn callers_who_want_the_same_share_one_question() {
    let (source, count) = counted();
    let slow = Stub::with("slow", &CHAIN, move |method, version, answer| match method {
        "transaction" => {
            thread::sleep(Duration::from_millis(300));
            Ok(vec![quorate_sources::Source::transaction(&*source, version, &call())?])
        }
        _ => answer,
    });
    let gateway = gateway(sources([slow]), |_| {});
    thread::scope(|scope| {
        for _ in 0..8 {
            scope.spawn(|| assert_eq!(get(&gateway, "/v1/transaction/1").status, 200));
        }
    });
    assert_eq!(count.load(Ordering::SeqCst), 1);
}

#[test]
fn what_does_not_verify_is_neither_served_nor_kept() {
    let is_lying = Arc::new(AtomicBool::new(true));
    let lies = is_lying.clone();
    let source =
        Stub::with("once", &CHAIN, move |_, _, answer| match lies.load(Ordering::SeqCst) {
            true => Ok(answer?.into_iter().map(flipped).collect()),
            false => answer,
        });
    let gateway = gateway(sources([source]), |_| {});
    let balance = format!("/v1/balance/{}", carol());
    let paths = ["/v1/waypoint/4", "/v1/endings/3", "/v1/latest", "/v1/transaction/1", &balance];
    assert_eq!(paths.map(|path| get(&gateway, path).status), [502; 5]);
    is_lying.store(false, Ordering::SeqCst);
    assert_eq!(paths.map(|path| get(&gateway, path).status), [200; 5]);
}

#[test]
fn bad_sources_are_passed_over_and_reported() {
    let longer = extend(CHAIN.clone(), 1);
    let all = sources([
        Stub::with("down", &longer, |_, _, _| Err(error(Down))),
        Stub::lying("endings", &CHAIN, "endings", 2),
        Stub::lying("state", &longer, "state", 0),
        Stub::honest("lags", &CHAIN),
        Stub::honest("honest", &longer),
    ]);
    let (report, reports) = mpsc::channel();
    let gateway = Gateway::bind(all, "127.0.0.1:0", Limits::default()).unwrap();
    let gateway =
        gateway.on_failure(move |it, error| _ = report.send((it.to_owned(), error.kind()))).spawn();
    let (amount, seen) = balance(&through(&gateway), &mut client(&CHAIN));
    assert_eq!((amount.unwrap(), seen.faults()), (60, vec![]));
    let mut reports: Vec<_> = reports.try_iter().collect();
    reports.sort_by(|a, b| a.0.cmp(&b.0));
    reports.dedup();
    assert_eq!(
        reports,
        [("down".into(), Down), ("endings".into(), Invalid), ("state".into(), Invalid)]
    );
}

#[test]
fn a_source_that_stalls_holds_nobody_up() {
    let (_hold, stuck) = Stub::stuck(&CHAIN, |_| true);
    let all = Sources::new(Aptos, vec![stuck, Stub::honest("honest", &CHAIN)], timeout(400));
    let gateway = gateway(all, |_| {});
    assert_eq!(get(&gateway, "/v1/latest").body, encode(CHAIN.newest()));
    assert_eq!(balance(&through(&gateway), &mut client(&CHAIN)).0.unwrap(), 50);
}

#[test]
fn an_invented_chain_is_not_served_for_good() {
    let invented = extend(Economy::new(ValidatorSet::new(Aptos, 1, &[1], 8), START, 0), 5);
    let all = sources([Stub::honest("inventor", &invented), Stub::honest("honest", &CHAIN)]);
    let gateway = gateway(all, |limits| limits.keep = Duration::from_millis(100));
    assert_eq!(get(&gateway, "/v1/endings/1").body, chunk(&invented.endings()[1..3]));
    eventually(|| get(&gateway, "/v1/endings/1").body == chunk(&CHAIN.endings()[1..3]));
}

#[test]
fn a_source_that_was_down_is_left_alone_while_another_answers() {
    let down = Stub::with("down", &CHAIN, |_, _, _| Err(error(Down)));
    let gateway = gateway(sources([down.clone(), Stub::honest("honest", &CHAIN)]), |_| {});
    for path in ["/v1/transaction/1", "/v1/transaction/2", "/v1/latest"] {
        assert_eq!(get(&gateway, path).status, 200);
    }
    assert_eq!(down.take_count(), 1);
}

#[test]
fn what_one_source_lacks_is_not_missing_while_another_is_down() {
    for kinds in [[Down, Missing], [Missing, Down]] {
        let all = kinds.map(|kind| Stub::with("", &CHAIN, move |_, _, _| Err(error(kind))) as _);
        assert_eq!(get(&gateway(sources(all), |_| {}), "/v1/transaction/1").status, 502);
    }
}

#[test]
fn a_question_that_is_answered_no_longer_counts_as_open() {
    let gateway = gateway(sources([Stub::honest("honest", &CHAIN)]), |limits| limits.fetches = 1);
    for version in 0..8 {
        assert_eq!(get(&gateway, &format!("/v1/transaction/{version}")).status, 200);
    }
}

#[test]
fn an_answer_goes_unscreened_only_if_its_source_lacks_the_ending_before() {
    for (kind, status) in [(Missing, 200), (Down, 502)] {
        let source = Stub::with("late", &CHAIN, move |method, _, answer| match method {
            "endings" => Err(error(kind)),
            _ => answer,
        });
        assert_eq!(get(&gateway(sources([source]), |_| {}), "/v1/latest").status, status);
    }
}

#[test]
fn a_source_is_asked_once_for_the_validators_of_its_last_four_epochs() {
    let source = Stub::honest("honest", &CHAIN);
    let gateway = gateway(sources([source.clone()]), |limits| limits.cache_bytes = 0);
    let questions = |epoch: usize| {
        let version = CHAIN.endings()[epoch].ledger_info.commit_info.version;
        assert_eq!(get(&gateway, &format!("/v1/waypoint/{version}")).status, 200);
        source.take_count()
    };
    assert_eq!([1, 2, 3, 4, 1, 5, 2, 1].map(questions), [2, 2, 2, 2, 1, 2, 1, 2]);
}

#[test]
fn a_file_of_another_kind_or_version_is_not_served() {
    let ending = |epoch: usize| CHAIN.endings()[epoch].clone();
    for (path, sent) in [
        ("/v1/waypoint/4", encode(&ending(3))),
        ("/v1/waypoint/11", encode(CHAIN.newest())),
        ("/v1/waypoint/4", gzip(&encode(&ending(2)))),
        ("/v1/latest", chunk(&[ending(2)])),
    ] {
        let source = Stub::with("odd", &CHAIN, move |method, _, answer| match method {
            "endings" => answer,
            _ => Ok(vec![sent.clone()]),
        });
        assert_eq!(get(&gateway(sources([source]), |_| {}), path).status, 502, "{path}");
    }
}

#[test]
fn a_page_ends_once_it_has_half_a_mebibyte() {
    let run = CatchUp::new(12, 700, 99);
    let server =
        Server::start(Backup::new(Aptos).add_endings(&run.files(), 99).stored(), Listing::Index);
    let gateway = gateway(sources([open(Aptos, server.url())]), |_| {});
    // An ending has about 62,000 bytes.
    assert!(get(&gateway, "/v1/endings/1").body == chunk(&run.files()[1..10]));
}

#[test]
fn the_next_source_is_not_asked_while_the_first_still_has_time() {
    let first = Stub::with("first", &CHAIN, |_, _, answer| {
        thread::sleep(Duration::from_millis(200));
        answer
    });
    let second = Stub::honest("second", &CHAIN);
    let gateway = gateway(sources([first, second.clone()]), |_| {});
    assert_eq!((get(&gateway, "/v1/transaction/1").status, second.take_count()), (200, 0));
}

#[test]
fn genesis_is_preferred_to_nothing_although_it_cannot_be_screened() {
    let new = Stub::with("new", &CHAIN, |method, _, answer| match method {
        "endings" => Ok(Vec::new()),
        _ => answer,
    });
    let gateway = gateway(sources([new, Stub::honest("honest", &CHAIN)]), |_| {});
    assert_eq!(get(&gateway, "/v1/endings/0").body, chunk(&CHAIN.endings()[..2]));
}
