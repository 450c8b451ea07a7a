//! What has only to compile: traits, struct literals, and matches with no catch-all arm.

#![allow(dead_code)]

use std::fmt::{Debug, Display};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::str::FromStr;

use quorate::diem::{Claim, Contents, FileKind, ValidatorSet};
use quorate::host::{Batch, Signed, Standalone};
use quorate::limits::*;
use quorate::native::*;
use quorate::*;

macro_rules! implement {
    ($bounds:tt for $($type:ty),*) => { $(implement!(@ $bounds $type);)* };
    (@ [$($bounds:tt)*] $type:ty) => {
        const _: fn() = {
            fn has<T: $($bounds)* + Debug + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}
            has::<$type>
        };
    };
}

implement!([Sized] for Batch<'static>);
implement!([Clone] for Anchor, Certificate, Commit, Evidence, LightClient, LightClient<Standalone>, Log);
implement!([Clone] for Claim, Contents, ValidatorSet);
implement!([Copy] for Signed<'static>, Standalone);
implement!([Clone + Eq] for Checkpoint, Conflict, ConflictKind, Entry, Epoch, Error, Member, Relation);
implement!([Clone + Eq] for Transaction, Update, Bundle, Config, Proof, Qc, Record);
implement!([Copy + Eq] for Header, Status, Block, Validator, Vote);
implement!([Copy + Eq + Display] for Basis, FileKind, Missing, RecordKind, Side, TransactionStatus);
implement!([Copy + Eq + Display + std::hash::Hash] for ErrorCode, Hash, Network, Trust);
implement!([Copy + Eq + Display + FromStr<Err = Error>] for Hash, Network, Trust, TrustingPeriod);
implement!([Default] for Hash, Network, Standalone, Block, Bundle, Config, Log, Proof, Qc, Validator);
implement!([Display] for Conflict, ConflictKind);
implement!([Ord + From<[u8; 32]> + AsRef<[u8]>] for Hash);
implement!([std::error::Error] for Error);

const SIZES: [usize; 8] = [
    MAX_INPUT_BYTES,
    MAX_VALIDATORS,
    MAX_RECORDS,
    MAX_PATH,
    MAX_CHAIN_BYTES,
    PAST_EPOCHS,
    HELD_BUNDLE_BYTES,
    MAX_STATE_BYTES,
];
const DRIFT: u64 = MAX_DRIFT_SECONDS;
const NAMES: [&str; 10] = [
    Basis::LedgerInfo.as_str(),
    ErrorCode::ALL[0].as_str(),
    Error::Frozen.code().as_str(),
    FileKind::LedgerInfo.as_str(),
    Network::Libra.as_str(),
    RecordKind::Qc.as_str(),
    Relation::as_str(&Relation::Same),
    Status::Active.as_str(),
    TransactionStatus::Success.as_str(),
    Update::as_str(&Update::Known),
];

fn literals(hash: Hash, n: u64) -> (Trust, Proof, Bundle) {
    let (parent, next_epoch) = (Some(Hash([0; 32])), Some(hash));
    let block =
        Block { round: n, parent, timestamp: n, payload: hash, size: n, root: hash, next_epoch };
    let qc = Qc { round: n, block: hash, votes: vec![Vote { member: n, signature: [0u8; 64] }] };
    let validators = vec![Validator { key: [0u8; 32], power: n }];
    let config = Some(Config { chain: String::new(), epoch: n, validators });
    (
        Trust { hash, version: Some(n) },
        Proof { index: n, entry: vec![0u8], path: vec![hash] },
        Bundle { config, records: vec![Record::Block(block), Record::Qc(qc)] },
    )
}

fn exhaustive(a: Relation, b: Update, c: Status, d: TrustingPeriod, e: RecordKind, f: Record) {
    let (Relation::Conflict(_)
    | Relation::Same
    | Relation::Extends(Side::A | Side::B)
    | Relation::Unlinked) = a;
    let (Update::Advanced | Update::EpochChanged | Update::Known | Update::Conflict(_)) = b;
    let (Status::Active | Status::Expired | Status::Frozen) = c;
    let (TrustingPeriod::Seconds(_) | TrustingPeriod::Unlimited) = d;
    let (RecordKind::Block | RecordKind::Qc) = e;
    let (Record::Block(_) | Record::Qc(_)) = f;
}

fn variants(kind: ConflictKind) -> impl Sized {
    use {FileKind::*, Network::*, TransactionStatus::*};
    (
        [Native, Libra, Diem, OpenLibra, Aptos],
        [LedgerInfo, EpochChangeProof, BackupChunk, QuorumCerts, TransactionProof, TrustedState],
        [Success, OutOfGas, MoveAbort(0u64), ExecutionFailure, MiscellaneousError],
        if let ConflictKind::Diverged { reason, .. } = kind { reason } else { String::new() },
    )
}

/// Each error, with the types of its fields, and then the number of the code of its name.
macro_rules! errors {
    ($($name:ident { $($field:ident: $type:ty),* } $(= $number:literal)?;)*) => {
        fn fields(error: Error) {
            match error {
                $(Error::$name { $($field,)* .. } => { $(let _: $type = $field;)* })*
                _ => {}
            }
        }
        $($(const _: () = assert!(ErrorCode::$name as i32 == $number);)?)*
    };
}

errors! {
    Malformed { reason: String } = 1;
    UnsupportedVersion { what: &'static str, found: u64 } = 2;
    TooLarge { what: &'static str, limit: usize } = 3;
    MissingConfig { reason: &'static str } = 4;
    UntrustedConfig { reason: String } = 5;
    InvalidConfig { reason: String } = 6;
    BrokenChain { record: RecordKind, round: u64, reason: &'static str } = 7;
    InvalidHeader { round: u64, reason: String } = 8;
    NoCommit { reason: String } = 9;
    UnknownMember { round: u64, member: String } = 10;
    DuplicateVote { round: u64, member: usize } = 11;
    NoQuorum { round: u64, power: u64, total: u64 } = 12;
    UnsignedEnding { epoch: u64 };
    BadSignature { round: u64, member: Option<usize> } = 13;
    NotIncluded { reason: String } = 14;
    MissingEpoch { current: u64, found: u64 } = 15;
    ForgottenEpoch { epoch: u64 } = 16;
    Expired { at: u64 } = 17;
    FutureCommit { round: u64, ahead: u64 } = 18;
    Frozen {} = 19;
    InvalidState { reason: String } = 20;
    UnknownCommit {} = 21;
    NoConflict {} = 22;
    NeedsEvidence { round: u64 } = 23;
    InvalidArgument { reason: String } = 24;
}

const UNITS: [Error; 3] = [Error::Frozen, Error::UnknownCommit, Error::NoConflict];
