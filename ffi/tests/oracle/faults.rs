//! What must not halt or mislead a client. Each outcome is stated here, and C and Java must match it.

use std::fs;
use std::path::Path;

use quorate::Network;
use quorate_fixtures::diem::wire::encode;
use quorate_fixtures::diem::{Ledger, ValidatorSet};
use quorate_fixtures::{Chain, Committee, START};

use crate::session::{NONE, Session};

const HOUR: u64 = 3600;
const DAY: u64 = 24 * HOUR;

pub fn all(session: &mut Session, samples: &Path) {
    one_validator_stops_nobody(session);
    a_waypoint_is_as_old_as_its_ending(session);
    a_waypoint_proves_what_its_ending_holds(session);
    a_commit_never_shortens_trust(session);
    a_wrong_clock_at_first_use_is_not_fatal(session);
    memory_lasts_as_long_as_trust(session);
    an_index_never_has_two_answers(session);
    everyone_guilty_is_named(session);
    files_are_taken_as_people_have_them(session, samples);
}

fn chain() -> Chain {
    Chain::new(Committee::new("demo", 1, &[1; 4], 7))
}

fn ledger() -> Ledger {
    Ledger::new(ValidatorSet::new(Network::Diem, 1, &[1; 4], 7))
}

fn start(session: &mut Session, network: &str, trust: impl ToString, now: u64) {
    session.expect(&["anchor", network, &trust.to_string(), NONE], "");
    session.expect(&["start", NONE, &now.to_string()], "status=active");
}

fn update(session: &mut Session, bundle: &[u8], outcome: &str) {
    let bundle = session.file(bundle);
    session.expect(&["update", &bundle], outcome);
}

fn prove_in(session: &mut Session, chain: &Chain, outcome: &str) {
    let [bundle, proof] =
        [chain.bundle().encode(), chain.proof(0).encode()].map(|it| session.file(&it));
    session.expect(&["prove-in", &bundle, &proof, NONE], outcome);
}

fn one_validator_stops_nobody(session: &mut Session) {
    let next = ledger().set().next();
    // A y that is above the field's order.
    let odd_key = [&[0xf0][..], &[0xff; 30], &[0x7f]].concat();
    let powerless = ValidatorSet::new(Network::Diem, 2, &[1, 1, 1, 0], 8);
    for set in [next.sharing(3, 0), next.with_key(3, &odd_key), powerless] {
        let mut first = ledger();
        let mut second = first.hand_over(set);
        start(session, "diem", first.waypoint(), START + 60);
        update(session, &encode(first.anchor()), "epoch=1");
        update(session, &encode(second.anchor()), "epoch_changed");
        session.expect(&["reopen"], "status=active");
        update(session, &encode(&second.extend([1]).ledger_info(1)), "update advanced");
    }
}

fn a_waypoint_is_as_old_as_its_ending(session: &mut Session) {
    let mut ledger = ledger();
    let mut late = ledger.extend([1]).last().clone();
    late.timestamp_usecs += 400 * DAY * 1_000_000;
    start(session, "diem", ledger.waypoint(), START + 400 * DAY);
    update(session, &encode(ledger.anchor()), "");
    update(session, &encode(&ledger.set().attest(late, &[0, 1, 2])), "error expired");
}

fn a_waypoint_proves_what_its_ending_holds(session: &mut Session) {
    let mut ledger = ledger();
    let waypoint = ledger.hand_over(ledger.set().next()).waypoint();
    start(session, "diem", waypoint, START + 60);
    let proof = session.file(&encode(&ledger.proof(1, 1)));
    session.expect(&["prove", &proof, "1"], "basis=waypoint");
}

fn a_commit_never_shortens_trust(session: &mut Session) {
    let mut chain = chain();
    start(session, NONE, chain.committee().hash(), START + 30 * DAY);
    update(session, &chain.extend(1..=3).bundle().encode(), "status=active");
    update(session, &chain.wait(30 * DAY).extend(4..=6).bundle().encode(), "update advanced");
}

fn a_wrong_clock_at_first_use_is_not_fatal(session: &mut Session) {
    let mut chain = chain();
    let bundle = chain.extend(1..=3).bundle().encode();
    start(session, NONE, chain.committee().hash(), DAY);
    session.run(&["clock", &(START + 60).to_string()]);
    update(session, &bundle, "error expired");
    session.expect(&["take-anchor"], "status=active");
    update(session, &bundle, "update advanced");
    // Once it holds a commit, its anchor does not revive it.
    session.run(&["clock", &(START + 30 * DAY).to_string()]);
    session.run(&["take-anchor"]);
    update(session, &bundle, "error expired");
}

fn memory_lasts_as_long_as_trust(session: &mut Session) {
    let mut first = chain();
    start(session, NONE, first.committee().hash(), START + 2 * DAY);
    let (proven, rival) =
        (first.clone().extend(1..=3).clone(), first.fork("eve").extend(1..=3).clone());
    let mut chain = first.extend(1..=3).clone();
    for _ in 0..20 {
        let successor = chain.committee().next();
        let next = chain.wait(2 * HOUR).hand_over(successor);
        update(session, &chain.bundle().encode(), "epoch_changed");
        chain = next;
    }
    session.expect(&["reopen"], "epoch=21");
    prove_in(session, &proven, "entry index=0");
    update(session, &rival.bundle().encode(), "status=frozen");
}

fn an_index_never_has_two_answers(session: &mut Session) {
    let (mut chain, mut rival) = (chain(), chain().fork("eve"));
    let early = chain.extend(5..=7).clone();
    start(session, NONE, chain.committee().hash(), START + HOUR);
    prove_in(session, &early, "entry index=0");
    update(session, &chain.extend(99..=102).bundle_from(100).encode(), "update advanced");
    session.run(&["reopen"]);
    prove_in(session, rival.extend(5..=7), "error needs_evidence");
    let [a, b] = [early, rival].map(|chain| session.file(&chain.bundle().encode()));
    session.expect(&["submit", &a, &b], "kind=double_vote");
    session.expect(&["reopen"], "status=frozen");
}

fn everyone_guilty_is_named(session: &mut Session) {
    let (mut a, mut b) = (chain(), chain().fork("eve"));
    a.signed_by(&[0, 1, 3]).extend(1..=3);
    b.signed_by(&[0, 2, 3]).extend([1]).signed_by(&[1, 2, 3]).extend(2..=3);
    session.run(&["anchor", NONE, &a.committee().hash().to_string(), NONE]);
    let [a, b] = [a, b].map(|chain| session.file(&chain.bundle().encode()));
    let answer = session.expect(&["compare", &a, &b], "kind=double_vote");
    let culprits =
        answer.lines().filter_map(|line| line.strip_prefix("member ")?.split(' ').next());
    assert_eq!(culprits.collect::<Vec<_>>(), ["0", "1", "3"]);
}

fn files_are_taken_as_people_have_them(session: &mut Session, samples: &Path) {
    let [genesis, proof] = ["aptos-genesis.bcs", "aptos-transaction.proof"]
        .map(|name| samples.join(name).display().to_string());
    session.run(&["anchor", "aptos", NONE, &genesis]);
    session.run(&["start", NONE, &(START + 60).to_string()]);
    // An epoch-change proof with no ledger info, and no more to come.
    update(session, &[0, 0], "update known");
    // A proof is its own update.
    session.expect(&["prove", &proof, "1"], "entry index=1");

    // The tag of its TransactionInfo comes after the path.
    let mut newer = fs::read(&proof).unwrap();
    let tag = 1 + 32 * usize::from(newer[0]);
    newer[tag] = 9;
    let newer = session.file(&newer);
    session.expect(&["prove", &newer, "1"], "error unsupported_version");
}
