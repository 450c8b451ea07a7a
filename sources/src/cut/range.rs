//! Turns the proof of a range of the log into the path of one leaf.

use std::ops::RangeInclusive;

use quorate::limits::MAX_PATH;
use quorate::wallet::unverified::Layout;
use quorate::{Hash, Network};
use sha3::{Digest, Sha3_256};

use super::hash_prefix;
use crate::error::{Error, Result};

/// The siblings to the left of a range's first leaf and to the right of its last, lowest first.
#[derive(Debug)]
pub(crate) struct Range {
    left: Vec<Hash>,
    right: Vec<Hash>,
}

impl Range {
    /// Takes one from the front of `bytes`.
    pub fn read(network: Network, bytes: &mut &[u8]) -> Result<Self> {
        let mut list = || {
            let count = bytes.split_off_first().filter(|&&count| usize::from(count) <= MAX_PATH)?;
            let hash = |_| {
                let (hash, rest) = bytes.strip_prefix(hash_prefix(network))?.split_first_chunk()?;
                *bytes = rest;
                Some(Hash(*hash))
            };
            (0..*count).map(hash).collect::<Option<Vec<_>>>()
        };
        let (left, right) = list().zip(list()).ok_or_else(|| Error::invalid("no range proof"))?;
        Ok(Self { left, right })
    }

    /// The path from the leaf at `wanted` to the root of the log at `ledger_version`. `leaf` is
    /// asked for each of `versions` in turn, and only one hash for each level is held.
    pub fn path(
        &self,
        network: Network,
        versions: RangeInclusive<u64>,
        ledger_version: u64,
        wanted: u64,
        mut leaf: impl FnMut(u64) -> Result<Hash>,
    ) -> Result<Vec<Hash>> {
        let (first, last) = (*versions.start(), *versions.end());
        let levels = (u64::BITS - ledger_version.leading_zeros()) as usize;
        let is_right = |version: u64, level: usize| version >> level & 1 == 1;
        let misfit = || {
            Error::invalid(format_args!(
                "the range proof does not fit versions {first} to {last} of a log at {ledger_version}"
            ))
        };
        if !versions.contains(&wanted) || last > ledger_version {
            return Err(misfit());
        }
        // For each level, the sibling on that side, where the range's edge has one.
        let place = |siblings: &[Hash], has_one: &dyn Fn(usize) -> bool| {
            let mut siblings = siblings.iter().copied();
            let at = |level| if has_one(level) { siblings.next() } else { Some(Hash::default()) };
            let placed = (0..levels).map(at).collect::<Option<Vec<_>>>();
            placed.filter(|_| siblings.next().is_none()).ok_or_else(misfit)
        };
        let mut lefts = place(&self.left, &|level| is_right(first, level))?;
        let rights = place(&self.right, &|level| !is_right(last, level))?;

        let node = Sha3_256::new_with_prefix(Layout::of(network)?.seed("TransactionAccumulator"));
        let mut path = vec![Hash::default(); levels];
        for version in versions {
            let mut hash = leaf(version)?;
            for level in 0..levels {
                let (left, right) = match is_right(version, level) {
                    true => (lefts[level], hash),
                    false if version == last => (hash, rights[level]),
                    false => {
                        lefts[level] = hash;
                        break;
                    }
                };
                if (version ^ wanted) >> level <= 1 {
                    path[level] = if is_right(wanted, level) { left } else { right };
                }
                hash = Hash(node.clone().chain_update(left).chain_update(right).finalize().into());
            }
        }
        Ok(path)
    }
}
