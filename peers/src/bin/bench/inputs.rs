//! What the sections verify.

use diem_crypto::HashValue;
use diem_types::block_info::BlockInfo;
use diem_types::ledger_info::{LedgerInfo, LedgerInfoWithSignatures};
use quorate::native::{Block, Bundle, Qc, Record};
use quorate::{Anchor, Epoch};
use quorate_fixtures::{Chain, Committee, Rng};
use quorate_peers::{Validators, block, ledger_info};

use crate::table::grouped;

/// The numbers of validators in the tables.
pub const SIZES: [usize; 3] = [4, 100, 1000];

/// Calls go round this many inputs, so that the branch predictor cannot learn one by heart.
pub const INPUTS: usize = 8;

/// Three blocks with all their QCs, or with the last alone.
#[derive(Clone, Copy)]
pub enum Kind {
    Full,
    Compact,
}

impl Kind {
    pub const ALL: [Self; 2] = [Self::Full, Self::Compact];

    pub fn heading(self, validators: usize) -> String {
        format!("{}, {}", grouped(validators), ["full", "compact"][self as usize])
    }
}

pub fn bundles(committee: &Committee, kind: Kind) -> [Bundle; INPUTS] {
    std::array::from_fn(|seed| match kind {
        Kind::Full => full(committee, 3, seed as u64),
        Kind::Compact => full(committee, 3, seed as u64).compact(),
    })
}

/// Members of equal power, so that 67 of 100 are a quorum.
pub fn committee(members: usize) -> Committee {
    Committee::new("bench", 1, &vec![1; members], 1)
}

/// An epoch that has verified nothing yet.
pub fn fresh_epoch(committee: &Committee) -> Epoch {
    let anchor = Anchor::new(quorate::Network::Native, None, Some(&committee.config().encode()));
    anchor.expect("a valid config").epoch().expect("it has a config").clone()
}

/// An epoch that has verified enough bundles to have built whatever it builds.
pub fn busy_epoch(committee: &Committee) -> Epoch {
    let (epoch, bundle) = (fresh_epoch(committee), full(committee, 3, 0).compact().encode());
    for _ in 0..128 {
        epoch.verify(&bundle).expect("a good bundle");
    }
    epoch
}

/// `blocks` blocks, each with the QC of another random quorum, and no config.
pub fn full(committee: &Committee, blocks: usize, seed: u64) -> Bundle {
    let (mut chain, mut rng) = (Chain::new(committee.clone()), Rng::new(seed));
    let (mut members, quorum) = (committee.everyone(), committee.quorum().len());
    chain.wait(seed);
    for round in 1..=blocks as u64 {
        rng.shuffle(&mut members);
        chain.signed_by(&members[..quorum]).extend([round]);
    }
    Bundle { config: None, ..chain.bundle() }
}

/// `blocks` of the smallest blocks, the last with a QC. Those after `shared` depend on `branch`.
pub fn ancestors(committee: &Committee, blocks: usize, shared: usize, branch: u8) -> Bundle {
    let (mut records, mut parent) = (Vec::new(), None);
    for round in 1..=blocks as u64 {
        let payload = [if round > shared as u64 { branch } else { 0 }; 32].into();
        let block = Block { round, parent, payload, ..Block::default() };
        parent = Some(block.id(&committee.hash()));
        records.push(Record::Block(block));
    }
    let last = parent.expect("there is a block");
    records.push(Record::Qc(committee.qc(blocks as u64, last, &committee.quorum())));
    Bundle { config: None, records }
}

pub fn with_config(committee: &Committee, bundle: &Bundle) -> Bundle {
    Bundle { config: Some(committee.config().clone()), ..bundle.clone() }
}

pub fn qcs(bundle: &Bundle) -> impl Iterator<Item = &Qc> {
    bundle.records.iter().filter_map(|record| match record {
        Record::Qc(qc) => Some(qc),
        Record::Block(_) => None,
    })
}

/// A Diem ledger info, signed by a random quorum.
pub fn diem_commit(set: &Validators, rng: &mut Rng) -> Vec<u8> {
    let info = ledger_info(block(set.state.epoch, 1, None, rng), rng);
    bcs::to_bytes(&set.certify(info, rng)).expect("it encodes")
}

/// A Diem `vec<QuorumCert>` of consecutive rounds, with signatures or without.
pub fn diem_qcs(set: &Validators, count: usize, is_signed: bool, rng: &mut Rng) -> Vec<u8> {
    let rounds = 1..=count as u64 + 2;
    let blocks: Vec<BlockInfo> = rounds.map(|r| block(set.state.epoch, r, None, rng)).collect();
    let seed = HashValue::sha3_256_of(b"DIEM::VoteData").to_vec();
    let qcs = blocks.windows(3).map(|three| {
        let vote_data = (&three[2], &three[1]);
        let hashed = [seed.clone(), bcs::to_bytes(&vote_data).expect("it encodes")].concat();
        let info = LedgerInfo::new(three[0].clone(), HashValue::sha3_256_of(&hashed));
        let signers = if is_signed { set.quorum(rng) } else { Vec::new() };
        let signatures = set.signatures(&info, &signers);
        (vote_data, LedgerInfoWithSignatures::new(info, signatures))
    });
    bcs::to_bytes(&qcs.collect::<Vec<_>>()).expect("it encodes")
}
