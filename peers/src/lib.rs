//! Diem's files, made and signed by Diem's own crates.

use std::collections::BTreeMap;

use diem_crypto::ed25519::{Ed25519PrivateKey, Ed25519Signature};
use diem_crypto::{HashValue, PrivateKey, SigningKey};
use diem_types::account_address::AccountAddress;
use diem_types::block_info::BlockInfo;
use diem_types::epoch_state::EpochState;
use diem_types::ledger_info::{LedgerInfo, LedgerInfoWithSignatures};
use diem_types::validator_verifier::{ValidatorConsensusInfo, ValidatorVerifier};
use quorate::{Anchor, Network};
use quorate_fixtures::Rng;

/// A ledger info's signatures.
pub type Signatures = BTreeMap<AccountAddress, Ed25519Signature>;

/// An epoch's validators, with their secret keys.
pub struct Validators {
    /// The set as the network states it.
    pub state: EpochState,
    keys: BTreeMap<AccountAddress, Ed25519PrivateKey>,
}

impl Validators {
    /// One member for each of `powers`, at a random address.
    pub fn new(epoch: u64, powers: &[u64], rng: &mut Rng) -> Self {
        let (mut keys, mut members) = (BTreeMap::new(), BTreeMap::new());
        for &power in powers {
            let address = AccountAddress::new(random(rng));
            let key = Ed25519PrivateKey::try_from(&random::<32>(rng)[..]).expect("32 bytes");
            members.insert(address, ValidatorConsensusInfo::new(key.public_key(), power));
            keys.insert(address, key);
        }
        Self { state: EpochState { epoch, verifier: ValidatorVerifier::new(members) }, keys }
    }

    /// Every member's address, in a random order.
    pub fn shuffled(&self, rng: &mut Rng) -> Vec<AccountAddress> {
        let mut addresses: Vec<_> = self.keys.keys().copied().collect();
        rng.shuffle(&mut addresses);
        addresses
    }

    /// Members picked at random until they hold a quorum, so that without the last they do not.
    pub fn quorum(&self, rng: &mut Rng) -> Vec<AccountAddress> {
        let verifier = &self.state.verifier;
        let mut held = 0;
        let is_needed = |address: &AccountAddress| {
            let is_short = held < verifier.quorum_voting_power();
            held += verifier.get_voting_power(address).expect("a member");
            is_short
        };
        self.shuffled(rng).into_iter().take_while(is_needed).collect()
    }

    /// The signatures of `signers`, whether or not they are a quorum.
    pub fn signatures(&self, info: &LedgerInfo, signers: &[AccountAddress]) -> Signatures {
        signers.iter().map(|address| (*address, self.keys[address].sign(info))).collect()
    }

    /// `info`, signed by a random quorum.
    pub fn certify(&self, info: LedgerInfo, rng: &mut Rng) -> LedgerInfoWithSignatures {
        let signatures = self.signatures(&info, &self.quorum(rng));
        LedgerInfoWithSignatures::new(info, signatures)
    }

    /// An unsigned ending of the epoch before, which names these validators.
    pub fn announcement(&self, rng: &mut Rng) -> LedgerInfoWithSignatures {
        let block = block(self.state.epoch - 1, 1, Some(self), rng);
        LedgerInfoWithSignatures::new(ledger_info(block, rng), Signatures::new())
    }

    /// These validators, as quorate trusts them.
    pub fn anchor(&self, rng: &mut Rng) -> Anchor {
        let config = bcs::to_bytes(&self.announcement(rng)).expect("it encodes");
        Anchor::new(Network::Diem, None, Some(&config)).expect("a valid set")
    }
}

/// A block with a random id and root. Its version and time rise with the epoch and round.
pub fn block(epoch: u64, round: u64, next: Option<&Validators>, rng: &mut Rng) -> BlockInfo {
    let (id, root) = (HashValue::new(random(rng)), HashValue::new(random(rng)));
    let version = ((epoch << 20) + round) * 100 + rng.number() % 100;
    BlockInfo::new(
        epoch,
        round,
        id,
        root,
        version,
        version + 7,
        next.map(|next| next.state.clone()),
    )
}

/// A ledger info that commits `block`, for some vote data.
pub fn ledger_info(block: BlockInfo, rng: &mut Rng) -> LedgerInfo {
    LedgerInfo::new(block, HashValue::new(random(rng)))
}

fn random<const N: usize>(rng: &mut Rng) -> [u8; N] {
    std::array::from_fn(|_| rng.number() as u8)
}
