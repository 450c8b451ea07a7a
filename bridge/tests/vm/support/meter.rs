//! The calls that the gas table is about.

use quorate::Network;
use quorate::native::Bundle;
use quorate_fixtures::diem::wire::{BlockInfo, SignedLedgerInfo, encode};
use quorate_fixtures::diem::{Dialect, ValidatorSet};
use quorate_fixtures::{Chain, Committee, MICROS, START};
use serde_json::json;

use super::bridge::{Bridge, base64, settings};
use super::fees::Bill;
use super::machine::{BLS, Machine};

/// A bridge, and a native chain whose validators have equal power and sign with the least quorum.
pub struct Native {
    pub bridge: Bridge,
    pub chain: Chain,
}

impl Native {
    pub fn new(machine: &'static Machine, validators: usize) -> Self {
        let mut chain = Chain::new(Committee::new("demo", 1, &vec![1; validators], 1));
        let mut bridge = Bridge::blank(machine);
        bridge.instantiate(&settings(&chain)).unwrap();
        advance(&mut bridge, &chain.extend(1..=3).bundle().compact());
        Self { bridge, chain }
    }

    /// Relays two new commits without the config. The second is billed: it is compared with the first.
    pub fn update(&mut self, compact: bool) -> Bill {
        self.relay(compact);
        self.relay(compact)
    }

    /// The first compact update of the epoch after this one.
    pub fn first_update(&self, next: Committee) -> Bill {
        let (mut bridge, mut chain) = (self.bridge.clone(), self.chain.clone());
        let mut next = chain.hand_over(next);
        bridge.update(&chain.bundle().compact().encode()).unwrap();
        advance(&mut bridge, &next.extend(1..=3).bundle().compact())
    }

    fn relay(&mut self, compact: bool) -> Bill {
        let first = self.chain.round() + 10;
        let full = self.chain.extend(first..first + 3).bundle_from(first);
        let bundle = if compact { full.compact() } else { full };
        advance(&mut self.bridge, &Bundle { config: None, ..bundle })
    }
}

fn advance(bridge: &mut Bridge, bundle: &Bundle) -> Bill {
    assert_eq!(bridge.update(&bundle.encode()).unwrap(), "advanced");
    bridge.bill
}

/// A bridge that follows a chain like Aptos, and forgets an epoch for each that it learns.
pub struct Aptos {
    pub bridge: Bridge,
    epoch: u64,
}

impl Aptos {
    const EPOCH_SECONDS: u64 = 2 * 3600;

    /// 140 validators, whose keys stay and whose powers all move.
    pub fn validators(epoch: u64) -> ValidatorSet {
        let power = |place: u64| (100 + place) * (10_000_000_000_000 + epoch * 160_000_007);
        ValidatorSet::new(Network::Aptos, epoch, &Vec::from_iter((0..140).map(power)), 1)
    }

    pub fn new() -> Self {
        let (mut bridge, config) = (Bridge::blank(&BLS), base64(&encode(&Self::ending(1))));
        // The period decides only how soon it starts to forget.
        let msg = json!({ "network": "aptos", "config": config, "trusting_period": "3h" });
        bridge.at(START + Self::EPOCH_SECONDS).instantiate(&msg).unwrap();
        let mut aptos = Self { bridge, epoch: 1 };
        for _ in 0..3 {
            aptos.end_epoch();
        }
        aptos
    }

    pub fn end_epoch(&mut self) -> Bill {
        self.epoch += 1;
        self.bridge.at(START + self.epoch * Self::EPOCH_SECONDS);
        let outcome = self.bridge.update(&encode(&Self::ending(self.epoch)));
        assert_eq!(outcome.unwrap(), "epoch_changed");
        self.bridge.bill
    }

    fn ending(epoch: u64) -> SignedLedgerInfo {
        let (dialect, set) = (Dialect::of(Network::Aptos), Self::validators(epoch));
        let block = BlockInfo {
            epoch,
            round: 100_000,
            id: dialect.wire(dialect.hash("BlockData", &epoch)),
            executed_state_id: dialect.wire(dialect.hash("TransactionAccumulator", &epoch)),
            version: epoch * 1_000_000,
            timestamp_usecs: (START + epoch * Self::EPOCH_SECONDS) * MICROS,
            next_epoch_state: Some(Self::validators(epoch + 1).state()),
        };
        set.attest(block, &set.quorum())
    }
}
