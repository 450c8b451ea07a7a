//! A random epoch: a tree of blocks, and members who sign anything.
//!
//! Nobody keeps the voting rules here. The two sides must agree on every input, and the theorems then
//! say what the answer means where some do.

use std::cell::RefCell;
use std::collections::HashMap;

use quorate::Hash;
use quorate::native::{Block, Vote};
use quorate_fixtures::{Committee, Rng, sha3};

pub struct Node {
    pub block: Block,
    pub id: Hash,
    pub parent: Option<usize>,
}

pub struct World {
    pub committee: Committee,
    pub nodes: Vec<Node>,
    /// Signing takes most of the time, so nothing is signed twice.
    votes: RefCell<HashMap<(usize, u64, Hash), Vote>>,
}

impl World {
    pub fn new(rng: &mut Rng) -> Self {
        let committee = Committee::new("demo", 1, &powers(rng), 0);
        let mut world = Self { committee, nodes: Vec::new(), votes: RefCell::default() };
        // With one time and one log, only the voting rules can show a fork.
        let changes = *rng.pick(&[0, 0, 15, 30]);
        let floor = *rng.pick(&[0, 0, 0, 0, 0, u64::from(u32::MAX) - 5, u64::MAX - 30]);
        for _ in 0..3 + rng.below(8) {
            world.branch(floor, changes, rng);
        }
        world
    }

    pub fn id(&self, block: &Block) -> Hash {
        block.id(&self.committee.hash())
    }

    /// The genuine vote of a member, if there is such a member.
    pub fn vote(&self, member: u64, round: u64, block: Hash) -> Option<Vote> {
        let members = self.committee.config().validators.len();
        let member = usize::try_from(member).ok().filter(|&member| member < members)?;
        let sign = || self.committee.qc(round, block, &[member]).votes[0];
        Some(*self.votes.borrow_mut().entry((member, round, block)).or_insert_with(sign))
    }

    /// Adds a few blocks in a row, on any block or on genesis, in rounds above `floor`. Each has a
    /// header unlike its parent's `changes` times in a hundred.
    fn branch(&mut self, floor: u64, changes: usize, rng: &mut Rng) {
        let back = if rng.chance(15) { 0 } else { rng.below(self.nodes.len() + 1) };
        let mut parent = self.nodes.len().checked_sub(back + 1);
        let highest = self.nodes.iter().map(|node| node.block.round).max().unwrap_or(floor);
        let mut round = match rng.below(10) {
            0..4 => parent.map_or(floor, |parent| self.nodes[parent].block.round),
            4..7 => highest,
            // Even below its parent's: a bundle that starts here does not show that.
            7 | 8 => floor + rng.number() % 2,
            _ => floor + rng.number() % (highest - floor + 1),
        };
        for _ in 0..*rng.pick(&[1, 2, 3, 3, 3, 4, 4, 5, 6]) {
            let gap = if rng.chance(80) { 0 } else { 1 + rng.number() % 5 };
            round = round.saturating_add(1 + gap);
            let before = parent.map(|parent| &self.nodes[parent]);
            let mut block = Block {
                round,
                parent: before.map(|node| node.id),
                payload: sha3(&[&self.nodes.len().to_be_bytes()]),
                ..before.map_or_else(Block::default, |node| node.block)
            };
            if rng.chance(changes) {
                change(&mut block, rng);
            }
            self.nodes.push(Node { id: self.id(&block), block, parent });
            parent = Some(self.nodes.len() - 1);
        }
    }
}

/// From 1 to 9 powers: equal, small, or with a total near the most that fits.
fn powers(rng: &mut Rng) -> Vec<u64> {
    let members = *rng.pick(&[1, 2, 3, 4, 4, 4, 5, 6, 6, 7, 8, 9]);
    let most = u64::MAX / members;
    let (least, spread) = *rng.pick(&[(1, 1), (1, 1), (1, 3), (1, 100), (most - 1, 2), (1, most)]);
    (0..members).map(|_| least + rng.number() % spread).collect()
}

/// Most of these changes are allowed, unless the epoch has ended.
fn change(block: &mut Block, rng: &mut Rng) {
    let one_of_two = Hash([1 + u8::from(rng.chance(50)); 32]);
    match rng.below(16) {
        0..4 => block.timestamp += 1,
        4..9 => (block.size, block.root) = (block.size + 1, one_of_two),
        9 => block.size += 1,
        10 | 11 => block.next_epoch = Some(one_of_two),
        12 => block.next_epoch = None,
        13 => block.timestamp = block.timestamp.saturating_sub(1),
        14 => block.size = block.size.saturating_sub(1),
        _ => block.root = one_of_two,
    }
}
