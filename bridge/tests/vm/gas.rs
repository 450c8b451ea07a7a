//! What a call must not pay for.

use quorate_fixtures::diem::wire::encode;

use crate::support::fees;
use crate::support::machine::SHIPPED;
use crate::support::meter::{Aptos, Native};

#[test]
fn only_new_keys_are_paid_for() {
    let mut native = Native::new(&SHIPPED, 100);
    let update = native.update(true).execution;
    let committee = native.chain.committee();
    let same_keys = native.first_update(committee.edited(|config| config.epoch += 1)).execution;
    let validating = native.first_update(committee.next()).execution - same_keys;

    // An update that validated the keys would cost as much more as that takes.
    assert!(2 * same_keys.abs_diff(update) < validating, "{update}, {same_keys} and {validating}");
}

#[test]
fn an_aptos_ending_stores_only_what_moved() {
    let whole_set = fees::write(b"", &encode(&Aptos::validators(1).state()));
    let storage = Aptos::new().end_epoch().storage;
    assert!(2 * storage < whole_set, "{storage} against {whole_set}");
}
