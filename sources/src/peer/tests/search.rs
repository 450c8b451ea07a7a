//! The search, also on keys that no honest chain would have.

use std::collections::BTreeSet;
use std::ops::Range;

use quorate_fixtures::{Rng, sha3};

use crate::peer::search::{Key, Lie, Search, WIDEST, prefix};

fn hashes(seed: u64, count: u64) -> Vec<Key> {
    (0..count).map(|number| sha3(&[&seed.to_be_bytes(), &number.to_be_bytes()]).0).collect()
}

/// Runs a search to its end, and gives the indexes that it saw and its number of rounds.
fn run(
    mut search: Search,
    mut serve: impl FnMut(Range<u64>) -> Vec<Key>,
) -> Result<(BTreeSet<u64>, usize), Lie> {
    let mut seen = BTreeSet::new();
    for rounds in 0..200 {
        let round = search.next_round()?;
        if round.is_empty() {
            return Ok((seen, rounds));
        }
        for asked in round {
            assert!((1..=WIDEST).contains(&(asked.end - asked.start)), "{asked:?}");
            let keys = serve(asked.clone());
            assert!(asked.clone().take(keys.len()).all(|index| seen.insert(index)), "asked twice");
            search.see(asked, keys.into_iter())?;
        }
    }
    panic!("the search does not end");
}

/// Checks that the first item from each prefix of `key` is found, and gives the number of rounds.
fn find(key: Key, items: &[Key], served: usize) -> usize {
    let serve = |Range { start, end }| {
        items[start as usize..end as usize].iter().copied().take(served).collect()
    };
    let (seen, rounds) = run(Search::new(&[key], items.len() as u64, 4_000), serve).unwrap();
    for bits in 0..=256 {
        let first = items.partition_point(|item| *item < prefix(&key, bits));
        assert!(first == items.len() || seen.contains(&(first as u64)), "{bits} bits of {key:?}");
    }
    rounds
}

#[test]
fn a_prefix_keeps_the_highest_bits() {
    assert_eq!(prefix(&[0xff; 32], 0), [0; 32]);
    assert_eq!(prefix(&[0xff; 32], 11)[..3], [0xff, 0xe0, 0]);
    assert_eq!(prefix(&[0xff; 32], 256), [0xff; 32]);
}

#[test]
fn every_needed_item_is_found_however_short_the_answers() {
    for count in [0, 1, 2, 3, 65, 3_000] {
        let mut items = hashes(1, count);
        items.sort_unstable();
        let present = [items.first(), items.get(items.len() / 3), items.last()];
        let absent = [[0; 32], [0xff; 32]].into_iter().chain(hashes(2, 2));
        for key in absent.chain(present.into_iter().flatten().copied()) {
            assert!(find(key, &items, usize::MAX) <= 4);
            find(key, &items, 1);
        }
    }
}

#[test]
fn a_cluster_ground_out_around_a_key_only_slows_the_search() {
    let key = hashes(3, 1)[0];
    let mut items = hashes(4, 4_000);
    items.iter_mut().skip(100).for_each(|item| item[..5].copy_from_slice(&key[..5]));
    items.sort_unstable();
    assert!(find(key, &items, usize::MAX) <= 6 + 12);
}

/// Each guess is then wrong in the same direction, and gains only a few items.
#[test]
fn keys_that_crowd_ever_closer_are_found_by_halving() {
    let item = |number: u32| {
        let top = 2f64.powf(27.0 + f64::from(number) / 400.0) as u128;
        Key::try_from([top.to_be_bytes(), [0; 16]].concat()).unwrap()
    };
    let items: Vec<_> = (0..40_000).map(item).collect();
    assert!(find(items[20_000], &items, usize::MAX) <= 6 + 16);
}

#[test]
fn items_out_of_order_are_a_lie() {
    let mut rng = Rng::new(5);
    let serve = |asked: Range<u64>| {
        let mut keys = hashes(rng.number(), asked.end - asked.start);
        keys.sort_unstable();
        keys
    };
    let outcome = run(Search::new(&hashes(6, 2), 1 << 30, 4_000), serve);
    assert_eq!(outcome, Err("its state items are out of order"));
}

#[test]
fn an_index_has_one_key_and_a_key_one_index() {
    let sees = |index: u64, key: u8| {
        let mut search = Search::new(&[], 10, 1);
        search.see(5..6, [[5; 32]].into_iter()).unwrap();
        search.see(index..index + 1, [[key; 32]].into_iter()).is_ok()
    };
    assert!(sees(5, 5) && sees(4, 4) && sees(6, 6));
    assert!(!sees(5, 4) && !sees(5, 6) && !sees(4, 5) && !sees(6, 5));
}

#[test]
fn no_more_is_asked_for_at_once_than_the_node_has_sent() {
    let (mut search, mut items) = (Search::new(&hashes(7, 1), 50, 4_000), hashes(8, 50));
    items.sort_unstable();
    search.see(0..10, items[..2].iter().copied()).unwrap();
    let widths = search.next_round().unwrap().into_iter().map(|asked| asked.end - asked.start);
    assert_eq!(widths.max(), Some(2));
}

/// The liar's keys are in order, with a crowd of them at each prefix of the wanted one.
#[test]
fn a_liar_with_endless_items_cannot_keep_the_search_going() {
    let mut requests = 0;
    let serve = |asked: Range<u64>| {
        requests += 1;
        let mut key = prefix(&[0xff; 32], (asked.start >> 57) as usize);
        key[24..].copy_from_slice(&asked.start.to_be_bytes());
        vec![key]
    };
    let outcome = run(Search::new(&[[0xff; 32]], u64::MAX, 4_000), serve);
    assert_eq!(outcome, Err("its state keys are not spread as hashes are"));
    assert!(requests <= 400);
}
