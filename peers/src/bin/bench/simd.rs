//! `ed25519-simd`, which compiles only for a CPU with AVX-512 IFMA.

use ed25519_simd::{HotKeyCache, VerifyInput, Zip215Verifier};

use crate::inputs::{self, INPUTS, Kind};
use crate::race::{race, timed};
use crate::speed::{HEADLINE, Vote, votes};
use crate::table::{Table, millis, times};

/// The headline case. Each side has seen the keys before.
pub fn run() -> bool {
    let committee = inputs::committee(HEADLINE);
    let bundles = inputs::bundles(&committee, Kind::Full);
    let bytes: Vec<_> = bundles.iter().map(|bundle| bundle.encode()).collect();
    let votes: Vec<_> = bundles.iter().map(|bundle| votes(&committee, bundle)).collect();
    let batches: Vec<Vec<_>> =
        votes.iter().map(|votes| votes.iter().map(input).collect()).collect();
    let epoch = inputs::busy_epoch(&committee);
    let mut peer = Zip215Verifier::with_cache(HotKeyCache::with_capacity(HEADLINE));

    let [ours, theirs] = race([
        timed(|call| epoch.verify(&bytes[call % INPUTS]).is_ok()),
        timed(|call| {
            let mut verdicts = vec![false; batches[call % INPUTS].len()];
            peer.verify_batch(&batches[call % INPUTS], &mut verdicts);
            verdicts.into_iter().all(|is_good| is_good)
        }),
    ]);
    let table = Table::new(&["validators", "quorate", "`ed25519-simd`", "quorate against it"]);
    table.row(&Kind::Full.heading(HEADLINE), [millis(ours), millis(theirs), times(theirs / ours)]);
    true
}

fn input(vote: &Vote) -> VerifyInput<'_> {
    let (public_key, signature) = (vote.key.to_bytes(), vote.signature.to_bytes());
    VerifyInput { public_key, signature, message: &vote.message.0 }
}
