//! Prints the manual's gas tables from the meter of `cosmwasm-vm`. Run it as `bridge/gas`.

#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../tests/vm/support/mod.rs"]
mod support;

use std::sync::LazyLock;

use quorate_fixtures::Committee;
use serde_json::json;
use support::bridge::inclusion;
use support::machine::{Machine, SHIPPED};
use support::meter::{Cost, Steady};

static IN_WASM: LazyLock<Machine> = LazyLock::new(|| Machine::new(&["--signatures-in-wasm"]));

const VALIDATORS: [usize; 3] = [4, 100, 1000];

fn main() {
    let (shipped, in_wasm) = (&*SHIPPED, &*IN_WASM);
    println!("The contract has {} KiB. Gas is in millions.\n", shipped.wasm.len().div_ceil(1024));
    println!(
        "| validators | bundle | signatures | gas | not signatures | with the config | not signatures | signatures in wasm |"
    );
    println!("| ---: | --- | ---: | ---: | ---: | ---: | ---: | ---: |");
    let mut others = Vec::new();
    for validators in VALIDATORS {
        let [mut ours, mut theirs] = [shipped, in_wasm].map(|vm| Steady::new(vm, validators));
        for (form, compact) in [("compact", true), ("full", false)] {
            let (bare, with_config) = (ours.update(compact, false), ours.update(compact, true));
            let slow = theirs.update(compact, false).gas;
            println!(
                "| {} | {form} | {} | {} | {} | {} ({:.1}×) |",
                grouped(validators as u64),
                grouped(bare.signatures),
                cells(&bare),
                cells(&with_config),
                millions(slow),
                slow as f64 / bare.gas as f64,
            );
        }
        others.push(other_calls(ours, validators));
    }
    println!("\n| validators | new epoch, same keys | new epoch, all keys new | delivery |");
    println!("| ---: | ---: | ---: | ---: |");
    others.iter().for_each(|row| println!("{row}"));
}

/// The first compact update of an epoch, and the delivery of a short entry.
fn other_calls(Steady { mut bridge, chain }: Steady, validators: usize) -> String {
    bridge.execute(&json!({ "deliver": inclusion(&chain, 0) })).unwrap();
    let delivery = bridge.gas;
    let first_update = |next: Committee| {
        let (mut bridge, mut chain) = (bridge.clone(), chain.clone());
        let mut next = chain.hand_over(next);
        bridge.update(&chain.bundle().compact().encode()).unwrap();
        millions(Cost::of(&mut bridge, &next.extend(1..=3).bundle().compact()).gas)
    };
    let same = first_update(chain.committee().edited(|config| config.epoch += 1));
    let new = first_update(chain.committee().next());
    format!("| {} | {same} | {new} | {} |", grouped(validators as u64), millions(delivery))
}

fn cells(cost: &Cost) -> String {
    format!("{} | {:.0}%", millions(cost.gas), 100.0 * cost.overhead() as f64 / cost.gas as f64)
}

fn millions(gas: u64) -> String {
    grouped((gas + 500_000) / 1_000_000)
}

fn grouped(n: u64) -> String {
    if n < 1000 { n.to_string() } else { format!("{},{:03}", grouped(n / 1000), n % 1000) }
}
