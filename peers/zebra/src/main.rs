//! Times `ed25519-zebra`'s batch on request.
//!
//! A request on standard input is a count of threads and a count of votes, then each vote's key,
//! message and signature. The answer is the time in nanoseconds. Numbers are little-endian `u64`.

#[path = "../../src/bin/bench/clock.rs"]
mod clock;

use std::io::{self, Read, Write};

use ed25519_zebra::{Signature, VerificationKeyBytes, batch};

type Vote = ([u8; 32], [u8; 32], [u8; 64]);

fn main() -> io::Result<()> {
    let (mut input, mut output) = (io::stdin().lock(), io::stdout().lock());
    while let Ok(threads) = read(&mut input).map(u64::from_le_bytes) {
        let votes = (0..u64::from_le_bytes(read(&mut input)?))
            .map(|_| Ok((read(&mut input)?, read(&mut input)?, read(&mut input)?)))
            .collect::<io::Result<Vec<Vote>>>()?;
        let threads = threads as usize;
        let run = || clock::time(threads, || assert!(clock::split(threads, &votes, verify)));
        // The first run warms the caches after the switch of process.
        let best = run().min(run());
        output.write_all(&(best.as_nanos() as u64).to_le_bytes())?;
        output.flush()?;
    }
    Ok(())
}

fn verify(votes: &[Vote]) -> bool {
    let mut batch = batch::Verifier::new();
    for (key, message, signature) in votes {
        batch.queue((VerificationKeyBytes::from(*key), Signature::from_bytes(signature), message));
    }
    batch.verify(rand::rng()).is_ok()
}

fn read<const N: usize>(input: &mut impl Read) -> io::Result<[u8; N]> {
    let mut bytes = [0; N];
    input.read_exact(&mut bytes).map(|()| bytes)
}
