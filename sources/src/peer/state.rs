//! State by key, from a node that serves it by index and only at epoch endings.

use std::sync::OnceLock;

use quorate::wallet::StateKey;
use quorate::wallet::unverified::{DetailedProof, Layout, StateItem};

use super::link::Caller;
use super::list;
use super::search::Search;
use super::storage::{GetCount, GetSummary, Summary, Wanted};
use super::tree::Tree;
use crate::error::{Error, ErrorKind, Result};

/// The proof of all `keys` under one root: that of the newest ending whose tree the node has.
pub fn prove(node: &Caller<'_>, keys: &[StateKey]) -> Result<DetailedProof> {
    let summary = node.ask(GetSummary)?;
    let newest = *summary.epochs()?.end();
    match prove_at(node, &summary, newest, keys) {
        // A tree is written a moment after its epoch ends.
        Err(error) if error.kind() == ErrorKind::Missing && newest > 0 => {
            let older = prove_at(node, &summary, newest - 1, keys);
            older.map_err(|second| if second.kind() == ErrorKind::Missing { error } else { second })
        }
        outcome => outcome,
    }
}

fn prove_at(
    node: &Caller<'_>,
    summary: &Summary,
    epoch: u64,
    keys: &[StateKey],
) -> Result<DetailedProof> {
    let ending = node.ask(summary.endings(epoch, 1)?)?.swap_remove(0);
    let pruned = |error: Error| error.within("a peer proves state only at an epoch's end");
    let state = summary.count(ending.version).map_err(pruned)?;
    let checkpoint = summary.transaction(ending.version, ending.version, false).map_err(pruned)?;
    let checkpoint = node.start(checkpoint)?;
    let count = node.ask(state.clone())?;
    let proof = list::checkpoint(node.network(), &node.finish(checkpoint)?, &ending)?;

    let hashes: Vec<_> = keys.iter().map(|key| key.hash().0).collect();
    let wanted: Wanted = hashes.iter().map(|&hash| (hash, OnceLock::new())).collect();
    let tree = explore(node, &state, Search::new(&hashes, count, summary.most_items), &wanted)?;
    let item = |(key, (hash, value)): (&StateKey, &(_, OnceLock<Vec<u8>>))| {
        let path =
            tree.prove(hash).ok_or_else(|| Error::invalid("its state items make no tree"))?;
        Ok(StateItem { key: key.bytes().into(), value: value.get().cloned(), path })
    };
    let state = keys.iter().zip(wanted.iter()).map(item).collect::<Result<_>>()?;
    Ok(DetailedProof { state, ..proof })
}

/// Fetches what `search` asks for, a round at a time.
fn explore(
    node: &Caller<'_>,
    state: &GetCount,
    mut search: Search,
    wanted: &Wanted,
) -> Result<Tree> {
    let mut tree = Tree::new(node.network(), Layout::of(node.network())?);
    loop {
        let round = search.next_round().map_err(Error::invalid)?;
        if round.is_empty() {
            return Ok(tree);
        }
        let is_wide = round.iter().any(|indexes| indexes.end - indexes.start > 1);
        let requests = round.into_iter().map(|indexes| state.items(indexes, wanted));
        let outcome = node.ask_all(requests, |(asked, chunk)| {
            search.see(asked, chunk.keys()).map_err(Error::invalid)?;
            tree.add(chunk);
            Ok(())
        });
        match outcome {
            // Large values can make an answer too long for the line, or for the node's own frames,
            // and then it drops it without a word.
            Err(error) if error.kind() == ErrorKind::Slow && is_wide => search.narrow(1),
            outcome => outcome?,
        }
    }
}
