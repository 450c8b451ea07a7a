//! The rules of docs/format.md, a table row at a time, and the check of a path in RFC 9162.

use std::collections::BTreeSet;

use curve25519_dalek::edwards::CompressedEdwardsY;
use quorate::native::{Block, Config, Proof, Qc, Record, Validator};
use quorate::{ErrorCode, Hash};
use quorate_fixtures::sha3;

pub fn is_valid(Config { chain, validators, .. }: &Config) -> bool {
    let keys: BTreeSet<_> = validators.iter().map(|validator| validator.key).collect();
    let is_good = |key: &[u8; 32]| {
        let point = CompressedEdwardsY(*key).decompress();
        point.is_some_and(|point| !point.is_small_order() && point.compress().0 == *key)
    };
    (1..=64).contains(&chain.len())
        && keys.len() == validators.len()
        && validators.iter().all(|validator| validator.power > 0)
        && (1..=u64::MAX.into()).contains(&power(validators.iter()))
        && keys.iter().all(is_good)
}

/// The block that `records` commit under a valid config, if all their signatures are good.
pub fn committed(config: &Config, records: &[Record]) -> Result<Block, ErrorCode> {
    let require = |holds: bool, code| if holds { Ok(()) } else { Err(code) };
    let epoch = config.hash();
    let (mut blocks, mut qcs) = (Vec::new(), Vec::new());
    let mut named = Vec::new();
    for record in records {
        match record {
            Record::Block(block) => {
                blocks.push(block);
                named.push((block.round, block.id(&epoch)));
            }
            Record::Qc(qc) => {
                qcs.push(qc);
                named.push((qc.round, qc.block));
            }
        }
    }

    let links = records.windows(2).zip(&named).all(|(pair, &(round, id))| match pair {
        [_, Record::Block(block)] => block.parent == Some(id) && block.round > round,
        [Record::Block(_), Record::Qc(qc)] => (qc.round, qc.block) == (round, id),
        _ => false,
    });
    require(links && named.iter().all(|&(round, _)| round > 0), ErrorCode::BrokenChain)?;
    require(blocks.windows(2).all(|pair| follows(pair[1], pair[0])), ErrorCode::InvalidHeader)?;

    let (&[.., first, second, third], [.., Record::Qc(_)]) = (blocks.as_slice(), records) else {
        return Err(ErrorCode::NoCommit);
    };
    require(
        first.round + 1 == second.round && second.round + 1 == third.round,
        ErrorCode::NoCommit,
    )?;

    let members = &config.validators;
    let voters = |qc: &Qc| qc.votes.iter().map(|vote| vote.member).collect::<BTreeSet<_>>();
    let are_members = |qc: &&Qc| voters(qc).iter().all(|&voter| voter < members.len() as u64);
    require(qcs.iter().all(are_members), ErrorCode::UnknownMember)?;
    require(qcs.iter().all(|qc| voters(qc).len() == qc.votes.len()), ErrorCode::DuplicateVote)?;
    let held = |qc: &Qc| power(qc.votes.iter().map(|vote| &members[vote.member as usize]));
    require(qcs.iter().all(|qc| 3 * held(qc) > 2 * power(members.iter())), ErrorCode::NoQuorum)?;
    Ok(*first)
}

pub fn follows(block: &Block, parent: &Block) -> bool {
    block.timestamp >= parent.timestamp
        && (block.size > parent.size || (block.size, block.root) == (parent.size, parent.root))
        && (parent.next_epoch.is_none()
            || (block.next_epoch, block.size) == (parent.next_epoch, parent.size))
}

/// The root that a proof leads to in a log of `size` entries: section 2.1.3.2.
pub fn root(proof: &Proof, size: u64) -> Option<Hash> {
    if proof.index >= size {
        return None;
    }
    let (mut at, mut last) = (proof.index, size - 1);
    let mut hash = sha3(&[&[0], &proof.entry]);
    for sibling in &proof.path {
        if last == 0 {
            return None;
        }
        if at % 2 == 1 || at == last {
            hash = sha3(&[&[1], &sibling.0, &hash.0]);
            while at % 2 == 0 && at != 0 {
                (at, last) = (at / 2, last / 2);
            }
        } else {
            hash = sha3(&[&[1], &hash.0, &sibling.0]);
        }
        (at, last) = (at / 2, last / 2);
    }
    (last == 0).then_some(hash)
}

fn power<'a>(validators: impl Iterator<Item = &'a Validator>) -> u128 {
    validators.map(|validator| u128::from(validator.power)).sum()
}
