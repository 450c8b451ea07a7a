//! A gateway under load on loopback, with more to serve than its cache holds.

use std::thread;
use std::time::Instant;

use quorate::Network;
use quorate_fixtures::diem::backup::Backup;
use quorate_fixtures::diem::moves::{Call, StructTag};
use quorate_fixtures::diem::{Economy, Status, ValidatorSet, account};
use quorate_fixtures::{Rng, START};
use quorate_sources::gateway::Limits;
use quorate_sources::{Gateway, Options, Sources};

use crate::Subject;

const EPOCHS: u64 = 10;
const PER_EPOCH: u64 = 40;
const TRANSACTION_BYTES: usize = 32 << 10;
const CACHE_BYTES: usize = 4 << 20;

const ROUNDS: usize = 5;
const CALLERS: usize = 16;
const REQUESTS: usize = 1_250;

/// By how much memory may grow after the second round, when the cache is long full.
const FLAT: f64 = 1.25;

/// Tells whether memory stays flat.
pub fn measure() -> bool {
    let folder = tempfile::tempdir().unwrap();
    Backup::of(&chain()).write(folder.path());
    let (gateway, address) = Subject::start("gateway", folder.path().to_str().unwrap());

    println!(
        "\n| requests so far | rate, against the first round | memory |\n| ---: | ---: | ---: |"
    );
    let (mut first, mut memory) = (None, Vec::new());
    for round in 1..=ROUNDS {
        let (started, address) = (Instant::now(), &address);
        thread::scope(|scope| {
            for caller in 0..CALLERS {
                scope.spawn(move || call(address, Rng::new((round * CALLERS + caller) as u64)));
            }
        });
        let time = started.elapsed();
        let rate = first.get_or_insert(time).div_duration_f64(time);
        memory.push(gateway.mebibytes("VmRSS"));
        println!("| {} | {rate:.2} | {:.0} MiB |", round * CALLERS * REQUESTS, memory[round - 1]);
    }
    memory[ROUNDS - 1] < FLAT * memory[1]
}

fn chain() -> Economy {
    let mut chain = Economy::new(ValidatorSet::new(Network::Aptos, 1, &[1; 4], 7), START, 0);
    for _ in 0..EPOCHS {
        for _ in 1..PER_EPOCH {
            let function = StructTag::framework("code", "publish");
            let call = Call { function, args: vec![vec![0xcc; TRANSACTION_BYTES]] };
            chain.submit(account("alice"), call, Status::Success, &[]);
        }
        chain.end_epoch();
    }
    chain
}

/// Mostly what a wallet polls, with some proofs, some that are missing, and some new connections.
fn call(address: &str, mut rng: Rng) {
    let agent: ureq::Agent =
        ureq::Agent::config_builder().http_status_as_error(false).proxy(None).build().into();
    for _ in 0..REQUESTS {
        let (route, status) = match rng.number() % 50 {
            0 => (format!("transaction/{}", rng.number() % (EPOCHS * PER_EPOCH)), 200),
            1 => (format!("transaction/{}", rng.number() | 1 << 32), 404),
            2..10 => (format!("endings/{}", rng.number() % EPOCHS), 200),
            10..30 => (format!("endings/{}", EPOCHS + 1), 204),
            _ => ("latest".into(), 200),
        };
        let connection = if rng.number().is_multiple_of(20) { "close" } else { "keep-alive" };
        let request = agent.get(format!("http://{address}/v1/{route}"));
        let reply = request.header("Connection", connection).call().unwrap();
        assert_eq!(reply.status(), status, "{route}");
        reply.into_body().read_to_vec().unwrap();
    }
}

/// Serves until the process ends, and tells where.
pub fn serve(folder: &str) -> String {
    let mut limits = Limits::default();
    // All callers have one address here.
    (limits.connections_per_caller, limits.fetches_per_caller) =
        (limits.connections, limits.fetches);
    limits.cache_bytes = CACHE_BYTES;
    let sources = Sources::open(Network::Aptos, [folder], Options::default()).unwrap();
    let gateway = Gateway::bind(sources, "127.0.0.1:0", limits).unwrap();
    let address = gateway.local_addr().to_string();
    thread::spawn(|| gateway.run());
    address
}
