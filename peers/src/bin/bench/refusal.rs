//! What it costs to name the bad signature in a bundle, against accepting the good one.

use quorate::Error;
use quorate::native::{Bundle, Record};

use crate::inputs::{self, INPUTS, Kind, SIZES};
use crate::race::{race, timed};
use crate::table::{Table, times};

const BOUND: f64 = 3.0;

pub fn run() -> bool {
    let mut table = Table::new(&["validators", "first is bad", "middle", "last"]);
    // Halving costs most where the fixed cost of a batch is large, so 10 validators are here too.
    for size in [SIZES[0], 10, SIZES[1], SIZES[2]] {
        let committee = inputs::committee(size);
        let epoch = &inputs::busy_epoch(&committee);
        for kind in Kind::ALL {
            let bundles = inputs::bundles(&committee, kind);
            let count = inputs::qcs(&bundles[0]).flat_map(|qc| &qc.votes).count();
            let refuse = |place| {
                let spoilt = bundles.clone().map(|bundle| spoil(bundle, place));
                timed(move |call| {
                    let (bytes, culprit) = &spoilt[call % INPUTS];
                    matches!(
                        epoch.verify(bytes),
                        Err(Error::BadSignature { round, member: Some(member), .. })
                            if (round, member as u64) == *culprit
                    )
                })
            };
            let good = bundles.each_ref().map(Bundle::encode);
            let accept = timed(|call| epoch.verify(&good[call % INPUTS]).is_ok());
            let [accept, refusals @ ..] =
                race([accept, refuse(0), refuse(count / 2), refuse(count - 1)]);
            let cells =
                refusals.map(|time| table.bounded(times(time / accept), time / accept <= BOUND));
            table.row(&kind.heading(size), cells);
        }
    }
    table.is_within_bounds
}

/// Spoils one signature so that it still decodes, which takes the most work to find. Returns the
/// bundle, and that vote's round and member.
fn spoil(mut bundle: Bundle, place: usize) -> (Vec<u8>, (u64, u64)) {
    let qcs = bundle.records.iter_mut().filter_map(|record| match record {
        Record::Qc(qc) => Some((qc.round, &mut qc.votes)),
        Record::Block(_) => None,
    });
    let mut votes = qcs.flat_map(|(round, votes)| votes.iter_mut().map(move |vote| (round, vote)));
    let (round, vote) = votes.nth(place).expect("the bundle has that many votes");
    vote.signature[32] ^= 1;
    let culprit = (round, vote.member);
    (bundle.encode(), culprit)
}
