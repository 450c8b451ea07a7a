//! Tells the family's files apart. They carry no label, so a file is the kind that reads it to its end.

use std::fmt;
use std::prelude::v1::*;

use super::bcs::Reader;
use super::ledger_info::SignedLedgerInfo;
use super::log::TransactionProof;
use super::quorum_cert::{QuorumCert, QuorumCerts};
use super::validators::EpochState;
use super::{Dialect, gzip, newer};
use crate::base::error::{Error, Result};
use crate::base::hash::Hash;
use crate::base::limits::{MAX_RECORDS, at_most, check_input};
use crate::formats::trust::Trust;

/// The kinds of file that the networks serve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileKind {
    /// `ledger_info`: one signed ledger info.
    LedgerInfo,
    /// `epoch_change_proof`: epoch endings, as a node serves them.
    EpochChangeProof,
    /// `backup_chunk`: epoch endings, as a backup stores them.
    BackupChunk,
    /// `quorum_certs`: a list of QCs, oldest first. Only on the Ed25519 networks.
    QuorumCerts,
    /// `transaction_proof`: a path, a `TransactionInfo` and a signed ledger info.
    TransactionProof,
    /// `trusted_state`: a waypoint and a validator set, as Aptos's client saves them.
    TrustedState,
    /// `detailed_proof`: a transaction proof with its index, and any of the transaction, its events and
    /// items of the state. Only on the BLS networks.
    DetailedProof,
}

impl FileKind {
    /// The stable name, such as `backup_chunk`.
    pub const fn as_str(self) -> &'static str {
        self.names().0
    }

    const fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::LedgerInfo => ("ledger_info", "ledger info"),
            Self::EpochChangeProof => ("epoch_change_proof", "epoch-change proof"),
            Self::BackupChunk => ("backup_chunk", "backup chunk"),
            Self::QuorumCerts => ("quorum_certs", "list of QCs"),
            Self::TransactionProof => ("transaction_proof", "transaction proof"),
            Self::TrustedState => ("trusted_state", "trusted state"),
            Self::DetailedProof => ("detailed_proof", "detailed proof"),
        }
    }
}

impl fmt::Display for FileKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.names().1)
    }
}

pub(super) enum File {
    #[expect(clippy::vec_box, reason = "copies of them all would pass the bound on memory")]
    LedgerInfos(Vec<Box<SignedLedgerInfo>>),
    QuorumCerts(QuorumCerts),
    TransactionProof(Box<TransactionProof>),
    TrustedState {
        waypoint: Trust,
        state: EpochState,
        bytes: Vec<u8>,
    },
}

type Read = fn(&mut Reader<'_>) -> Result<File>;

const KINDS: &[(FileKind, Read)] = &[
    (FileKind::LedgerInfo, |input| Ok(File::LedgerInfos(vec![ledger_info(input)?]))),
    (FileKind::BackupChunk, backup_chunk),
    (FileKind::EpochChangeProof, epoch_change_proof),
    (FileKind::QuorumCerts, quorum_certs),
    (FileKind::TransactionProof, |input| {
        Ok(File::TransactionProof(Box::new(TransactionProof::read(input)?)))
    }),
    (FileKind::TrustedState, trusted_state),
];

impl File {
    pub fn decode(dialect: Dialect, bytes: &[u8]) -> Result<(FileKind, Self)> {
        check_input(bytes)?;
        // A plain file can start like a gzipped one: 31 QCs of epoch 2187 do.
        Self::decode_plain(dialect, bytes)
            .or_else(|error| Self::decode_plain(dialect, &gzip::unpack(bytes).ok_or(error)??))
    }

    /// If no kind fits, one that is plainly newer gives the error, or else the one that read furthest.
    fn decode_plain(dialect: Dialect, bytes: &[u8]) -> Result<(FileKind, Self)> {
        let network = dialect.network;
        let (mut furthest, mut refusal) = (0, Error::malformed("it is empty"));
        let mut newer = None;
        for &(kind, read) in KINDS {
            let mut input = Reader::new(dialect, bytes);
            match read(&mut input).and_then(|file| input.end().map(|()| file)) {
                Ok(file) => return Ok((kind, file)),
                Err(error @ Error::UnknownTag { .. }) if is_plainly(kind, read, dialect, bytes) => {
                    newer.get_or_insert(error);
                }
                Err(error) if input.offset() > furthest => {
                    furthest = input.offset();
                    let error = match error {
                        Error::UnknownTag { what, tag } => {
                            input.error(&format!("the {what} has tag {tag}"))
                        }
                        other => other,
                    };
                    refusal = error.within(&format_args!("the nearest kind is {kind}"));
                }
                Err(_) => {}
            }
        }
        if let Some(proof) = TransactionProof::detailed(dialect, bytes) {
            return Ok((FileKind::DetailedProof, Self::TransactionProof(Box::new(proof?))));
        }
        Err(newer.unwrap_or_else(|| refusal.within(&format_args!("{network} file"))))
    }
}

/// Whether all but its newer parts show that a file is of this kind.
fn is_plainly(kind: FileKind, read: Read, dialect: Dialect, bytes: &[u8]) -> bool {
    let mut input = Reader::new(dialect, bytes);
    input.is_guessing = true;
    (read(&mut input).is_ok() && input.is_empty())
        || (kind == FileKind::BackupChunk && newer::is_chunk(bytes))
        || (kind == FileKind::TransactionProof && newer::is_proof(dialect, bytes))
}

fn ledger_info(input: &mut Reader<'_>) -> Result<Box<SignedLedgerInfo>> {
    SignedLedgerInfo::read(input).map(Box::new)
}

/// Ledger infos, each after its length, which is big-endian.
fn backup_chunk(input: &mut Reader<'_>) -> Result<File> {
    let mut infos = Vec::new();
    while infos.is_empty() || !input.is_empty() {
        at_most(infos.len() + 1, MAX_RECORDS, "ledger infos")?;
        let len = u32::from_be_bytes(input.fixed()?);
        let info = ledger_info(input)?;
        if u32::try_from(info.bytes.len()) != Ok(len) {
            return Err(input.error("a record does not have the length that it states"));
        }
        infos.push(info);
    }
    Ok(File::LedgerInfos(infos))
}

fn epoch_change_proof(input: &mut Reader<'_>) -> Result<File> {
    let infos = input.list(MAX_RECORDS, "ledger infos", ledger_info)?;
    let _more = input.bool()?;
    Ok(File::LedgerInfos(infos))
}

/// Each QC is two of the paper's records.
fn quorum_certs(input: &mut Reader<'_>) -> Result<File> {
    if !input.dialect.is_ed25519() {
        return Err(input.error("this network has no such file"));
    }
    let qcs = input.list(MAX_RECORDS / 2, "QCs", |input| QuorumCert::read(input).map(Box::new))?;
    Ok(File::QuorumCerts(QuorumCerts(qcs)))
}

fn trusted_state(input: &mut Reader<'_>) -> Result<File> {
    input.version(1, "trusted state")?;
    let (version, hash): (u64, Hash) = (input.u64()?, input.hash()?);
    let waypoint = Trust { hash, version: Some(version) };
    let state = EpochState::read(input)?;
    Ok(File::TrustedState { waypoint, state, bytes: input.since(0).to_vec() })
}
