//! An epoch in which a fuzzer proposes the blocks and picks who is faulty.
//!
//! Honest members keep the rules of docs/security.md and no others: they may even vote out of round
//! order. Faulty members sign anything.

mod bundles;
mod cast;

use arbitrary::{Result, Unstructured};
use quorate::Conflict;
use quorate::native::Block;
use quorate_fixtures::{MICROS, START, sha3};

pub use bundles::{Offer, Signatures};
pub use cast::{Cast, EPOCHS};

use crate::reference::rules::follows;

/// A block that a quorum voted for.
struct Node {
    block: Block,
    parent: Option<usize>,
    /// The round that its votes give for its parent, where votes give one. It may be false.
    stated_parent_round: u64,
    voters: Vec<usize>,
    /// Whether a record chain leads to it from genesis.
    is_whole: bool,
}

pub struct World {
    pub cast: Cast,
    /// A bit for each member.
    faulty: u8,
    nodes: Vec<Node>,
}

impl World {
    pub fn new(cast: Cast, input: &mut Unstructured<'_>) -> Result<Self> {
        // Framing takes a faulty quorum and someone honest, which is rare among all sets.
        let faulty = match input.choose_index(4)? {
            3 => !(1 << input.choose_index(cast.members().len())?),
            _ => input.arbitrary()?,
        };
        Ok(Self { cast, faulty, nodes: Vec::new() })
    }

    /// Whether at most a third of the power is faulty.
    pub fn is_safe(&self) -> bool {
        3 * self.cast.power(&self.faulty_members()) <= self.cast.total_power()
    }

    /// Checks all that is promised of a conflict in this epoch.
    pub fn judge(&self, conflict: &Conflict) {
        assert!(!self.is_safe(), "a conflict with at most a third faulty: {conflict}");
        let named: Vec<_> = conflict.culprits().iter().map(|member| member.index).collect();
        assert!(
            named.iter().all(|&member| self.is_faulty(member)),
            "honest, and named: {conflict}"
        );
        assert!(named.is_sorted_by(|a, b| a < b));
        assert_eq!(u128::from(conflict.power()), self.cast.power(&named));
        if !named.is_empty() {
            assert!(3 * self.cast.power(&named) > self.cast.total_power(), "too few: {conflict}");
            assert_eq!(conflict.missing(), []);
        }
    }

    /// Whether `node` is `ancestor` or comes after it.
    pub fn descends(&self, node: usize, ancestor: usize) -> bool {
        self.line(node).any(|found| found == ancestor)
    }

    /// Proposes up to three blocks in a row on any block, as far as they find a quorum.
    pub fn grow(&mut self, input: &mut Unstructured<'_>) -> Result<()> {
        let back = if input.arbitrary()? { input.choose_index(self.nodes.len() + 1)? } else { 0 };
        let parent = self.nodes.len().checked_sub(back + 1);
        let mut node = self.child_of(parent);
        self.vary(&mut node, input)?;
        self.propose(node, *input.choose(&[3, 3, 2, 1])?, input)
    }

    /// Commits an ordinary hand-over, in a world that has no blocks yet.
    pub fn end_at_once(&mut self, input: &mut Unstructured<'_>) -> Result<()> {
        let mut node = self.child_of(None);
        node.block.next_epoch = Some(self.cast.at(self.cast.number() + 1).hash());
        self.propose(node, 3, input)
    }

    fn propose(&mut self, mut node: Node, count: u8, input: &mut Unstructured<'_>) -> Result<()> {
        for _ in 0..count {
            // Most choices leave someone out, so that quorums differ.
            let absent = input.choose_index(self.cast.members().len() * 3 / 2 + 1)?;
            let willing = self.cast.members().filter(|&member| self.would_vote(member, &node));
            node.voters = willing.collect();
            self.leave_out(&mut node.voters, absent);
            if !self.cast.is_quorum(&node.voters) {
                break;
            }
            self.nodes.push(node);
            node = self.child_of(Some(self.nodes.len() - 1));
        }
        Ok(())
    }

    /// The ordinary next block.
    fn child_of(&self, parent: Option<usize>) -> Node {
        let before = self.block(parent);
        let payload = sha3(&[&self.nodes.len().to_be_bytes()]);
        let mut block = Block {
            round: before.round.saturating_add(1),
            parent: parent.map(|_| self.cast.id(&before)),
            payload,
            ..before
        };
        if before.next_epoch.is_none() {
            (block.size, block.root) = (before.size + 1, payload);
            block.timestamp += MICROS;
        }
        let is_whole = self.is_whole(parent) && block.round > before.round;
        Node { block, parent, stated_parent_round: before.round, voters: Vec::new(), is_whole }
    }

    fn vary(&self, node: &mut Node, input: &mut Unstructured<'_>) -> Result<()> {
        let (before, block) = (self.block(node.parent), &mut node.block);
        let highest = self.nodes.iter().map(|node| node.block.round).max().unwrap_or(0);
        block.round = match input.choose_index(16)? {
            0..6 => block.round,
            6..12 => highest.saturating_add(1),
            12 => block.round.saturating_add(input.int_in_range(1..=4)?),
            13 => u64::MAX - input.int_in_range(0..=8)?,
            _ => input.int_in_range(0..=highest)?,
        };
        match input.choose_index(24)? {
            1..=4 => block.next_epoch = Some(self.cast.at(self.cast.number() + 1).hash()),
            5 => block.next_epoch = Some(self.cast.at(input.int_in_range(1..=EPOCHS)?).hash()),
            6 => block.next_epoch = Some(self.cast.hash()),
            7 => block.next_epoch = None,
            8 => block.timestamp += input.int_in_range(0..=1000)? * MICROS,
            9 => block.timestamp -= input.int_in_range(0..=3)? * MICROS,
            10 => (block.size, block.root) = (before.size, before.root),
            11 => block.size = input.int_in_range(0..=block.size + 8)?,
            12 => node.stated_parent_round = input.int_in_range(0..=highest)?,
            _ => {}
        }
        node.is_whole = self.is_whole(node.parent)
            && block.round > before.round
            && node.stated_parent_round == before.round;
        Ok(())
    }

    fn would_vote(&self, member: usize, new: &Node) -> bool {
        let mut earlier = self.nodes.iter().filter(|node| node.voters.contains(&member));
        let fits = |old: &Node| {
            old.block.round != new.block.round && !self.unlocks(old, new) && !self.unlocks(new, old)
        };
        self.is_faulty(member) || (new.is_whole && self.follows_parent(new) && earlier.all(fits))
    }

    /// A waypoint covers the timestamp, so on Diem time stands still once an epoch has ended.
    fn follows_parent(&self, node: &Node) -> bool {
        let (block, parent) = (&node.block, &self.block(node.parent));
        let is_fixed = self.cast.is_diem && parent.next_epoch.is_some();
        follows(block, parent) && (!is_fixed || block.timestamp == parent.timestamp)
    }

    /// Whether a vote for `later` goes around the block that a vote for `lock` commits.
    fn unlocks(&self, lock: &Node, later: &Node) -> bool {
        let Some(committed) = self.committed_by(lock) else { return false };
        later.block.round > lock.block.round
            && self.block(later.parent).round < self.nodes[committed].block.round
    }

    /// The grandparent, if the three rounds are consecutive.
    fn committed_by(&self, third: &Node) -> Option<usize> {
        let before = |node: &Node| {
            let round = node.block.round.checked_sub(1)?;
            node.parent.filter(|&parent| self.nodes[parent].block.round == round)
        };
        before(&self.nodes[before(third)?])
    }

    /// Drops `member` from `voters`, if the rest are a quorum.
    fn leave_out(&self, voters: &mut Vec<usize>, member: usize) {
        let rest: Vec<_> = voters.iter().copied().filter(|&voter| voter != member).collect();
        if self.cast.is_quorum(&rest) {
            *voters = rest;
        }
    }

    /// A node's block, or the epoch's genesis.
    fn block(&self, node: Option<usize>) -> Block {
        let timestamp = (START + 10 * self.cast.number()) * MICROS;
        // The log goes on from the epochs before.
        let size = 1000 * self.cast.number();
        node.map_or(Block { timestamp, size, ..Block::default() }, |node| self.nodes[node].block)
    }

    /// A node and its ancestors, newest first.
    fn line(&self, node: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(node), |&node| self.nodes[node].parent)
    }

    fn is_whole(&self, node: Option<usize>) -> bool {
        node.is_none_or(|node| self.nodes[node].is_whole)
    }

    fn is_faulty(&self, member: usize) -> bool {
        self.faulty >> member & 1 == 1
    }

    fn faulty_members(&self) -> Vec<usize> {
        self.cast.members().filter(|&member| self.is_faulty(member)).collect()
    }
}
