//! `--from` a stand-in node, and from a gateway in front of one.

use std::thread;

use quorate::Network;
use quorate_fixtures::diem::wire::chunk;
use quorate_fixtures::node::{Fault, Node, Settings};

use crate::live::{IMPATIENT, Live, TIME, failed};

#[test]
fn a_waypoint_and_a_peer_are_all_that_a_user_needs() {
    for network in [Network::Aptos, Network::OpenLibra] {
        let live = Live::on(network);
        let node = Node::start(&live.story.chain, Settings::cramped());
        let from = format!("--from {}", node.address());
        let synced = live.sync(&from).exits(0);
        assert!(live.is_newest(&synced) && failed(&synced).is_empty(), "{synced}");
        assert_eq!(synced["updates"]["epoch_changed"], 4);

        for trust in ["--state wallet", &live.anchor()] {
            live.balance(&format!("{trust} {from}"));
            assert_eq!(live.payment(0, &format!("{trust} {from}")).exits(0)["paid"], true);
        }
        let absent = live.run(&format!("resource 0x1 0x1::m::R --state wallet {from}")).exits(0);
        assert!(absent.get("value").unwrap().is_null());
        assert_eq!(node.counts().invalid, 0);
    }
}

#[test]
fn the_newest_waypoint_is_enough() {
    let live = Live::on(Network::Aptos);
    let (node, chain) = (live.node(None), &live.story.chain);
    let waypoint = chain.dialect().waypoint(&chain.endings()[3].ledger_info.commit_info);
    let (anchor, from) =
        (format!("--network aptos --trust {waypoint}"), format!("--from {}", node.address()));
    live.run(&format!("sync {anchor} --state wallet {from}")).exits(0);
    live.balance(&format!("--state wallet {from}"));
    live.balance(&format!("{anchor} {from}"));
}

#[test]
fn a_question_catches_up_on_the_epochs_that_the_state_lacks() {
    let live = Live::on(Network::Aptos);
    let node = live.node(None);
    let rest = format!("--state wallet --from {}", node.address());
    live.sync("").exits(0);
    live.balance(&rest);
    assert_eq!(live.run("sync --state wallet").exits(0)["epoch"], "4");
    live.sync("").exits(0);
    live.payment(3, &rest).exits(0);
    assert!(live.is_newest(&live.run("sync --state wallet").exits(0)));

    // A peer proves state at its newest ending, a minute ago.
    live.balance(&format!("{rest} --max-age 2m"));
    live.run(&format!("{} {rest} --max-age 10s", live.balance_line())).fails(1, "too_old", &[]);
    live.run(&format!("include --index 1000 {rest}")).fails(2, "io", &[&node.address()]);
}

#[test]
fn a_bad_peer_is_named_and_passed_over() {
    let faults = [
        (Fault::Mute, "slow"),
        (Fault::Stall, "slow"),
        (Fault::Drip, "slow"),
        (Fault::Lie, "invalid"),
        (Fault::Garble, "invalid"),
        (Fault::Flood, "invalid"),
        (Fault::Bloat, "invalid"),
        (Fault::Full, "down"),
    ];
    // Most of the time goes on waiting.
    thread::scope(|scope| {
        for (fault, kind) in faults {
            scope.spawn(move || {
                let live = Live::on(Network::Aptos);
                let nodes = [Some(fault), None].map(|fault| live.node(fault));
                let [bad, good] = nodes.each_ref().map(Node::address);
                let alone = live.sync(&format!("--from {bad} {IMPATIENT}")).fails(2, "io", &[&bad]);
                assert_eq!(failed(&alone), [(&*bad, kind)], "{fault:?}");
                assert!(alone["commit"].is_null());

                let both = live.sync(&format!("--from {bad} --from {good} {IMPATIENT}")).exits(0);
                assert_eq!(failed(&both), [(&*bad, kind)], "{fault:?}");
                assert!(live.is_newest(&both));
            });
        }
    });
}

#[test]
fn a_forged_value_or_event_is_never_an_answer() {
    let live = Live::on(Network::Aptos);
    let nodes = [Some(Fault::LieState), None].map(|fault| live.node(fault));
    let [liar, honest] = nodes.each_ref().map(Node::address);
    let alone = format!("{} --from {liar}", live.anchor());
    let refused = live.run(&format!("{} {alone}", live.balance_line())).fails(2, "io", &[&liar]);
    assert!(refused.get("balance").is_none());
    assert!(live.payment(1, &alone).fails(2, "io", &["invalid"]).get("paid").is_none());

    let both = format!("{alone} --from {honest}");
    assert_eq!(failed(&live.balance(&both)), [(&*liar, "invalid")]);
    assert_eq!(failed(&live.payment(1, &both).exits(0)), [(&*liar, "invalid")]);
    let text = live.scratch.run(&format!("{} {both} --now {TIME}", live.balance_line()));
    assert!(text.err.starts_with(&format!("note: {liar}: invalid: ")), "{text:?}");
}

#[test]
fn a_peer_that_keeps_cutting_off_is_still_followed() {
    let live = Live::on(Network::Aptos);
    let node = Node::start(&live.story.chain, Settings::cramped());
    node.set_fault(Some(Fault::Cut));
    assert!(live.is_newest(&live.sync(&format!("--from {}", node.address())).exits(0)));
    live.balance(&format!("--state wallet --from {}", node.address()));
}

#[test]
fn a_second_source_finds_out_withholding_and_a_fork() {
    let live = Live::on(Network::Aptos);
    let nodes = [Some(Fault::Withhold), None].map(|fault| live.node(fault));
    let [first, second] = nodes.each_ref().map(Node::address);
    let both = format!("--from {first} --from {second}");
    let synced = live.sync(&both).exits(0);
    assert!(live.is_newest(&synced));
    assert_eq!(failed(&synced), [(&*first, "behind")]);

    nodes[0].set_fault(None);
    nodes[0].serve(&live.story.rival);
    let frozen = live.sync(&format!("{both} --evidence out --save fetched")).exits(3);
    assert_eq!((&frozen["status"], &frozen["kind"]), (&"frozen".into(), &"double_vote".into()));
    let command = frozen["evidence"]["command"].as_str().unwrap();
    live.scratch.json(command.strip_prefix("quorate ").unwrap()).exits(3);
    let line = format!("{} --state wallet --from {second}", live.balance_line());
    live.run(&line).fails(3, "frozen", &["wallet: "]);
    // Both sides were saved, although they are of one round.
    live.sync("fetched").exits(3);
}

#[test]
fn no_source_is_asked_once_the_files_show_a_fork() {
    let live = Live::on(Network::Aptos);
    for (name, chain) in [("ours", &live.story.chain), ("theirs", &live.story.rival)] {
        live.scratch.write(name, chunk(&[chain.endings(), vec![chain.newest().clone()]].concat()));
    }
    let node = live.node(None);
    let frozen = live.sync(&format!("ours theirs --from {}", node.address())).exits(3);
    assert!(frozen.get("error").is_none() && node.counts().connections == 0, "{frozen}");
}

#[test]
fn what_was_saved_gives_the_same_answers_offline() {
    let live = Live::on(Network::Aptos);
    let node = live.node(None);
    let from = format!("--from {}", node.address());
    let synced = live.sync(&format!("{from} --save fetched")).exits(0);
    // An empty file, as `mktemp` leaves, is replaced too.
    live.scratch.write("proof", "");
    for _ in 0..2 {
        live.balance(&format!("--state wallet {from} --save proof"));
    }
    let paid = live.payment(3, &format!("{} {from} --save all/", live.anchor())).exits(0);
    let before = live.scratch.read("wallet");
    let line = format!("{} --state wallet {from} --save wallet", live.balance_line());
    live.run(&line).fails(2, "io", &["replaces only a proof"]);
    assert_eq!(live.scratch.read("wallet"), before);
    drop(node);

    assert_eq!(live.sync("fetched").exits(0)["commit"], synced["commit"]);
    live.balance("--state wallet proof");
    let line = format!("{} {} proof", live.balance_line(), live.anchor());
    live.run(&line).fails(1, "missing_config", &["quorate sync", "--save DIR/"]);
    live.sync("all").exits(0);
    let proof = paid["files"].as_array().unwrap().last().unwrap();
    assert_eq!(
        live.payment(3, &format!("--state wallet {proof}")).exits(0)["events"],
        paid["events"]
    );
}

#[test]
fn what_the_client_had_is_not_saved_again() {
    let live = Live::on(Network::Aptos);
    let node = live.node(None);
    let line = format!("sync {} --state s --from {} --save fetched", live.anchor(), node.address());
    assert_ne!(live.run(&line).exits(0)["files"], serde_json::json!([]));
    assert_eq!(live.run(&line).exits(0)["files"], serde_json::json!([]));
}

#[test]
fn a_folder_keeps_every_answer_that_is_saved_in_it() {
    let live = Live::on(Network::Aptos);
    let node = live.node(None);
    let rest = format!("{} --from {} --save all/", live.anchor(), node.address());
    let names = [0, 1, 2, 1].map(|payment| {
        live.payment(payment, &rest).exits(0)["files"].as_array().unwrap().last().unwrap().clone()
    });
    assert_eq!(names, ["", ".2", ".3", ".2"].map(|number| format!("all/answer{number}.proof")));
    let index = live.story.payments[2].index;
    let told = live.scratch.run(&format!("include --index {index} --now {TIME} {rest}")).err;
    assert!(told.ends_with("; the proof is all/answer.3.proof\n"), "{told}");
}

#[test]
fn a_wrong_anchor_or_source_is_explained() {
    let live = Live::on(Network::Aptos);
    let node = live.node(None);
    let from = format!("--from {}", node.address());
    let line = format!("sync --network aptos --trust 0:{} --state s {from}", "1".repeat(64));
    live.run(&line).fails(2, "io", &["of one chain"]);
    assert!(!live.scratch.path("s").exists());
    let down = live.node(Some(Fault::Garble));
    let garbled = format!("sync {} --state s --from {}", live.anchor(), down.address());
    assert!(!live.run(&garbled).fails(2, "io", &["parse"]).to_string().contains("of one chain"));
    let late = format!("sync {} --state s {from} --now {}", live.anchor(), TIME + 20 * 86_400);
    live.scratch.json(&late).fails(1, "expired", &["waypoint is too old"]);

    live.run(&format!("sync --trust TRUST --state t {from}")).fails(2, "usage", &["--network"]);
    live.run(&format!("include {} {from}", live.anchor())).fails(2, "usage", &["--index"]);
    live.sync("--from /ip4/127.0.0.1/tcp/1").fails(2, "usage", &["noise-ik"]);
    live.sync("--from absent").fails(2, "io", &["absent"]);
    live.sync("--save fetched").fails(2, "usage", &["--from"]);
}

#[test]
fn a_gateway_needs_no_anchor_and_is_a_source() {
    let live = Live::on(Network::Aptos);
    let node = live.node(None);
    let gateway = live.serve(&format!("--from {}", node.address()));
    let from = format!("--from {}", gateway.url);
    assert!(live.is_newest(&live.sync(&from).exits(0)));
    live.balance(&format!("--state wallet {from}"));
    live.payment(2, &format!("--state wallet {from}")).exits(0);
    assert_eq!(node.counts().connections, 1);

    let second = live.serve(&format!("{from} --behind-proxy"));
    live.balance(&format!("{} --from {}", live.anchor(), second.url));
    node.set_fault(Some(Fault::LieState));
    live.payment(1, &format!("--state wallet {from}")).fails(2, "io", &[&gateway.url]);

    let serve = |rest: &str| live.scratch.json(&format!("serve --network aptos {rest}"));
    let taken = gateway.url.trim_start_matches("http://");
    serve(&format!("{from} --listen {taken}")).fails(2, "io", &["cannot listen"]);
    serve(&format!("{from} --listen nowhere")).fails(2, "usage", &["nowhere"]);
    serve("").fails(2, "usage", &["--from"]);
}
