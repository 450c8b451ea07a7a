//! What a file of Diem or a descendant says of itself. None of it is verified.

use quorate::Network;
use quorate::diem::{Claim, FileKind, inspect};

/// A signed ledger info, in its own encoding.
pub struct LedgerInfo {
    pub bytes: Vec<u8>,
    /// The epoch that it says it ends.
    pub ends: Option<u64>,
}

/// Its kind, in words.
pub fn kind(network: Network, bytes: &[u8]) -> Option<String> {
    Some(inspect(network, bytes).ok()?.kind.to_string())
}

/// The epoch and round of its first commit.
pub fn place(network: Network, bytes: &[u8]) -> Option<(u64, u64)> {
    let contents = inspect(network, bytes).ok()?;
    let claim = match contents.kind {
        // The third block from the end is the one that it commits.
        FileKind::QuorumCerts => contents.claims.iter().rev().take(3).next_back()?,
        _ => contents.claims.first()?,
    };
    Some((claim.epoch, claim.round))
}

/// Its ledger infos, in order. A list of QCs is one bundle, and has none.
pub fn ledger_infos(network: Network, bytes: &[u8]) -> Vec<LedgerInfo> {
    let claims = inspect(network, bytes).into_iter().flat_map(|contents| contents.claims);
    let signed = |claim: Claim| {
        Some(LedgerInfo { bytes: claim.bytes?, ends: claim.next.map(|_| claim.epoch) })
    };
    claims.filter_map(signed).collect()
}
