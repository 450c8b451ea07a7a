//! What is peculiar to the Diem family. Whatever does not depend on the signature scheme is tried on
//! Diem alone.

mod bcs;
mod client;
mod compare;
mod files;
#[cfg(feature = "gzip")]
mod gzip;
mod newer;

use quorate::diem::Contents;
use quorate::{Anchor, Error, Network};
use quorate_fixtures::diem::wire::encode;
use quorate_fixtures::diem::{Ledger, ValidatorSet};

/// Four members of equal power, of whom 0, 1 and 2 sign.
fn ledger(rounds: impl IntoIterator<Item = u64>) -> Ledger {
    let mut ledger = Ledger::new(ValidatorSet::new(Network::Diem, 1, &[1; 4], 7));
    ledger.extend(rounds);
    ledger
}

/// The validators of `ledger`, from the ending that names them.
fn anchor(ledger: &Ledger) -> Anchor {
    Anchor::new(Network::Diem, None, Some(&encode(ledger.anchor()))).unwrap()
}

fn inspect(bytes: &[u8]) -> Result<Contents, Error> {
    quorate::diem::inspect(Network::Diem, bytes)
}
