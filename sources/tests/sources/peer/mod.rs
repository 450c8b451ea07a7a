//! A peer against the stand-in node.

mod addresses;
mod answers;
mod faults;

use std::sync::{Arc, LazyLock};
use std::time::Duration;

use quorate::wallet::{Address, Question};
use quorate::{Anchor, Network};
use quorate_fixtures::START;
use quorate_fixtures::diem::wire::encode;
use quorate_fixtures::diem::{Account, Economy};
use quorate_fixtures::node::{Node, Settings, Story};
use quorate_sources::{Call, Error, Options, Source, open};

static STORY: LazyLock<Story> = LazyLock::new(|| Story::new(Network::Aptos, START, 600));

fn start(chain: &Economy, settings: Settings) -> (Node, Arc<dyn Source>) {
    let node = Node::start(chain, settings);
    let peer = open(chain.network(), &node.address(), &Options::default()).unwrap();
    (node, peer)
}

fn within(timeout: Duration) -> Call {
    let mut options = Options::default();
    options.timeout = timeout;
    Call::new(&options)
}

/// For a node that answers. It is long, so that a busy machine fails no test.
fn call() -> Call {
    within(Duration::from_secs(60))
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
