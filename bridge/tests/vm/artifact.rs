//! What is promised of the file itself: its size, its entry points and its gas.

use std::collections::BTreeSet;

use quorate_fixtures::Committee;

use crate::support::machine::SHIPPED;
use crate::support::meter::{Cost, Steady};

#[test]
fn it_is_at_most_600_kib() {
    assert!(SHIPPED.wasm.len() <= 600 << 10, "it has {} bytes", SHIPPED.wasm.len());
}

#[test]
fn it_has_no_entry_point_for_an_admin() {
    let found: BTreeSet<_> = SHIPPED.analysis.entrypoints.iter().map(ToString::to_string).collect();
    assert_eq!(found, ["execute", "instantiate", "query"].map(String::from).into());
}

#[test]
fn only_new_keys_are_paid_for() {
    let mut steady = Steady::new(&SHIPPED, 100);
    let update = steady.update(true, true).overhead();
    let first_update = |next: Committee| {
        let (mut bridge, mut chain) = (steady.bridge.clone(), steady.chain.clone());
        let mut next = chain.hand_over(next);
        bridge.update(&chain.bundle().compact().encode()).unwrap();
        Cost::of(&mut bridge, &next.extend(1..=3).bundle().compact()).overhead()
    };
    let same_keys = first_update(steady.chain.committee().edited(|config| config.epoch += 1));
    let validating = first_update(steady.chain.committee().next()) - same_keys;

    // Neither can have validated the keys, since either costs far less than that alone.
    assert!(2 * update.max(same_keys) < validating, "{update}, {same_keys} and {validating}");
}
