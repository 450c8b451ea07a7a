//! Runs the verifier, through its public API, beside the functions extracted from the proof.
//!
//!     differential ORACLE PAIRS FIRST_SEED
//!
//! Each seed makes an epoch and some bundles. Both sides verify each bundle, and compare each two that
//! are accepted. `scripts/proof` builds the oracle and calls this.

mod bundles;
mod oracle;
mod world;

use std::collections::BTreeMap;
use std::error::Error;
use std::process::ExitCode;

use quorate::{Anchor, Commit, Network, Relation, Side};
use quorate_fixtures::Rng;

use oracle::Oracle;
use world::World;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const BUNDLES_PER_SEED: usize = 10;

/// A run that misses one of these fails: agreeing would show too little.
const OUTCOMES: [&str; 22] = [
    "ok",
    "broken_chain",
    "invalid_header",
    "no_commit",
    "unknown_member",
    "duplicate_vote",
    "no_quorum",
    "bad_signature",
    "same",
    "extends_a",
    "extends_b",
    "unlinked",
    "double_vote",
    "double_vote, with culprits",
    "broken_lock",
    "broken_lock, with culprits",
    "diverged",
    "a lying QC: ok",
    "a lying QC: double_vote",
    "a lying QC: double_vote, with culprits",
    "a lying QC: broken_lock",
    "a lying QC: broken_lock, with culprits",
];

fn main() -> ExitCode {
    run().map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}

fn run() -> Result<()> {
    let usage = "usage: differential ORACLE PAIRS FIRST_SEED";
    let [oracle, pairs, first] = &std::env::args().skip(1).collect::<Vec<_>>()[..] else {
        return Err(usage.into());
    };
    let number = |text: &str| text.parse::<u64>().map_err(|_| format!("not a number: {text}"));
    let (pairs, first) = (number(pairs)?, number(first)?);

    let mut trial = Trial { oracle: Oracle::start(oracle)?, seen: BTreeMap::new(), pairs: 0 };
    let mut seeds = 0;
    while trial.pairs < pairs {
        let seed = first.wrapping_add(seeds);
        trial.run(&mut Rng::new(seed)).map_err(|error| format!("seed {seed}: {error}"))?;
        seeds += 1;
    }

    let count = |outcome: &str| trial.seen.get(outcome).copied().unwrap_or(0);
    for outcome in OUTCOMES {
        println!("{:>8}  {outcome}", count(outcome));
    }
    if let Some(outcome) = OUTCOMES.into_iter().find(|outcome| count(outcome) == 0) {
        return Err(format!("too few pairs: none reached `{outcome}`").into());
    }
    let bundles = seeds * BUNDLES_PER_SEED as u64;
    println!("Agreed on {bundles} bundles and {} pairs, from {seeds} seeds.", trial.pairs);
    Ok(())
}

struct Trial {
    oracle: Oracle,
    seen: BTreeMap<String, u64>,
    pairs: u64,
}

impl Trial {
    fn run(&mut self, rng: &mut Rng) -> Result<()> {
        let world = World::new(rng);
        let anchor = Anchor::new(Network::Native, None, Some(&world.committee.config().encode()))?;
        let powers = oracle::powers(&world);
        let mut accepted: Vec<(Commit, String, bool)> = Vec::new();
        for _ in 0..BUNDLES_PER_SEED {
            let bundle = world.bundle(rng);
            let (records, lies) = (oracle::records(&world, &bundle), world.lies(&bundle));
            let verdict = anchor.verify(&bundle.encode());
            self.agree(&format!("{powers} | {records}"), &show_verdict(&verdict))?;
            self.note(verdict.as_ref().map_or_else(|error| error.code().as_str(), |_| "ok"), lies);

            let Ok(commit) = verdict else { continue };
            for (earlier, earlier_records, earlier_lies) in &accepted {
                let (name, culprits) = show_relation(&earlier.compare(&commit)?);
                let question = format!("{powers} | {earlier_records} | {records}");
                self.agree(&question, &format!("{name}{culprits}"))?;
                let named = if culprits.is_empty() { "" } else { ", with culprits" };
                self.note(&format!("{name}{named}"), lies || *earlier_lies);
                self.pairs += 1;
            }
            accepted.push((commit, records, lies));
        }
        Ok(())
    }

    fn agree(&mut self, question: &str, ours: &str) -> Result<()> {
        let proven = self.oracle.ask(question)?;
        if proven != ours {
            let verdicts = format!("the Rust says `{ours}`, and the model `{proven}`");
            return Err(format!("they disagree: {verdicts}, of\n{question}").into());
        }
        Ok(())
    }

    fn note(&mut self, outcome: &str, lies: bool) {
        *self.seen.entry(outcome.into()).or_default() += 1;
        *self.seen.entry(format!("a lying QC: {outcome}")).or_default() += u64::from(lies);
    }
}

fn show_verdict(verdict: &std::result::Result<Commit, quorate::Error>) -> String {
    match verdict {
        Ok(commit) => format!("ok {}", commit.header().id.to_string().trim_start_matches('0')),
        Err(error) => error.code().as_str().into(),
    }
}

/// Its name, and its culprits with a space before each.
fn show_relation(relation: &Relation) -> (&'static str, String) {
    match relation {
        Relation::Conflict(conflict) => {
            let culprits = conflict.culprits().iter().map(|member| format!(" {:x}", member.index));
            (conflict.kind().as_str(), culprits.collect())
        }
        Relation::Extends(Side::A) => ("extends_a", String::new()),
        Relation::Extends(Side::B) => ("extends_b", String::new()),
        Relation::Same | Relation::Unlinked => (relation.as_str(), String::new()),
    }
}
