//! Prints the manual's gas table. Run it as `bridge/gas`.

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../tests/vm/support/mod.rs"]
mod support;

use std::env;
use std::sync::LazyLock;

use quorate::Network;
use quorate_fixtures::START;
use quorate_fixtures::diem::wire::encode;
use quorate_fixtures::diem::{Economy, account};
use support::bridge::{Bridge, NOW};
use support::fees::Bill;
use support::machine::{BLS, Machine, SHIPPED};
use support::meter::{Aptos, Native};

static IN_WASM: LazyLock<Machine> = LazyLock::new(|| Machine::new(&["--signatures-in-wasm"], ""));

fn main() {
    let [plain, bls] = [&SHIPPED, &BLS].map(|machine| machine.wasm.len().div_ceil(1024));
    println!("The contracts have {plain} and {bls} KiB. SDK gas is in thousands.\n");
    println!("| call | execution | storage | bytes | load | whole |");
    println!("| --- | ---: | ---: | ---: | ---: | ---: |");
    native();
    aptos();
    if env::args().any(|flag| flag == "--signatures-in-wasm") {
        row("100 validators, signatures in wasm", Native::new(&IN_WASM, 100).update(true));
    }
}

fn native() {
    row("update, 4 validators", Native::new(&SHIPPED, 4).update(true));
    let mut hundred = Native::new(&SHIPPED, 100);
    row("update, 100", hundred.update(true));
    row("the same, with 100 new keys", hundred.first_update(hundred.chain.committee().next()));
    row("the same, not compact", hundred.update(false));
    row("update, 1,000", Native::new(&SHIPPED, 1000).update(true));
    hundred.bridge.deliver(&hundred.chain.proof(0).encode()).unwrap();
    row("delivery", hundred.bridge.bill);
}

fn aptos() {
    let mut aptos = Aptos::new();
    row("Aptos: an epoch ending", aptos.end_epoch());
    row("Aptos: a day's 12", (0..12).map(|_| aptos.end_epoch()).sum());

    let mut chain = Economy::new(Aptos::validators(1), START, 0);
    let mut bridge = Bridge::from_ending(Network::Aptos, &encode(chain.newest()), NOW).unwrap();
    chain.close_block();
    bridge.update(&encode(chain.newest())).unwrap();
    let payments = [1, 2].map(|amount| chain.pay(account("alice"), account("bob"), amount));
    let version = chain.close_block();
    let names = ["Aptos: a delivery with its commit", "Aptos: another from that commit"];
    for (name, index) in names.into_iter().zip(payments) {
        bridge.deliver(&chain.transaction_proof(index, version).encode()).unwrap();
        row(name, bridge.bill);
    }
}

fn row(name: &str, Bill { execution, storage, bytes, load }: Bill) {
    let cells = [execution, storage, bytes, load, execution + storage + bytes + load];
    println!("| {name} | {} |", cells.map(|gas| grouped((gas + 500) / 1000)).join(" | "));
}

fn grouped(n: u64) -> String {
    if n < 1000 { n.to_string() } else { format!("{},{:03}", grouped(n / 1000), n % 1000) }
}
