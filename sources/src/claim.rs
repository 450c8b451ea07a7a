//! What a source's bytes say of themselves. It tells what to ask for next, and never what is true.

use quorate::Network;
use quorate::diem::{Claim, FileKind, inspect};
use quorate::wallet::unverified::DetailedProof;

use crate::cut::has_details;
use crate::error::{Error, Result};
use crate::source::{PAGE, Query};

/// The most bytes in a signed ledger info: above one that names, and is signed by, as many
/// validators as the verifier allows.
pub(crate) const MAX_LEDGER_INFO: usize = 2 << 20;

/// What one signed ledger info says.
pub(crate) fn of(network: Network, ledger_info: &[u8]) -> Result<Claim> {
    let mut contents = inspect(network, ledger_info)?;
    let claim = contents.claims.pop().filter(|claim| {
        contents.kind == FileKind::LedgerInfo && claim.bytes.as_deref() == Some(ledger_info)
    });
    claim.ok_or_else(|| Error::invalid("it sent another kind of file for a ledger info"))
}

/// What the ending at `version` says, if it is that.
pub(crate) fn of_ending_at(network: Network, version: u64, ending: &[u8]) -> Result<Claim> {
    Some(of(network, ending)?).filter(|it| it.version == version && it.next.is_some()).ok_or_else(
        || Error::invalid(format_args!("it sent something else for the ending at {version}")),
    )
}

/// Cuts a page short at the first ledger info that is not the next ending, and tells why.
pub(crate) fn keep_run(network: Network, epoch: u64, page: &mut Vec<Vec<u8>>) -> Result<()> {
    page.truncate(PAGE);
    let is_next = |index: usize| {
        let claim = of(network, &page[index])?;
        if claim.next.is_none() || claim.epoch.checked_sub(epoch) != Some(index as u64) {
            let epoch = epoch.saturating_add(index as u64);
            return Err(Error::invalid(format_args!("it sent something else for ending {epoch}")));
        }
        Ok(())
    };
    let stray = (0..page.len()).find_map(|index| Some((index, is_next(index).err()?)));
    let Some((index, error)) = stray else { return Ok(()) };
    page.truncate(index);
    Err(error)
}

/// What the ledger info in a proof says, if the proof answers all of `query`. The verifier checks
/// the parts that are there, and cannot know which were asked for.
pub(crate) fn of_proof(network: Network, query: &Query, proof: &[u8]) -> Result<Claim> {
    let is_whole = |parts: DetailedProof| match query {
        Query::Transaction(version) => {
            parts.index == *version && parts.transaction.is_some() && parts.events.is_some()
        }
        Query::State(keys) => {
            keys.iter().all(|key| parts.state.iter().any(|item| item.key == key.bytes()))
        }
    };
    let mut contents = inspect(network, proof)?;
    let is_whole = match has_details(network) {
        true => is_whole(DetailedProof::decode(proof)?),
        false => contents.kind == FileKind::TransactionProof,
    };
    let claim = contents.claims.pop().filter(|_| is_whole);
    claim.ok_or_else(|| Error::invalid("its proof is not of what was asked for, or not of all"))
}

/// The first epoch that has not ended, as of this ledger info.
pub(crate) fn open_epoch(claim: &Claim) -> u64 {
    claim.epoch.saturating_add(claim.next.is_some().into())
}
