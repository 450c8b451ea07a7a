//! The files of Diem's family as `serde` types, for the `bcs` crate to read.

#![expect(dead_code, reason = "some fields are there only to be read past")]

use std::collections::BTreeMap;

use quorate::diem::FileKind;
use quorate::limits::{MAX_PATH, MAX_VALIDATORS};
use quorate::{Hash, Network};
use serde::Deserialize;
use serde::de::DeserializeOwned;

/// What a file says.
#[derive(Debug, Default, PartialEq)]
pub struct File {
    /// The block of each ledger info or QC, and how many signed for it.
    pub blocks: Vec<(Block, usize)>,
    /// A trusted state's.
    pub validators: Option<Set>,
    /// Its hash, its gas and the name of its status.
    pub transaction: Option<(Hash, u64, &'static str)>,
}

#[derive(Debug, PartialEq)]
pub struct Block {
    pub epoch: u64,
    pub round: u64,
    pub id: Hash,
    pub root: Hash,
    pub version: u64,
    pub timestamp: u64,
    /// The next epoch's validators, from a ledger info.
    pub next: Option<Set>,
}

/// An epoch's number, and each member's address, key and power.
pub type Set = (u64, Vec<Member>);
type Member = (Vec<u8>, Vec<u8>, u64);

/// The first kind that reads `bytes` to their end.
pub fn read(network: Network, bytes: &[u8]) -> Option<(FileKind, File)> {
    match network {
        Network::Libra | Network::Diem => read_as::<Ed25519>(bytes),
        _ => read_as::<Bls>(bytes).filter(|(kind, _)| *kind != FileKind::QuorumCerts),
    }
}

fn read_as<L: Layout>(bytes: &[u8]) -> Option<(FileKind, File)> {
    let file = |infos: Vec<LedgerInfo<L>>| {
        let blocks = infos.into_iter().map(|LedgerInfo::V0(block, _, signatures)| {
            Some((block.plain()?, L::signers(signatures)))
        });
        Some(File { blocks: blocks.collect::<Option<_>>()?, ..File::default() })
    };
    let ledger_info = || file(vec![parse(bytes)?]);
    let chunk = || {
        let (mut rest, mut infos) = (bytes, Vec::new());
        while infos.is_empty() || !rest.is_empty() {
            let len = u32::from_be_bytes(rest.split_off(..4)?.try_into().ok()?);
            infos.push(parse(rest.split_off(..len as usize)?)?);
        }
        file(infos)
    };
    let epoch_change = || file(parse::<(_, bool)>(bytes)?.0);
    let quorum_certs = || {
        let qcs: Vec<(BlockInfo<L>, BlockInfo<L>, _)> = parse(bytes)?;
        let blocks = qcs.into_iter().map(|(proposed, parent, info)| {
            let signers = parent.plain().and(file(vec![info]))?.blocks[0].1;
            Some((Block { next: None, ..proposed.plain()? }, signers))
        });
        Some(File { blocks: blocks.collect::<Option<_>>()?, ..File::default() })
    };
    let proof = || {
        let (_, transaction, info): (Counted<L::Hash, 0, MAX_PATH>, _, _) = parse(bytes)?;
        Some(File { transaction: Some(L::transaction(transaction)), ..file(vec![info])? })
    };
    let trusted_state = || {
        let (_version, _hash, epoch, set): (u64, L::Hash, _, _) = parse(bytes.strip_prefix(&[1])?)?;
        Some(File { validators: Some((epoch, L::members(set))), ..File::default() })
    };
    let kinds: [(_, &dyn Fn() -> Option<File>); 6] = [
        (FileKind::LedgerInfo, &ledger_info),
        (FileKind::BackupChunk, &chunk),
        (FileKind::EpochChangeProof, &epoch_change),
        (FileKind::TransactionProof, &proof),
        (FileKind::TrustedState, &trusted_state),
        (FileKind::QuorumCerts, &quorum_certs),
    ];
    kinds.into_iter().find_map(|(kind, read)| Some((kind, read()?)))
}

fn parse<T: DeserializeOwned>(bytes: &[u8]) -> Option<T> {
    bcs::from_bytes(bytes).ok()
}

/// What differs between the Ed25519 and the BLS networks.
trait Layout {
    type Hash: DeserializeOwned + Into<Hash>;
    type Validators: DeserializeOwned;
    type Signatures: DeserializeOwned;
    type Transaction: DeserializeOwned;

    fn members(validators: Self::Validators) -> Vec<Member>;
    fn signers(signatures: Self::Signatures) -> usize;
    fn transaction(info: Self::Transaction) -> (Hash, u64, &'static str);
}

struct Ed25519;

impl Layout for Ed25519 {
    type Hash = Bytes<32>;
    type Validators = (BTreeMap<[u8; 16], (Bytes<32>, u64)>, u64, u64);
    type Signatures = BTreeMap<[u8; 16], Bytes<64>>;
    type Transaction = ([Bytes<32>; 3], u64, Status<[u8; 16], (), ()>);

    fn members((members, _quorum, _total): Self::Validators) -> Vec<Member> {
        members.into_iter().map(|(address, (key, power))| (address.into(), key.0, power)).collect()
    }

    fn signers(signatures: Self::Signatures) -> usize {
        signatures.len()
    }

    fn transaction(([hash, ..], gas, status): Self::Transaction) -> (Hash, u64, &'static str) {
        (hash.into(), gas, status.name())
    }
}

struct Bls;

impl Layout for Bls {
    type Hash = [u8; 32];
    type Validators = Vec<([u8; 32], Bytes<48>, u64)>;
    type Signatures = (Counted<u8, 0, { MAX_VALIDATORS / 8 }>, Option<Bytes<96>>);
    type Transaction = (V0, u64, DetailedStatus, [[u8; 32]; 3], [Option<[u8; 32]>; 2]);

    fn members(members: Self::Validators) -> Vec<Member> {
        members.into_iter().map(|(address, key, power)| (address.into(), key.0, power)).collect()
    }

    fn signers((mask, _): Self::Signatures) -> usize {
        mask.0.iter().map(|byte| byte.count_ones() as usize).sum()
    }

    fn transaction(
        (_, gas, status, [hash, ..], _): Self::Transaction,
    ) -> (Hash, u64, &'static str) {
        (hash.into(), gas, status.name())
    }
}

#[derive(Deserialize)]
#[serde(bound = "")]
struct BlockInfo<L: Layout> {
    epoch: u64,
    round: u64,
    id: L::Hash,
    root: L::Hash,
    version: u64,
    timestamp: u64,
    next: Option<(u64, L::Validators)>,
}

impl<L: Layout> BlockInfo<L> {
    /// The log's size, which is one above the version, must fit in 64 bits.
    fn plain(self) -> Option<Block> {
        let Self { epoch, round, id, root, version, timestamp, next } = self;
        let next = next.map(|(epoch, validators)| (epoch, L::members(validators)));
        let (id, root) = (id.into(), root.into());
        (version < u64::MAX).then_some(Block { epoch, round, id, root, version, timestamp, next })
    }
}

#[derive(Deserialize)]
#[serde(bound = "")]
enum LedgerInfo<L: Layout> {
    V0(BlockInfo<L>, L::Hash, L::Signatures),
}

#[derive(Deserialize)]
enum V0 {
    V0,
}

#[derive(Deserialize)]
enum Status<Address, Reason, Code> {
    Success,
    OutOfGas,
    MoveAbort((Location<Address>, u64), Reason),
    ExecutionFailure(Location<Address>, [u16; 2]),
    MiscellaneousError(Code),
}

type DetailedStatus = Status<[u8; 32], Option<[Vec<u8>; 2]>, Option<u64>>;

impl<Address, Reason, Code> Status<Address, Reason, Code> {
    fn name(&self) -> &'static str {
        match self {
            Self::Success => "success",
            Self::OutOfGas => "out_of_gas",
            Self::MoveAbort(..) => "move_abort",
            Self::ExecutionFailure(..) => "execution_failure",
            Self::MiscellaneousError(_) => "miscellaneous_error",
        }
    }
}

#[derive(Deserialize)]
enum Location<Address> {
    Module(Address, Vec<u8>),
    Script,
}

/// From `MIN` to `MAX` items, with their count in front.
#[derive(Deserialize)]
#[serde(try_from = "Vec<T>")]
struct Counted<T, const MIN: usize, const MAX: usize>(Vec<T>);

type Bytes<const N: usize> = Counted<u8, N, N>;

impl<T, const MIN: usize, const MAX: usize> TryFrom<Vec<T>> for Counted<T, MIN, MAX> {
    type Error = &'static str;

    fn try_from(items: Vec<T>) -> Result<Self, Self::Error> {
        (MIN..=MAX).contains(&items.len()).then_some(Self(items)).ok_or("a wrong count")
    }
}

impl From<Bytes<32>> for Hash {
    fn from(bytes: Bytes<32>) -> Self {
        Self(bytes.0.try_into().expect("it has 32"))
    }
}
