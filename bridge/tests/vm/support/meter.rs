//! The update that the gas table is about, and what the host charges for its signatures.

use quorate::limits::PAST_EPOCHS;
use quorate::native::{Bundle, Record};
use quorate_fixtures::{Chain, Committee};

use super::bridge::{Bridge, settings};
use super::machine::Machine;

/// `GasConfig` in `cosmwasm-vm` 3.0.10, which does not export it.
const GAS_PER_CALL: u64 = 24_000_000;
const GAS_PER_SIGNATURE: u64 = 21_000_000;
const SIGNATURES_PER_CALL: u64 = 256;

/// A bridge that remembers as many epochs as it can, and the chain of its current one, which has
/// validators of equal power and signs with the least quorum.
pub struct Steady {
    pub bridge: Bridge,
    pub chain: Chain,
}

impl Steady {
    pub fn new(machine: &'static Machine, validators: usize) -> Self {
        // An update reads nothing of a past epoch but its name, so these can be small.
        let committee = |epoch: usize| {
            let members = if epoch > PAST_EPOCHS { validators } else { 1 };
            Committee::new("demo", epoch as u64, &vec![1; members], 1)
        };
        let mut chain = Chain::new(committee(1));
        let mut bridge = Bridge::blank(machine);
        bridge.instantiate(&settings(&chain)).unwrap();
        for epoch in 2..=PAST_EPOCHS + 1 {
            let next = chain.hand_over(committee(epoch));
            assert_eq!(bridge.update(&chain.bundle().encode()).unwrap(), "epoch_changed");
            chain = next;
        }
        assert_eq!(
            bridge.update(&chain.extend(1..=3).bundle().compact().encode()).unwrap(),
            "advanced"
        );
        Self { bridge, chain }
    }

    /// Relays two new commits in one form. The second is measured: it is compared with the first.
    pub fn update(&mut self, compact: bool, with_config: bool) -> Cost {
        self.relay(compact, with_config);
        self.relay(compact, with_config)
    }

    fn relay(&mut self, compact: bool, with_config: bool) -> Cost {
        let first = self.chain.round() + 10;
        let full = self.chain.extend(first..first + 3).bundle_from(first);
        let mut bundle = if compact { full.compact() } else { full };
        bundle.config.take_if(|_| !with_config);
        Cost::of(&mut self.bridge, &bundle)
    }
}

pub struct Cost {
    pub signatures: u64,
    /// All that the VM's meter shows.
    pub gas: u64,
}

impl Cost {
    /// Relays `bundle`, which must advance `bridge`.
    pub fn of(bridge: &mut Bridge, bundle: &Bundle) -> Self {
        assert_eq!(bridge.update(&bundle.encode()).unwrap(), "advanced");
        let votes = bundle.records.iter().map(|record| match record {
            Record::Qc(qc) => qc.votes.len() as u64,
            Record::Block(_) => 0,
        });
        Self { signatures: votes.sum(), gas: bridge.gas }
    }

    /// The gas beyond the least that the host can charge for these signatures.
    pub fn overhead(&self) -> u64 {
        let calls = self.signatures.div_ceil(SIGNATURES_PER_CALL);
        let charge = calls * GAS_PER_CALL + self.signatures * GAS_PER_SIGNATURE;
        self.gas.checked_sub(charge).expect("the host checked every signature")
    }
}
