//! Stands in for `claims` in a build with only the native format.

use quorate::Network;

pub struct LedgerInfo {
    pub bytes: Vec<u8>,
    pub ends: Option<u64>,
}

pub fn kind(_: Network, _: &[u8]) -> Option<String> {
    None
}

pub fn place(_: Network, _: &[u8]) -> Option<(u64, u64)> {
    None
}

pub fn ledger_infos(_: Network, _: &[u8]) -> Vec<LedgerInfo> {
    Vec::new()
}
