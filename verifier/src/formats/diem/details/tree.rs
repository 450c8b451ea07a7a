//! The state tree: a binary tree over the hashes of keys, in which a subtree with one leaf is that leaf.

use std::prelude::v1::*;

use crate::base::error::{Error, Result};
use crate::base::hash::Hash;
use crate::base::limits::MAX_STATE_PATH;
use crate::formats::diem::Dialect;
use crate::formats::diem::bcs::Reader;

/// The root of a subtree that has no leaves.
const EMPTY: Hash = Hash(*b"SPARSE_MERKLE_PLACEHOLDER_HASH\0\0");

/// Checks that `path`, a `SparseMerkleProof`, shows the value with this hash under `key`, or none.
pub(super) fn check(
    dialect: Dialect,
    root: Hash,
    key: Hash,
    value: Option<Hash>,
    path: &[u8],
) -> Result<()> {
    let input = &mut Reader::new(dialect, path);
    let leaf = input.option(|input| Ok((input.hash()?, input.hash()?)))?;
    let mut siblings = input.list(MAX_STATE_PATH, "hashes in a state path", Reader::hash)?;
    input.end()?;
    check_leaf(key, value, leaf, siblings.len()).map_err(Error::not_included)?;

    let start = leaf.map_or(EMPTY, |(key, value)| {
        dialect.hash("SparseMerkleLeafNode", [key.0, value.0].as_flattened())
    });
    // Aptos reversed the siblings in 2024, and the bytes do not show it. Each order is a full check.
    for _order in ["root first", "leaf first"] {
        if climb(dialect, key, start, &siblings) == root {
            return Ok(());
        }
        siblings.reverse();
    }
    Err(Error::not_included("the path does not lead to the state root"))
}

/// A key is absent if its way down ends in an empty subtree, or in one that holds only another key.
fn check_leaf(
    key: Hash,
    value: Option<Hash>,
    leaf: Option<(Hash, Hash)>,
    depth: usize,
) -> Result<(), &'static str> {
    match (value, leaf) {
        (Some(value), _) if leaf == Some((key, value)) => Ok(()),
        (Some(_), _) => Err("the path is not of this key and value"),
        (None, Some((other, _))) if other == key => Err("it has no value, and the path shows one"),
        (None, Some((other, _))) if !bits(other).take(depth).eq(bits(key).take(depth)) => {
            Err("the path is of another part of the tree")
        }
        (None, _) => Ok(()),
    }
}

/// The root above `start`, with `siblings` from the root down.
fn climb(dialect: Dialect, key: Hash, start: Hash, siblings: &[Hash]) -> Hash {
    let seed = dialect.seed("SparseMerkleInternal");
    bits(key).zip(siblings).rfold(start, |hash, (is_right, sibling)| {
        let (left, right) = if is_right { (sibling, &hash) } else { (&hash, sibling) };
        Hash::of(&[&seed.0, &left.0, &right.0])
    })
}

/// The way down to a key: its bits, the highest first.
fn bits(key: Hash) -> impl DoubleEndedIterator<Item = bool> + ExactSizeIterator {
    (0..256).map(move |bit| key.0.get(bit / 8).is_some_and(|byte| byte << (bit % 8) >= 0x80))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Network;

    /// The one path here that a main-net node made. It came without its value, so no detailed proof holds it.
    #[test]
    #[ignore = "needs QUORATE_VECTORS"]
    fn a_main_net_path_leads_to_its_root() {
        let folder = std::path::PathBuf::from(std::env::var_os("QUORATE_VECTORS").unwrap());
        let read = |name: &str| std::fs::read(folder.join("details").join(name)).unwrap();
        let cases: Vec<serde_json::Value> = serde_json::from_slice(&read("cases.json")).unwrap();
        let case = cases.iter().find(|case| case["name"] == "aptos-2024-06-24-account").unwrap();
        let [root, key, value] = ["state_root", "key_hash", "value_hash"]
            .map(|name| case["expect"][name].as_str().unwrap().parse().unwrap());
        let (aptos, path) = (Dialect::of(Network::Aptos).unwrap(), case["sparse_proof"].as_str());
        let path = read(path.unwrap());
        assert_eq!(check(aptos, root, key, Some(value), &path), Ok(()));
        assert!(check(aptos, root, key, None, &path).is_err());
    }
}
