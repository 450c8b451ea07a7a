//! Bundles cut from a world's tree: whole, partial or compact, and some of them damaged.

use std::iter;

use quorate::Hash;
use quorate::native::{Bundle, Qc, Record, Vote};
use quorate_fixtures::Rng;

use crate::world::{Node, World};

impl World {
    pub fn bundle(&self, rng: &mut Rng) -> Bundle {
        let mut line = self.line(rng);
        let fall = line.windows(2).position(|pair| pair[0].block.round <= pair[1].block.round);
        let longest = fall.filter(|_| rng.chance(90)).map_or(line.len(), |place| place + 1);
        let lengths = [3, 3, 3 + rng.below(longest), longest, longest];
        line.truncate(*rng.pick(&lengths));
        line.reverse();

        let mut records = Vec::from_iter(self.leading_qc(line[0], rng));
        let kept = *rng.pick(&[0, 50, 100, 100]);
        for (place, node) in line.iter().enumerate() {
            records.push(Record::Block(node.block));
            if place + 1 == line.len() || rng.chance(kept) {
                records.push(self.qc(node.block.round, node.id, rng));
            }
        }
        // Two kinds of damage at once test which error comes first.
        for _ in 0..*rng.pick(&[0, 0, 0, 0, 0, 0, 0, 0, 1, 1, 2, 3]) {
            self.damage(&mut records, rng);
        }
        Bundle { config: None, records }
    }

    /// Whether the bundle starts with a QC that gives its block a false round.
    pub fn lies(&self, bundle: &Bundle) -> bool {
        let Some(Record::Qc(qc)) = bundle.records.first() else { return false };
        self.nodes.iter().any(|node| node.id == qc.block && node.block.round != qc.round)
    }

    /// A block and its ancestors, newest first. It is likely to end a 3-chain.
    fn line(&self, rng: &mut Rng) -> Vec<&Node> {
        loop {
            let parent = |node: &&Node| Some(&self.nodes[node.parent?]);
            let line: Vec<_> = iter::successors(Some(rng.pick(&self.nodes)), parent).collect();
            let span =
                line.get(2).and_then(|first| line[0].block.round.checked_sub(first.block.round));
            if span == Some(2) || rng.chance(3) {
                return line;
            }
        }
    }

    /// None, a true one, or one that states a round some way below that of the `first` block.
    fn leading_qc(&self, first: &Node, rng: &mut Rng) -> Option<Record> {
        let parent = &self.nodes[first.parent?];
        let round = match rng.below(3) {
            0 => return None,
            1 => parent.block.round,
            _ => first.block.round.saturating_sub(1 + rng.number() % 8).max(1),
        };
        Some(self.qc(round, parent.id, rng))
    }

    /// The votes of any quorum, in any order. Most have none to spare.
    fn qc(&self, round: u64, block: Hash, rng: &mut Rng) -> Record {
        let (powers, mut members) = (self.committee.powers(), self.committee.everyone());
        rng.shuffle(&mut members);
        let total: u128 = powers.iter().copied().map(u128::from).sum();
        let (mut votes, mut held) = (Vec::new(), 0);
        for member in members {
            if 3 * held <= 2 * total || rng.chance(10) {
                held += u128::from(powers[member]);
                votes.extend(self.vote(member as u64, round, block));
            }
        }
        Record::Qc(Qc { round, block, votes })
    }

    fn damage(&self, records: &mut Vec<Record>, rng: &mut Rng) {
        if records.is_empty() {
            return;
        }
        let [place, other] = [(); 2].map(|()| rng.below(records.len()));
        let any_id = rng.pick(&self.nodes).id;
        let near = |round: u64, rng: &mut Rng| {
            *rng.pick(&[0, round.saturating_sub(1), round.saturating_add(1)])
        };
        match (rng.below(14), &mut records[place]) {
            (0, _) => drop(records.remove(place)),
            (1, _) => records.truncate(place),
            (2, _) => records.swap(place, other),
            (3, _) => records.insert(place, records[other].clone()),
            (4, Record::Block(block)) => block.round = near(block.round, rng),
            (5, Record::Block(block)) => block.parent = rng.chance(50).then_some(any_id),
            (4, Record::Qc(qc)) => records[place] = self.qc(near(qc.round, rng), qc.block, rng),
            (5, Record::Qc(qc)) => records[place] = self.qc(qc.round, any_id, rng),
            _ => {
                let mut qcs = records[place..].iter_mut().filter_map(|record| match record {
                    Record::Qc(qc) if !qc.votes.is_empty() => Some(qc),
                    _ => None,
                });
                qcs.next().into_iter().for_each(|qc| self.damage_votes(qc, rng));
            }
        }
    }

    fn damage_votes(&self, qc: &mut Qc, rng: &mut Rng) {
        let members = self.committee.config().validators.len() as u64;
        let place = rng.below(qc.votes.len());
        let vote = qc.votes[place];
        match rng.below(8) {
            0 | 1 => qc.votes.truncate(qc.votes.len() - 1),
            2 => qc.votes.push(vote),
            3 => qc.votes.push(Vote { member: *rng.pick(&[members, 1 << 32, u64::MAX]), ..vote }),
            4 => qc.votes[place].member = rng.number() % members,
            5 => qc.votes[place].signature[rng.below(64)] ^= 1,
            6 => qc.votes[place] = self.vote(vote.member, qc.round ^ 1, qc.block).unwrap_or(vote),
            _ => qc.round ^= 1,
        }
    }
}
