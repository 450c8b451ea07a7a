//! Several sources, of which some are down, slow, behind, lying or on a fork.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use quorate::Network::Aptos;
use quorate::wallet::Question;
use quorate::wallet::unverified::DetailedProof;
use quorate::{Anchor, ErrorCode, LightClient, Status, TrustingPeriod};
use quorate_fixtures::START;
use quorate_fixtures::diem::backup::Backup;
use quorate_fixtures::diem::{CatchUp, Economy, ValidatorSet};
use quorate_fixtures::http::{Fault, Listing, Server};
use quorate_sources::ErrorKind::{Behind, Down, Invalid, Missing, Slow};
use quorate_sources::{Event, Failure, Query, Source, Sources};

use crate::support::*;

fn honest() -> Arc<dyn Source> {
    Stub::honest("honest", &CHAIN)
}

fn is_at_the_head(client: &LightClient, chain: &Economy) -> bool {
    let newest = &chain.newest().ledger_info.commit_info;
    client.latest().is_some_and(|it| it.header().id == newest.id.hash())
}

#[test]
fn a_waypoint_leads_to_the_head_and_what_is_saved_leads_there_again() {
    let mut client = client(&CHAIN);
    let (outcome, seen) = sync(&sources([honest(), honest()]), &mut client);
    outcome.unwrap();
    assert!(is_at_the_head(&client, &CHAIN) && seen.faults.is_empty());

    let mut offline = crate::support::client(&CHAIN);
    let (commits, endings): (Vec<_>, Vec<_>) =
        seen.files.iter().partition(|it| it.0.ends_with(".bcs"));
    for (_, file) in endings.into_iter().chain(commits) {
        let _ = offline.update(file, NOW).unwrap();
    }
    assert!(is_at_the_head(&offline, &CHAIN));

    let (outcome, seen) = sync(&sources([honest()]), &mut client);
    assert!(outcome.is_ok() && seen.faults.is_empty());
}

#[test]
fn what_is_taken_is_named_by_its_epochs_and_told_apart_from_what_was_known() {
    let (mut client, longer) = (client(&CHAIN), extend(CHAIN.clone(), 3));
    sync(&sources([honest()]), &mut client).0.unwrap();
    let mut taken = Vec::new();
    let mut observe = |event: Event<'_>| {
        if let Event::Taken { name, update, count, .. } = event {
            taken.push(format!("{name} {} {count}", update.as_str()));
        }
        Ok(())
    };
    sources([Stub::honest("live", &longer)]).sync(&mut client, &|| NOW, &mut observe).unwrap();
    assert_eq!(
        taken,
        [
            "endings-000005-000005.chunk known 1",
            "endings-000006-000006.chunk epoch_changed 1",
            "endings-000007-000008.chunk epoch_changed 2",
            "commit-000009-000000001.bcs advanced 1",
        ]
    );
}

#[test]
fn each_bad_source_is_named_and_the_good_one_followed() {
    let all: [Arc<dyn Source>; 8] = [
        Stub::with("a down", &CHAIN, |_, _, _| Err(error(Down))),
        Stub::lying("b forges endings", &CHAIN, "endings", 3),
        Stub::lying("c forges its newest", &CHAIN, "latest", 0),
        Stub::with("d repeats", &CHAIN, |method, _, answer| match method {
            "endings" => Ok(endings(&CHAIN)[..1].into()),
            _ => answer,
        }),
        Stub::with("e withholds", &CHAIN, |method, epoch, answer| match method {
            "endings" if epoch > 2 => Ok(Vec::new()),
            _ => answer,
        }),
        Stub::with("f lags", &CHAIN, |method, epoch, answer| match method {
            "endings" if epoch > 2 => Ok(Vec::new()),
            "latest" => Ok(endings(&CHAIN)[2..3].into()),
            _ => answer,
        }),
        Stub::honest(
            "g another chain",
            &Economy::new(ValidatorSet::new(Aptos, 1, &[1], 8), START, 0),
        ),
        honest(),
    ];
    let mut client = client(&CHAIN);
    let (outcome, seen) = sync(&sources(all), &mut client);
    outcome.unwrap();
    assert!(is_at_the_head(&client, &CHAIN));
    let kinds: Vec<_> = seen.faults().into_iter().map(|(_, kind)| kind).collect();
    assert_eq!(kinds, [Down, Invalid, Invalid, Invalid, Behind, Behind, Invalid], "{seen:?}");
}

#[test]
fn the_progress_before_a_lie_is_kept() {
    let mut client = client(&CHAIN);
    let (outcome, _) = sync(&sources([Stub::lying("liar", &CHAIN, "endings", 4)]), &mut client);
    let said = outcome.as_ref().unwrap_err().to_string();
    assert!(said.starts_with("no source served; liar (invalid): "), "{said}");
    let Err(Failure::Sources(faults)) = outcome else { panic!("{outcome:?}") };
    assert_eq!(faults[0].1.refusal().map(|it| it.code()), Some(ErrorCode::BadSignature));
    assert_eq!(client.epoch(), Some(4));
}

#[test]
fn a_source_that_breaks_off_is_asked_again_while_it_brings_progress() {
    let count = AtomicUsize::new(0);
    let flaky = Stub::with("flaky", &CHAIN, move |method, _, answer| match method {
        "endings" if count.fetch_add(1, Ordering::SeqCst).is_multiple_of(2) => Err(error(Down)),
        _ => answer,
    });
    let mut client = client(&CHAIN);
    sync(&sources([flaky]), &mut client).0.unwrap();
    assert!(is_at_the_head(&client, &CHAIN));
}

#[test]
fn a_fork_freezes_the_client_whenever_it_is_seen() {
    let ours = extend(chain(Aptos, 2), 3);
    for epochs in [1, 3, 5] {
        let theirs = Stub::honest("fork", &extend(chain(Aptos, 2).fork("rival"), epochs));
        let honest = Stub::honest("honest", &ours);

        let mut client = client(&ours);
        let (outcome, seen) = sync(&sources([honest.clone(), theirs.clone()]), &mut client);
        assert!(outcome.is_ok() && seen.files.keys().any(|name| name.contains("rival")));
        assert_eq!(client.status(NOW), Status::Frozen);

        let mut client = crate::support::client(&ours);
        sync(&sources([honest]), &mut client).0.unwrap();
        sync(&sources([theirs.clone()]), &mut client).0.unwrap();
        assert_eq!(client.status(NOW), Status::Frozen, "{epochs}");
        let again = sync(&sources([theirs]), &mut client).0;
        assert!(matches!(again, Err(Failure::Client(quorate::Error::Frozen))));
    }
}

#[cfg(feature = "ed25519-networks")]
#[test]
fn a_fork_that_has_other_validators_by_now_is_traced_back() {
    use quorate::Network::Diem;
    use quorate_fixtures::diem::Ledger;

    let first = Ledger::new(ValidatorSet::new(Diem, 1, &[1], 7));
    let folder = tempfile::tempdir().unwrap();
    let anchor = Anchor::new(Diem, Some(first.waypoint()), None).unwrap();
    let mut client = LightClient::new(&anchor, TrustingPeriod::default(), NOW);
    for (seed, status) in [(8, Status::Active), (9, Status::Frozen)] {
        let (mut ledger, mut endings) = (first.clone(), vec![first.anchor().clone()]);
        for epoch in 2..6 {
            ledger = ledger.hand_over(ValidatorSet::new(Diem, epoch, &[1], seed));
            endings.push(ledger.anchor().clone());
        }
        let path = folder.path().join(seed.to_string());
        Backup::new(Diem).add_endings(&endings, 2).write(&path);
        sync(&Sources::new(Diem, vec![open(Diem, path)], patient()), &mut client).0.unwrap();
        assert_eq!(client.status(NOW), status);
    }
}

#[test]
fn a_source_that_starts_later_takes_over() {
    let folder = tempfile::tempdir().unwrap();
    let part = |name, range: std::ops::Range<usize>| {
        Backup::new(Aptos).add_endings(&CHAIN.endings()[range], 9).write(&folder.path().join(name));
        open(Aptos, folder.path().join(name))
    };
    let (late, mut client) = (part("late", 3..6), client(&CHAIN));
    let (outcome, seen) = sync(&sources([late.clone()]), &mut client);
    assert!(outcome.is_err() && seen.faults[0].1 == Missing);

    sync(&sources([late, part("early", 0..3)]), &mut client).0.unwrap();
    assert_eq!(client.epoch(), Some(6));
}

#[test]
fn sources_that_each_lack_some_endings_take_turns() {
    let lacking = |name, lacks: fn(u64) -> bool| {
        Stub::with(name, &CHAIN, move |method, epoch, answer| match method {
            "endings" if lacks(epoch) => Err(error(Missing)),
            _ => Ok(answer?.into_iter().take(1).collect()),
        })
    };
    let all =
        sources([lacking("a", |it| it == 2 || it == 4), lacking("b", |it| it == 3 || it == 5)]);
    let mut client = client(&CHAIN);
    let (outcome, seen) = sync(&sources([lacking("c", |epoch| epoch > 0)]), &mut client);
    assert!(outcome.is_err() && seen.faults() == [("c", Missing)]);
    sync(&all, &mut client).0.unwrap();
    assert!(is_at_the_head(&client, &CHAIN));
}

#[test]
fn an_epoch_may_end_between_two_questions() {
    let asked = AtomicUsize::new(0);
    let late = Stub::with("late", &CHAIN, move |method, epoch, answer| match (method, epoch) {
        ("endings", 5) if asked.fetch_add(1, Ordering::SeqCst) < 2 => Ok(Vec::new()),
        _ => answer,
    });
    let mut client = client(&CHAIN);
    let (outcome, seen) = sync(&sources([late]), &mut client);
    assert!(outcome.is_ok() && seen.faults.is_empty() && is_at_the_head(&client, &CHAIN));
}

/// Or the client could forget the epoch in which the slower one shows a fork.
#[test]
fn a_source_leads_another_by_about_half_of_what_the_client_remembers() {
    let (run, folder) = (CatchUp::new(800, 1, 999), tempfile::tempdir().unwrap());
    Backup::new(Aptos).add_endings(&run.files(), 999).write(folder.path());
    let (_hold, stuck) = Stub::stuck(&CHAIN, |method| method != "transaction");
    let all = Sources::new(Aptos, vec![open(Aptos, folder.path()), stuck], timeout(50));
    let anchor = Anchor::new(Aptos, Some(run.waypoint), None).unwrap();
    let mut client = LightClient::new(&anchor, TrustingPeriod::Unlimited, run.now);
    let (mut epoch, mut lead) = (None, None);
    let mut observe = |event: Event<'_>| {
        match event {
            Event::Taken { client, .. } => epoch = client.epoch(),
            Event::Failed { source: "stuck", .. } => lead = epoch,
            _ => {}
        }
        Ok(())
    };
    all.sync(&mut client, &|| run.now, &mut observe).unwrap();
    assert_eq!((lead, client.epoch()), (Some(601), Some(801)));
}

#[test]
fn a_source_that_cannot_keep_up_is_left_behind() {
    let at_the_waypoint: fn(&str) -> bool = |method| method != "transaction";
    for stalls in [at_the_waypoint, |method| method == "endings"] {
        let (_hold, stuck) = Stub::stuck(&CHAIN, stalls);
        let all = Sources::new(Aptos, vec![honest(), stuck], timeout(50));
        let mut synced = client(&CHAIN);
        let (outcome, seen) = sync(&all, &mut synced);
        assert!(outcome.is_ok() && is_at_the_head(&synced, &CHAIN));
        assert_eq!(seen.faults(), [("stuck", Slow)]);
        let (amount, seen) = payment(&all, &mut client(&CHAIN), 1);
        assert_eq!((amount.unwrap(), seen.faults()), (10, vec![("stuck", Slow)]));
    }
}

#[test]
fn a_quick_withholder_does_not_outrun_a_slow_source_that_has_more() {
    let longer = extend(CHAIN.clone(), 1);
    let slow = Stub::with("slow", &longer, |method, epoch, answer| {
        if (method, epoch) == ("endings", 5) {
            std::thread::sleep(Duration::from_millis(600));
        }
        answer
    });
    let mut client = client(&CHAIN);
    sync(&sources([honest()]), &mut client).0.unwrap();
    let (outcome, seen) =
        sync(&Sources::new(Aptos, vec![honest(), slow], timeout(20)), &mut client);
    assert!(outcome.is_ok() && is_at_the_head(&client, &longer));
    assert_eq!(seen.faults(), [("honest", Behind)]);
}

#[test]
fn an_old_commit_of_the_same_epoch_is_behind() {
    let mut later = CHAIN.clone();
    later.wait(600);
    later.close_block();
    let (outcome, seen) =
        sync(&sources([honest(), Stub::honest("live", &later)]), &mut client(&CHAIN));
    assert!(outcome.is_ok());
    assert_eq!(seen.faults(), [("honest", Behind)]);
}

#[test]
fn an_expired_client_blames_no_source() {
    let (source, mut client) = (Stub::honest("honest", &CHAIN), client(&CHAIN));
    let outcome = sources([source.clone()]).sync(&mut client, &|| 2 * NOW, &mut |_| panic!());
    assert!(matches!(outcome, Err(Failure::Client(error)) if error.code() == ErrorCode::Expired));
    assert_eq!(source.take_count(), 0);
}

#[test]
fn a_clock_that_is_behind_blames_no_source() {
    let mut later = CHAIN.clone();
    later.wait(5_000);
    later.close_block();
    let (outcome, seen) = sync(&sources([Stub::honest("live", &later)]), &mut client(&CHAIN));
    assert!(matches!(outcome, Err(Failure::Client(it)) if it.code() == ErrorCode::FutureCommit));
    assert!(seen.faults.is_empty());
}

#[test]
fn a_source_that_has_lied_is_not_asked_for_a_proof() {
    let liar = Stub::lying("liar", &CHAIN, "latest", 0);
    let (amount, seen) = balance(&sources([liar]), &mut client(&CHAIN));
    assert!(amount.is_err() && seen.faults() == [("liar", Invalid)]);
}

#[test]
fn a_proof_that_cannot_be_reached_is_blamed_on_what_kept_the_endings_away() {
    let source = Stub::with("down", &CHAIN, |method, _, answer| match method {
        "endings" => Err(error(Down)),
        _ => answer,
    });
    assert_eq!(payment(&sources([source]), &mut client(&CHAIN), 1).1.faults(), [("down", Down)]);
}

#[test]
fn a_balance_comes_from_the_first_source_that_is_true_and_current() {
    let longer = extend(CHAIN.clone(), 1);
    let stale = CHAIN.balance_proof(carol().0, 10).encode();
    let stale = Stub::with("b stale", &longer, move |method, _, answer| match method {
        "state" => Ok(vec![stale.clone()]),
        _ => answer,
    });
    let liar = Stub::lying("a liar", &longer, "state", 0);
    let all = sources([liar.clone(), stale.clone(), Stub::honest("honest", &longer)]);
    let (amount, seen) = balance(&all, &mut client(&CHAIN));
    assert_eq!(amount.unwrap(), 60);
    assert_eq!(seen.faults(), [("a liar", Invalid), ("b stale", Behind)]);

    assert_eq!(balance(&sources([liar.clone(), stale]), &mut client(&CHAIN)).0.unwrap(), 50);
    assert!(matches!(balance(&sources([liar]), &mut client(&CHAIN)).0, Err(Failure::Sources(_))));
}

#[test]
fn a_source_whose_answer_is_too_old_is_behind() {
    let question = Question::balance(carol(), None).max_age(1);
    let (query, mut seen) = (Query::State(question.keys(Aptos).unwrap()), Seen::default());
    let outcome = sources([honest()]).prove(
        &mut client(&CHAIN),
        query,
        &|| NOW,
        &mut |event| seen.observe(event),
        |client, proof| client.answer(&question, proof, NOW),
    );
    assert!(outcome.is_err() && seen.faults() == [("honest", Behind)]);
}

#[test]
fn a_proof_of_something_else_or_of_less_is_passed_over() {
    let change = |name, change: fn(&mut DetailedProof)| -> Arc<dyn Source> {
        Stub::with(name, &CHAIN, move |method, _, answer| match method {
            "transaction" => {
                let mut proof = DetailedProof::decode(&answer?[0]).unwrap();
                change(&mut proof);
                Ok(vec![proof.encode()])
            }
            _ => answer,
        })
    };
    let all = sources([
        change("a", |it| {
            *it = DetailedProof::decode(&CHAIN.transaction_proof(2, 2).encode()).unwrap()
        }),
        change("b", |it| it.events = None),
        change("c", |it| it.events = Some(vec![0])),
        honest(),
    ]);
    let (amount, seen) = payment(&all, &mut client(&CHAIN), 1);
    assert_eq!(amount.unwrap(), 10);
    assert_eq!(seen.faults(), [("a", Invalid), ("b", Invalid), ("c", Invalid)]);
}

#[test]
fn a_proof_from_an_epoch_that_never_came_blames_only_its_source() {
    let future = extend(CHAIN.clone(), 2).transaction_proof(1, 15).encode();
    let liar = Stub::with("liar", &CHAIN, move |method, _, answer| match method {
        "transaction" => Ok(vec![future.clone()]),
        _ => answer,
    });
    let (amount, seen) = payment(&sources([liar, honest()]), &mut client(&CHAIN), 1);
    assert_eq!((amount.unwrap(), seen.faults()), (10, vec![("liar", Missing)]));
}

#[test]
fn a_payment_from_a_backup_takes_only_the_endings_that_it_needs() {
    let (backup, mut client) = (Backup::of(&CHAIN), client(&CHAIN));
    let server = Server::start(backup.stored(), Listing::Bucket(3));
    assert_eq!(payment(&sources([open(Aptos, server.url())]), &mut client, 1).0.unwrap(), 10);
    assert_eq!(client.epoch(), Some(2));
}

#[test]
fn a_download_shows_its_progress() {
    let server = Server::start(Backup::of(&CHAIN).stored(), Listing::Index);
    server.fail(".chunk", Fault::StallInBody, 1);
    let mut progress = None;
    let outcome = sources([open(Aptos, server.url())]).prove(
        &mut client(&CHAIN),
        Query::Transaction(1),
        &|| NOW,
        &mut |event| match event {
            Event::Progress { done, total: Some(total), .. } if done == total / 2 => {
                progress = Some(done);
                Err(std::io::ErrorKind::Interrupted.into())
            }
            _ => Ok(()),
        },
        |_, _| Ok(()),
    );
    assert!(matches!(outcome, Err(Failure::Io(_))) && progress > Some(0));
}

#[test]
fn a_payment_on_one_side_of_a_fork_is_not_answered() {
    let fork = Stub::honest("fork", &extend(CHAIN.fork("rival"), 1));
    let all = sources([fork, Stub::honest("honest", &extend(CHAIN.clone(), 1))]);
    let outcome = payment(&all, &mut client(&CHAIN), 12).0;
    assert!(matches!(outcome, Err(Failure::Client(quorate::Error::Frozen))), "{outcome:?}");
}

#[test]
fn a_payment_is_not_answered_from_a_fork_within_the_clients_epoch() {
    let [ours, theirs] = [CHAIN.clone(), CHAIN.fork("rival")].map(|chain| extend(chain, 0));
    let mut client = client(&CHAIN);
    sync(&sources([honest()]), &mut client).0.unwrap();
    let all = sources([Stub::honest("fork", &theirs), Stub::honest("honest", &ours)]);
    let outcome = payment(&all, &mut client, 1).0;
    assert!(matches!(outcome, Err(Failure::Client(quorate::Error::Frozen))), "{outcome:?}");
}

#[test]
fn a_proof_from_before_the_anchor_cannot_be_told() {
    let server = Server::start(Backup::of(&CHAIN).stored(), Listing::Index);
    let anchor = Anchor::new(Aptos, None, Some(&endings(&CHAIN)[4])).unwrap();
    let mut client = LightClient::new(&anchor, Default::default(), NOW);
    let outcome = payment(&sources([open(Aptos, server.url())]), &mut client, 1).0;
    assert!(matches!(outcome, Err(Failure::Client(it)) if it.code() == ErrorCode::ForgottenEpoch));
}

#[test]
fn a_source_that_is_behind_is_named_once() {
    let mut client = client(&CHAIN);
    sync(&sources([Stub::honest("live", &extend(CHAIN.clone(), 1))]), &mut client).0.unwrap();
    let (amount, seen) = balance(&sources([honest()]), &mut client);
    assert_eq!((amount.unwrap(), seen.faults()), (50, vec![("honest", Behind)]));
}
