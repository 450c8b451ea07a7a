//! What a balance from a peer costs as the state grows: `scripts/bench look-ups`.
//!
//! It runs the client's own search against a simulated state, whose sorted keys are drawn only where
//! they are asked for. It counts and does not time, so every run prints the same.

#[path = "../src/peer/search.rs"]
mod search;

use std::ops::Range;
use std::process::ExitCode;

use quorate_fixtures::Rng;
use search::{Key, Search, WIDEST};

const BALANCES: u64 = 200;

/// Before the search: the summary, the ending, and side by side its checkpoint and the count.
const FIRST_REQUESTS: usize = 4;
const FIRST_ROUND_TRIPS: usize = 3;

/// As many as a connection has unanswered at once.
const IN_FLIGHT: usize = 48;

/// The most requests for a balance among this many items.
const BOUND: (u64, usize) = (200_000, 150);

fn main() -> ExitCode {
    println!("| state items | items an answer | requests | round trips | items fetched |");
    println!("| ---: | ---: | ---: | ---: | ---: |");
    let mut outcome = ExitCode::SUCCESS;
    for widest in [WIDEST, 1] {
        for count in [4_000, BOUND.0, 10_000_000, 1_000_000_000] {
            let costs: Vec<_> =
                (0..BALANCES).map(|seed| balance(State { seed, count }, widest)).collect();
            let [requests, trips, items] = [0, 1, 2].map(|column| {
                let mut figures: Vec<_> = costs.iter().map(|cost| cost[column]).collect();
                figures.sort_unstable();
                format!("{} ({})", figures[figures.len() / 2], figures[figures.len() - 1])
            });
            println!("| {count} | up to {widest} | {requests} | {trips} | {items} |");
            if count == BOUND.0 && costs.iter().any(|cost| cost[0] > BOUND.1) {
                outcome = ExitCode::FAILURE;
            }
        }
    }
    println!("\nThe median of {BALANCES} balances, and the most. The connection is already open.");
    outcome
}

/// The requests, round trips and items for the two keys of one balance.
fn balance(state: State, widest: u64) -> [usize; 3] {
    let mut rng = Rng::new(!state.seed);
    let present = state.key(rng.number() % state.count);
    let absent = std::array::from_fn(|_| rng.number() as u8);
    let mut search = Search::new(&[present, absent], state.count, widest);
    let [mut requests, mut trips, mut items] = [FIRST_REQUESTS, FIRST_ROUND_TRIPS, 0];
    loop {
        let round = search.next_round().expect("the state is honest");
        if round.is_empty() {
            return [requests, trips, items];
        }
        requests += round.len();
        trips += round.len().div_ceil(IN_FLIGHT);
        for asked in round {
            items += (asked.end - asked.start) as usize;
            let keys = asked.clone().map(|index| state.key(index));
            search.see(asked, keys).expect("the state is honest");
        }
    }
}

/// `count` uniform keys in order, fixed by `seed`.
#[derive(Clone, Copy)]
struct State {
    seed: u64,
    count: u64,
}

impl State {
    /// Of `n` uniform numbers in a span, the `k`th is at a Beta(`k`, `n + 1 - k`) share of it. So
    /// draw the middle key, and go on in the half that holds `index`.
    fn key(self, index: u64) -> Key {
        let (mut indexes, mut span) = (0..self.count, 0..u128::MAX);
        loop {
            let Range { start, end } = indexes;
            let middle = start.midpoint(end);
            let rng = &mut Rng::new(Rng::new(self.seed).number() ^ Rng::new(middle).number());
            let (before, after) = (gamma(rng, middle - start + 1), gamma(rng, end - middle));
            let key =
                span.start + ((span.end - span.start) as f64 * before / (before + after)) as u128;
            if index == middle {
                return std::array::from_fn(|i| key.to_be_bytes()[i % 16]);
            }
            (indexes, span) = match index < middle {
                true => (start..middle, span.start..key),
                false => (middle + 1..end, key..span.end),
            };
        }
    }
}

/// The sum of `count` exponential gaps: exact for a few, and by Wilson and Hilferty's rule for more.
fn gamma(rng: &mut Rng, count: u64) -> f64 {
    let mut uniform = || (rng.number() as f64 + 1.0) / 2f64.powi(64);
    if count < 16 {
        return (0..count).map(|_| -uniform().ln()).sum();
    }
    let normal = (-2.0 * uniform().ln()).sqrt() * (std::f64::consts::TAU * uniform()).cos();
    let ninth = 1.0 / (9.0 * count as f64);
    count as f64 * (1.0 - ninth + normal * ninth.sqrt()).powi(3)
}
