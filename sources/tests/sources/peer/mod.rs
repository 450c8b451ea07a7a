//! A peer against the stand-in node.

mod addresses;
mod answers;
mod faults;
mod followed;

use std::sync::{Arc, LazyLock};
use std::time::Duration;

use quorate::wallet::{Address, Question};
use quorate::{Anchor, Network};
use quorate_fixtures::START;
use quorate_fixtures::diem::wire::encode;
use quorate_fixtures::diem::{Account, Economy};
use quorate_fixtures::node::{Fault, Node, Settings, Story};
use quorate_sources::{Call, Error, Options, Source, open};

use crate::support::{call, timeout};

static STORY: LazyLock<Story> = LazyLock::new(|| Story::new(Network::Aptos, START, 600));

fn start(chain: &Economy, settings: Settings) -> (Node, Arc<dyn Source>) {
    let node = Node::start(chain, settings);
    let peer = open(chain.network(), &node.address(), &Options::default()).unwrap();
    (node, peer)
}

fn faulty(fault: Fault) -> (Node, Arc<dyn Source>) {
    let (node, peer) = start(&STORY.chain, Settings::default());
    node.set_fault(Some(fault));
    (node, peer)
}

fn within(millis: u64) -> Call {
    Call::new(&timeout(millis))
}

/// The detailed proof that `peer` gives of what `owner` holds.
fn balance_proof(
    peer: &dyn Source,
    chain: &Economy,
    owner: Account,
    call: &Call,
) -> Result<Vec<u8>, Error> {
    peer.state(&Question::balance(Address(owner), None).keys(chain.network()).unwrap(), call)
}

/// The version of the ending that is `back` before the newest.
fn ending(chain: &Economy, back: usize) -> u64 {
    chain.endings().iter().nth_back(back).unwrap().ledger_info.commit_info.version
}

/// Trusts the validators of `epoch`.
fn anchor(chain: &Economy, epoch: usize) -> Anchor {
    let ending = &chain.endings()[epoch - 1];
    let waypoint = chain.dialect().waypoint(&ending.ledger_info.commit_info);
    Anchor::new(chain.network(), Some(waypoint), Some(&encode(ending))).unwrap()
}
