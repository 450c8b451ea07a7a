//! `--from` a backup: in a folder, over HTTP, and behind a gateway.

use std::thread;

use quorate::Network;
use quorate_fixtures::diem::backup::Backup;
use quorate_fixtures::diem::wire::encode;
use quorate_fixtures::diem::{Ledger, ValidatorSet};
use quorate_fixtures::http::{Fault, Listing, Server};

use crate::live::{IMPATIENT, Live, failed};
use crate::support::Scratch;

/// The story's chain, with its backup in the folder `backup`.
fn backed_up(network: Network) -> (Live, Backup) {
    let live = Live::on(network);
    let backup = Backup::of(&live.story.chain);
    backup.write(&live.scratch.path("backup"));
    (live, backup)
}

#[test]
fn a_backup_leads_from_a_waypoint_to_a_payment_wherever_it_is() {
    for network in [Network::Aptos, Network::OpenLibra] {
        let (live, backup) = backed_up(network);
        let servers =
            [Listing::Index, Listing::Bucket(2)].map(|it| Server::start(backup.stored(), it));
        let gateway = live.serve("--from backup");
        for source in ["backup", &servers[0].url(), &servers[1].url(), &gateway.url] {
            assert_eq!(live.sync(&format!("--from {source}")).exits(0)["epoch"], "4", "{source}");
            live.payment(0, &format!("--state wallet --from {source}")).exits(0);
            live.payment(2, &format!("{} --from {source}", live.anchor())).exits(0);
            live.payment(3, &format!("--state wallet --from {source}")).fails(2, "io", &[source]);
        }
    }
}

#[test]
fn libra_and_diem_have_backups_too() {
    for network in [Network::Libra, Network::Diem] {
        let ledger = Ledger::new(ValidatorSet::new(network, 1, &[1], 1));
        let transactions = [b"first".to_vec(), b"second".into(), b"third".into()];
        let mut backup = Backup::new(network);
        backup.add_endings(&[ledger.anchor().clone()], 1).add_log(ledger.set(), &transactions, 2);
        let scratch = Scratch::empty();
        backup.write(&scratch.path("backup"));
        scratch.write("genesis", encode(ledger.anchor()));

        let line = format!("include --network {network} --now NOW --index 1");
        let fetch = format!("{line} --trust {} --from backup --save proof", ledger.waypoint());
        let fetched = scratch.json(&fetch).exits(0);
        assert_eq!(fetched["transaction"]["gas_used"], "second".len().to_string());
        let offline = scratch.json(&format!("{line} --config genesis proof")).exits(0);
        assert_eq!(offline["transaction"], fetched["transaction"]);
    }
}

#[test]
fn a_backup_has_no_state_so_a_peer_beside_it_answers() {
    let (live, _) = backed_up(Network::Aptos);
    let alone = format!("{} --from backup", live.anchor());
    live.run(&format!("{} {alone}", live.balance_line())).fails(2, "io", &["backup: missing"]);
    let node = live.node(None);
    live.balance(&format!("{alone} --from {}", node.address()));
}

#[test]
fn a_bad_server_is_named_and_the_progress_before_it_is_kept() {
    let faults = [
        (Fault::Stall, "slow"),
        (Fault::StallInBody, "slow"),
        (Fault::Cut, "down"),
        (Fault::Status(503), "down"),
        (Fault::Flood(Vec::new(), vec![0xff]), "invalid"),
    ];
    // Most of the time goes on waiting.
    thread::scope(|scope| {
        for (fault, kind) in faults {
            scope.spawn(move || {
                let (live, backup) = backed_up(Network::Aptos);
                let server = Server::start(backup.stored(), Listing::Index);
                server.fail("/2-.chunk", fault.clone(), usize::MAX);
                let url = server.url();
                let stopped =
                    live.sync(&format!("--from {url} {IMPATIENT}")).fails(2, "io", &[&url]);
                assert_eq!(failed(&stopped), [(&*url, kind)], "{fault:?}");
                assert_eq!(live.run("sync --state wallet").exits(0)["epoch"], "2", "{fault:?}");
                let line = format!("sync --state wallet --from {url} --from backup {IMPATIENT}");
                assert_eq!(live.run(&line).exits(0)["epoch"], "4", "{fault:?}");
            });
        }
    });
}

#[test]
fn a_backup_that_lies_is_passed_over() {
    let (live, mut backup) = backed_up(Network::Aptos);
    let amount = live.story.payments[0].amount.to_le_bytes();
    let chunk = backup.file("transaction_1-", ".chunk");
    let deposit = chunk.windows(8).rposition(|bytes| bytes == amount).unwrap();
    chunk[deposit + 7] = 1;
    *backup.file("epoch_ending_3-", ".chunk").last_mut().unwrap() ^= 1;
    backup.write(&live.scratch.path("liar"));

    assert_eq!(live.sync("--from liar").fails(2, "io", &["liar: invalid"])["epoch"], "3");
    live.payment(0, "--state wallet --from liar").fails(2, "io", &["liar: invalid"]);
    let answer = live.payment(0, "--state wallet --from liar --from backup").exits(0);
    assert_eq!(failed(&answer), [("liar", "invalid")]);
    assert_eq!(answer["received"], live.story.payments[0].amount.to_string());
}

#[test]
fn two_backups_that_fork_freeze_the_client() {
    let live = Live::on(Network::Aptos);
    for (name, mut chain) in [("a", live.story.chain.clone()), ("b", live.story.rival.clone())] {
        chain.end_epoch();
        Backup::of(&chain).write(&live.scratch.path(name));
    }
    live.sync("--from a").exits(0);
    assert_eq!(live.run("sync --state wallet --from b").exits(3)["status"], "frozen");
    assert_eq!(live.sync("--from a --from b").exits(3)["status"], "frozen");
}
