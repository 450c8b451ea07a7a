//! quorate and its peers, side by side.

use std::hint::black_box;
use std::thread;

use curve25519_dalek::edwards::CompressedEdwardsY;
use diem_types::epoch_change::Verifier;
use ed25519_dalek::{Signature, VerifyingKey};
use quorate::native::{Bundle, vote_message};
use quorate::{Anchor, Hash};
use quorate_fixtures::{Committee, Rng};
use quorate_peers::Validators;

use crate::clock::{split, time};
use crate::inputs::{self, INPUTS, Kind, SIZES};
use crate::race::{race, timed};
use crate::table::{Table, grouped, millis, times};
use crate::{tendermint, zebra::Zebra};

/// The number of validators at which the claims are made.
pub const HEADLINE: usize = 100;

/// How many times as fast as the loop quorate must be there.
const BOUND: f64 = 3.0;

const LOOP: usize = 0;
const QUORATE: usize = 1;
const ZEBRA: usize = 4;
const FLOOR: usize = 8;
const ROWS: [&str; 9] = [
    "`verify_strict` loop",
    "**quorate**, prepared",
    "quorate, prepared, first bundle",
    "quorate, cold",
    "`ed25519-zebra` batch",
    "`tendermint-light-client-verifier`",
    "`diem-types`",
    "quorate, on the bytes of `diem-types`",
    "the floor: decompress each R",
];

/// A signature as the peers get it: out of the bundle, with its key decoded and its message hashed.
pub struct Vote {
    pub key: VerifyingKey,
    pub message: Hash,
    pub signature: Signature,
}

struct Column {
    heading: String,
    signatures: usize,
    /// For each of [`ROWS`].
    seconds: [f64; ROWS.len()],
}

impl Column {
    fn against_loop(&self, row: usize) -> f64 {
        self.seconds[LOOP] / self.seconds[row]
    }

    fn against_zebra(&self) -> String {
        times(self.seconds[ZEBRA] / self.seconds[QUORATE])
    }
}

pub fn run(zebra: &str) -> bool {
    let mut zebra = Zebra::start(zebra).expect("the zebra timer starts");
    let kinds = Kind::ALL.into_iter().flat_map(|kind| SIZES.map(|size| (size, kind)));
    let columns: Vec<_> = kinds.map(|(size, kind)| measure(size, kind, &mut zebra)).collect();

    let headings = columns.iter().map(|column| column.heading.as_str());
    let mut table = Table::new(&["validators"].into_iter().chain(headings).collect::<Vec<_>>());
    table.row("signatures", columns.iter().map(|column| grouped(column.signatures)));
    table.row(ROWS[LOOP], columns.iter().map(|column| millis(column.seconds[LOOP])));
    for (row, name) in ROWS.iter().enumerate().skip(1) {
        table.row(name, columns.iter().map(|column| times(column.against_loop(row))));
    }
    table.row("quorate, prepared, against zebra", columns.iter().map(Column::against_zebra));
    let headline = columns.iter().find(|column| column.heading == Kind::Full.heading(HEADLINE));
    let ratio = headline.expect("it is one of the sizes").against_loop(QUORATE);
    let holds = ratio >= BOUND;
    println!(
        "\nAt {HEADLINE} validators, full and prepared: {}, and at least {} is required.",
        table.bounded(times(ratio), holds),
        times(BOUND)
    );
    table.is_within_bounds
}

/// The headline column as one row, for a table of builds.
pub fn build_row(zebra: &str, name: &str) -> bool {
    let mut zebra = Zebra::start(zebra).expect("the zebra timer starts");
    let column = measure(HEADLINE, Kind::Full, &mut zebra);
    let ratios = [QUORATE, ZEBRA, FLOOR].map(|row| times(column.against_loop(row))).join(" | ");
    let (looped, against_zebra) = (millis(column.seconds[LOOP]), column.against_zebra());
    println!("| {name} | {looped} | {ratios} | {against_zebra} |");
    true
}

/// The headline case and little else, for a profiler.
pub fn repeat() -> bool {
    let committee = inputs::committee(HEADLINE);
    let epoch = inputs::fresh_epoch(&committee);
    let bundles = inputs::bundles(&committee, Kind::Full).map(|bundle| bundle.encode());
    bundles.iter().cycle().take(3000).all(|bundle| epoch.verify(bundle).is_ok())
}

fn measure(size: usize, kind: Kind, zebra: &mut Zebra) -> Column {
    let threads = if cfg!(feature = "threads") {
        thread::available_parallelism().map_or(1, usize::from)
    } else {
        1
    };
    let committee = inputs::committee(size);
    let bundles = inputs::bundles(&committee, kind);
    let bare: Vec<_> = bundles.iter().map(Bundle::encode).collect();
    let whole: Vec<_> =
        bundles.iter().map(|b| inputs::with_config(&committee, b).encode()).collect();
    let votes: Vec<_> = bundles.iter().map(|bundle| votes(&committee, bundle)).collect();
    let (epoch, anchor) = (inputs::busy_epoch(&committee), Anchor::from(committee.hash()));

    // Tendermint and Diem have one set of signatures, so theirs is the set whose quorum has as many.
    let signatures = votes[0].len();
    let members = (3 * signatures - 1) / 2;
    let tendermint = tendermint::Commit::new(&inputs::committee(members)).expect("a valid commit");
    let rng = &mut Rng::new(1);
    let diem = Validators::new(1, &vec![1; members], rng);
    assert_eq!(diem.quorum(rng).len(), signatures);
    let infos: Vec<_> = (0..INPUTS).map(|_| inputs::diem_commit(&diem, rng)).collect();
    let diem_anchor = diem.anchor(rng);

    let ours = |verify: &dyn Fn() -> Result<_, _>| time(threads, || assert!(verify().is_ok()));
    let each = |call: usize, check: fn(&Vote) -> bool| {
        let all = |votes: &[Vote]| votes.iter().all(check);
        time(threads, || assert!(split(threads, &votes[call % INPUTS], all)))
    };
    let seconds = race([
        Box::new(|call| each(call, verify_strict)),
        Box::new(|call| ours(&|| epoch.verify(&bare[call % INPUTS]))),
        Box::new(|call| {
            let epoch = inputs::fresh_epoch(&committee);
            ours(&|| epoch.verify(&bare[call % INPUTS]))
        }),
        Box::new(|call| ours(&|| anchor.verify(&whole[call % INPUTS]))),
        Box::new(|call| zebra.time(threads, &votes[call % INPUTS]).expect("zebra accepts")),
        timed(|_| tendermint.verify()),
        timed(|call| {
            bcs::from_bytes(&infos[call % INPUTS])
                .is_ok_and(|info| diem.state.verify(&info).is_ok())
        }),
        Box::new(|call| ours(&|| diem_anchor.verify(&infos[call % INPUTS]))),
        Box::new(|call| each(call, decompress)),
    ]);
    Column { heading: kind.heading(size), signatures, seconds }
}

fn verify_strict(vote: &Vote) -> bool {
    vote.key.verify_strict(&vote.message.0, &vote.signature).is_ok()
}

fn decompress(vote: &Vote) -> bool {
    black_box(CompressedEdwardsY(*vote.signature.r_bytes()).decompress()).is_some()
}

/// By key, so that a peer's threads can each merge the terms of their own keys.
pub fn votes(committee: &Committee, bundle: &Bundle) -> Vec<Vote> {
    let mut votes = Vec::new();
    for qc in inputs::qcs(bundle) {
        let message = vote_message(&committee.hash(), qc.round, &qc.block);
        votes.extend(qc.votes.iter().map(|vote| Vote {
            key: committee.key(vote.member as usize).verifying_key(),
            message,
            signature: Signature::from_bytes(&vote.signature),
        }));
    }
    votes.sort_by_key(|vote| vote.key.to_bytes());
    votes
}
