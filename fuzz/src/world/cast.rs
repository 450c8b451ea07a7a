//! The validators of each epoch. Their keys are made once, for all runs.

use std::ops::Range;
use std::sync::LazyLock;

use arbitrary::{Result, Unstructured};
use quorate::native::Block;
use quorate::{Anchor, Hash, Network};
use quorate_fixtures::Committee;
use quorate_fixtures::diem::{Ledger, ValidatorSet, wire::encode};

/// Enough for a client to forget some.
pub const EPOCHS: u64 = 24;

/// Totals of each remainder by 3, a member who is a quorum alone, and the greatest total.
const POWERS: &[&[u64]] = &[
    &[1, 1, 1, 1],
    &[1, 1, 1, 1, 1, 1],
    &[30, 25, 20, 15, 11],
    &[7, 1, 1, 1],
    &[u64::MAX / 3, u64::MAX / 3, u64::MAX / 3 - 1, 1],
];

/// One epoch's validators on both networks.
struct Validators {
    powers: &'static [u64],
    native: (Committee, Anchor),
    diem: (ValidatorSet, Anchor),
}

static CHAINS: LazyLock<Vec<Vec<Validators>>> = LazyLock::new(|| {
    let validators = |powers, epoch| {
        let committee = Committee::new("fuzz", epoch, powers, epoch);
        let native = Anchor::new(Network::Native, None, Some(&committee.config().encode()));
        let set = ValidatorSet::new(Network::Diem, epoch, powers, epoch);
        let ending = encode(Ledger::new(set.clone()).anchor());
        let diem = Anchor::new(Network::Diem, None, Some(&ending));
        Validators { powers, native: (committee, native.unwrap()), diem: (set, diem.unwrap()) }
    };
    let chain = |&powers| (1..=EPOCHS).map(|epoch| validators(powers, epoch)).collect();
    POWERS.iter().map(chain).collect()
});

/// One epoch of one chain, on the native network or on Diem.
#[derive(Clone, Copy)]
pub struct Cast {
    chain: &'static [Validators],
    number: u64,
    pub is_diem: bool,
}

impl Cast {
    /// Epoch 1 of some chain.
    pub fn pick(input: &mut Unstructured<'_>) -> Result<Self> {
        Ok(Self { chain: input.choose(&CHAINS)?, number: 1, is_diem: input.arbitrary()? })
    }

    /// Another epoch of this chain: the one with this number, or the nearest.
    pub fn at(self, number: u64) -> Self {
        Self { number: number.clamp(1, EPOCHS), ..self }
    }

    pub fn number(&self) -> u64 {
        self.number
    }

    /// An anchor that holds the validators.
    pub fn anchor(&self) -> &'static Anchor {
        if self.is_diem { &self.validators().diem.1 } else { &self.validators().native.1 }
    }

    pub(super) fn committee(&self) -> &'static Committee {
        &self.validators().native.0
    }

    pub(super) fn set(&self) -> &'static ValidatorSet {
        &self.validators().diem.0
    }

    /// The native epoch hash, by which a world names an epoch on either network.
    pub(super) fn hash(&self) -> Hash {
        self.committee().hash()
    }

    pub(super) fn named(self, hash: Hash) -> Self {
        (1..=EPOCHS).map(|number| self.at(number)).find(|cast| cast.hash() == hash).unwrap()
    }

    pub(super) fn id(&self, block: &Block) -> Hash {
        block.id(&self.hash())
    }

    pub(super) fn members(&self) -> Range<usize> {
        0..self.validators().powers.len()
    }

    pub(super) fn power(&self, members: &[usize]) -> u128 {
        members.iter().map(|&member| u128::from(self.validators().powers[member])).sum()
    }

    pub(super) fn total_power(&self) -> u128 {
        self.validators().powers.iter().copied().map(u128::from).sum()
    }

    pub(super) fn is_quorum(&self, members: &[usize]) -> bool {
        3 * self.power(members) > 2 * self.total_power()
    }

    fn validators(&self) -> &'static Validators {
        &self.chain[self.number as usize - 1]
    }
}
