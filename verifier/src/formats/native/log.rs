//! The chain's append-only log: the Merkle tree of RFC 9162, section 2.1, with SHA3-256.

use std::prelude::v1::*;

use crate::base::hash::Hash;

/// That an entry is in a log of some size. The size and root come from a verified commit.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Proof {
    /// The entry's place in the log, from 0.
    pub index: u64,
    /// The entry.
    pub entry: Vec<u8>,
    /// The siblings on the way from its leaf to the root.
    pub path: Vec<Hash>,
}

impl Proof {
    /// The root that the path leads to in a log of `size` entries, unless it has the wrong length.
    pub(super) fn root(&self, size: u64) -> Option<Hash> {
        let mut path = self.path.iter();
        let mut hash = leaf(&self.entry);
        for (_, sibling) in siblings(self.index, size) {
            let (left, right) = (&hash, path.next()?);
            hash = if sibling % 2 == 0 { node(right, left) } else { node(left, right) };
        }
        path.next().is_none().then_some(hash)
    }
}

/// The producer's log. It keeps two hashes for each entry, and not the entries.
///
/// An append, a root and a proof each take time logarithmic in its size.
///
/// ```
/// let mut log = quorate::native::Log::new();
/// log.append(b"alice pays bob 5");
/// let (size, root) = (log.size(), log.root()); // these go in a block
/// log.append(b"bob pays carol 2");
///
/// let proof = log.prove(0, b"alice pays bob 5", size).expect("it is there");
/// assert_eq!(log.root_at(size), Some(root));
/// # assert!(proof.path.is_empty());
/// ```
#[derive(Clone, Debug, Default)]
pub struct Log {
    /// `levels[h][i]` is the root of the `i`th complete subtree of `2^h` entries.
    levels: Vec<Vec<Hash>>,
}

impl Log {
    /// An empty log.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds an entry, and returns its index.
    pub fn append(&mut self, entry: &[u8]) -> u64 {
        let index = self.size();
        let mut hash = leaf(entry);
        for level in &mut self.levels {
            level.push(hash);
            match level.as_slice() {
                [.., left, right] if level.len() % 2 == 0 => hash = node(left, right),
                _ => return index,
            }
        }
        self.levels.push(vec![hash]);
        index
    }

    /// How many entries it holds.
    pub fn size(&self) -> u64 {
        self.levels.first().map_or(0, |leaves| leaves.len() as u64)
    }

    /// The root over all of them.
    pub fn root(&self) -> Hash {
        self.span(0, self.size()).unwrap_or_else(|| Hash::of(&[]))
    }

    /// The root that the log had at `size` entries, unless it has not grown so far.
    pub fn root_at(&self, size: u64) -> Option<Hash> {
        if size == 0 { Some(Hash::of(&[])) } else { self.span(0, size) }
    }

    /// A proof of `entry` at `index`, for a block whose log has `size` entries. `None` if it is not there.
    pub fn prove(&self, index: u64, entry: &[u8], size: u64) -> Option<Proof> {
        if index >= size || size > self.size() || self.subtree(0, index)? != leaf(entry) {
            return None;
        }
        let path = siblings(index, size).map(|(height, sibling)| {
            let start = sibling << height;
            self.span(start, (size - start).min(1 << height))
        });
        Some(Proof { index, entry: entry.to_vec(), path: path.collect::<Option<_>>()? })
    }

    /// The root over `len` entries from `start`: a complete subtree for each bit of `len`, joined from
    /// the right. `start` is a multiple of the largest.
    fn span(&self, start: u64, len: u64) -> Option<Hash> {
        let mut root = None;
        for height in (0..u64::BITS).filter(|height| (len >> height) % 2 == 1) {
            let left = self.subtree(height, ((start + len) >> height) - 1)?;
            root = Some(root.map_or(left, |right| node(&left, &right)));
        }
        root
    }

    fn subtree(&self, height: u32, index: u64) -> Option<Hash> {
        self.levels.get(height as usize)?.get(usize::try_from(index).ok()?).copied()
    }
}

/// The height and position of each sibling on the way up from a leaf. At the tree's right edge a
/// node may have none, and moves up unchanged.
fn siblings(index: u64, size: u64) -> impl Iterator<Item = (u32, u64)> {
    let last = size.saturating_sub(1);
    let all = (0..u64::BITS).map(move |height| (height, (index >> height) ^ 1));
    all.filter(move |&(height, sibling)| sibling <= last >> height)
}

fn leaf(entry: &[u8]) -> Hash {
    Hash::of(&[&[0], entry])
}

fn node(left: &Hash, right: &Hash) -> Hash {
    Hash::of(&[&[1], &left.0, &right.0])
}
