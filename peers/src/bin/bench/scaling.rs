//! Ten times the input, and how much more time and memory it takes.

use quorate::limits::MAX_RECORDS;
use quorate::native::Bundle;
use quorate::{Anchor, Epoch, LightClient, TrustingPeriod, Update};
use quorate_fixtures::{Chain, Committee, Rng, START};
use quorate_peers::Validators;

use crate::race::{Contender, race, timed};
use crate::table::{Table, kib, millis, times};
use crate::{heap, inputs};

const BOUND: f64 = 12.0;

/// The first 1,024 epochs fill the client's memory of past ones. After that it must not grow.
const FLAT: f64 = 1.05;

pub fn run() -> bool {
    let mut table = Table::new(&["work", "time", "against a tenth of it"]);
    let committee = &inputs::committee(4);
    let epoch = &inputs::busy_epoch(committee);
    let verify = |epoch: Epoch, bytes: Vec<u8>| timed(move |_| epoch.verify(&bytes).is_ok());

    scale(&mut table, "verify: 10,000 validators, prepared", 10_000, |size| {
        let committee = inputs::committee(size);
        verify(inputs::fresh_epoch(&committee), inputs::full(&committee, 3, 1).encode())
    });
    scale(&mut table, "verify: 10,000 validators, cold", 10_000, |size| {
        let committee = inputs::committee(size);
        let bytes = inputs::with_config(&committee, &inputs::full(&committee, 3, 1)).encode();
        timed(move |_| Anchor::from(committee.hash()).verify(&bytes).is_ok())
    });
    scale(&mut table, "verify: 10,000 QCs", 10_000, |qcs| {
        verify(epoch.clone(), inputs::full(committee, qcs, 1).encode())
    });
    scale(&mut table, "verify: 65,536 records", MAX_RECORDS, |records| {
        verify(epoch.clone(), inputs::ancestors(committee, records - 1, 0, 0).encode())
    });
    scale(&mut table, "verify: 10,000 Diem QCs", 10_000, |qcs| {
        let rng = &mut Rng::new(1);
        let set = Validators::new(1, &[1], rng);
        let (anchor, bytes) = (set.anchor(rng), inputs::diem_qcs(&set, qcs, true, rng));
        timed(move |_| anchor.verify(&bytes).is_ok())
    });
    for (name, branch, relation) in [("the same", 0, "same"), ("forked halfway", 1, "conflict")] {
        let name = format!("verify and compare: twice 65,536 records, {name}");
        scale(&mut table, &name, MAX_RECORDS, |records| {
            let chain = |branch| inputs::ancestors(committee, records - 1, records / 2, branch);
            compare(epoch, [chain(0), chain(branch)], relation)
        });
    }
    let (anchor, endings) = endings(committee, 10_000);
    scale(&mut table, "sync: 10,000 epochs", endings.len(), |count| {
        let (anchor, endings) = (&anchor, &endings[..count]);
        timed(move |_| sync(anchor, endings).is_some())
    });

    let mut memory = Table::new(&["sync", "2,000 epochs", "10,000 epochs"]);
    let [few, many] = [2000, endings.len()].map(|count| {
        let (peak, client) = heap::peak(|| sync(&anchor, &endings[..count]));
        [peak, client.expect("it syncs").export().len()]
    });
    for (name, (few, many)) in ["peak heap", "saved state"].iter().zip(few.into_iter().zip(many)) {
        let last = memory.bounded(kib(many), many as f64 <= FLAT * few as f64);
        memory.row(name, [kib(few), last]);
    }
    table.is_within_bounds && memory.is_within_bounds
}

/// The small input runs ten times in a call, so that both calls are as long and meet the same noise.
fn scale<'a>(table: &mut Table, name: &str, size: usize, make: impl Fn(usize) -> Contender<'a>) {
    let mut tenth = make(size.div_ceil(10));
    let ten_tenths = Box::new(move |call| (0..10).map(|_| tenth(call)).sum());
    let [ten_tenths, whole] = race([ten_tenths, make(size)]);
    let ratio = 10.0 * whole / ten_tenths;
    let cell = table.bounded(times(ratio), ratio <= BOUND);
    table.row(name, [millis(whole), cell]);
}

fn compare<'a>(epoch: &'a Epoch, bundles: [Bundle; 2], relation: &'a str) -> Contender<'a> {
    let bundles = bundles.map(|bundle| bundle.encode());
    timed(move |_| {
        let [a, b] = bundles.each_ref().map(|bytes| epoch.verify(bytes).expect("a good bundle"));
        a.compare(&b).is_ok_and(|found| found.as_str() == relation)
    })
}

/// The compact bundles that end `count` epochs, each of which has new keys.
fn endings(first: &Committee, count: usize) -> (Anchor, Vec<Vec<u8>>) {
    let mut committee = first.clone();
    let endings = (0..count as u64).map(|epoch| {
        // Every epoch has the same log, so that making them does not take quadratic time.
        let (mut chain, next) = (Chain::new(committee.clone()), committee.next());
        committee = next.clone();
        chain.wait(3 * epoch).announce(next).extend(1..=3).bundle().compact().encode()
    });
    (first.hash().into(), endings.collect())
}

fn sync(anchor: &Anchor, endings: &[Vec<u8>]) -> Option<LightClient> {
    let now = START + 86_400;
    let mut client = LightClient::new(anchor, TrustingPeriod::default(), now);
    let ends_epoch =
        |bytes: &Vec<u8>| matches!(client.update(bytes, now), Ok(Update::EpochChanged));
    endings.iter().all(ends_epoch).then_some(client)
}
