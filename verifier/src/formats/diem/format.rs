//! Which of the family's files serve as a config, as bundles and as a proof.

use std::prelude::v1::*;

use super::Dialect;
use super::file::{File, FileKind};
use super::ledger_info::{SignedLedgerInfo, waypoint};
use crate::base::error::{Error, Result};
use crate::base::hash::Hash;
use crate::formats::config::EpochConfig;
use crate::formats::proven::Proven;
use crate::formats::seam::{Bundle, Format};
use crate::formats::trust::Trust;
use crate::model::Header;

impl Format for Dialect {
    fn config(&self, bytes: &[u8], trust: Option<&Trust>) -> Result<EpochConfig> {
        match File::decode(*self, bytes)? {
            (_, File::LedgerInfos(infos)) => {
                let config = ending(&infos, trust)?.next_config()?;
                config.ok_or_else(|| {
                    Error::malformed(
                        "config: the ledger info ends no epoch, so it names no validators",
                    )
                })
            }
            (_, File::TrustedState { waypoint, state, bytes }) => {
                // Its waypoint may be of any ledger info, and cannot be computed from the file. Anyone
                // could put other validators beside it, so the file's own hash names this config.
                if trust.is_some_and(|trust| trust.version.is_some()) {
                    return Err(Error::untrusted(
                        "a waypoint cannot vouch for the validators in a trusted state; give the \
                         epoch ending that it names, or the file alone if you trust the file",
                    ));
                }
                state.into_config(self, Hash::of(&[&bytes]).into(), waypoint, bytes)
            }
            (kind, _) => Err(wrong_kind("config", kind)),
        }
    }

    fn encode_config(&self, config: &EpochConfig) -> Vec<u8> {
        config.source.clone()
    }

    fn bundles(&self, bytes: &[u8]) -> Result<Vec<Box<dyn Bundle>>> {
        match File::decode(*self, bytes)? {
            (_, File::LedgerInfos(infos)) => Ok(infos.into_iter().map(|info| info as _).collect()),
            (_, File::QuorumCerts(qcs)) => Ok(vec![Box::new(qcs)]),
            (_, File::TransactionProof(proof)) => Ok(vec![Box::new(proof.ledger_info)]),
            (kind, File::TrustedState { .. }) => Err(wrong_kind("bundle", kind)),
        }
    }

    fn successor(&self, header: &Header) -> Option<Trust> {
        waypoint(header)
    }

    fn include(&self, header: &Header, proof: &[u8], index: Option<u64>) -> Result<Proven> {
        match File::decode(*self, proof)? {
            (_, File::TransactionProof(proof)) => proof.check(self, header, index),
            (kind, _) => Err(wrong_kind("proof", kind)),
        }
    }
}

/// The one ledger info in a file, or of several the one that `trust` names.
fn ending<'a>(
    infos: &'a [Box<SignedLedgerInfo>],
    trust: Option<&Trust>,
) -> Result<&'a SignedLedgerInfo> {
    match (infos, trust) {
        ([only], _) => Ok(only),
        (_, Some(trust)) => infos
            .iter()
            .map(Box::as_ref)
            .find(|info| waypoint(&info.commit.header).is_some_and(|found| trust.names(&found)))
            .ok_or_else(|| Error::untrusted(format!("no epoch ending in the file is {trust}"))),
        (_, None) => Err(Error::malformed(format!(
            "config: the file holds {} ledger infos, and it takes a waypoint to choose one",
            infos.len()
        ))),
    }
}

fn wrong_kind(wanted: &str, found: FileKind) -> Error {
    Error::malformed(format!("{wanted}: the file is of another kind: {found}"))
}
