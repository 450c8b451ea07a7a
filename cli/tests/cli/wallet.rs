//! A wallet's questions, from files.

use std::fs::File;

use quorate::Network;
use quorate_fixtures::START;
use quorate_fixtures::diem::moves::{APT, Call, Event, Payload, Script, StructTag, short};
use quorate_fixtures::diem::state::StateKey;
use quorate_fixtures::diem::wire::{chunk, encode};
use quorate_fixtures::diem::{Economy, Status, ValidatorSet, account};
use serde_json::{Value, json};

use crate::support::Scratch;

/// A chain in its first epoch, with its genesis written out and a state `s` that starts there.
struct Wallet {
    scratch: Scratch,
    chain: Economy,
}

pub fn address(name: &str) -> String {
    format!("0x{}", hex::encode(account(name)))
}

impl Wallet {
    fn on(network: Network) -> Self {
        let chain = Economy::new(ValidatorSet::new(network, 1, &[1], 1), START, 8);
        let scratch = Scratch::empty();
        scratch.write("genesis", encode(&chain.endings()[0]));
        scratch
            .json(&format!("sync --state s --now NOW --network {network} --config genesis"))
            .exits(0);
        Self { scratch, chain }
    }

    /// The line with an anchor, and with the state.
    fn lines(&self, line: &str) -> [String; 2] {
        let anchor = format!("--network {} --config genesis", self.chain.network());
        [&anchor, "--state s"].map(|trust| format!("{line} {trust} --now NOW"))
    }

    #[track_caller]
    fn answers(&self, line: &str, key: &str, wanted: impl Into<Value>) {
        let wanted = wanted.into();
        for line in self.lines(line) {
            let answer = self.scratch.json(&line).exits(0);
            assert_eq!(answer.get(key), Some(&wanted), "{line}");
            assert!(answer["commit"]["timestamp"].is_string());
        }
    }

    #[track_caller]
    fn refuses(&self, line: &str, status: i32, code: &str, phrase: &str) {
        for line in self.lines(line) {
            let answer = self.scratch.json(&line).fails(status, code, &[phrase]);
            assert!(answer.get("balance").is_none() && answer.get("value").is_none());
            assert_ne!(answer["paid"], true);
        }
    }

    fn shows(&self, line: &str, phrases: &[&str]) {
        let run = self.scratch.run(&self.lines(line)[0]);
        let text = run.out + &run.err;
        assert!(phrases.iter().all(|phrase| text.contains(phrase)), "{text}");
    }

    /// Closes a block, and writes the detailed proof of the transaction at `index` as `proof`.
    fn prove(&mut self, index: u64) {
        let version = self.chain.close_block();
        self.scratch.write("proof", self.chain.transaction_proof(index, version).encode());
    }

    fn prove_state(&mut self, keys: &[StateKey]) {
        let version = self.chain.close_block();
        self.scratch.write("proof", self.chain.state_proof(keys, version).encode());
    }
}

#[test]
fn a_balance_is_proven_for_its_own_account_only() {
    for network in [Network::Aptos, Network::OpenLibra] {
        let mut wallet = Wallet::on(network);
        wallet.chain.pay(account("alice"), account("carol"), 250_000_000);
        wallet.prove_state(&wallet.chain.balance_keys(account("carol")));
        let carol = address("carol");
        for written in [&carol, &carol[2..], &carol.to_uppercase()] {
            wallet.answers(&format!("balance {written} proof"), "balance", "250000000");
        }
        let of_bob = format!("balance {} proof", address("bob"));
        wallet.refuses(&of_bob, 1, "not_included", "proof: ");
        wallet.shows(&of_bob, &["made for another question, or has been altered"]);
        let first_line = if network == Network::Aptos { "0 (2.5 APT)\n" } else { "250000000\n" };
        wallet.shows(&format!("balance {carol} proof"), &[first_line, "age "]);

        wallet.prove_state(&wallet.chain.balance_keys(short(7)));
        wallet.answers("balance 0x7 proof", "balance", "0");
    }
}

#[test]
fn any_asset_has_a_balance_and_an_answer_has_an_age() {
    let mut wallet = Wallet::on(Network::Aptos);
    wallet.chain.put_store(short(7), short(0xbb), 0, Some(u64::MAX));
    wallet.prove_state(&[Economy::store_key(short(7), short(0xbb))]);
    let line = "balance 0x7 --asset 0xbb proof";
    wallet.answers(&format!("{line} --max-age 2m"), "balance", u64::MAX.to_string());
    wallet.shows(line, &["18446744073709551615 of asset 0xbb"]);
    wallet.refuses(&format!("{line} --max-age 30"), 1, "too_old", "");
    wallet.refuses("balance 0x7 proof", 1, "not_included", "");
}

#[test]
fn resources_members_and_items_are_present_or_absent() {
    let mut wallet = Wallet::on(Network::Aptos);
    let tag = StructTag::new(short(0xc), "m", "R").of(StructTag::framework("string", "String"));
    let [here, there] = [7, 8].map(|owner| StateKey::resource(short(owner), &tag));
    let [item, other] = [1, 2].map(|key| StateKey::TableItem(short(9), vec![0xab, key]));
    let StateKey::AccessPath(object, _) = Economy::store_key(short(7), APT) else { unreachable!() };
    wallet.chain.put(&here, vec![1, 2]);
    wallet.chain.put(&item, vec![3]);
    wallet.chain.put_store(short(7), APT, 5, None);
    wallet.prove_state(&[here, there, item, other, Economy::store_key(short(7), APT)]);

    let resource = "'0x0C::m::R<0x1::string::String>' proof";
    wallet.answers(&format!("resource 0x7 {resource}"), "value", "0102");
    wallet.answers(&format!("resource 0x8 {resource}"), "value", Value::Null);
    wallet.shows(&format!("resource 0x8 {resource}"), &["Absent: 0xc::m::R<0x1::", "--group"]);
    let present = wallet.scratch.run(&wallet.lines(&format!("resource 0x7 {resource}"))[0]);
    assert!(present.out.contains(" 0102\n") && present.err.is_empty(), "{present:?}");
    wallet.refuses(&format!("resource 0x9 {resource}"), 1, "not_included", "");
    wallet.answers("item 0x9 0xAB01 proof", "value", "03");
    wallet.answers("item 0x9 ab02 proof", "value", Value::Null);

    let member =
        format!("resource {} 0x1::fungible_asset::FungibleStore proof", hex::encode(object));
    let store = hex::encode(encode(&(APT, 5u64, false)));
    wallet.answers(&format!("{member} --group 0x1::object::ObjectGroup"), "value", store);
    wallet.refuses(&member, 2, "invalid_argument", "--group");
}

#[test]
fn a_mistyped_question_is_a_usage_error() {
    let mut wallet = Wallet::on(Network::Aptos);
    wallet.prove_state(&[]);
    for (line, phrase) in [
        ("balance 0xg proof", "ADDRESS"),
        ("balance 0x1", "PROOF"),
        ("balance 0x1 proof --from backup", "--from"),
        ("balance 0x1 proof --asset apt", "--asset"),
        ("balance 0x1 proof --max-age soon", "10m"),
        ("resource 0x1 0x1::coin proof", "TYPE"),
        ("item 0x1 abc proof", "KEY"),
        ("include proof --paid-to 0x1", "--amount"),
        ("include proof --paid-to 0x1 --amount 1.5", "--amount"),
    ] {
        wallet.refuses(line, 2, "usage", phrase);
    }
    wallet.scratch.json("balance --trust TRUST 0x1 proof").fails(2, "invalid_argument", &["aptos"]);
}

#[test]
fn a_detailed_proof_shows_the_call_and_its_events() {
    let mut wallet = Wallet::on(Network::Aptos);
    let function = StructTag::framework("coin", "transfer").of(StructTag::new(short(2), "a", "B"));
    let events = [Event::new(StructTag::new(short(3), "m", "E\u{1b}[2J"), &7u8)];
    let call = Call::transfer(function, short(4), 1);
    let index = wallet.chain.submit(short(5), call, Status::Success, &events);
    wallet.prove(index);
    for line in wallet.lines("include proof") {
        let answer = wallet.scratch.json(&line).exits(0);
        let transaction = &answer["transaction"];
        assert_eq!(
            (&answer["index"], &transaction["status"]),
            (&index.to_string().into(), &"success".into())
        );
        assert_eq!(transaction["sender"], "0x5");
        assert_eq!(transaction["function"], "0x1::coin::transfer");
        assert_eq!(transaction["type_arguments"], json!(["0x2::a::B"]));
        assert_eq!(transaction["arguments"], json!([hex::encode(short(4)), "0100000000000000"]));
        assert_eq!(answer["events"], json!([{ "type": "0x3::m::E\\x1b\\x5b2J", "data": "07" }]));
    }
    wallet.shows("include proof", &["0x1::coin::transfer", "0x2::a::B", "0x3::m::E"]);
    wallet.refuses(&format!("include proof --index {}", index + 1), 1, "not_included", "");

    let shown = wallet.scratch.json("inspect proof").exits(0);
    assert_eq!((&shown["kind"], &shown["verified"]), (&"detailed_proof".into(), &false.into()));
    assert_eq!(shown["parts"]["events"], hex::encode(encode(&events[..])));

    let index =
        wallet.chain.submit(short(5), Payload::Script(Script::default()), Status::Success, &[]);
    wallet.prove(index);
    wallet.shows("include proof", &["Included", "not read"]);
    let answer = wallet.scratch.json(&wallet.lines("include proof")[1]).exits(0);
    assert_eq!(answer["transaction"].get("function"), Some(&Value::Null));
}

#[test]
fn only_a_payment_that_was_made_exits_with_zero() {
    let mut wallet = Wallet::on(Network::Aptos);
    let line =
        |amount: u64| format!("include proof --paid-to {} --amount {amount}", address("carol"));
    let index = wallet.chain.pay(account("alice"), account("carol"), 40);
    wallet.prove(index);
    wallet.answers(&line(40), "paid", true);
    wallet.answers(&line(39), "received", "40");
    wallet.refuses(&line(41), 1, "not_paid", "received 40");
    wallet.refuses(&format!("{} --asset 0xbb", line(40)), 1, "not_paid", "received 0");
    wallet.refuses(&line(0), 2, "invalid_argument", "");

    let version = wallet.chain.close_block();
    wallet.scratch.write("proof", wallet.chain.proof(index, version));
    wallet.refuses(&format!("{} --index {index}", line(40)), 1, "not_included", "");

    let failed = wallet.chain.pay(account("alice"), account("carol"), u64::MAX);
    wallet.prove(failed);
    wallet.refuses(&line(1), 1, "not_paid", "received 0");

    let call = Call::transfer(StructTag::new(short(2), "m", "f"), account("carol"), 1);
    let deposit = [Event::coin("DepositEvent", account("carol"), 1)];
    let unclear = wallet.chain.submit(short(5), call, Status::Success, &deposit);
    wallet.prove(unclear);
    wallet.refuses(&line(1), 1, "cannot_tell", "");
}

#[test]
fn a_proofs_own_ledger_info_moves_the_state_on() {
    let Wallet { scratch, mut chain } = Wallet::on(Network::Aptos);
    let index = chain.pay(account("alice"), account("bob"), 1);
    chain.end_epoch();
    let version = chain.close_block();
    scratch.write("plain", chain.proof(index, version));
    scratch.write("endings", chunk(&chain.endings()));
    let line = format!("include --state s --now NOW --index {index} plain");
    scratch.json(&line).fails(1, "missing_epoch", &["quorate sync"]);
    scratch.json("sync --state s --now NOW endings").exits(0);

    let busy = File::open(scratch.path("s.lock")).unwrap();
    busy.lock().unwrap();
    scratch.json(&line).fails(2, "io", &["locked"]);
    busy.unlock().unwrap();
    let commit = &scratch.json(&line).exits(0)["commit"];
    assert_eq!(commit, &scratch.json("sync --state s --now NOW").exits(0)["commit"]);

    // Its latest commit is all that a busy state can prove against.
    busy.lock().unwrap();
    assert_eq!(scratch.json(&line).exits(0)["saved"], false);
}
