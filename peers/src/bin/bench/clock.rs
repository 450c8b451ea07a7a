//! Times one call. The zebra timer shares this file, so that both processes measure alike.

use std::thread;
use std::time::{Duration, Instant};

use cpu_time::ThreadTime;

/// How long `work` takes: CPU time if it stays on one thread, which other programs disturb less.
pub fn time(threads: usize, work: impl FnOnce()) -> Duration {
    let (wall, cpu) = (Instant::now(), ThreadTime::now());
    work();
    if threads == 1 { cpu.elapsed() } else { wall.elapsed() }
}

/// Gives a peer threads: each checks an equal share of `items`.
pub fn split<T: Sync>(threads: usize, items: &[T], check: impl Fn(&[T]) -> bool + Sync) -> bool {
    let mut shares = items.chunks(items.len().div_ceil(threads));
    let own = shares.next().unwrap_or_default();
    thread::scope(|scope| {
        let others: Vec<_> = shares.map(|share| scope.spawn(|| check(share))).collect();
        check(own) && others.into_iter().all(|other| other.join().is_ok_and(|is_good| is_good))
    })
}
