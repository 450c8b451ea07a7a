//! One transaction from a chunk of 128 MiB, over HTTP.

use quorate::{Anchor, Network};
use quorate_fixtures::diem::backup::Backup;
use quorate_fixtures::diem::moves::{Call as MoveCall, StructTag};
use quorate_fixtures::diem::{Economy, Status, ValidatorSet, account};
use quorate_fixtures::http::{Listing, Server};
use quorate_fixtures::{Rng, START};
use quorate_sources::{Call, Options};

use crate::Subject;

const CHUNK: usize = 128 << 20;
const BOUND: f64 = 64.0;
const WANTED: u64 = 3;

/// Tells whether each stays within the bound.
pub fn measure() -> bool {
    println!("\n| records in 128 MiB | peak memory |\n| ---: | ---: |");
    let peaks = [100_000, 4].map(|count| {
        let server = Server::start(backup(count).stored(), Listing::Bucket(1_000));
        let peak = Subject::start("chunk", &server.url()).0.mebibytes("VmHWM");
        println!("| {count} | {peak:.0} MiB |");
        peak
    });
    peaks.iter().all(|&peak| peak < BOUND)
}

fn backup(count: usize) -> Backup {
    let mut chain = Economy::new(ValidatorSet::new(Network::Aptos, 1, &[1; 4], 7), START, 0);
    for _ in 1..count {
        let call = MoveCall::transfer(StructTag::framework("coin", "transfer"), account("bob"), 1);
        chain.submit(account("alice"), call, Status::Success, &[]);
    }
    let last = chain.close_block();
    let sizes = chain.records()[1..].iter().map(|it| it.transaction.len() + it.info.len());
    // Half zeros, as addresses and amounts are.
    let mut rng = Rng::new(0);
    let len = (CHUNK - sizes.sum::<usize>()).div_ceil(count);
    let write_set: Vec<_> =
        (0..len).map(|at| if at & 32 == 0 { rng.number() as u8 } else { 0 }).collect();
    let mut backup = Backup::new(Network::Aptos);
    backup.add_endings(&chain.endings(), 1).add_transactions(
        &chain,
        1..=last,
        last,
        count,
        &write_set,
    );
    assert!(backup.file("transaction", ".chunk").len() >= CHUNK);
    backup
}

/// Fetches the proof and verifies it.
pub fn read(url: &str) -> String {
    let options = Options::default();
    let source = quorate_sources::open(Network::Aptos, url, &options).unwrap();
    let proof = source.transaction(WANTED, &Call::new(&options)).unwrap();
    let genesis = source.ending_at(0, &Call::new(&options)).unwrap();
    let commit = Anchor::new(Network::Aptos, None, Some(&genesis)).unwrap().verify(&proof).unwrap();
    commit.include(&proof, Some(WANTED)).unwrap().index().to_string()
}
