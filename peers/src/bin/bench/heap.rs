//! Peak heap, on honest input and on input that is shaped to swell when decoded.

use diem_types::block_info::BlockInfo;
use diem_types::epoch_change::EpochChangeProof;
use diem_types::ledger_info::LedgerInfoWithSignatures;
use peak_alloc::PeakAlloc;
use quorate::limits::{MAX_RECORDS, MAX_VALIDATORS};
use quorate::native::{Block, Bundle, Qc, Record, Vote};
use quorate::{Anchor, ErrorCode, LightClient, TrustingPeriod};
use quorate_fixtures::{Rng, START};
use quorate_peers::{Signatures, Validators, block, ledger_info};

use crate::inputs;
use crate::table::{Table, grouped, kib};

/// It takes every reallocation for a copy, with the old and the new block held at once.
#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

/// A list that grows by doubling is at its worst just past a power of two.
const COUNTS: [usize; 6] = [4_097, 8_193, 16_385, 32_769, MAX_RECORDS - 1, MAX_RECORDS];

/// The most bytes that `work` holds at once, and what it returns.
pub fn peak<T>(work: impl FnOnce() -> T) -> (usize, T) {
    HEAP.reset_peak_usage();
    let before = HEAP.current_usage();
    let outcome = work();
    (HEAP.peak_usage() - before, outcome)
}

/// The bytes that the value which `make` returns holds.
fn held<T>(make: impl FnOnce() -> T) -> usize {
    let before = HEAP.current_usage();
    let _value = make();
    HEAP.current_usage() - before
}

pub fn run() -> bool {
    let mut table = Table::new(&["input", "its size", "peak heap", "of the bound"]);
    honest(&mut table);
    awkward(&mut table);
    client(&mut table);
    diem(&mut table);

    let epochs = Table::new(&["a prepared epoch", "new", "in use"]);
    for size in [4, 100, 1000] {
        let committee = inputs::committee(size);
        let cells = [inputs::fresh_epoch, inputs::busy_epoch].map(|make| held(|| make(&committee)));
        epochs.row(&format!("{} validators", grouped(size)), cells.map(kib));
    }
    table.is_within_bounds
}

/// One input: its size, and the peak while it is verified or `refused`.
fn verify(anchor: &Anchor, bytes: &[u8], refused: Option<ErrorCode>) -> (usize, usize) {
    let (peak, outcome) = peak(|| anchor.verify(bytes));
    assert_eq!(outcome.as_ref().err().map(quorate::Error::code), refused, "{:?}", outcome.err());
    (bytes.len(), peak)
}

/// Prints the one of several inputs that comes nearest to the bound.
fn worst(table: &mut Table, name: &str, inputs: impl IntoIterator<Item = (usize, usize)>) {
    let percent = |(size, peak): (usize, usize)| (100 * peak).div_ceil(4 * size + (1 << 20));
    let input = inputs.into_iter().max_by_key(|&input| percent(input)).expect("there are some");
    let share = table.bounded(format!("{}%", percent(input)), percent(input) <= 100);
    table.row(name, [kib(input.0), kib(input.1), share]);
}

fn honest(table: &mut Table) {
    let measure = |size, blocks, is_compact| {
        let committee = inputs::committee(size);
        let bundle = inputs::full(&committee, blocks, 1);
        let bundle = if is_compact { bundle.compact() } else { bundle };
        // Tables belong to the prepared epoch, and large sets have none to wait for.
        let prepare = if size <= 300 { inputs::busy_epoch } else { inputs::fresh_epoch };
        verify(&prepare(&committee).into(), &bundle.encode(), None)
    };
    for size in [100, 1000, MAX_VALIDATORS] {
        worst(table, &format!("{} validators, full", grouped(size)), [measure(size, 3, false)]);
    }
    let sizes = [64, 128, 256, 360, 520, 770, 1030, 1540, 1600, 2050, 3070, 6200];
    let both = sizes.into_iter().flat_map(|size| [false, true].map(|c| measure(size, 3, c)));
    worst(table, "64 to 6,200 validators, full or compact", both);
    worst(table, "100 validators, many QCs", [4, 8, 16, 31, 300].map(|n| measure(100, n, false)));
    let blocks = [300, 1025, 2049, 8193, MAX_RECORDS / 2];
    worst(table, "one validator, many QCs", blocks.map(|n| measure(1, n, false)));

    let committee = inputs::committee(1);
    let anchor = inputs::busy_epoch(&committee).into();
    let long =
        |count| verify(&anchor, &inputs::ancestors(&committee, count - 1, 0, 0).encode(), None);
    worst(table, "many ancestors", COUNTS.map(long));

    let cold = |size| {
        let committee = inputs::committee(size);
        let bundle = inputs::with_config(&committee, &inputs::full(&committee, 3, 1).compact());
        let (size, peak) = verify(&committee.hash().into(), &bundle.encode(), None);
        (size, peak - held(|| inputs::fresh_epoch(&committee)))
    };
    worst(
        table,
        "cold and compact, less the epoch that it prepares",
        [100, 1000, MAX_VALIDATORS].map(cold),
    );
}

fn awkward(table: &mut Table) {
    let committee = inputs::committee(4);
    let anchor = &inputs::busy_epoch(&committee).into();
    let encode = |records| Bundle { config: None, records }.encode();
    let repeated = |record: &Record, count| encode(vec![record.clone(); count]);
    let (block, qc) = (Record::Block(Block::default()), Record::Qc(Qc::default()));
    let broken = |bytes: Vec<u8>| verify(anchor, &bytes, Some(ErrorCode::BrokenChain));
    worst(table, "tiny blocks", COUNTS.map(|count| broken(repeated(&block, count))));
    worst(table, "tiny QCs", COUNTS.map(|count| broken(repeated(&qc, count))));
    let open = COUNTS.map(|count| broken(indefinite(&repeated(&qc, count), b"records")));
    worst(table, "tiny QCs, in a list of indefinite length", open);

    let unsigned = COUNTS.map(|count| {
        let mut chain = quorate_fixtures::Chain::new(committee.clone());
        let bundle = chain.signed_by(&[]).extend(1..=count as u64 / 2).bundle();
        verify(anchor, &encode(bundle.records), Some(ErrorCode::NoQuorum))
    });
    worst(table, "a chain whose QCs have no votes", unsigned);

    let huge = |count| {
        let mut records = inputs::ancestors(&committee, 3, 0, 0).records;
        if let Some(Record::Qc(qc)) = records.last_mut() {
            qc.votes = vec![Vote { member: 0, signature: [0; 64] }; count];
        }
        encode(records)
    };
    let twice = |bytes: Vec<u8>| verify(anchor, &bytes, Some(ErrorCode::DuplicateVote));
    let counts = [32_769, 131_073, 240_000];
    worst(table, "one huge QC", counts.map(|count| twice(huge(count))));
    let open = counts.map(|count| twice(indefinite(&huge(count), b"votes")));
    worst(table, "one huge QC, of indefinite length", open);

    let mut config = committee.config().clone();
    config.validators.resize(MAX_VALIDATORS, config.validators[0]);
    let bytes = Bundle { config: Some(config), records: Vec::new() }.encode();
    let stranger = verify(anchor, &bytes, Some(ErrorCode::UntrustedConfig));
    worst(table, "a config of 10,000 strangers", [stranger]);
}

fn client(table: &mut Table) {
    let committee = inputs::committee(4);
    let anchor = inputs::fresh_epoch(&committee).into();
    let update = |held: &[Bundle], bundle: Bundle, expected| {
        let mut client = LightClient::new(&anchor, TrustingPeriod::Unlimited, START);
        held.iter().for_each(|held| assert!(client.update(&held.encode(), START).is_ok()));
        let bytes = bundle.encode();
        let (peak, update) = peak(|| client.update(&bytes, START));
        assert_eq!(update.map(|update| update.as_str()).ok(), Some(expected));
        (bytes.len(), peak)
    };
    let long = |count| inputs::ancestors(&committee, count - 1, 0, 1);
    worst(table, "a client advances", COUNTS.map(|count| update(&[], long(count), "advanced")));
    let held = [inputs::ancestors(&committee, 3, 0, 0)];
    // Freezing encodes both bundles into the state, so it is shown and not held to the bound.
    let (size, peak) = update(&held, long(MAX_RECORDS), "conflict");
    table.row("a client freezes, and stores the evidence", [kib(size), kib(peak), "exempt".into()]);
}

/// Rewrites the array under `key`, which must run to the end of `bytes`, with an indefinite length.
fn indefinite(bytes: &[u8], key: &[u8]) -> Vec<u8> {
    let header =
        bytes.windows(key.len()).position(|found| found == key).expect("a key") + key.len();
    let width = match bytes[header] {
        0x99 => 2,
        0x9a => 4,
        other => panic!("{other:#x} does not start a long array"),
    };
    [&bytes[..header], &[0x9f], &bytes[header + 1 + width..], &[0xff]].concat()
}

fn diem(table: &mut Table) {
    let rng = &mut Rng::new(1);
    let commits = [100, 1000, 1540, 3070, MAX_VALIDATORS].map(|size| {
        let set = Validators::new(1, &vec![1; size], rng);
        let (anchor, commit) = (set.anchor(rng), inputs::diem_commit(&set, rng));
        // The first commit decodes the keys, which belong to the prepared epoch.
        assert!(anchor.verify(&commit).is_ok());
        verify(&anchor, &commit, None)
    });
    worst(table, "Diem: a ledger info, up to 10,000 validators", commits);

    let lists = [(1, 4097), (100, 31), (100, 100), (1000, 3)].map(|(size, count)| {
        let set = Validators::new(1, &vec![1; size], rng);
        let (anchor, qcs) = (set.anchor(rng), inputs::diem_qcs(&set, count, true, rng));
        let commit = inputs::diem_commit(&set, rng);
        (0..128).for_each(|_| assert!(anchor.verify(&commit).is_ok()));
        verify(&anchor, &qcs, None)
    });
    worst(table, "Diem: a list of QCs", lists);

    let set = Validators::new(1, &[1], rng);
    let anchor = set.anchor(rng);
    let unsigned = [2049, 8193, 16_385, MAX_RECORDS / 2].map(|count| {
        verify(&anchor, &inputs::diem_qcs(&set, count, false, rng), Some(ErrorCode::NoQuorum))
    });
    worst(table, "Diem: QCs with no votes", unsigned);

    let sync = |bytes: &[u8], is_good| {
        let mut client = LightClient::new(&anchor, TrustingPeriod::Unlimited, START);
        let (peak, update) = peak(|| client.update(bytes, START));
        assert_eq!(update.is_ok(), is_good, "{update:?}");
        (bytes.len(), peak)
    };
    let proof = |infos| bcs::to_bytes(&EpochChangeProof::new(infos, false)).expect("it encodes");
    let empty =
        LedgerInfoWithSignatures::new(ledger_info(BlockInfo::empty(), rng), Signatures::new());
    let record = bcs::to_bytes(&empty).expect("it encodes");
    let record = [&(record.len() as u32).to_be_bytes(), &record[..]].concat();
    let files = COUNTS.iter().flat_map(|&n| [proof(vec![empty.clone(); n]), record.repeat(n)]);
    worst(
        table,
        "Diem: a proof or chunk of tiny ledger infos",
        files.map(|file| sync(&file, false)),
    );

    let later: Vec<_> = (2..=200).map(|epoch| Validators::new(epoch, &[1; 30], rng)).collect();
    let endings = [&set].into_iter().chain(&later).zip(&later).map(|(set, next)| {
        set.certify(ledger_info(block(set.state.epoch, 1, Some(next), rng), rng), rng)
    });
    worst(table, "Diem: a sync through 199 endings", [sync(&proof(endings.collect()), true)]);
}
