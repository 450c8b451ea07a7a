//! Builds a key's sparse Merkle proof from chunks of the state.
//!
//! A chunk comes with the right-hand siblings of its last leaf. So it gives the hash of any subtree
//! whose first leaf it holds: nothing is to the left of that, and all to the right is in the chunk
//! or among those siblings.

use std::collections::BTreeMap;

use quorate::wallet::unverified::Layout;
use quorate::{Hash, Network};

use super::search::{Key, prefix};
use super::wire;

const EMPTY: Hash = Hash(*b"SPARSE_MERKLE_PLACEHOLDER_HASH\0\0");

/// The bits in a key.
pub const DEPTH: usize = 256;

#[derive(Clone, Copy, Debug)]
pub struct Leaf {
    pub key: Key,
    pub value_hash: Hash,
}

/// Neighbouring leaves.
#[derive(Debug)]
pub struct Chunk {
    leaves: Vec<Leaf>,
    /// The last leaf's right-hand siblings that are not empty, by the depth of their parents.
    beyond: Vec<(usize, Hash)>,
}

impl Chunk {
    /// `siblings` come lowest first, one for each 0 bit on the way to the last leaf.
    pub fn new(leaves: Vec<Leaf>, siblings: &[Hash]) -> Option<Self> {
        let last = leaves.last()?.key;
        let mut depths = (0..DEPTH).filter(|&depth| !bit(&last, depth));
        let placed = siblings.iter().rev().map(|&sibling| Some((depths.next()?, sibling)));
        let mut beyond = placed.collect::<Option<Vec<_>>>()?;
        beyond.retain(|&(_, sibling)| sibling != EMPTY);
        leaves.is_sorted_by(|a, b| a.key < b.key).then_some(Self { leaves, beyond })
    }

    pub fn keys(&self) -> impl Iterator<Item = Key> {
        self.leaves.iter().map(|leaf| leaf.key)
    }
}

/// As much of a state tree as has been seen.
pub struct Tree {
    network: Network,
    layout: Layout,
    chunks: Vec<Chunk>,
    /// Each leaf's chunk, and its place in that.
    places: BTreeMap<Key, (usize, usize)>,
}

/// A subtree from its first leaf on: the leaves of it that one chunk has, and what is beyond them.
#[derive(Clone, Copy)]
struct Subtree<'a> {
    leaves: &'a [Leaf],
    beyond: &'a [(usize, Hash)],
}

enum Half<'a> {
    Held(Subtree<'a>),
    /// It is not empty, and none of its leaves is in the chunk.
    Beyond(Hash),
}

impl Tree {
    pub fn new(network: Network, layout: Layout) -> Self {
        Self { network, layout, chunks: Vec::new(), places: BTreeMap::new() }
    }

    pub fn add(&mut self, chunk: Chunk) {
        let number = self.chunks.len();
        self.places.extend(chunk.keys().enumerate().map(|(place, key)| (key, (number, place))));
        self.chunks.push(chunk);
    }

    /// The `SparseMerkleProof` that `key` is present, or absent. `None` if the chunks speak of a
    /// subtree of which they have no leaf.
    pub fn prove(&self, key: &Key) -> Option<Vec<u8>> {
        let (mut subtree, mut siblings) = (self.subtree(key, 0)?, Vec::new());
        while subtree.is_inner() {
            let depth = siblings.len();
            let (left, right) = subtree.split(depth);
            let left = Half::Held(left);
            let (ours, other) = if bit(key, depth) { (right, left) } else { (left, right) };
            siblings.push(self.hash(other, depth + 1).0);
            subtree = match ours {
                Half::Held(half) => half,
                Half::Beyond(_) => self.subtree(key, depth + 1)?,
            };
        }
        if self.network == Network::OpenLibra {
            siblings.reverse();
        }
        let leaf = match subtree.leaves {
            [leaf] => [&[1], &leaf.key[..], &leaf.value_hash.0].concat(),
            _ => vec![0],
        };
        Some([leaf, wire::count(siblings.len()), siblings.concat()].concat())
    }

    /// The subtree at `depth` on the way to `key`, from the first leaf that was seen in it.
    fn subtree(&self, key: &Key, depth: usize) -> Option<Subtree<'_>> {
        let start = prefix(key, depth);
        let (_, &(number, first)) = self.places.range(start..).next()?;
        let Chunk { leaves, beyond } = &self.chunks[number];
        let rest = &leaves[first..];
        let leaves = &rest[..rest.partition_point(|leaf| prefix(&leaf.key, depth) == start)];
        let above = beyond.partition_point(|&(parent, _)| parent < depth);
        let beyond = if leaves.len() == rest.len() { &beyond[above..] } else { &[] };
        (!leaves.is_empty()).then_some(Subtree { leaves, beyond })
    }

    fn hash(&self, half: Half<'_>, depth: usize) -> Hash {
        match half {
            Half::Beyond(hash) => hash,
            Half::Held(subtree) if subtree.is_inner() => {
                let (left, right) = subtree.split(depth);
                let halves = [Half::Held(left), right].map(|half| self.hash(half, depth + 1).0);
                self.layout.hash("SparseMerkleInternal", halves.as_flattened())
            }
            Half::Held(Subtree { leaves: [leaf], .. }) => self
                .layout
                .hash("SparseMerkleLeafNode", [leaf.key, leaf.value_hash.0].as_flattened()),
            Half::Held(_) => EMPTY,
        }
    }
}

impl<'a> Subtree<'a> {
    /// Whether it has two leaves or more. Their keys differ, so it is above the greatest depth.
    fn is_inner(self) -> bool {
        self.leaves.len() + self.beyond.len() > 1
    }

    fn split(self, depth: usize) -> (Self, Half<'a>) {
        let (left, right) =
            self.leaves.split_at(self.leaves.partition_point(|it| !bit(&it.key, depth)));
        let closed = |leaves| Subtree { leaves, beyond: &[] };
        match self.beyond {
            beyond if !right.is_empty() => {
                (closed(left), Half::Held(Self { leaves: right, beyond }))
            }
            [(parent, hash), beyond @ ..] if *parent == depth => {
                (Self { leaves: left, beyond }, Half::Beyond(*hash))
            }
            _ => (self, Half::Held(closed(right))),
        }
    }
}

/// The highest bit comes first, and 1 goes right.
fn bit(key: &Key, depth: usize) -> bool {
    key[depth / 8] & (0x80 >> (depth % 8)) != 0
}
