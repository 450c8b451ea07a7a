//! Drawings of verified record chains, oldest block first. `●` is committed, and `○` is not.

use std::collections::{BTreeMap, HashSet};

use quorate::{Basis, Commit, Conflict, ConflictKind, Header};

use super::text::{BAD, DIM, GOOD, PLAIN, Table, WARN, paint, short};

/// One commit's chain.
pub fn draw(commit: &Commit) -> String {
    let blocks: Vec<_> = blocks(commit).collect();
    let mut table = Table::with_heading(&["round", "block", "QC power"]);
    if let Some(origin) = origin(commit) {
        table.row([String::new(), origin]);
    }
    let add = |table: &mut Table, i: usize| {
        let block = blocks[i];
        let [name, power, mark] = cells(commit, block);
        table.row([block.round.to_string(), name, power, mark]);
    };
    table.elide((blocks.len(), "blocks"), |_| false, add);
    table.render()
}

/// Two chains side by side, with the place where they part and the round that breaks a rule.
pub fn draw_both(commits: [&Commit; 2], conflict: Option<&Conflict>) -> String {
    let mut rounds = BTreeMap::<u64, [Option<&Header>; 2]>::new();
    for (side, commit) in commits.into_iter().enumerate() {
        for block in blocks(commit) {
            rounds.entry(block.round).or_default()[side] = Some(block);
        }
    }
    let rounds: Vec<_> = rounds.into_iter().collect();
    let fork = first_round_apart(commits);
    let fault = conflict.and_then(|conflict| match *conflict.kind() {
        ConflictKind::DoubleVote { round, .. } => Some((round, "◀ double vote")),
        ConflictKind::BrokenLock { round, .. } => Some((round, "◀ broken lock")),
        _ => None,
    });

    let mut table = Table::with_heading(&["round", "A", "QC power", "", "B", "QC power"]);
    if let [Some(a), Some(b)] = commits.map(origin)
        && commits[0].origin() == commits[1].origin()
    {
        table.row([String::new(), a, String::new(), String::new(), b]);
    }
    let landmarks: Vec<u64> = (commits.into_iter())
        .flat_map(|commit| blocks(commit).take(1).chain(three_chain(commit)))
        .map(|block| block.round)
        .chain(fault.map(|(round, _)| round))
        .chain(fork)
        .collect();
    let matters = |i: usize| {
        landmarks.contains(&rounds[i].0)
            || rounds.get(i + 1).is_some_and(|next| Some(next.0) == fork)
    };
    table.elide((rounds.len(), "rounds"), matters, |table, i| {
        let (round, blocks) = rounds[i];
        if fork == Some(round) {
            let style = if conflict.is_some() { BAD } else { DIM };
            table.across(paint(style, "╌╌╌╌╌╌ the chains part here ╌╌╌╌╌╌"));
        }
        let mut row = vec![round.to_string()];
        for (commit, block) in commits.into_iter().zip(blocks) {
            row.extend(block.map_or_else(|| gap(commit, round), |block| cells(commit, block)));
        }
        row.extend(fault.filter(|&(at, _)| at == round).map(|(_, label)| paint(BAD, label)));
        table.row(row);
    });
    table.render()
}

fn blocks(commit: &Commit) -> impl Iterator<Item = &Header> {
    commit.ancestors().iter().chain(three_chain(commit))
}

fn three_chain(commit: &Commit) -> impl Iterator<Item = &Header> {
    [commit.header()].into_iter().chain(commit.descendants())
}

/// What the first block extends. A lone ledger info does not say.
fn origin(commit: &Commit) -> Option<String> {
    let name = commit.origin().map_or("genesis".into(), |id| short(&id));
    (commit.basis() == Basis::ThreeChain).then(|| paint(DIM, format!("┆ {name}")))
}

/// A block's name, the power of its QC, and its part in the commit rule.
fn cells(commit: &Commit, block: &Header) -> [String; 3] {
    let place = block.round.checked_sub(commit.header().round);
    let (style, bullet, mark) = match place {
        None => (PLAIN, '●', String::new()),
        Some(0) if commit.descendants().is_empty() => (GOOD, '●', paint(GOOD, "committed")),
        Some(0) => (GOOD, '●', format!("┐ {}", paint(GOOD, "committed"))),
        Some(1) => (WARN, '○', "│ 3-chain".into()),
        Some(_) => (WARN, '○', "┘".into()),
    };
    let qcs = commit.certificates();
    let power = match qcs.binary_search_by_key(&block.round, |qc| qc.round()) {
        Ok(i) => format!("{} of {}", qcs[i].power(), commit.epoch().total_power()),
        Err(_) => paint(DIM, "left out"),
    };
    [paint(style, format!("{bullet} {}", short(&block.id))), power, mark]
}

/// A round in which this side has no block. Its line runs on if it has blocks before and after.
fn gap(commit: &Commit, round: u64) -> [String; 3] {
    let has_begun = blocks(commit).next().is_some_and(|first| first.round < round);
    let line = (has_begun && round < commit.header().round).then(|| paint(DIM, "│"));
    [line.unwrap_or_default(), String::new(), String::new()]
}

/// The first round after the last block that the two share, if both go on from that block.
fn first_round_apart([a, b]: [&Commit; 2]) -> Option<u64> {
    if [a, b].iter().any(|commit| commit.basis() != Basis::ThreeChain) {
        return None;
    }
    let children = |commit| {
        let parents = blocks(commit).map(|block| Some(block.id));
        [Commit::origin(commit)].into_iter().chain(parents).zip(blocks(commit))
    };
    let parents_in_b: HashSet<_> = children(b).map(|(parent, _)| parent).collect();
    let (parent, _) = children(a).find(|(parent, _)| parents_in_b.contains(parent))?;
    let from_there = |commit| children(commit).skip_while(move |(id, _)| *id != parent);
    let mut pairs = from_there(a).zip(from_there(b));
    pairs.find(|((_, a), (_, b))| a != b).map(|((_, a), (_, b))| a.round.min(b.round))
}
